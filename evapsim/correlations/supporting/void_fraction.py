"""The share of the cross-section that the vapour fills."""

import numpy as np

from evapsim.arrays import Array
from evapsim.correlations.flow import Flow
from evapsim.correlations.memory import at_any_flux, at_any_quality
from evapsim.correlations.ranges import Fitted
from evapsim.correlations.registry import register

_ANY_QUALITY = Fitted(quality=(0, 1))


@at_any_quality
def _drift(flow: Flow) -> Array:
    sat = flow.sat
    velocity = np.sqrt(np.sqrt(flow.buoyancy * sat.surface_tension) / sat.liquid_density)
    return 1.18 / (flow.passage.blockage * flow.mass_flux) * velocity


def steiner_at(flow: Flow, quality: Array) -> Array:
    """`steiner` at another quality."""
    liquid_share, vapour_volume = 1 - quality, quality / flow.sat.vapour_density
    mixture = (1 + 0.12 * liquid_share) * (vapour_volume + liquid_share / flow.sat.liquid_density)
    return vapour_volume / (mixture + liquid_share * _drift(flow))


@register(
    "void_fraction",
    source="Rouhani and Axelsson (1970), in the form of Steiner (1993), checked against the fluids library",
    fitted=_ANY_QUALITY,
    readings=["The form for horizontal tubes is used at every slope; beside a tape, at the mass flux φ G."],
)
@at_any_flux
def steiner(flow: Flow) -> Array:
    """(x/ρg) / ((1 + 0.12 (1 − x))/ρh + 1.18 (1 − x)(g σ (ρl − ρg))^0.25/(G √ρl))."""
    return steiner_at(flow, flow.quality)


@register("void_fraction", source="Zivi (1964), checked against the fluids library", fitted=_ANY_QUALITY)
def zivi(flow: Flow) -> Array:
    """A slip ratio of (ρl/ρg)^⅓."""
    return flow.quality / (flow.quality + (1 - flow.quality) * flow.density_ratio ** (-2 / 3))


def baroczy(flow: Flow) -> Array:
    """Baroczy (1965) in Butterworth's form, verified against the fluids library. The top of a charge's band."""
    slip = flow.viscosity_ratio**0.13 / flow.density_ratio**0.65
    return 1 / (1 + (1 / flow.quality - 1) ** 0.74 * slip)


@register("void_fraction", source="No slip between the phases", fitted=_ANY_QUALITY)
def homogeneous(flow: Flow) -> Array:
    """x ρh / ρg."""
    return flow.quality * flow.homogeneous_density / flow.sat.vapour_density
