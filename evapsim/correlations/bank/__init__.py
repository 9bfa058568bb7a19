"""The gas side of staggered banks of spiral-finned tubes, elementwise over designs."""

from evapsim.correlations.bank import tubes
from evapsim.correlations.bank.ash import Fouling, fouling
from evapsim.correlations.bank.film import GasSide, bank_model, gas_mass_flow, gas_side
from evapsim.correlations.bank.geometry import Bank, geometry_faults
from evapsim.correlations.bank.overall import wall_resistance
