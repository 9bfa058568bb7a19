"""A result's numbers as the catalogue wants them shown, and a table that the terminal and the report both draw."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from evapsim.catalogue import entry, key_entry, origin
from evapsim.everyday_units import KELVIN_DIFFERENCE, SHARE, Shown, Variable, depends_on_size, shown_in
from evapsim.output.reading import medium_of


@dataclass(frozen=True)
class Table:
    """All cells are plain text. The first column holds the labels. A heading may break its line."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]

    @classmethod
    def of_columns(cls, title: str, columns: Mapping[str, Sequence[str]]) -> "Table":
        return cls(title, list(columns), list(zip(*columns.values(), strict=True)))

    def is_numeric(self, column: int) -> bool:
        number = r"[-+]?[\d.,]+(e[-+]?\d+)?"
        return all(re.fullmatch(rf"{number}( ?%|( to |–){number})?|–|", row[column]) for row in self.rows)


def presented(result: xr.Dataset) -> xr.Dataset:
    """A copy whose variables know how they are shown. Twins share one unit, which suits the largest of them."""
    result, medium, twins = result.copy(), medium_of(result), defaultdict(list)
    for name, values in result.variables.items():
        if "shown" not in values.attrs:
            twins[values.attrs.get("key") or origin(str(name))[0]].append((str(name), values))
    for alike in twins.values():
        size = max(_size(values) for _, values in alike)
        for name, values in alike:
            values.attrs["shown"] = _shown(name, values.attrs, size, medium)
    return result


def shown(values: xr.DataArray) -> Shown:
    return values.attrs.get("shown") or _shown(str(values.name), values.attrs, 1e3, "heating medium")


def _size(values: xr.Variable) -> float:
    if not depends_on_size(values.attrs.get("units", "")) or not values.size:
        return 0.0
    ends = [extreme.reduce(values.values, axis=None) for extreme in (np.fmin, np.fmax)]
    return float(np.nan_to_num(np.abs(ends).max())) or 1e3


def _shown(name: str, attributes: Mapping[Any, Any], size: float, medium: str) -> Shown:
    """The file's own unit and meaning hold, as a study may give a name of the catalogue another sense."""
    unit, meaning = attributes.get("units", "1"), attributes.get("long_name", "")
    known = key_entry(attributes["key"]) if "key" in attributes else entry(name, medium) or Variable(unit, meaning)
    if unit == "K" and "units_metadata" in attributes:
        unit = KELVIN_DIFFERENCE
    elif known.unit in (SHARE, "kg/kg") and unit == "1":
        unit = known.unit
    elif known.shown_as and known.unit == unit:
        unit = known.shown_as
    return shown_in(unit, size, meaning)._replace(
        digits=known.digits, decimals=known.decimals, is_signed=known.neutral == 0, short=known.label or meaning
    )


def flag_names(attributes: Mapping[Any, Any]) -> dict[int, str]:
    """The meaning of each code of a CF flag variable."""
    return dict(zip(np.ravel(attributes["flag_values"]).tolist(), attributes["flag_meanings"].split(), strict=True))


def cells(values: xr.DataArray, digits: int | None = None) -> list[str]:
    """Each value as text: a number in its shown unit, the name of a flag, or a dash for none."""
    flat = np.ravel(values.values).tolist()
    if "flag_values" in values.attrs:
        names = flag_names(values.attrs)
        return [names.get(code, "–").replace("_", " ") for code in flat]
    if values.dtype.kind == "b":
        return ["yes" if value else "no" for value in flat]
    if values.dtype.kind in "UO":
        return [str(value) for value in flat]
    how = shown(values)
    return [how.number(value, digits) for value in flat]


def band_cell(design: xr.Dataset, name: str) -> str:
    """Of one design. The ends are not ordered, and need not enclose the model's own value."""
    span, how = np.append(design.get(f"{name}_band", np.nan), design[name]), shown(design[name])
    return f"{how.number(span.min())} to {how.number(span.max())}" if np.isfinite(span).all() else "–"


def heading(values: xr.DataArray, label: str | None = None) -> str:
    """A label with its unit, for a column or an axis. Without one, the catalogue's."""
    how = shown(values)
    return ", ".join(filter(None, [label or how.short, how.unit]))


def columns_table(title: str, columns: Mapping[str, xr.DataArray]) -> Table:
    """A column for each of some variables along one dimension, under a short label. Among many, units go below."""
    comma = ",\n" if len(columns) > 7 else ", "
    return Table.of_columns(
        title, {comma.join(filter(None, [label, shown(each).unit])): cells(each) for label, each in columns.items()}
    )


def by_label(*variables: xr.DataArray) -> dict[str, xr.DataArray]:
    return {shown(each).short: each for each in variables}


def quantities_table(title: str, header: Sequence[str], variables: Sequence[xr.DataArray]) -> Table:
    """A row for each variable, with its values and its unit."""
    return Table(
        title, ["", *header, "unit"], [[shown(each).label, *cells(each), shown(each).unit] for each in variables]
    )
