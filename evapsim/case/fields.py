"""What every table of a case file shares: quantities with units and limits, and checks on its keys."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any, ClassVar, Literal, NamedTuple, get_args, get_origin

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationInfo, field_validator, model_validator

from evapsim.case.choices import chosen
from evapsim.case.trade_units import METAL_NAMES, gauge_thickness, is_mass_ratio, metal_conductivity, standard_air_flow
from evapsim.case.units import WrongKindError, split_unit, symbol_of, to_si, unit_of
from evapsim.errors import InputError

MAX_TABLE_POINTS = 1000


class MissingKeyError(ValueError):
    """None of several alternatives is given. `table` holds them, if it is not the one being checked."""

    def __init__(self, alternatives: tuple[str, ...], table: str = "") -> None:
        super().__init__(f"give exactly one of {', '.join(alternatives)}; none is given")
        self.table = table


@dataclass(frozen=True)
class Quantity:
    """The SI unit and the limits of a numeric key."""

    unit: str
    low: float = 0.0
    high: float = math.inf
    usual: str = ""
    """The unit that people most often mean when they leave it out, or several parted by " or "."""
    whole: bool = False
    against: "tuple[str, Quantity] | None" = None
    """The argument of the table that may stand in place of a number."""

    @property
    def symbol(self) -> str:
        return symbol_of(self.unit)

    def in_si(self, value: object) -> float:
        return to_si(value, self.unit)

    def read(self, value: object) -> float:
        """`value` in SI. Raises ValueError with the fix."""
        number = self.in_si(value)
        if not self.low <= number <= self.high:
            span = f"{self.low:g} to {self.high:g} {self.symbol}".strip()
            raise ValueError(f"{f'{number:g} {self.symbol}'.strip()} is outside {span}.{self._unit_hint(value)}")
        if self.whole and number != round(number):
            raise ValueError(f"{number:g} is not a whole number")
        return round(number) if self.whole else number

    def read_for(self, field: str, value: object) -> float:
        """The same, with an InputError that names `field`."""
        try:
            return self.read(value)
        except ValueError as error:
            raise InputError(f"{field}: {error}") from None

    def read_table(self, table: object) -> dict[str, tuple[float, ...]]:
        """A table such as { z = [...], value = [...] }, in SI."""
        assert self.against is not None
        argument, quantity = self.against
        if not (
            isinstance(table, Mapping)
            and set(table) == {argument, "value"}
            and all(isinstance(column, list | tuple | np.ndarray) for column in table.values())
        ):
            raise ValueError(f"write a table as {{ {argument} = [...], value = [...] }}")
        if len(table[argument]) != len(table["value"]) or not 2 <= len(table["value"]) <= MAX_TABLE_POINTS:
            raise ValueError(f"{argument} and value must be equally long, with 2 to {MAX_TABLE_POINTS} entries")
        arguments = tuple(map(quantity.read, table[argument]))
        if any(later < earlier for earlier, later in pairwise(arguments)):
            raise ValueError(f"{argument} must be in rising order")
        return {argument: arguments, "value": tuple(map(self.read, table["value"]))}

    def _unit_hint(self, value: object) -> str:
        # A number that is only just too large is not in another unit.
        if self.usual and isinstance(value, int | float) and not self.high < value < 1.5 * self.high:
            readings = (f"{value:g} {unit}" for unit in self.usual.split(" or ") if value > 0 or unit != "fpi")
            if meant := [f'"{each}"' for each in readings if self.low <= self.in_si(each) <= self.high]:
                return f" A bare number is SI: did you mean {' or '.join(meant)}?"
        return ""


class MetalConductivity(Quantity):
    """It may be given by the metal's name."""

    def in_si(self, value: object) -> float:
        if not (isinstance(value, str) and value.strip()[:1].isalpha()):
            return super().in_si(value)
        if (conductivity := metal_conductivity(value)) is None:
            raise ValueError(f"unknown metal {value[:40]!r}. Give a number in W/(m K), or one of {METAL_NAMES}")
        return conductivity


class WallThickness(Quantity):
    """It may be given as a wire gauge."""

    def in_si(self, value: object) -> float:
        return (isinstance(value, str) and gauge_thickness(value)) or super().in_si(value)


class Humidity(Quantity):
    """A humidity ratio if it has a unit, or else a relative humidity. To pint both are pure numbers."""

    def in_si(self, value: object) -> float:
        given, number = unit_of(value), to_si(value, "")
        if given and is_mass_ratio(given) != bool(self.unit):
            raise WrongKindError(f"{given!r} is the wrong kind of unit: this needs a unit like {self.usual}")
        return number


