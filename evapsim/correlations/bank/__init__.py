"""The gas side of staggered banks of spiral-finned tubes, elementwise over designs."""

# isort: off
# Listings follow the order of registration.
from evapsim.correlations.bank import finned_tubes, bare_tubes  # noqa: F401
from evapsim.correlations.bank.ash import Fouling, fouling
from evapsim.correlations.bank.faults import geometry_faults
from evapsim.correlations.bank.film import GasSide, bank_model, gas_mass_flow, gas_side
from evapsim.correlations.bank.geometry import Bank
from evapsim.correlations.bank.overall import wall_resistance

__all__ = [
    "Bank",
    "Fouling",
    "GasSide",
    "bank_model",
    "fouling",
    "gas_mass_flow",
    "gas_side",
    "geometry_faults",
    "wall_resistance",
]
