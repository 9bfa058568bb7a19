"""The published models, as pure array functions. Importing this package fills the registry."""

# ruff: noqa: I001
# Parents come before the models that are built on them.
from evapsim.correlations.plain import boiling, general_boiling, flow_pattern, friction
from evapsim.correlations.tape import swirl, boiling as tape_boiling, friction as tape_friction
from evapsim.correlations.supporting import void_fraction
from evapsim.correlations.dry_wall import dryout, mist
from evapsim.correlations.supporting import mixtures
from evapsim.correlations.microfin import models
from evapsim.correlations.supporting import bends
from evapsim.correlations import bank, coil, shell, compressor_map
