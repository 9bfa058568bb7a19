"""Fluid properties, from tables that are built once from CoolProp and thermo and cached on disk."""

from evapsim.properties.cache import library_versions
from evapsim.properties.fluid import Fluid, load_fluid
from evapsim.properties.humid_air import HumidAir, load_humid_air
from evapsim.properties.medium import Medium, load_medium
from evapsim.properties.names import FluidRecord, list_fluids
from evapsim.properties.states import SinglePhase, TwoPhase
