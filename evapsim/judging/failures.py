"""Checks that say why a tube has no answer, and what would give it one."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from evapsim.arrays import Mask
from evapsim.checks import Finding, Severity, check
from evapsim.judging.statements import worded
from evapsim.solver.problem import FLOW, LENGTH, Goal
from evapsim.solver.rating import guessed, longest_length, pose
from evapsim.solver.solve import solve
from evapsim.solver.solved import SolvedDesigns, SolvedTube
from evapsim.solver.status import CAUSES, Status

_GOALS = {
    "duty": "a duty of {value:W}",
    "outlet_quality": "an outlet quality of {value:.4g}",
    "outlet_superheat": "a superheat of {value:delta_K}",
    "heating_outlet_temperature": "a leaving temperature of {value:K}",
}
_PLACED = "In {tubes}, at z = {position:m}{at_worst}, {cause}. {advice}"
_ENTERS_TOO_WARM = "In {tubes} the pressure drop makes the refrigerant enter warmer than the {medium}. {advice}"
_MISSES = "{tubes} cannot reach {wanted}{obstacle}.{nearest} {advice}"
_UNBALANCED = "{key}: this compressor has no balance point with {tubes}{obstacle}. {advice}"
_FREEZES = (
    "The stream would freeze before {tubes} reached {wanted}. Evaporate warmer, or raise the "
    "stream's flow, temperature or glycol concentration."
)
_LOWER_FOR_LESS_DROP = (
    "inlet.mass_flux",
    "inlet.mass_flow",
    "outlet.duty",
    "compressor.displacement",
    "compressor.speed",
)
# The steps in which a nearest value is rerun: as a share of a duty or a quality, and in K.
_SHARE_AROUND, _KELVINS_AROUND, _STEPS = 0.03, 0.3, 8


def goal_in_words(total: str, value: float) -> str:
    return worded(_GOALS[total], {"value": value})


@check(
    Severity.INFEASIBLE,
    "{reason}",
    bit=0,
    summary="Values that cannot go together. Run this design to learn which key to change.",
)
def refused(solved: SolvedDesigns) -> Iterator[Finding]:
    """A run raises an error for them instead."""
    for status, reason in solved.refusals.items():
        where = solved.is_refused & (solved.variables["status"][:, 0] == status)
        yield Finding(where, {"reason": reason}, subject=_name(status))


@check(
    Severity.INFEASIBLE,
    "In {tubes}, {cause}. {advice}",
    bit=1,
    summary="A tube fails, or cannot meet its conditions. A run says where, how near it comes, and what to change.",
)
def failed(solved: SolvedDesigns) -> Iterator[Finding]:
    for name, tube in solved.tubes.items():
        statuses, is_too_warm = np.where(solved.is_refused, 0, tube["status"]), _enters_too_warm(tube)
        for status in np.unique(statuses[statuses != 0]).tolist():
            where, position, subject = (statuses == status) & ~is_too_warm, tube["failure_position"], _name(status)
            if "nearest_value" not in tube or np.isnan(tube["nearest_value"]).any():
                text, explain = _PLACED if np.isfinite(position[where]).all() else "", partial(_how_failed, name)
            elif "compressor" in solved.case.conditions() and not solved.target:
                text, explain = _UNBALANCED, partial(_how_unbalanced, name)
            elif (tube["nearest_obstacle"][where] == Status.STREAM_FREEZES).all():
                text, explain, subject = _FREEZES, partial(_how_near, name), _name(Status.STREAM_FREEZES)
            else:
                text, explain = _MISSES, partial(_how_near, name)
            yield Finding(where, {"position": position}, -position, subject, name, text, explain)
        figures, subject = {"medium": solved.problem.heating_kind.medium}, _name(Status.TEMPERATURE_CROSS)
        yield Finding(is_too_warm, figures, 0, subject, name, _ENTERS_TOO_WARM, partial(_how_failed, name))


def _name(status: int) -> str:
    return Status(status).name.lower()


def _pressure_is_at_the_inlet(solved: SolvedDesigns) -> bool:
    return solved.case.conditions().get("pressure", [""])[0].startswith("inlet.")


def _enters_too_warm(tube: SolvedTube) -> Mask:
    """A cross near an inlet whose pressure had to be found: the medium is warmer than the suction."""
    if "failure_position" not in tube or _pressure_is_at_the_inlet(tube.solved):
        return np.zeros(tube.solved.problem.size, bool)
    return (tube["status"] == Status.TEMPERATURE_CROSS) & (
        tube["failure_position"] < tube.solved.as_stated[1].length / 2
    )


def _less_drop(tube: SolvedTube) -> str:
    """The changes that this case allows, as a sentence without its stop."""
    choice, fixed = tube.solved.as_stated[0].circuiting(), tube.solved.case.conditions()
    change = "Shorten or widen the tube"
    if choice and tube.solved.case.decision.circuits == "free":
        change = f"Take {'fewer' if choice.flux_power > 0 else 'more'} {choice.nouns[1]}"
    keys = [
        key for kind in ("flow", "duty", "compressor") for key in fixed.get(kind, ()) if key in _LOWER_FOR_LESS_DROP
    ]
    return f"{change}, or lower {keys[0]}" if keys else change


def _advice(tube: SolvedTube, otherwise: str) -> str:
    """Other circuits in which the tube was found to work are the best advice."""
    choice = tube.solved.as_stated[0].circuiting()
    if choice and "best_circuits" in tube and (count := tube["best_circuits"].item()) != choice.own:
        return f"It works in {choice.in_words(count)}: set {choice.key} = {count}."
    return otherwise


def _how_failed(name: str, design: SolvedDesigns) -> dict[str, Any]:
    tube = design.tubes[name]
    cause, advice = CAUSES[Status(tube["status"].item())]
    advice = "{less_drop}." if _enters_too_warm(tube) else advice
    return {"cause": cause, "advice": _advice(tube, advice.format(less_drop=_less_drop(tube)))}


def _how_near(name: str, design: SolvedDesigns) -> dict[str, Any]:
    tube, goal = design.tubes[name], pose(design.problem.as_tube(name), design.target).goals[-1]
    is_wet = goal.total == "outlet_superheat" and tube["nearest_outlet_quality"] < 1
    total = "outlet_quality" if is_wet else goal.total
    places = {LENGTH: ("{at:m}", "value"), FLOW: ("{at:kg/s}", "mass_flow")}
    place, figure = places.get(goal.key, ("a suction of {at:K}", "outlet_saturation_temperature"))
    advice = f"Ask for {'more' if tube['nearest_is_beyond'] else 'less'}, or change the tube or its heating."
    figures = {"wanted": goal_in_words(goal.total, goal.value.item()), "nearest": "", "obstacle": ""}
    if not (nearest := _confirmed_nearest(tube, goal, total)):
        return figures | {"advice": _advice(tube, advice)}
    freezing_point = design.as_stated[0].freezing_point
    if freezing_point > -np.inf and nearest("min_outer_wall_temperature") < freezing_point:
        advice = f"There it would ice up. {advice}"
    reached = f" The nearest is {goal_in_words(total, nearest(total))}, at {worded(place, {'at': nearest(figure)})}."
    return figures | {"nearest": reached, "obstacle": _obstacle(design, name, goal), "advice": _advice(tube, advice)}


def _confirmed_nearest(tube: SolvedTube, goal: Goal, total: str) -> Callable[[str], float] | None:
    """The totals of the last design that runs, of a few that step from the scan's nearest towards what is wanted."""

    def scanned(name: str) -> float:
        return float(tube[f"nearest_{name}"].item())

    is_in_kelvin = total in ("outlet_superheat", "heating_outlet_temperature")
    step = _KELVINS_AROUND if is_in_kelvin else _SHARE_AROUND * scanned(total)
    gap = (goal.value.item() if total == goal.total else 1) - scanned(total)
    if abs(gap) <= step:
        return scanned
    asked = scanned(total) + np.sign(gap) * np.minimum(step * np.arange(1, _STEPS + 1), abs(gap))
    first = np.zeros(_STEPS, int)
    problem = pose(tube.solved.problem.as_tube(tube.name), tube.solved.target).take(first)
    start = {key: tube[f"nearest_{key}"][first] for key in ("duty", "mass_flux", "inlet_pressure", "outlet_pressure")}
    goals = (*problem.goals[:-1], replace(problem.goals[-1], total=total, value=asked))
    problem = replace(problem, goals=goals, duty_guess=asked if total == "duty" else start["duty"], start=start)
    rerun = solve(guessed(problem.with_columns({goal.key: tube["nearest_value"][first]})))
    if not (running := np.flatnonzero(rerun.totals["status"] == 0)).size:
        return scanned
    totals = rerun.totals | {"value": rerun.found[goal.key]}
    return None if running[-1] == _STEPS - 1 else lambda name: float(totals[name][running[-1]])


