"""The pressure that is lost in a return bend of 180°."""

import numpy as np

from evapsim.arrays import Array
from evapsim.correlations.flow import Flow, SinglePhaseFlow
from evapsim.correlations.ranges import Fitted
from evapsim.correlations.registry import register


@register(
    "supporting",
    source="Paliwoda (1992), with the HPSim heat-pump program's fit to the table of K",
    fitted=Fitted(),
    readings=[
        "R is the radius of the bend's centre line. The bend is an empty tube: it holds no tape and takes up no heat.",
        "Other published models give 0.4 to 2.8 times this loss.",
        "It meets the vapour's loss at x = 1, but at x = 0 it is (μl/μg)^0.25 times the liquid's.",
    ],
)
def paliwoda(flow: Flow | SinglePhaseFlow, bend_radius: Array) -> Array:
    """A return bend: Δp = K G²/(2 ρg) ((θ + 3 (1 − θ) x)(1 − x)^0.333 + x^2.276), θ = (ρg/ρl)(μl/μg)^0.25,
    K = 1/(3.426 ln(R/d) + 3.8289); in one phase, K G²/(2 ρ).
    """
    loss_by_volume = flow.mass_flux**2 / 2 / (3.426 * np.log(bend_radius / flow.diameter) + 3.8289)
    if isinstance(flow, SinglePhaseFlow):
        return loss_by_volume / flow.state.density
    x, theta = flow.quality, flow.viscosity_ratio**0.25 / flow.density_ratio
    return loss_by_volume / flow.sat.vapour_density * ((theta + 3 * (1 - theta) * x) * (1 - x) ** 0.333 + x**2.276)
