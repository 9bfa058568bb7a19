"""Every tape model against the fit that each experiment's authors made to their own measurements."""

from typing import cast

import numpy as np
from page_text import DATA, number, read_rows, table
from tape_states import grid, runnable

from evapsim.arrays import Array
from evapsim.correlations.flow import Flow
from evapsim.correlations.registry import Kind, Model, find
from evapsim.correlations.two_phase import dryout_limits, predict

OTHER_PLAIN_MODEL = "gungor_winterton1987"


def rigs_table(kind: Kind) -> str:
    columns = {f"`{model.name}`": (model, {}) for model in runnable(kind)}
    if kind == "tape_heat_transfer":
        columns[f"`swirl` on `{OTHER_PLAIN_MODEL}`"] = find(kind, "swirl"), {"plain_heat_transfer": OTHER_PLAIN_MODEL}
    lines = [
        [
            f"{rig['rig']}, by `{rig['fit']}`",
            *(_cell(model, find(kind, rig["fit"]), grid(rig, **chosen)) for model, chosen in columns.values()),
        ]
        for rig in read_rows(DATA / "tape_rigs.csv")
        if rig["kind"] == kind
    ]
    return table(["Rig", *columns], lines)


def summary() -> str:
    """swirl on every rig, beside the span of the published models that were not fitted there."""
    lines = []
    for rig in read_rows(DATA / "tape_rigs.csv"):
        kind = cast(Kind, rig["kind"])
        swirl, fit, flow = find(kind, "swirl"), find(kind, rig["fit"]), grid(rig)
        others = [np.median(_ratios(model, fit, flow)) for model in runnable(kind) if model not in (swirl, fit)]
        span = f"{_ratio(min(others))} to {_ratio(max(others))}"
        quantity = "h" if kind == "tape_heat_transfer" else "friction"
        lines.append([quantity, f"{rig['rig']}, by `{rig['fit']}`", _cell(swirl, fit, flow), span])
    return table(["", "Rig and its fit", "`swirl`", "Other published models"], lines)


def _ratios(model: Model, fit: Model, flow: Flow) -> Array:
    ratios = predict(model, flow)[0] / predict(fit, flow)[0]
    return ratios[flow.quality <= dryout_limits(flow).start] if model.kind == "tape_heat_transfer" else ratios


def _ratio(value: float) -> str:
    return number(value, 2 if value < 10 else 0)


def _cell(model: Model, fit: Model, flow: Flow) -> str:
    if model is fit:
        return ""
    ratios = _ratios(model, fit, flow)
    return f"{_ratio(float(np.median(ratios)))} ({number(100 * np.abs(ratios - 1).mean(), 0)} %)"
