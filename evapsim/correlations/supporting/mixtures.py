"""The mass-transfer resistance of a boiling zeotrope."""

import numpy as np

from evapsim.arrays import Array
from evapsim.correlations.flow import Flow
from evapsim.correlations.ranges import Fitted
from evapsim.correlations.registry import register
from evapsim.correlations.sources import ASHRAE_HANDBOOK, DATA_BOOK
from evapsim.correlations.supporting.single_phase import dittus_boelter


@register(
    "supporting",
    source=f"Silver (1947), Bell and Ghaly (1973), checked against {ASHRAE_HANDBOOK} and {DATA_BOOK}, ch. 8",
    fitted=Fitted(quality=(0, 1)),
    readings=[
        "h_g is Dittus and Boelter's for the vapour alone; beside a tape, in the channel and at the swirl velocity.",
        "It acts on the whole coefficient and vanishes at x = 0, so it understates the loss in nucleate boiling.",
        "It was made for condensation. For boiling, the Handbook applies it to the convective term alone, with Thome "
        "and Shakir's factor on the nucleate term; that needs a model whose two terms are separate.",
    ],
    parameters=["mixture_correction"],
)
def silver_bell_ghaly(flow: Flow, ideal_htc: Array) -> Array:
    """1/h = 1/h_ideal + Z/h_g, Z = x cp_g dT/dh."""
    sat, passage = flow.sat, flow.passage
    diameter = np.where(np.isfinite(passage.twist_ratio), passage.hydraulic_diameter, passage.diameter)
    reynolds = passage.swirl_factor * passage.blockage * passage.mass_flux * diameter / sat.vapour_viscosity
    vapour_htc = dittus_boelter(reynolds * flow.quality, flow.vapour_prandtl) * sat.vapour_conductivity / diameter
    sensible_share = flow.quality * sat.vapour_heat_capacity * np.maximum(sat.glide_slope, 0)
    return 1 / (1 / ideal_htc + sensible_share / vapour_htc)
