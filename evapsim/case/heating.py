"""The keys of [heating]."""

from collections.abc import Mapping
from operator import attrgetter
from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from evapsim.case.choices import ModelName
from evapsim.case.coil import Coil
from evapsim.case.fields import Circuitry, HeatingMedium, Quantity, Section
from evapsim.case.flowing import FLOWS, OUTER_HTC, TEMPERATURES, FlowingMedium, refuse_standard_flow
from evapsim.case.quantities import (
    AIR_MASS_FLOW,
    FIN_PITCH,
    FOULING,
    HEAT_FLUX,
    MAX_ROWS,
    METAL_CONDUCTIVITY,
    PRESSURE,
    TEMPERATURE,
    Table,
    size_of,
)
from evapsim.case.shell import Shell

BANK_FACE_VELOCITY = Quantity("m/s", 0.01, 100)


class Stream(FlowingMedium):
    alternatives = (("outer_htc", "annulus_diameter"), FLOWS, TEMPERATURES)

    arrangement: Literal["counterflow", "parallel"] = "counterflow"
    annulus_diameter: Annotated[float | None, size_of(1e-4, 1)] = None


class Ambient(HeatingMedium):
    """Still air or a bath."""

    temperature_key = "temperature"
    alternatives = (("conductance", "outer_htc"),)

    temperature: Annotated[float, TEMPERATURE]
    conductance: Annotated[float | None, Quantity("W/K", 1e-4, 1e9)] = None
    """Of all that lies outside the tube."""
    outer_htc: Annotated[float | None, OUTER_HTC] = None


class FinnedBank(HeatingMedium):
    temperature_key = "gas_temperature"
    alternatives = (("gas_mass_flow", "face_velocity"),)

    rows: Annotated[int, Quantity("", 1, MAX_ROWS, whole=True)]
    tubes_per_row: Annotated[int, Quantity("", 1, 10_000, whole=True)]
    circuits: Literal["parallel", "serpentine_with_gas", "serpentine_against_gas"] = "serpentine_against_gas"
    circuit_count: Annotated[int | None, Quantity("", 1, 10_000, whole=True)] = None
    """Of serpentines; `tubes_per_row` if left out."""
    bend_radius: Annotated[float | None, size_of(5e-4, 1)] = None
    """Of a return bend's centre line. Left out, the bends lose no pressure."""
    transverse_pitch: Annotated[float, size_of(1e-3, 1)]
    longitudinal_pitch: Annotated[float, size_of(1e-3, 1)]
    fin_type: Literal["serrated", "solid"]
    fin_height: Annotated[float, size_of(1e-4, 0.1)]
    fin_thickness: Annotated[float, size_of(1e-5, 0.01)]
    fin_pitch: Annotated[float, FIN_PITCH]
    fin_conductivity: Annotated[float, METAL_CONDUCTIVITY]
    segment_height: Annotated[float | None, size_of(1e-4, 0.1)] = None
    segment_width: Annotated[float | None, size_of(1e-4, 0.1)] = None
    l_foot: bool = False
    model: ModelName | None = None
    gas: Literal["air"] | dict[str, float] = "air"
    gas_temperature: Annotated[float, TEMPERATURE]
    gas_pressure: Annotated[float, PRESSURE] = 101325.0
    gas_mass_flow: Annotated[float | None, AIR_MASS_FLOW] = None
    face_velocity: Annotated[float | None, BANK_FACE_VELOCITY] = None
    dew_point: Annotated[float | None, TEMPERATURE] = None
    fouling: Annotated[float, FOULING] = 0.0
    ash_fouling: ModelName | None = None

    @model_validator(mode="before")
    @classmethod
    def _check_standard_flow(cls, table: Any) -> Any:
        if isinstance(table, Mapping) and isinstance(table.get("gas"), Mapping):
            refuse_standard_flow(table)
        return table

    @property
    def circuitry(self) -> Circuitry:
        if self.circuits == "parallel":
            return Circuitry(self.rows, self.tubes_per_row, self.rows * self.tubes_per_row, "parallel")
        count = self.tubes_per_row if self.circuit_count is None else self.circuit_count
        return Circuitry(self.rows, self.tubes_per_row, count, self.circuits.removeprefix("serpentine_"))

    @model_validator(mode="after")
    def _check_segments(self) -> Self:
        if self.fin_type == "serrated" and (self.segment_height is None or self.segment_width is None):
            raise ValueError('serrated fins need segment_height and segment_width, such as "10 mm" and "4 mm"')
        return self

    @model_validator(mode="after")
    def _check_serpentines(self) -> Self:
        for key in ("circuit_count", "bend_radius"):
            if self.circuits == "parallel" and getattr(self, key) is not None:
                raise ValueError(f'{key} is for serpentines. Leave it out, or set circuits = "serpentine_against_gas"')
        return self


class HeatingKeys(Section):
    alternatives = (("heat_flux", "duty", "wall_temperature", "stream", "finned_bank", "coil", "shell", "ambient"),)

    heat_flux: Annotated[float | Table | None, HEAT_FLUX] = None
    duty: Annotated[float | None, Quantity("W", 0, 1e9)] = None
    wall_temperature: Annotated[float | None, TEMPERATURE] = None
    stream: Stream | None = None
    finned_bank: FinnedBank | None = None
    coil: Coil | None = None
    shell: Shell | None = None
    ambient: Ambient | None = None

    @property
    def medium(self) -> HeatingMedium | None:
        return next((value for _, value in self if isinstance(value, HeatingMedium)), None)

    @property
    def gives_flux(self) -> bool:
        """Whether the heat flux is known beforehand, and not solved for."""
        return self.source_temperature is None

    @property
    def temperature_key(self) -> str | None:
        """Below [heating], the key of the wall's temperature, or of the medium's as it enters or leaves."""
        key, given = next((key, value) for key in self.alternatives[0] if (value := getattr(self, key)) is not None)
        if isinstance(given, HeatingMedium):
            return f"{key}.{given.stated_temperature_key()}"
        return key if key == "wall_temperature" else None

    @property
    def source_temperature(self) -> float | None:
        return attrgetter(key)(self) if (key := self.temperature_key) else None
