"""The published summary findings on twisted tapes, beside what each model gives."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from page_text import DATA, number, read_rows, table
from tape_states import grid, runnable

from evapsim.arrays import Array
from evapsim.correlations.flow import Flow, bore_area
from evapsim.correlations.registry import Kind, Model, find
from evapsim.correlations.two_phase import dryout_limits, parent_of, predict

_STATISTICS: dict[str, Callable[[Array, Array], float]] = {
    "lowest": lambda values, _: values.min(),
    "median": lambda values, _: float(np.median(values)),
    "highest": lambda values, _: values.max(),
    "share_below_one": lambda values, _: float(np.mean(values < 1)),
    "last_over_first": lambda values, _: values[-1] / values[0],
    "quality_of_highest": lambda values, quality: quality[values.argmax()],
}
_DEPENDS_ON: dict[Kind, tuple[str, ...]] = {
    "tape_heat_transfer": ("htc", "pf1", "mist_pf1", "pf3", "ns"),
    "tape_friction": ("friction_gradient", "pf2", "pf3", "ns"),
}


class _Judged(NamedTuple):
    value: float
    agrees: bool
    in_range: bool


def findings_table(kind: Kind) -> str:
    """A column for each tape model of this kind."""
    lines = [
        [f"{row['finding']} ({row['source']})", row["printed"], *(_cell(row, model) for model in runnable(kind))]
        for row in read_rows(DATA / "tape_findings.csv")
        if row["variable"] in _DEPENDS_ON[kind]
    ]
    legend = "Bold is a disagreement. † marks a model that is out of range somewhere, or whose range is unknown."
    header = ["Finding", "Published", *(f"`{model.name}`" for model in runnable(kind))]
    return f"{table(header, lines)}\n\n{legend}"


def summary() -> str:
    """swirl's value for each finding, and how many published models agree. The review's trends share one row."""
    lines, trends_of_swirl, trends_of_others = [], [], []
    for row in read_rows(DATA / "tape_findings.csv"):
        kinds = [kind for kind, variables in _DEPENDS_ON.items() if row["variable"] in variables]
        swirl = find(kinds[0], "swirl")
        others = [_judged(row, model).agrees for kind in kinds for model in runnable(kind) if model.name != "swirl"]
        if row["source"] == "R":
            trends_of_swirl.append(_judged(row, swirl).agrees)
            trends_of_others += others
        else:
            lines.append([f"{row['finding']} ({row['source']})", row["printed"], _cell(row, swirl), _count(others)])
    lines.append(["Trends of h and friction (R)", "directions", _count(trends_of_swirl), _count(trends_of_others)])
    return table(["Finding", "Published", "`swirl`", "Published models that agree"], lines)


def _count(agree: list[bool]) -> str:
    return f"{sum(agree)} of {len(agree)}"


def _cell(finding: dict[str, str], model: Model) -> str:
    value, agrees, in_range = _judged(finding, model)
    text = number(value, 2 if value < 10 else 0)
    return (text if agrees else f"**{text}**") + ("" if in_range else " †")


def _judged(finding: dict[str, str], model: Model) -> _Judged:
    flow, variable = grid(finding), finding["variable"]
    pair = (model if model.kind == kind else find(kind, "swirl") for kind in _DEPENDS_ON)
    values = _local_values(flow, *pair)[variable.removeprefix("mist_")]
    if variable == "mist_pf1":
        used = flow.quality > dryout_limits(flow).end
    else:
        # Beyond the start of dryout, h is the dryout model's and says little about the tape's.
        used = (flow.quality <= dryout_limits(flow).start) | (variable not in _DEPENDS_ON["tape_heat_transfer"])
    value = _STATISTICS[finding["statistic"]](values[used], flow.quality[used])
    agrees = float(finding["low"] or "-inf") <= value <= float(finding["high"] or "inf")
    covered = np.broadcast_to(predict(model, flow)[1], used.shape)
    return _Judged(value, bool(agrees), bool(covered[used].all()))


def _local_values(flow: Flow, boiling: Model, friction: Model) -> dict[str, Array]:
    """Each tape model is set against its own parent."""
    htc, gradient = (predict(model, flow)[0] for model in (boiling, friction))
    plain_htc, plain_gradient = (
        predict(parent_of(model, flow.parameters), flow.without_tape)[0] for model in (boiling, friction)
    )
    pf1, pf2 = htc / plain_htc, gradient / plain_gradient
    ns = _entropy_generation(flow, htc, gradient) / _entropy_generation(flow, plain_htc, plain_gradient)
    return {"htc": htc, "friction_gradient": gradient, "pf1": pf1, "pf2": pf2, "pf3": pf1 / pf2, "ns": ns}


def _entropy_generation(flow: Flow, htc: Array, gradient: Array) -> Array:
    fluid, wall = flow.sat.temperature, flow.sat.temperature + flow.heat_flux / htc
    volume_flow = flow.mass_flux * bore_area(flow.diameter) / flow.homogeneous_density
    return flow.heat_flux * np.pi * flow.diameter * (1 / fluid - 1 / wall) + volume_flow * gradient / fluid
