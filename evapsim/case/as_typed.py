"""Remember the values whose reading rests on an assumption, so that a result can say what it was."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from evapsim.case.fields import Section, value_at
from evapsim.case.trade_units import is_gauge, metal_conductivity, standard_air_flow
from evapsim.case.units import ATMOSPHERE, to_si, unit_of


@dataclass(frozen=True)
class AsTyped:
    """By dotted key, the text and its value. Cases with the same numbers are equal however they were typed."""

    values: dict[str, tuple[str, float]] = field(default_factory=dict, compare=False)
    on_axes: Mapping[str, str] = field(default_factory=dict, compare=False)
    """Of swept keys, a text that speaks for all their values."""

    @classmethod
    def of(cls, tables: Mapping[str, Any], checked: Section) -> "AsTyped":
        return cls(dict(_assumed(tables, checked, "")))

    def still_in(self, case: Section) -> dict[str, str]:
        """The texts whose values have not been replaced in this copy of the case."""
        kept = {key: text for key, (text, value) in self.values.items() if np.array_equal(value_at(case, key), value)}
        return {**kept, **self.on_axes}


def assumption(key: str, text: str) -> str | None:
    """What was assumed in reading this text for a numeric key, as a sentence."""
    if key.endswith("pressure") and is_gauge(unit_of(text)):
        return (
            f"{key}: {text.strip()} is a gauge pressure, read over {ATMOSPHERE / 1e3:g} kPa as "
            f"{to_si(text, 'Pa') / 1e3:.1f} kPa. At altitude, give the absolute pressure."
        )
    if key == "tube.inner_diameter" and any(sign in text for sign in "/⁄¼½¾⅛⅜⅝⅞"):
        return (
            f"{key}: {text.strip()} is read as the bore, {to_si(text, 'm') * 1e3:.4g} mm. Refrigeration tube is sold "
            "by its outside: for such a size, give tube.outer_diameter and tube.wall_thickness."
        )
    if key.endswith("conductivity") and (conductivity := metal_conductivity(text)):
        return f"{key}: {text.strip()} is taken as {conductivity:g} W/(m K). Alloys differ: give yours if you know it."
    if key == "compressor.speed" and unit_of(text).lower() == "hz":
        return f"{key}: {text.strip()} is read as revolutions a second. A four-pole motor turns at half its supply's."
    if per_unit := standard_air_flow(unit := unit_of(text)):
        return f"{key}: {text.strip()} is read as dry air, at {per_unit * 3600:.4g} kg/h for each {unit}."
    return None


def _assumed(table: Mapping[str, Any], section: Section, prefix: str) -> Iterator[tuple[str, tuple[str, float]]]:
    for typed_name, given in table.items():
        name = section.key_for(typed_name, given)
        value = getattr(section, name)
        if isinstance(value, Section) and isinstance(given, Mapping):
            yield from _assumed(given, value, f"{prefix}{name}.")
        elif isinstance(given, str) and isinstance(value, float) and assumption(prefix + name, given):
            yield prefix + name, (given, value)