def _how_unbalanced(name: str, design: SolvedDesigns) -> dict[str, Any]:
    tube, goal = design.tubes[name], pose(design.problem.as_tube(name), design.target).goals[-1]
    size, fix = ("too small", "a larger") if tube["nearest_is_beyond"] else ("too large", "a smaller")
    nearest = {total: tube[f"nearest_{total}"].item() for total in ("duty", "outlet_saturation_temperature")}
    advice = "It is still {size} at {duty:W} and a suction of {outlet_saturation_temperature:K}. Take {fix} one."
    return {
        "key": design.case.conditions()["compressor"][0],
        "obstacle": _obstacle(design, name, goal),
        "advice": _advice(tube, worded(advice, nearest | {"size": size, "fix": fix})),
    }


def _obstacle(design: SolvedDesigns, name: str, goal: Goal) -> str:
    tube, case = design.tubes[name], design.case
    if tube["status"] == Status.NOT_CONVERGED:
        return ", as happens where a model jumps"
    if tube["nearest_is_beyond"]:
        return ", as there is too much heat"
    if (beyond := int(tube["nearest_obstacle"].item())) == Status.NOT_CONVERGED:
        return ""
    if beyond == Status.TEMPERATURE_CROSS and goal.key != LENGTH and not _pressure_is_at_the_inlet(design):
        return " before its pressure drop makes the refrigerant enter warmer than what heats it"
    if beyond != Status.OK:
        return f" before {CAUSES[Status(beyond)][0]}"
    if goal.key != LENGTH:
        return ", as the heating has no more to give"
    if isinstance(case.heating.heat_flux, dict) and np.isclose(tube["nearest_value"], longest_length(case)):
        return " before the end of the heat-flux table"
    return ", as more length adds next to nothing"
