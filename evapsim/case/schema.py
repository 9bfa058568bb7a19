"""The keys of a case file. All values are SI once read."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import ConfigDict, Field, InstanceOf, PrivateAttr, SerializeAsAny, model_serializer, model_validator

from evapsim.case.as_typed import AsTyped
from evapsim.case.compressor import Compressor
from evapsim.case.fields import MissingKeyError, Quantity, Section, WallThickness
from evapsim.case.heating import HeatingKeys
from evapsim.case.models import Models
from evapsim.case.outlet import CONDITIONS, Outlet, SaturationReference, check_conditions
from evapsim.case.quantities import (
    FOULING,
    FRACTION,
    MASS_FLOW,
    MASS_FLUX,
    MAX_BORE,
    MAX_CELLS,
    MAX_LENGTH,
    METAL_CONDUCTIVITY,
    MIN_BORE,
    POSITION,
    PRESSURE,
    SUBCOOLING,
    TEMPERATURE,
    Table,
    size_of,
)

INLET_STATES = ("quality", "subcooling", "temperature", "enthalpy", "liquid_temperature")


def _property(unit: str, low: float, high: float, usual: str) -> Quantity:
    return Quantity(unit, low, high, usual, against=("temperature", TEMPERATURE))


Viscosity = Annotated[float | Table | None, _property("Pa s", 1e-7, 1, "uPa s")]
Conductivity = Annotated[float | Table | None, _property("W/(m K)", 1e-4, 2, "mW/(m K)")]


class Mixture(Section):
    components: dict[str, float]
    basis: Literal["mass", "mole"]


class PropertyOverrides(Section):
    liquid_viscosity: Viscosity = None
    vapour_viscosity: Viscosity = None
    liquid_conductivity: Conductivity = None
    vapour_conductivity: Conductivity = None
    surface_tension: Annotated[float | Table | None, _property("N/m", 1e-6, 0.5, "mN/m")] = None


class Tube(Section):
    """Of the two diameters one is given, and the other follows from the wall thickness if there is one."""

    alternatives = (("inner_diameter", "outer_diameter"),)

    inner_diameter: Annotated[float, size_of(MIN_BORE, MAX_BORE)] = None  # type: ignore[assignment]
    outer_diameter: Annotated[float, size_of(MIN_BORE, MAX_BORE)] = None  # type: ignore[assignment]
    length: Annotated[float, size_of(1e-3, MAX_LENGTH)]
    inclination: Annotated[float, Quantity("rad", -math.pi / 2, math.pi / 2, usual="deg")] = 0.0
    roughness: Annotated[float, Quantity("m", 0, 5e-3, usual="um")] = 0.0
    wall_thickness: Annotated[float | None, WallThickness("m", 0, 0.05, usual=size_of(0, 0.05).usual)] = None
    wall_conductivity: Annotated[float | None, METAL_CONDUCTIVITY] = None
    inner_fouling: Annotated[float, FOULING] = 0.0

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A new diameter takes the place of the given one, and the other follows."""
        copied = super().model_copy(update=update, deep=deep)
        for new, old in (("inner_diameter", "outer_diameter"), ("outer_diameter", "inner_diameter")):
            if update and new in update:
                copied.model_fields_set.discard(old)
                copied.model_fields_set.add(new)
        copied._derive_diameter()
        return copied

    @property
    def _derived_key(self) -> str:
        return "inner_diameter" if "outer_diameter" in self.model_fields_set else "outer_diameter"

    def _derive_diameter(self) -> None:
        wall, key = self.wall_thickness, self._derived_key
        if wall is None:
            vars(self)[key] = None
        else:
            is_outer = key == "outer_diameter"
            vars(self)[key] = self.inner_diameter + 2 * wall if is_outer else self.outer_diameter - 2 * wall

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self._derive_diameter()
        if self.inner_diameter is None:
            raise ValueError('outer_diameter needs wall_thickness beside it, such as "0.8 mm"')
        if self.inner_diameter < MIN_BORE:
            raise ValueError("wall_thickness leaves no bore in this outer_diameter. Make the wall thinner")
        return self

    @model_serializer(mode="wrap")
    def _without_derived(self, dump: Any) -> dict[str, Any]:
        return {key: value for key, value in dump(self).items() if key != self._derived_key}


class Tape(Section):
    twist_ratio: Annotated[float, Quantity("", 0.5, 1e9)]
    thickness: Annotated[float, size_of(0, 0.03)]
    start: Annotated[float, POSITION] = 0.0
    end: Annotated[float | None, POSITION] = None


class Microfin(Section):
    """Helical fins on the inner wall. The tube's bore is the diameter at their roots."""

    count: Annotated[int, Quantity("", 1, 1000, whole=True)]
    height: Annotated[float, size_of(1e-5, 0.01)]
    apex_angle: Annotated[float, Quantity("rad", 0, math.radians(120), usual="deg")]
    helix_angle: Annotated[float, Quantity("rad", 0, math.radians(60), usual="deg")]
    """From the tube's axis."""
    tip_width: Annotated[float, size_of(0, 0.005)] = 4e-5


