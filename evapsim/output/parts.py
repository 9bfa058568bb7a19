"""Show a result that its owner has cut with `isel` or `sel`: it still carries the verdict of the whole."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product

import xarray as xr

from evapsim.case.keys import variable_name
from evapsim.errors import InputError
from evapsim.inserts import INSERTS
from evapsim.output.reading import in_units_in_use
from evapsim.output.views import view_of
from evapsim.studies.common.provenance import document, reliability_by_range

_COMPARED_WHOLE = ("tube", "band", "row", "limit", "stage")


@contextmanager
def what_is_left(result: xr.Dataset, also_needed: tuple[str, ...] = ()) -> Iterator[xr.Dataset]:
    """Yield the result to show. A part says that it is one in place of the verdict, and has the attribute `part`."""
    try:
        result = in_units_in_use(result)
        cut = _cut_dims(result)
        if needed := [dim for dim in cut if dim in (*_COMPARED_WHOLE, *also_needed)]:
            raise InputError(
                f"result: was cut along {needed[0]}, and all of that is needed here. Give the whole result, or draw "
                'one variable of the part with xarray, as in part["pressure"].plot.line().'
            )
        yield _as_part(result, cut) if cut else result
    except (KeyError, ValueError, IndexError, TypeError, AttributeError, StopIteration) as error:
        raise InputError(
            "result: not a whole result as evapsim gave it, and too little is left to show. Give the whole result, or "
            "cut it with a list, as in isel(pair=[0]), which keeps the dimension."
        ) from error


def _as_part(result: xr.Dataset, cut: list[str]) -> xr.Dataset:
    axes = [variable_name(key) for key in document(result, "axes")]
    if held := [dim for dim in axes if dim not in result.dims]:
        result = result.expand_dims(held).transpose(*axes, ...)
    if empty := [dim for dim, size in result.sizes.items() if not size and dim in cut]:
        raise InputError(f"result: nothing is left of it along {empty[0]}. Cut it less; its values are in SI.")
    is_credible = result.attrs["standing"] != "not credible"
    return result.assign_attrs(
        part=1,
        winner="",
        verdict=f"Part of a result, cut along {', '.join(cut)}. The verdict is left out, as it judges the whole. "
        "Totals and scores date from before the cut.",
        standing=reliability_by_range(result) if is_credible else "not credible",
        warnings=json.dumps([f"Of the whole result: {text}" for text in document(result, "warnings")]),
    )


def _cut_dims(result: xr.Dataset) -> list[str]:
    """Found by holding the result against its own record of what was asked for."""
    sizes = _least_sizes(result)
    present = [dim for dim in sizes if dim in result.dims or dim in result.coords]
    cut = [dim for dim in present if result.sizes.get(dim, 0) < sizes[dim]]
    if "tube" in result.dims and _tubes_differ(result):
        cut.append("tube")
    if "covered" in result and _lacks_a_pair(result):
        cut.append("pair")
    return list(dict.fromkeys([*cut, *_cut_from_scores(result)]))


def _least_sizes(result: xr.Dataset) -> dict[str, int]:
    case, models = document(result, "case", {}), document(result, "models")
    heating = case.get("heating", {})
    nodes = case.get("solver", {}).get("cells", 0) + 1
    sizes = {"tube": 1, "band": 2, "limit": 2, "stage": 3, "z": nodes, "z_fraction": nodes}
    sizes |= {variable_name(key): len(case["sweep"][key]) for key in document(result, "axes")}
    if rows := next((table for table in heating.values() if isinstance(table, dict) and "rows" in table), None):
        sizes["row"] = rows["rows"]
    for dim, (field, value) in view_of(result).model_dims.items():
        sizes[dim] = sum(model.get(field) == value for model in models)
    return sizes


def _tubes_differ(result: xr.Dataset) -> bool:
    """The figures take the first tube for the taped one."""
    tubes, case = result["tube"].values.tolist(), document(result, "case")
    wanted = {insert.name for insert in INSERTS if insert.name in ("plain", *case)}
    return set(tubes) != wanted or "tape" in tubes[1:]


def _lacks_a_pair(result: xr.Dataset) -> bool:
    """A comparison has each tape model beside the case's own, and every pair of those in range."""
    pairs = list(zip(result["heat_transfer_model"].values, result["pressure_drop_model"].values, strict=True))
    covered = [pair for pair, is_covered in zip(pairs, result["covered"].values, strict=True) if is_covered]
    own, models = document(result, "case")["models"], document(result, "models")
    wanted = set(product({pair[0] for pair in covered}, {pair[1] for pair in covered}))
    for model in models:
        if model["kind"] == "tape_heat_transfer" and "pressure_drop" in own:
            wanted.add((model["name"], own["pressure_drop"]))
        elif model["kind"] == "tape_friction" and "heat_transfer" in own:
            wanted.add((own["heat_transfer"], model["name"]))
    return not wanted <= set(pairs)


def _cut_from_scores(result: xr.Dataset) -> Iterator[str]:
    """Scores count the measurements that they rest on, and name the models scored, the default among them."""
    for name, measured in result.data_vars.items():
        if f"{name}_points" in result and measured.count() < result[f"{name}_points"].values.max(initial=0):
            yield from map(str, measured.dims or ["point"])
        if f"{name}_default" in result and not result[f"{name}_default"].any():
            yield f"{name}_model"
    dims = [str(name) for name in result.coords if str(name).endswith("_model")]
    left = {name for dim in dims for name in result[dim].values.ravel()}
    if dims and any(
        model.get("role") == "scored" and model["name"] not in left for model in document(result, "models")
    ):
        yield "the models"
