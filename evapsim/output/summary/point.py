"""The tables and the JSON document of local states under every model."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from evapsim.output.display import Table, cells, columns_table, flag_names, heading
from evapsim.output.json_export import result_summary
from evapsim.studies.local.findings import as_run, axis_name, models_of, span, tubes_of
from evapsim.studies.local.states import HEAT, SIDES, Side

_MOST_STATES = 30
_TITLES = {"htc": ("Heat transfer", "h"), "friction_gradient": ("Friction", "gradient")}
_PAIRED = {"PF3": "pf3", "cube-root\nPF3": "pf3_cube_root", "Ns": "ns"}


def point_tables(result: xr.Dataset) -> Iterator[Table]:
    is_grid = bool(result["status"].dims)
    if is_grid:
        tubes = tubes_of(result)
        yield from (_states(result, tube) for tube in tubes if tube != "plain" or len(tubes) == 1)
    for side in SIDES:
        yield (_spans if is_grid else _values)(result, side)
    rows = [
        [name, _TITLES[side.quantity][1], how, text]
        for how, texts in (("far", "out_of_range"), ("near", "remarks"))
        for side in SIDES
        for name, text, is_used in zip(
            cells(result[side.dim]),
            cells(result[f"{side.quantity}_{texts}"]),
            result[f"{side.quantity}_default"].any(result["status"].dims).values,
            strict=True,
        )
        if text and (is_used or not is_grid)
    ]
    title = "Where the case's models leave their ranges" if is_grid else "Outside the fitted ranges"
    yield Table(f"{title} (near still counts as in range)", ["model", "of", "", "what is out"], rows)


def _values(result: xr.Dataset, side: Side) -> Table:
    title, label = _TITLES[side.quantity]
    columns = {"model": side.dim, label: side.quantity}
    if len(tubes_of(result)) > 1:
        columns |= {side.factor.upper(): side.factor, **(_PAIRED if side is HEAT else {})}
        columns["against"] = f"{side.quantity}_plain_model"
    table = columns_table(title, {name: result[each] for name, each in columns.items()})
    rows = [
        [*row[:2], *(["" for _ in row[2:]] if tube == "plain" else row[2:]), covered]
        for row, tube, covered in zip(
            table.rows, cells(result[f"{side.quantity}_tube"]), cells(result[f"{side.quantity}_in_range"]), strict=True
        )
    ]
    return Table(title, [*table.header, "in range"], rows)


def _spans(result: xr.Dataset, side: Side) -> Table:
    """Of the factor where there is a tube to judge, and else of the quantity."""
    name, is_plain = side.quantity, result[f"{side.quantity}_tube"] == "plain"
    title, label = _TITLES[name]
    spanned, labels = (name, [side.dim]) if is_plain.all() else (side.factor, [side.dim, f"{name}_plain_model"])
    rows = []
    for place in np.flatnonzero(~is_plain | is_plain.all()):
        own = result.isel({side.dim: place})
        covered, values = own[f"{name}_in_range"], own[spanned]
        spans = span(values), f"{int(covered.sum()):,}", span(values.where(covered))
        rows.append([*(own[each].item() for each in labels), *spans])
    what = heading(result[name], label) if is_plain.all() else side.factor.upper()
    header = [*["model", "against"][: len(labels)], what, "states\nin range", f"{what}\nin range"]
    return Table(f"{title} under every model", header, rows)


def _states(result: xr.Dataset, tube: str) -> Table:
    chosen, status = as_run(result, tube), result["status"]
    title = f"The {tube} tube by {' and '.join(dict.fromkeys(models_of(chosen, side.dim) for side in SIDES))}"
    counts = np.array(status.shape)
    while counts.prod() > _MOST_STATES:
        counts[counts.argmax()] -= max(counts.max() // 20, 1)
    if counts.prod() < status.size:
        title += f" ({counts.prod()} of the {status.size:,} states)"
    kept = [
        np.linspace(0, size - 1, count).round().astype(int) for size, count in zip(status.shape, counts, strict=True)
    ]
    indices = zip(status.dims, np.meshgrid(*kept, indexing="ij"), strict=True)
    chosen = chosen.isel({dim: xr.Variable("state", index.ravel()) for dim, index in indices})
    columns = {"\n".join(axis_name(chosen[dim]).split()): str(dim) for dim in status.dims}
    columns |= {"h": "htc", "gradient": "friction_gradient"}
    columns |= {} if tube == "plain" else {"PF1": "pf1", "PF2": "pf2", **_PAIRED}
    table = columns_table(title, {label: chosen[name] for label, name in columns.items()})
    marks = zip(*(cells(chosen[name]) for name in ("status", "regime", "flow_pattern", "in_range")), strict=True)
    endings = [
        [pattern, covered] if fault == "ok" else ["cannot be built" if regime == "–" else f"{regime} only", ""]
        for fault, regime, pattern, covered in marks
    ]
    rows = [[*row, *ending] for row, ending in zip(table.rows, endings, strict=True)]
    return Table(title, [*table.header, "plain tube's\nflow pattern", "in\nrange"], rows)


def point_document(result: xr.Dataset) -> dict[str, Any]:
    """With every value, as nested lists in the order of `axes`, since the command writes no file unless asked."""
    states = result.drop_dims([side.dim for side in SIDES])
    document = result_summary(states) | {str(name): values.values for name, values in states.variables.items()}
    for name in ("regime", "flow_pattern"):
        document[name] = np.vectorize(flag_names(result[name].attrs).get, [object])(result[name].values)
    for side in SIDES:
        own = {name: values for name, values in result.variables.items() if side.dim in values.dims}
        document[side.role] = [
            {name: values[{side.dim: place}].values for name, values in own.items()}
            for place in range(result.sizes[side.dim])
        ]
    return document