class Inlet(Section):
    exclusive = (INLET_STATES, ("saturation_temperature", "pressure"), ("mass_flux", "mass_flow"))

    saturation_temperature: Annotated[float | None, TEMPERATURE] = None
    saturation_reference: SaturationReference = "dew"
    pressure: Annotated[float | None, PRESSURE] = None
    quality: Annotated[float | None, FRACTION] = None
    subcooling: Annotated[float | None, SUBCOOLING] = None
    temperature: Annotated[float | None, TEMPERATURE] = None
    enthalpy: Annotated[float | None, Quantity("J/kg", -1e7, 1e7)] = None
    enthalpy_reference: Literal["IIR", "ASHRAE", "NBP"] | None = None
    liquid_temperature: Annotated[float | None, TEMPERATURE] = None
    mass_flux: Annotated[float | None, MASS_FLUX] = None
    mass_flow: Annotated[float | None, MASS_FLOW] = None

    @property
    def state_key(self) -> str | None:
        """None where compressor.subcooling gives the state."""
        return next((key for key in INLET_STATES if getattr(self, key) is not None), None)


class Decision(Section):
    least_gain: Annotated[float, Quantity("", 0, 0.5, usual="%")] = 0.01
    """The least gain that is worth an insert, or other circuits."""
    circuits: Literal["free", "fixed"] = "free"
    """Whether the tubes may be strung into other circuits or passes. In an existing machine they are fixed."""


class Solver(Section):
    cells: Annotated[int, Quantity("", 1, MAX_CELLS, whole=True)] = 200


class Case(Section):
    """One design, checked and in SI. Get one from `load_case`."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, SerializeAsAny[InstanceOf[Section]]]
    added_tables: ClassVar[dict[str, type[Section]]] = {}
    """Those of inserts from outside the package. A case that leaves one out has no such attribute."""

    title: str = ""
    fluid: str | Mixture
    properties: PropertyOverrides = PropertyOverrides()
    tube: Tube
    tape: Tape | None = None
    microfin: Microfin | None = None
    inlet: Inlet = Inlet()
    outlet: Outlet | None = None
    heating: HeatingKeys
    compressor: Compressor | None = None
    models: Models = Models()
    decision: Decision = Decision()
    solver: Solver = Solver()
    sweep: dict[str, Any] = Field(default_factory=dict)

    _as_typed: AsTyped = PrivateAttr(default_factory=AsTyped)

    @classmethod
    def add_table(cls, name: str, table: type[Section]) -> None:
        cls.added_tables[name] = table

    @classmethod
    def key_names(cls) -> list[str]:
        return [*cls.model_fields, *cls.added_tables]

    @classmethod
    def subsection(cls, key: str) -> type[Section] | None:
        return cls.added_tables.get(key) or super().subsection(key)

    @model_validator(mode="wrap")
    @classmethod
    def _keep_typed(cls, tables: Any, validate: Any) -> Self:
        case = validate(tables)
        if isinstance(tables, Mapping):
            case._as_typed = AsTyped.of(tables, case)
        return case

    @model_validator(mode="after")
    def _check_conditions(self) -> Self:
        is_subcooled = self.compressor is not None and self.compressor.subcooling is not None
        if self.inlet.state_key is None and not is_subcooled:
            raise MissingKeyError((*INLET_STATES, "compressor.subcooling"), table="inlet")
        if self.inlet.liquid_temperature is not None and is_subcooled:
            raise ValueError("inlet.liquid_temperature and compressor.subcooling state the same liquid. Keep one")
        if self.compressor and self.compressor.speed_is_found and len(self.conditions()) < 2:
            raise ValueError(
                'this compressor needs its speed. Add compressor.speed, such as "3000 rpm", or give outlet.duty to '
                "have the speed found"
            )
        check_conditions(self.conditions(), self.heating)
        return self

    @property
    def saturation_reference(self) -> SaturationReference:
        """Which of a blend's temperatures the saturation temperature is. Either table may say; its own table wins."""
        inlets, outlets = self.inlet.saturation_reference, self.outlet and self.outlet.saturation_reference
        # A stored case repeats the inlet's default, so "dew" there says nothing.
        if self.inlet.saturation_temperature is not None and inlets != "dew":
            return inlets
        return outlets or inlets

    def conditions(self) -> dict[str, list[str]]:
        """The keys that fix its "pressure", "flow", "outlet state", "duty" or "compressor": two in a checked case."""

        def is_given(table: str, name: str) -> bool:
            return getattr(getattr(self, table), name, None) is not None

        given = {kind: [key for key in keys if is_given(*key.split("."))] for kind, keys in CONDITIONS.items()}
        # Where the speed can vary, it alone fixes how much the compressor takes. Elsewhere it is idle.
        varies = self.compressor is not None and self.compressor.has_variable_speed
        given["compressor"] = [key for key in given["compressor"] if (key == "compressor.speed") == varies]
        return {kind: keys for kind, keys in given.items() if keys}

    @property
    def is_rated(self) -> bool:
        """Whether its conditions leave the inlet's pressure or flow to be found."""
        return any(not keys[0].startswith("inlet.") for keys in self.conditions().values())

    def as_typed(self) -> dict[str, str]:
        """By dotted key, the text of each value whose reading rests on an assumption, such as "118 psig"."""
        return self._as_typed.still_in(self)

    def with_typed_axes(self, texts: Mapping[str, str]) -> Self:
        """For a case whose swept keys are to hold arrays."""
        copied = self.model_copy()
        copied._as_typed = replace(self._as_typed, on_axes=texts)
        return copied

    def to_mapping(self) -> dict[str, Any]:
        """The case as plain data in SI, which `load_case` reads back."""
        return self.model_dump(mode="json", exclude_none=True)
