"""The tables that sum up each kind of result."""

import xarray as xr

from evapsim.output.display import Table, presented
from evapsim.output.views import view_of


def summary_tables(result: xr.Dataset, brief: bool = False) -> list[Table]:
    """With `brief`, only what belongs on one screen."""
    view = view_of(result)
    tables = view.call(view.tables, presented(result), *([brief] if view.is_abridged else []))
    return [table for table in tables if table.rows]
