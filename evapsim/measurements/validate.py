"""Score the models against a table of measurements."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import xarray as xr

from evapsim.errors import InputError
from evapsim.measurements.point_scoring import score_points
from evapsim.measurements.points import MEASURANDS, read_points
from evapsim.measurements.run_scoring import score_exits, score_runs
from evapsim.measurements.runs import WALL, read_exits, read_runs
from evapsim.measurements.snippet import read_models
from evapsim.measurements.tables import Source, TableLike


def validate(
    table_path: TableLike,
    *,
    fluid: str | None = None,
    constants: Mapping[str, str | float] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    fill_down: Collection[str] = (),
    encoding: str | None = None,
    runs: "TableLike | None" = None,
    runs_sheet: str | None = None,
    models: Mapping[str, Any] | None = None,
) -> xr.Dataset:
    """Score every model that applies, on local h and friction, on critical heat fluxes, or on whole-tube runs.

    table_path: a CSV, TSV or xlsx file, or a pandas DataFrame with the same headers.
    fluid, constants: what the table lacks, such as {"diameter": "10 mm"}.
    columns, sheet, decimal, fill_down, encoding: what settles a table that could be read two ways (docs/tables.md).
    runs, runs_sheet: a table of each run's conditions, when `table_path` holds only their wall temperatures.
    models: a case's [models] table, for its parameters and calibration.
    """
    source = Source.of(table_path, fluid, constants, columns, sheet, decimal, fill_down, encoding)
    settings = read_models(models)
    if runs is not None or runs_sheet is not None:
        table = table_path if runs is None else runs
        second = replace(source, table=table, sheet=runs_sheet, frame_name="the DataFrame of runs")
        return score_runs(read_runs(source, second), settings)
    offered = source.offered()
    is_local = "quality" in offered and not offered.isdisjoint(MEASURANDS)
    is_marched = offered >= set(WALL) or offered >= {"dryout_position", "heat_flux"}
    if "critical_heat_flux" in offered and not (is_local or is_marched):
        return score_exits(read_exits(source), settings)
    # A table of runs that lacks a column must be asked for that one, and not for a local quality and an h.
    is_half_a_run = not offered.isdisjoint(WALL) and offered.isdisjoint({"quality", "pressure_drop", *MEASURANDS})
    if is_local or not (is_marched or is_half_a_run or "dryout_position" in offered):
        return score_points(read_points(source), settings)
    try:
        tables = read_runs(source, None)
    except InputError as error:
        if "length" in offered:
            raise
        hint = "If a second table holds each run's conditions, give it with --runs. Otherwise:"
        raise InputError(f"{hint}\n{error}") from None
    return score_runs(tables, settings)
