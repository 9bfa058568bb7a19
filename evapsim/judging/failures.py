"""Checks that say why a design has no answer."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from evapsim.checks import Finding, Severity, check
from evapsim.judging.statements import worded
from evapsim.solver.problem import FLOW, LENGTH, Goal
from evapsim.solver.rating import longest_length, pose
from evapsim.solver.solved import SolvedDesigns
from evapsim.solver.status import CAUSES, Status

_GOALS = {
    "duty": "a duty of {value:W}",
    "outlet_quality": "an outlet quality of {value:.4g}",
    "outlet_superheat": "a superheat of {value:delta_K}",
    "heating_outlet_temperature": "a leaving temperature of {value:K}",
}
_PLACED = "In {tubes}, at z = {position:m}{at_worst}, {cause}. {advice}"
_MISSES = "{tubes} cannot reach {wanted}{obstacle}. The nearest is {reached}, at {place}. {advice}"
_UNBALANCED = "{key}: this compressor has no balance point with {tubes}{obstacle}. {advice}"
_FREEZES = (
    "The stream would freeze before {tubes} reached {wanted}. Evaporate warmer, or raise the "
    "stream's flow, temperature or glycol concentration."
)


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
        statuses = np.where(solved.is_refused, 0, tube["status"])
        for status in np.unique(statuses[statuses != 0]).tolist():
            where, position = statuses == status, tube["failure_position"]
            if "nearest_value" not in tube or np.isnan(tube["nearest_value"]).any():
                figures = dict(zip(("cause", "advice"), CAUSES[Status(status)], strict=True), position=position)
                text = _PLACED if np.isfinite(position[where]).all() else ""
                yield Finding(where, figures, -position, _name(status), name, text)
            elif "compressor" in solved.case.conditions() and not solved.target:
                yield Finding(where, {}, 0, _name(status), name, _UNBALANCED, partial(_how_unbalanced, name))
            elif (tube["nearest_obstacle"][where] == Status.STREAM_FREEZES).all():
                yield Finding(where, {}, 0, _name(Status.STREAM_FREEZES), name, _FREEZES, partial(_how_near, name))
            else:
                yield Finding(where, {}, 0, _name(status), name, _MISSES, partial(_how_near, name))


def _name(status: int) -> str:
    return Status(status).name.lower()


def _how_near(name: str, design: SolvedDesigns) -> dict[str, Any]:
    tube, goal = design.tubes[name], pose(design.problem.as_tube(name), design.target).goals[-1]

    def nearest(total: str) -> Any:
        return tube[f"nearest_{total}"].item()

    is_wet = goal.total == "outlet_superheat" and nearest("outlet_quality") < 1
    total = "outlet_quality" if is_wet else goal.total
    places = {LENGTH: ("{at:m}", "value"), FLOW: ("{at:kg/s}", "mass_flow")}
    place, figure = places.get(goal.key, ("a suction of {at:K}", "outlet_saturation_temperature"))
    advice = f"Ask for {'more' if nearest('is_beyond') else 'less'}, or change the tube or its heating."
    freezing_point = design.as_stated[0].freezing_point
    if freezing_point > -np.inf and nearest("min_outer_wall_temperature") < freezing_point:
        advice = f"There it would ice up. {advice}"
    return {
        "wanted": goal_in_words(goal.total, goal.value.item()),
        "reached": goal_in_words(total, nearest(total)),
        "place": worded(place, {"at": nearest(figure)}),
        "obstacle": _obstacle(design, name, goal),
        "advice": advice,
    }


def _how_unbalanced(name: str, design: SolvedDesigns) -> dict[str, Any]:
    tube, goal = design.tubes[name], pose(design.problem.as_tube(name), design.target).goals[-1]
    size, fix = ("too small", "a larger") if tube["nearest_is_beyond"] else ("too large", "a smaller")
    nearest = {total: tube[f"nearest_{total}"].item() for total in ("duty", "outlet_saturation_temperature")}
    advice = "It is still {size} at {duty:W} and a suction of {outlet_saturation_temperature:K}. Take {fix} one."
    return {
        "key": design.case.conditions()["compressor"][0],
        "obstacle": _obstacle(design, name, goal),
        "advice": worded(advice, nearest | {"size": size, "fix": fix}),
    }


def _obstacle(design: SolvedDesigns, name: str, goal: Goal) -> str:
    tube, case = design.tubes[name], design.case
    if tube["status"] == Status.NOT_CONVERGED:
        return ", as happens where a model jumps"
    if tube["nearest_is_beyond"]:
        return ", as there is too much heat"
    if (beyond := int(tube["nearest_obstacle"].item())) not in (Status.OK, Status.NOT_CONVERGED):
        return f" before {CAUSES[Status(beyond)][0]}"
    if goal.key != LENGTH:
        return ", as the heating has no more to give"
    if isinstance(case.heating.heat_flux, dict) and np.isclose(tube["nearest_value"], longest_length(case)):
        return " before the end of the heat-flux table"
    return ", as more length adds next to nothing"
