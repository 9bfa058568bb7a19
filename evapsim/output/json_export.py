"""The summary of a result as one JSON document, in SI."""

import json
import math
from collections.abc import Hashable
from typing import Any

import numpy as np
import xarray as xr

from evapsim.case.keys import variable_name

_DOCUMENTS = (
    "case",
    "models",
    "warnings",
    "notes",
    "remarks",
    "finding_records",
    "property_sources",
    "axes",
    "failure_reasons",
    "spread",
    "target",
    "options",
    "balance_curves",
)
# Profiles and grids belong in the HDF5 and CSV files.
_LISTED_DIMS = {
    "pair": "pairs",
    "pareto": "pareto",
    "model": "ratings",
}


def result_summary(result: xr.Dataset) -> dict[str, Any]:
    """The attributes, the scalars, and a record for each tube, row, model or point of the front."""
    summary = {name: json.loads(value) if name in _DOCUMENTS else value for name, value in result.attrs.items()}
    summary = {name: value for name, value in summary.items() if name not in ("quantities", "us_wording")}
    summary |= _values(result, [()])
    if "tube" in result.dims and "pair" not in result.dims and "axes" not in summary:
        summary["tubes"] = _by_tube(result)
        if "band" in result.dims:
            summary["band"] = dict(zip(result["band"].values.tolist(), _twins(result, "band"), strict=True))
        if "published" in result.dims:
            summary["published"] = _twins(result, "published")
    for dim, name in _LISTED_DIMS.items():
        if dim in result.dims:
            along = result[[each for each, values in result.items() if dim in values.dims]]
            records = (along.isel({dim: place}) for place in range(result.sizes[dim]))
            summary[name] = [
                _values(each, [()]) | ({"tubes": _by_tube(each)} if "tube" in each.dims else {}) for each in records
            ]
    return summary


def sweep_summary(result: xr.Dataset) -> dict[str, Any]:
    summary, failed = result_summary(result), (result["status"] != 0).any("tube")
    counts = {"designs": failed.size, "failed": int(failed.sum()), "in_range": int(result["overall_in_range"].sum())}
    return summary | counts | {"axes": {key: result[variable_name(key)].values for key in summary["axes"]}}


def to_json(document: Any) -> str:
    """Strict JSON: null stands for NaN."""
    return json.dumps(_plain(document), indent=2, allow_nan=False)


def _by_tube(result: xr.Dataset) -> dict[str, Any]:
    per_tube = result[[name for name, values in result.items() if "tube" in values.dims]].reset_coords(drop=True)
    return {
        tube: _values(per_tube.sel(tube=tube, drop=True), [(), ("row",), ("band",)])
        for tube in result["tube"].values.tolist()
    }


def _twins(result: xr.Dataset, dim: str) -> list[dict[str, Any]]:
    """A record for each place along `dim`, with the names that the result's own figures have."""
    along = {str(name): each.values for name, each in result.items() if each.dims == (dim,)}
    return [
        {name.removeprefix(f"{dim}_").removesuffix(f"_{dim}"): values[place] for name, values in along.items()}
        for place in range(result.sizes[dim])
    ]


def _values(result: xr.Dataset, shapes: list[tuple[Hashable, ...]]) -> dict[str, Any]:
    return {str(name): values.values for name, values in result.variables.items() if values.dims in shapes}


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
