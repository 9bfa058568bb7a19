"""The keys of [heating.coil]."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from evapsim.case.fields import Circuitry, HeatingMedium, Humidity, Quantity
from evapsim.case.quantities import AIR_MASS_FLOW, FIN_PITCH, FOULING, MASS_FLOW, MAX_ROWS, METAL_CONDUCTIVITY, size_of

AIR_TEMPERATURE = Quantity("K", 180, 620, usual="degC")
COIL_FACE_VELOCITY = Quantity("m/s", 0.01, 30)

FIN_SHAPE_KEYS = {
    "plain": {},
    "wavy": {"wave_height": "1.3 mm", "wave_length": "11 mm"},
    "louvered": {"louver_height": "1.1 mm", "louver_pitch": "2.4 mm"},
}
"""The keys that each kind of fin needs, with a usual value."""


class Coil(HeatingMedium):
    """Staggered tubes through plate fins, in humid air."""

    temperature_key = "air_temperature"
    alternatives = (
        ("air_wet_bulb", "air_relative_humidity", "air_dew_point", "air_humidity_ratio"),
        ("face_velocity", "air_volume_flow", "air_mass_flow", "dry_air_flow"),
    )

    rows: Annotated[int, Quantity("", 1, MAX_ROWS, whole=True)]
    tubes_per_row: Annotated[int, Quantity("", 1, 10_000, whole=True)]
    circuits: Annotated[int, Quantity("", 1, 10_000, whole=True)]
    arrangement: Literal["against_air", "with_air"] = "against_air"
    transverse_pitch: Annotated[float, size_of(1e-3, 1)]
    longitudinal_pitch: Annotated[float, size_of(1e-3, 1)]
    bend_radius: Annotated[float | None, size_of(5e-4, 1)] = None
    """Of a return bend's centre line; half the transverse pitch if left out."""
    fin_type: Literal["plain", "wavy", "louvered"]
    fin_pitch: Annotated[float, FIN_PITCH]
    fin_thickness: Annotated[float, size_of(1e-5, 0.01)]
    fin_conductivity: Annotated[float, METAL_CONDUCTIVITY]
    wave_height: Annotated[float | None, size_of(5e-5, 0.01)] = None
    """From trough to crest, without the fin's thickness."""
    wave_length: Annotated[float | None, size_of(1e-3, 0.1)] = None
    """From crest to crest."""
    louver_height: Annotated[float | None, size_of(1e-4, 0.01)] = None
    louver_pitch: Annotated[float | None, size_of(3e-4, 0.02)] = None
    fouling: Annotated[float, FOULING] = 0.0
    """On the air side."""
    air_temperature: Annotated[float, AIR_TEMPERATURE]
    air_pressure: Annotated[float, Quantity("Pa", 2e4, 1e6, usual="kPa")] = 101325.0
    air_wet_bulb: Annotated[float | None, AIR_TEMPERATURE] = None
    air_relative_humidity: Annotated[float | None, Humidity("", 0, 1, usual="%")] = None
    air_dew_point: Annotated[float | None, AIR_TEMPERATURE] = None
    air_humidity_ratio: Annotated[float | None, Humidity("kg/kg", 0, 2, usual="g/kg")] = None
    face_velocity: Annotated[float | None, COIL_FACE_VELOCITY] = None
    air_volume_flow: Annotated[float | None, Quantity("m^3/s", 1e-6, 1e4)] = None
    air_mass_flow: Annotated[float | None, MASS_FLOW] = None
    """Of the air with its moisture. All three flows are those of the air as it enters."""
    dry_air_flow: Annotated[float | None, AIR_MASS_FLOW] = None

    @property
    def circuitry(self) -> Circuitry:
        path = "against_gas" if self.arrangement == "against_air" else "with_gas"
        return Circuitry(self.rows, self.tubes_per_row, self.circuits, path)

    @model_validator(mode="after")
    def _check_fin_shape(self) -> Self:
        needed = FIN_SHAPE_KEYS[self.fin_type]
        if missing := [f'{key} = "{usual}"' for key, usual in needed.items() if getattr(self, key) is None]:
            raise ValueError(f"{self.fin_type} fins need {' and '.join(needed)}. Add, say, {' and '.join(missing)}")
        return self
