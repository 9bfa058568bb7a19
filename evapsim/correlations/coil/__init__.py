"""The air side of plate-fin coils, dry or wet, elementwise over designs."""

from evapsim.correlations.coil.air_side import AirSide, air_side
from evapsim.correlations.coil.entering import EnteringAir, air_faults, flow_faults
from evapsim.correlations.coil.geometry import PlateFins, geometry_faults
from evapsim.correlations.coil.surface import Exchange, RowAir, enthalpy_potential
from evapsim.correlations.coil.wang import coil_model

__all__ = [
    "AirSide",
    "EnteringAir",
    "Exchange",
    "PlateFins",
    "RowAir",
    "air_faults",
    "air_side",
    "coil_model",
    "enthalpy_potential",
    "flow_faults",
    "geometry_faults",
]
