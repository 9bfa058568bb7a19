"""Say why one design cannot meet its outlet or its target, and whether an answer that it has is a shaky one."""

from collections.abc import Iterator

import numpy as np

from evapsim.everyday_units import in_celsius
from evapsim.solver.goals import Nearest, nearest, scan
from evapsim.solver.problem import Goal
from evapsim.solver.rating import FLOW, LENGTH, longest_length, pose
from evapsim.solver.status import CAUSES, Status
from evapsim.studies.run import Run, Tube

# The heat of a kelvin of superheat is about half a per cent of the latent heat.
_A_KELVIN = 0.005
_SENSITIVE = 0.1
_MISSED = (Status.TARGET_UNREACHABLE, Status.NOT_CONVERGED)


def in_words(total: str, value: float) -> str:
    if total == "heating_outlet_temperature":
        return f"a leaving temperature of {in_celsius(value)}"
    forms = {"outlet_quality": "an outlet quality of {:.4g}", "outlet_superheat": "a superheat of {:.3g} K"}
    return forms[total].format(value) if total in forms else f"a duty of {value / 1e3:.4g} kW"


def failure_message(tube: str, status: int, position: float) -> str:
    what, fix = CAUSES[Status(status)]
    where = f" at z = {position:.4g} m" if np.isfinite(position) else ""
    return f"In the {tube} tube{where}, {what}. {fix}"


def why_not(run: Run) -> list[str]:
    """For each tube that failed; but once for all those that would freeze their stream."""
    reasons, freezing = [], {}
    for tube in run.tubes.values():
        if not (status := tube.variables["status"]):
            continue
        problem = pose(run.family, tube.name, run.target)
        best = nearest(problem, tube.name) if problem.can_miss and status in _MISSED else None
        if best is None or best.totals["status"]:
            reasons.append(failure_message(tube.name, int(status), float(tube.variables["failure_position"])))
        elif best.obstacle == Status.STREAM_FREEZES:
            freezing[tube.name] = problem.goals[-1], best
        else:
            reasons.append(_missed(run, tube, problem.goals[-1], best))
    return [_freezes(freezing), *reasons] if freezing else reasons


def _freezes(by_tube: dict[str, tuple[Goal, Nearest]]) -> str:
    reached = ", ".join(f"{_reached(goal, best)} ({name})" for name, (goal, best) in by_tube.items())
    goal, _ = next(iter(by_tube.values()))
    return (
        f"The stream would freeze before the tube reaches {in_words(goal.total, goal.value.item())}: the nearest "
        f"that it can is {reached}. Evaporate warmer, or raise the stream's flow, temperature or glycol concentration."
    )


def _reached(goal: Goal, best: Nearest) -> str:
    total = "outlet_quality" if goal.total == "outlet_superheat" and best.totals["outlet_quality"] < 1 else goal.total
    return in_words(total, best.totals[total])


def _missed(run: Run, tube: Tube, goal: Goal, best: Nearest) -> str:
    if goal.key == LENGTH:
        place = f"at {best.value:.4g} m"
    elif goal.key == FLOW:
        place = f"at {1e3 * best.totals['mass_flow']:.3g} g/s"
    else:
        place = f"at a suction temperature of {in_celsius(best.totals['outlet_saturation_temperature'])}"
    return (
        f"The {tube.name} tube cannot reach {in_words(goal.total, goal.value.item())}: the nearest that it can is "
        f"{_reached(goal, best)}, {place}{_obstacle(run, goal, best, int(tube.variables['status']))}. "
        f"{_ice(tube, best)}Ask for {'more' if best.is_beyond else 'less'}, or change the tube or its heating."
    )


def _ice(tube: Tube, best: Nearest) -> str:
    wall = best.totals.get("min_outer_wall_temperature", np.inf)
    return f"There the wall is at {in_celsius(wall)} and would ice up. " if wall < tube.heating.freezing_point else ""


def _obstacle(run: Run, goal: Goal, best: Nearest, own_status: int) -> str:
    status, value = best.obstacle, best.value
    if own_status == Status.NOT_CONVERGED:
        return ", and the iteration gets no nearer, as happens where a model jumps"
    if best.is_beyond:
        return ", since the tube takes up too much heat for it"
    if status not in (Status.OK, Status.NOT_CONVERGED):
        return f", and beyond that {CAUSES[status][0]}"
    if goal.key != LENGTH:
        return ", where the heating has no more to give"
    if isinstance(run.family.case.heating.heat_flux, dict) and np.isclose(value, longest_length(run.family.case)):
        return ", the end of the heat-flux table"
    return ", and more length adds next to nothing"


def flow_warnings(run: Run, tube: Tube) -> Iterator[str]:
    """Where the flow was found from the outlet's state under heating by a temperature."""
    if run.target or run.family.case.heating.gives_flux or not (problem := pose(run.family, tube.name)).goals:
        return
    if (goal := problem.goals[-1]).key != FLOW or not goal.falls:
        return
    own = tube.variables["mass_flux"]
    along = scan(problem, tube.name, np.array([own / 5]), np.array([own * 1.5]))
    roots, state = along.roots().ravel(), in_words(goal.total, goal.value.item())
    if (others := roots[np.abs(np.log(roots / own)) > 0.12]).size:
        flows = " and ".join(f"{1e3 * tube.variables['mass_flow'] * other / own:.3g}" for other in others)
        yield (
            f"The {tube.name} tube also gives {state} at {flows} g/s, since more flow wets more of the wall. The "
            f"answer is for {1e3 * tube.variables['mass_flow']:.3g} g/s; a valve may hunt, or settle on another."
        )
    below, above = np.interp(np.log(own) + np.array([-0.06, 0.06]), np.log(along.values.ravel()), along.excess.ravel())
    if (shift := _A_KELVIN * 0.12 / max(below - above, 1e-3)) > _SENSITIVE:
        step = "1 K of superheat" if goal.total == "outlet_superheat" else "0.005 of quality"
        yield (
            f"The {tube.name} tube's answer is very sensitive: its outlet state hardly changes with the flow, so "
            f"{step} moves flow and capacity by {f'about {100 * shift:.0f} %' if shift < 0.3 else 'a third or more'}."
        )
