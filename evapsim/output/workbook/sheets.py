"""Which sheets a result's workbook has, and what each holds."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import xarray as xr

from evapsim.catalogue import attributes, gain_in, origin
from evapsim.everyday_units import SHARE, shown_in
from evapsim.gains import FACTORS
from evapsim.output.columns import Column, axis_dims, columns_along, row_dims
from evapsim.output.display import presented
from evapsim.output.reading import in_units_in_use, tubes_in_a_circuit
from evapsim.output.report.inputs import Input, inputs_of
from evapsim.output.views import view_of
from evapsim.output.workbook.summary import summary_sheet
from evapsim.output.workbook.tables import converted, header_of, label_width, table_rows, totals_and_gains, tube_rows
from evapsim.output.workbook.xlsx import Header, Number, Prose, Row, Sheet
from evapsim.studies.common.provenance import document
from evapsim.studies.local.findings import as_run, tubes_of
from evapsim.studies.local.states import FRICTION, HEAT

# Beside a sweep's axes: the dimension that makes the rows of a sheet of that name.
_FURTHER_SHEETS = {"z": "Profiles", "z_fraction": "Profiles", "row": "Rows", "pareto": "Pareto front"}
_OF_A_STATE = ("status", "regime", "flow_pattern", "dryout_start", "dryout_end")
_MODEL_SHEETS = {"Heat-transfer models": HEAT, "Friction models": FRICTION}


def sheets_of(result: xr.Dataset) -> list[Sheet]:
    result = presented(_with_distances(_with_shares(in_units_in_use(result))))
    return [summary_sheet(result), _inputs(result), *_results(result), _warnings(result)]


def _with_distances(result: xr.Dataset) -> xr.Dataset:
    """Sized tubes differ in length, so each has its own."""
    if "length" not in result or "z_fraction" not in result.dims:
        return result
    distances = result["length"] * tubes_in_a_circuit(result) * result["z_fraction"]
    return result.assign_coords(z=distances.drop_attrs().assign_attrs(attributes("z")))


def _with_shares(result: xr.Dataset) -> xr.Dataset:
    """The relative scores of a model, in per cent as on the screen."""
    result = result.copy()
    for name, values in result.items():
        is_relative = str(name).startswith((HEAT.quantity, FRICTION.quantity)) and str(name).endswith(("error", "bias"))
        if is_relative or "_within_" in str(name):
            values.attrs["shown"] = shown_in(SHARE, label=values.attrs["long_name"])._replace(decimals=1)
    return result


def _results(result: xr.Dataset) -> Iterator[Sheet]:
    yield from view_of(result).call(view_of(result).sheets, result)
    for dim, name in _FURTHER_SHEETS.items():
        if dim in result.dims:
            yield _table(name, result, (*axis_dims(result), dim))


def of_one_design(result: xr.Dataset) -> Iterator[Sheet]:
    rows = list(tube_rows(result, totals_and_gains(result)))
    columns = len(rows[0].labels) - 1 if isinstance(rows[0], Header) else 0
    yield Sheet("Results", rows, [label_width(rows), *[18] * columns], len(rows) - 1, key_columns=1)


def of_many(result: xr.Dataset) -> Iterator[Sheet]:
    yield _table("Results", result, row_dims(result))


def of_local_states(result: xr.Dataset) -> Iterator[Sheet]:
    """First each tube under the case's own models, and then every model."""
    axes = axis_dims(result)
    names = [HEAT.quantity, FRICTION.quantity, *FACTORS, "in_range", HEAT.dim, FRICTION.dim, *_OF_A_STATE]
    tubes = [as_run(result, tube)[names].expand_dims(tube=[tube]) for tube in tubes_of(result)]
    own = xr.concat(tubes, "tube")
    own["tube"].attrs, own["in_range"].attrs = attributes("tube"), attributes("in_range")
    yield _table("Results", own, ("tube", *axes))
    for name, side in _MODEL_SHEETS.items():
        models = result[[each for each, values in result.items() if side.dim in values.dims]]
        # Across a grid, a row for each state and model would soon pass Excel's limit.
        yield _table(name, models, axes or (side.dim,))
    if bands := [name for name, values in result.items() if "band" in values.dims]:
        yield _table("Band of swirl", result[bands], axes or ("band",))


