"""The units and limits that several keys of a case share."""

from evapsim.case.fields import AirFlow, MetalConductivity, Quantity
from evapsim.everyday_units import KELVIN_DIFFERENCE

Table = dict[str, tuple[float, ...]]

MIN_BORE, MAX_BORE = 1e-4, 0.3
MAX_CELLS = 20_000
MAX_LENGTH = 1000.0
MAX_ROWS = 60

TEMPERATURE = Quantity("K", 1, 2500, usual="degC")
SUBCOOLING = SUPERHEAT = Quantity(KELVIN_DIFFERENCE, 0, 500)
PRESSURE = Quantity("Pa", 1, 1e8, usual="bar")
POSITION = Quantity("m", 0, MAX_LENGTH, usual="mm")
FRACTION = Quantity("", 0, 1, usual="%")
MASS_FLOW = Quantity("kg/s", 1e-8, 1e4)
AIR_MASS_FLOW = AirFlow("kg/s", MASS_FLOW.low, MASS_FLOW.high)
MASS_FLUX = Quantity("kg/(m^2 s)", 0.1, 1e5)
HEAT_FLUX = Quantity("W/m^2", 0, 1e8, against=("z", POSITION))
FIN_PITCH = Quantity("m", 1e-4, 0.1, usual="fpi or mm")
FOULING = Quantity("m^2 K/W", 0, 0.1)
METAL_CONDUCTIVITY = MetalConductivity("W/(m K)", 0.01, 5000)
MULTIPLIER = Quantity("", 1e-3, 1e3)


def size_of(low: float, high: float) -> Quantity:
    return Quantity("m", low, high, usual="mm")