class AirFlow(Quantity):
    """A mass flow that may be given as a standard volume of dry air."""

    def in_si(self, value: object) -> float:
        if per_unit := standard_air_flow(unit_of(value)):
            return per_unit * split_unit(str(value))[0]
        return super().in_si(value)


class Section(BaseModel):
    """One table of a case file."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = ()
    """Groups of keys of which exactly one must be given."""
    exclusive: ClassVar[tuple[tuple[str, ...], ...]] = ()
    """Groups of which at most one may be."""

    @classmethod
    def key_names(cls) -> list[str]:
        return list(cls.model_fields)

    @classmethod
    def rivals(cls, key: str) -> list[str]:
        """The keys that say the same thing another way, as mass_flow does for mass_flux."""
        return [other for group in cls.alternatives + cls.exclusive if key in group for other in group if other != key]

    @classmethod
    def quantity(cls, key: str) -> Quantity | None:
        metadata = cls.model_fields[key].metadata if key in cls.model_fields else ()
        return next((item for item in metadata if isinstance(item, Quantity)), None)

    @classmethod
    def subsection(cls, key: str) -> "type[Section] | None":
        annotation = cls.model_fields[key].annotation
        options = (annotation, *get_args(annotation))
        return next((option for option in options if type(option) is type(cls)), None)

    @classmethod
    def dotted_keys(cls) -> list[str]:
        """Every key in this table and those below it."""
        return cls._dotted(tuple(cls.key_names()))

    @classmethod
    @cache
    def _dotted(cls, names: tuple[str, ...]) -> list[str]:
        keys = []
        for key in names:
            below = cls.subsection(key)
            keys += [key, *(f"{key}.{inner}" for inner in below.dotted_keys())] if below else [key]
        return keys

    @classmethod
    def key_for(cls, key: str, value: object) -> str:
        """The key that holds this value: a flow in scfm or Nm3/h is one of dry air, wherever it was typed."""
        if not standard_air_flow(unit_of(value)) or not key.endswith("_flow"):
            return key
        return next((rival for rival in cls.rivals(key) if isinstance(cls.quantity(rival), AirFlow)), key)

    @classmethod
    def read(cls, key: str, value: object) -> float:
        """The value of a numeric key in SI. Raises ValueError with the fix."""
        quantity = cls.quantity(key)
        assert quantity
        try:
            return quantity.read(value)
        except WrongKindError as error:
            raise ValueError(f"{error}{cls._rival_hint(key, value)}") from None

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, table: Any) -> Any:
        if not isinstance(table, Mapping):
            return table
        for group in cls.alternatives + cls.exclusive:
            given = [key for key in group if table.get(key) is not None]
            if len(given) > 1:
                raise ValueError(f"give exactly one of {', '.join(group)}; {' and '.join(given)} are given together")
            if not given and group in cls.alternatives:
                raise MissingKeyError(group)
        unused = {key for group in cls.alternatives for key in group if table.get(key) is None}
        return {cls.key_for(key, value): value for key, value in table.items() if key not in unused}

    @field_validator("*", mode="before")
    @classmethod
    def _convert(cls, value: Any, info: ValidationInfo) -> Any:
        key = str(info.field_name)
        quantity = cls.quantity(key)
        if quantity is None and isinstance(value, str):
            return chosen(value, _choices(cls.model_fields[key].annotation))
        if quantity is None or value is None:
            return value
        if quantity.against and isinstance(value, Mapping | list | tuple):
            return quantity.read_table(value)
        return cls.read(key, value)

    @classmethod
    def _rival_hint(cls, key: str, value: object) -> str:
        """Point to the key that takes this kind of unit, as volume_flow takes the l/min typed for mass_flow."""
        for rival in cls.rivals(key):
            with suppress(ValueError):
                if quantity := cls.quantity(rival):
                    quantity.read(value)
                    return f". Give it as {rival} instead"
        return ""


class Circuitry(NamedTuple):
    """How rows of tubes are strung into equal circuits."""

    rows: int
    tubes_per_row: int
    circuits: int
    path: str
    """ "parallel": every tube is a circuit. "with_gas", "against_gas": each passes its share of every row in turn."""


class HeatingMedium(Section):
    """A table that describes what flows outside the tube."""

    temperature_key: ClassVar[str]

    def stated_temperature_key(self) -> str:
        return self.temperature_key

    @property
    def circuitry(self) -> Circuitry | None:
        return None


def value_at(section: Section, key: str) -> Any:
    """The value of a dotted key; None if a table on the way is not given."""
    value: Any = section
    for name in key.split("."):
        value = getattr(value, name, None)
    return value


def _choices(annotation: Any) -> list[str]:
    """The names that a key of this type takes."""
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [name for option in get_args(annotation) for name in _choices(option)]
