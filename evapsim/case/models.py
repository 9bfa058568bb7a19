"""The keys of [models]."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_serializer, model_validator

from evapsim.case.choices import ModelName
from evapsim.case.fields import Quantity, Section
from evapsim.case.quantities import FRACTION, MULTIPLIER, size_of

Side = Literal["heat_transfer", "pressure_drop"]
CONSTANT = Quantity("", -1e30, 1e30)
PUBLISHED_PARAMETERS = (
    *("fin_factor", "reference_diameter", "surface_factor", "surface_roughness", "jensen_enhancement"),
    *("kanizawa2011_exponent", "kanizawa2011_on", "power_law_c", "power_law_n", "power_law_parent", "power_law_on"),
)
"""Only the published tape models read these, so a case that sets one asks for those models."""
WITHOUT_DEFAULT = ("power_law_c", "power_law_n")


class Band(Section):
    """How far a test leaves swirl's multipliers open, as a share either way. Left out, the wide band holds."""

    heat_transfer: Annotated[float | None, Quantity("", 0, 0.9, usual="%")] = None
    pressure_drop: Annotated[float | None, Quantity("", 0, 0.9, usual="%")] = None


class Calibration(Section):
    """What was fitted to measurements, by model name so that it never falls on another model."""

    heat_transfer: dict[ModelName, float] = Field(default_factory=dict)
    pressure_drop: dict[ModelName, float] = Field(default_factory=dict)
    constants: dict[ModelName, dict[str, float]] = Field(default_factory=dict)
    """Keyword arguments for the models' functions."""
    ranges: dict[Side, dict[ModelName, dict[str, Any]]] = Field(default_factory=dict)
    """Of the measurements: `fluids`, and [low, high] of each quantity in SI."""
    band: Band | None = None
    note: str = ""

    @field_validator("heat_transfer", "pressure_drop")
    @classmethod
    def _check_multipliers(cls, multipliers: dict[str, float]) -> dict[str, float]:
        return {name: MULTIPLIER.read(value) for name, value in multipliers.items()}

    @field_validator("constants")
    @classmethod
    def _check_constants(cls, constants: dict[str, dict[str, float]]) -> dict[str, dict[str, float]]:
        return {name: {key: CONSTANT.read(value) for key, value in own.items()} for name, own in constants.items()}

    @field_validator("ranges")
    @classmethod
    def _check_ranges(cls, ranges: dict[str, dict[str, dict[str, Any]]]) -> dict[str, dict[str, dict[str, Any]]]:
        return {
            table: {
                name: {key: _read_span(f"{table}.{name}.{key}", value) for key, value in spans.items()}
                for name, spans in by_model.items()
            }
            for table, by_model in ranges.items()
        }


def _read_span(field: str, value: Any) -> tuple[Any, ...]:
    entries = tuple(value) if isinstance(value, list | tuple) else ()
    if field.endswith((".fluids", ".unknown")):
        if not entries or not all(isinstance(entry, str) for entry in entries):
            raise ValueError(f'{field} must be a list of names, as in fluids = ["R134a"]')
        return entries
    numbers = all(isinstance(entry, int | float) and not isinstance(entry, bool) for entry in entries)
    if len(entries) != 2 or not numbers or not CONSTANT.low <= entries[0] <= entries[1] <= CONSTANT.high:
        raise ValueError(f"{field} must be [low, high]: two finite numbers in SI, the smaller first")
    return tuple(map(float, entries))


class Models(Section):
    heat_transfer: ModelName | None = None
    pressure_drop: ModelName | None = None
    plain_heat_transfer: ModelName | None = None
    plain_pressure_drop: ModelName | None = None
    microfin_heat_transfer: ModelName | None = None
    microfin_pressure_drop: ModelName | None = None
    void_fraction: ModelName | None = None
    dryout: ModelName | None = None
    mist: ModelName | None = None
    subcooled_boiling: bool = True
    mixture_correction: bool = True
    dryout_start: Annotated[float | None, FRACTION] = None
    dryout_end: Annotated[float | None, FRACTION] = None
    swirl_gain: Annotated[float, Quantity("", 0, 10)] = 1.0
    wet_flux_exponent: Annotated[float | None, Quantity("", 0, 1)] = None
    """Left out, it follows from the wall's metal."""
    fin_factor: Annotated[float, Quantity("", 0.1, 10)] = 1.0
    reference_diameter: Annotated[float, size_of(1e-4, 0.3)] = 15.9e-3
    surface_factor: Annotated[float, Quantity("", 1, 1000)] = 100.0
    surface_roughness: Annotated[float, Quantity("m", 1e-9, 1e-3, usual="um")] = 0.6e-6
    jensen_enhancement: Literal["martinelli", "gradient_ratio"] = "martinelli"
    kanizawa2011_exponent: Annotated[float, Quantity("", 0, 5)] = 1.5
    kanizawa2011_on: Literal["bore", "channel"] = "bore"
    power_law_c: Annotated[float | None, MULTIPLIER] = None
    power_law_n: Annotated[float | None, Quantity("", -5, 5)] = None
    power_law_parent: ModelName = "muller_steinhagen_heck"
    power_law_on: Literal["bore", "channel"] = "bore"
    calibration: Calibration | None = None

    @model_serializer(mode="wrap")
    def _keep_the_choice(self, dump: Any) -> dict[str, Any]:
        """A table that has every key reads as one that set none of its defaults, so one that did must differ."""
        given = self.model_fields_set
        asks_for_published = not given.isdisjoint(PUBLISHED_PARAMETERS) and self.swirl_gain == 1
        return {key: value for key, value in dump(self).items() if not (key == "swirl_gain" and asks_for_published)}

    @classmethod
    def without_defaults(cls, table: dict[str, Any]) -> dict[str, Any]:
        """A whole dump of [models] without the published models' parameters that it merely repeats."""
        defaults = {key: cls.model_fields[key].default for key in PUBLISHED_PARAMETERS}
        if not {"swirl_gain", *(key for key, value in defaults.items() if value is not None)} <= set(table):
            return table
        return {key: value for key, value in table.items() if key not in defaults or value != defaults[key]}

    @model_validator(mode="after")
    def _check_dryout(self) -> Self:
        if (self.dryout_start is None) != (self.dryout_end is None):
            raise ValueError("give both dryout_start and dryout_end, or neither")
        return self
