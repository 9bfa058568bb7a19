"""The tables of the studies of many designs or many models."""

import math
from collections.abc import Iterator

import numpy as np
import xarray as xr

from evapsim.case.keys import variable_name
from evapsim.gains import FACTORS, gain_of
from evapsim.judging.statements import tubes_in_words
from evapsim.output.display import Table, band_cell, by_label, cells, columns_table, heading, quantities_table, shown
from evapsim.output.reading import as_compared, fixed_keys, is_in_range, leading_gains, owners_gains, rivals
from evapsim.output.summary import design
from evapsim.output.summary.design import OVERALL
from evapsim.studies.common.provenance import document

_LONGEST_LISTED_SWEEP, _LONGEST_ON_A_SCREEN = 20, 10
_BANK_COLUMNS = {
    "Nu": "nusselt",
    "Eu": "euler",
    "j/f": "j_over_f",
    "h": "htc",
    "Δp": "pressure_drop",
    "area": "outer_area",
    "K clean": "clean_k",
    "K fouled": "fouled_k",
    "in range": "in_range",
}


def optimization_tables(result: xr.Dataset, brief: bool) -> Iterator[Table]:
    if brief:
        yield from design.tables(result, brief)
        return
    optimum = [values for name, values in result.items() if str(name).startswith("optimum_")]
    yield quantities_table("Optimum", ["value"], [*optimum, result["objective"]])
    yield from design.tables(result, brief)
    count = result.sizes["pareto"]
    front = result.isel(pareto=np.unique(np.linspace(0, count - 1, 8).round().astype(int)))
    columns = {shown(values).label: values for name, values in front.items() if str(name).startswith("pareto_")}
    yield columns_table(f"Pareto front ({front.sizes['pareto']} of its {count} designs)", columns)


def sweep_tables(result: xr.Dataset, brief: bool) -> Iterator[Table]:
    axes = [result[variable_name(key)] for key in document(result, "axes")]
    if len(axes) == 1 and axes[0].size <= _LONGEST_LISTED_SWEEP:
        yield _each_design(result, str(axes[0].name), brief)
        return
    spans = [", ".join(cells(axis)) if axis.size <= 8 else " to ".join(cells(axis[[0, -1]])) for axis in axes]
    lines = [[_in_full(axis), span, str(axis.size)] for axis, span in zip(axes, spans, strict=True)]
    yield Table("Axes", ["", "values", "count"], lines)
    yield _extremes(result, axes, brief)


def _in_full(values: xr.DataArray) -> str:
    return heading(values, shown(values).label)


def _each_design(result: xr.Dataset, axis: str, brief: bool) -> Table:
    count, title, fixed = result.sizes[axis], "Each design", fixed_keys(result)
    if brief and count > _LONGEST_ON_A_SCREEN:
        result = result.isel({axis: slice(None, None, math.ceil(count / _LONGEST_ON_A_SCREEN))})
        title = f"{result.sizes[axis]} of the {count} designs"
    if "pressure" in fixed or ("compressor" in fixed and "duty" not in fixed):
        total = "mass_flow" if "duty" in fixed else "duty"
    else:
        total = "cop" if "cop" in result else "outlet_saturation_temperature"
    columns = {_in_full(result[axis]): cells(result[axis])}
    for tube in result["tube"].values:
        columns[f"{heading(result[total])}\n{tube}"] = cells(as_compared(result, total).sel(tube=tube))
    gains = leading_gains(result)[:1] if brief else [*owners_gains(result), *OVERALL]
    for tube in rivals(result):
        for name in (gain_of(tube, gain) for gain in (gains if tube == rivals(result)[0] else gains[:1])):
            columns[f"{tube}: {heading(result[name])}"] = cells(result[name])
            if f"{name}_band" in result and name == gain_of(tube, leading_gains(result)[0]):
                columns["its band" if tube == "tape" else f"{tube}: band"] = [
                    band_cell(each, name) for each in _designs(result, axis)
                ]
    if "outcome" in result and rivals(result):
        judged = result["outcome" if rivals(result) == ["tape"] else "winner"]
        columns[shown(judged).short] = cells(judged)
    columns["in\nrange"] = cells(is_in_range(result))
    return Table.of_columns(title, columns)


def _designs(result: xr.Dataset, axis: str) -> Iterator[xr.Dataset]:
    return (result.isel({axis: place}) for place in range(result.sizes[axis]))


def _extremes(result: xr.Dataset, axes: list[xr.DataArray], brief: bool) -> Table:
    covered, first = is_in_range(result), result.isel(tube=0)
    chosen, tube = covered if covered.any() else (result["status"] == 0).all("tube"), first["tube"].item()
    gains = [gain_of(tube, gain) for gain in (*owners_gains(result), *OVERALL)]
    own = ("duty", "pressure_drop") if brief and rivals(result) else ("duty", "cop", "mean_htc", "pressure_drop")
    lines = []
    for name in (*gains, *own):
        if name not in result.data_vars or (values := as_compared(first, name).where(chosen)).isnull().all():
            continue
        if name == "cop" and values.max() < 1.001 * values.min():
            continue
        line = [heading(result[name])]
        for place in (values.argmin(...), values.argmax(...)):
            found = first.isel(place)
            value = cells(as_compared(found, name))[0]
            if name in gains and f"{name}_band" in result:
                value += f" ({band_cell(found, name)})"
            line += [value, f"({'; '.join(cells(found[axis.name])[0] for axis in axes)})"]
        lines.append(line)
    among = "among the designs in range" if covered.any() else "(all are extrapolations)"
    title = f"Extremes of {tubes_in_words([tube])} {among}, at ({'; '.join(heading(axis) for axis in axes)})"
    return Table(title, ["", "lowest", "at", "highest", "at"], lines)


def comparison_tables(result: xr.Dataset, brief: bool) -> Iterator[Table]:
    tape, counts = result.isel(tube=0), result["covered"].values
    names, title = [*owners_gains(result), *OVERALL], "Each pair of models"
    if brief and counts.any():
        tape, title = tape.isel(pair=counts), f"The {counts.sum()} of {counts.size} pairs of models that are in range"
    else:
        names = ["heat_transfer_coverage", "friction_coverage", *names, "covered"]
    columns = {"heat transfer": tape["heat_transfer_model"], "friction": tape["pressure_drop_model"]}
    yield columns_table(title, columns | by_label(*(tape[name] for name in names)))
    spread = {} if brief else document(result, "spread", {})
    lines = [[FACTORS[name].label, f"{low:.2f}", f"{high:.2f}"] for name, (low, high) in spread.items()]
    yield Table("Spread among the pairs in range", ["", "lowest", "highest"], lines)


def bank_tables(result: xr.Dataset, brief: bool) -> Iterator[Table]:
    columns = {"model": result["model"]} | {label: result[name] for label, name in _BANK_COLUMNS.items()}
    yield columns_table("Gas side under each model", columns)
    has_ash_law = any(model["kind"] == "ash_fouling" for model in document(result, "models"))
    idle = () if has_ash_law else ("fouling_effectiveness", "fouling_in_range")
    shared = [values for name, values in result.items() if not values.dims and name not in idle]
    yield quantities_table("The bank", ["value"], shared)
    outside = zip(cells(result["model"]), cells(result["out_of_range"]), strict=True)
    yield Table("Out of range", ["model", "what is out"], [line for line in outside if line[1] and not brief])
