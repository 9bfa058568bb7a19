"""The tables that sum up each kind of result."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from evapsim.output.display import Table, presented
from evapsim.output.summary import design, studies
from evapsim.output.summary.point import point_tables

if TYPE_CHECKING:
    import xarray as xr

_ABRIDGED: dict[str, Callable[["xr.Dataset", bool], Iterator[Table]]] = {
    "run": design.tables,
    "size": design.tables,
    "optimization": studies.optimization_tables,
    "sweep": studies.sweep_tables,
    "comparison": studies.comparison_tables,
    "bank": studies.bank_tables,
}


def summary_tables(result: "xr.Dataset", brief: bool = False) -> list[Table]:
    """With `brief`, only what belongs on one screen."""
    kind = result.attrs["kind"]
    if kind in _ABRIDGED:
        tables = _ABRIDGED[kind](presented(result), brief)
    elif kind == "point":
        tables = point_tables(presented(result))
    else:
        # Imported here, so that a run does not wait for the table reader.
        from evapsim.output.validation_summary import calibration_tables, validation_tables

        tables = (validation_tables if kind == "validation" else calibration_tables)(result)
    return [table for table in tables if table.rows]


def is_abridged(result: "xr.Dataset") -> bool:
    """Whether this kind of result has a brief form. How measurements were read is never left out."""
    return result.attrs["kind"] in _ABRIDGED