def of_measurements(result: xr.Dataset) -> Iterator[Sheet]:
    yield from of_many(result)
    if "point" in result.dims and "run" in result.dims:
        yield _table("Runs", result, ("run",))
    if "node" in result.dims:
        yield _table("Profiles", result, ("run", "node"))
    for name, values in result.items():
        if str(name).endswith("_points") and len(values.dims) == 2:
            quantity = str(name).removesuffix("_points").replace("_", " ")
            yield _table(f"Scores, {quantity}", result, tuple(map(str, values.dims)))


def _table(name: str, result: xr.Dataset, dims: tuple[str, ...]) -> Sheet:
    columns = sorted(columns_along(result, dims), key=lambda column: _precedence(column, result))
    count = math.prod(result.sizes[dim] for dim in dims)
    keys = sum(dim in result.variables for dim in dims)
    return Sheet(name, table_rows(result, dims, columns), list(map(_width, columns)), count, keys)


def _precedence(column: Column, result: xr.Dataset) -> int:
    """What names the row comes first, then the answer, then the other values, and last the band and published twins."""
    name = str(column.values.name)
    if name in result.coords:
        return 0
    if name.endswith("_band") or name.startswith("published_"):
        return 3
    return 1 if gain_in(name) or origin(name)[0] in ("outcome", "winner", "covered") else 2


def _width(column: Column) -> int:
    """Room for the header in about four lines, and for names."""
    header, values = header_of(column), column.values
    letters = [12, len(header) // 3, *map(len, header.split())]
    if values.dtype.kind in "UO":
        letters += [len(str(text)) for text in values.values.ravel()[:1000]]
    elif "flag_meanings" in values.attrs:
        letters += map(len, values.attrs["flag_meanings"].split())
    return min(max(letters), 60) + 2


def _inputs(result: xr.Dataset) -> Sheet:
    rows: list[Row] = [row for each in inputs_of(result) for row in _input_rows(each, each.name, each.value)]
    rows += [["measurements", "file", table["file"]] for table in document(result, "tables")]
    for column in document(result, "columns"):
        rows.append([column["file"], f"column {column['header']}", column["quantity"] or "ignored", column["unit"]])
    return Sheet(
        "Inputs",
        [Header(["table", "key", "value", "unit"]), *rows],
        [26, 44, 26, 16],
        len(rows),
        label_columns=(0, 1, 3),
    )


def _input_rows(given: Input, name: str, value: Any) -> Iterator[Row]:
    """One for each number."""
    if given.along and isinstance(value, list):
        for place, number in value:
            yield from _input_rows(given, f"{name} at {given.along.words(place, 10)}", number)
    elif isinstance(value, Mapping):
        for part, item in value.items():
            yield from _input_rows(given, f"{name}: {part}", item)
    elif isinstance(value, list | tuple):
        for place, item in enumerate(value, start=1):
            yield from _input_rows(given, f"{name} ({place})", item)
    elif isinstance(value, int | float) and not isinstance(value, bool):
        yield [given.section, name, Number(converted(value, given.how).item(), "General"), given.how.unit]
    else:
        yield [given.section, name, value, given.how.unit]


def _warnings(result: xr.Dataset) -> Sheet:
    skipped = [f"{each['file']}, row {each['row']}: {each['reason']}" for each in document(result, "skipped")]
    rows: list[Row] = [Header(["Warnings"]), *map(Prose, document(result, "warnings") or ["There are none."])]
    if notes := document(result, "notes"):
        rows += [[], Header(["Notes"]), *map(Prose, notes)]
    if skipped:
        rows += [[], Header(["Rows that were skipped"]), *([text] for text in skipped)]
    return Sheet("Warnings", rows, [95])
