"""The quantities that the march follows, as the rows of one array, so that a step costs few numpy calls."""

import numpy as np

from evapsim.arrays import Array
from evapsim.correlations.flow import GRAVITY
from evapsim.solver.designs import Designs
from evapsim.solver.local import Local

FLUX, LATENT_FLUX, WALL_SUPERHEAT, ENTROPY, CHARGE, FRICTION, CLIMB, BENDS, OUTER_ENTROPY = range(9)
MOMENTUM, TO_PHASE, TO_DRYOUT, TO_MIST, LOG_HTC = range(9, 14)
STIFFNESS, TEMPERATURE, WALL, OUTER_WALL, LESS_CHARGE, MORE_CHARGE, SOURCE = range(14, 21)

PREDICTED = LOG_HTC + 1
"""The number of rows that a step looks ahead in."""
INTEGRATED = slice(OUTER_ENTROPY + 1)
CONTROLLED = slice(FRICTION + 1)
"""Their errors set the step."""
WITH_ENTHALPY = slice(CHARGE, TO_PHASE + 1)
DROPS = slice(FRICTION, BENDS + 1)
GAPS = slice(TO_PHASE, TO_MIST + 1)
"""The quality still to go to the next phase, to dryout and to mist."""

TRACE_OF_FLUX = 1e-9
"""With it, the mean coefficient of an unheated tube is its limit and not 0/0."""
# Where the flux holds the flow on dryout's step, its gap is zero but for rounding, and must not count as open.
_CLOSED_GAP = 1e-5


def track(designs: Designs, local: Local, phase: Array, climb: Array) -> Array:
    rows = np.empty((SOURCE + 1, len(phase)))
    rows[FLUX], rows[LATENT_FLUX] = local.heat_flux, local.latent_flux
    rows[WALL_SUPERHEAT] = (local.heat_flux + TRACE_OF_FLUX) / local.htc
    rows[ENTROPY] = local.entropy_generation(designs.passage)
    rows[CHARGE] = local.density * local.open_share
    rows[LESS_CHARGE] = local.to_lowest_density * local.open_share
    rows[MORE_CHARGE] = local.to_highest_density * local.open_share
    rows[FRICTION], rows[BENDS] = local.friction_gradient, local.bend_gradient
    rows[CLIMB] = local.density * (GRAVITY * climb)
    rows[OUTER_ENTROPY], rows[MOMENTUM], rows[LOG_HTC] = local.outer_entropy, local.momentum_flux, np.log(local.htc)
    # Liquid is phase 0 and ends at x = 0; the two-phase stretch is phase 1 and ends at x = 1. Vapour's has no meaning.
    rows[TO_PHASE] = phase - local.quality
    rows[TO_DRYOUT], rows[TO_MIST] = local.dryout_start, local.dryout_end
    limits = rows[TO_DRYOUT : TO_MIST + 1]
    # A limit at x = 1 is the end of the phase.
    limits[:] = np.where(limits < 1, limits - (local.quality + _CLOSED_GAP), np.minimum(limits - local.quality, 2.0))
    rows[STIFFNESS], rows[TEMPERATURE], rows[SOURCE] = local.stiffness, local.temperature, local.source_temperature
    rows[WALL], rows[OUTER_WALL] = local.wall_temperature, local.wall_temperature + local.outer_wall_rise
    return rows
