"""The flow pattern of the plain tube on Wojtan, Ursenbacher and Thome's map, and the lines of that map."""

from dataclasses import replace
from enum import IntEnum

import numpy as np

from evapsim.arrays import Array
from evapsim.correlations.flow import Flow
from evapsim.correlations.plain.flow_pattern import boundaries, boundaries_at
from evapsim.correlations.two_phase import dryout_limits

_CURVE_POINTS = 200


class FlowPattern(IntEnum):
    LIQUID = 0
    STRATIFIED = 1
    STRATIFIED_WAVY = 2
    SLUG_STRATIFIED_WAVY = 3
    SLUG = 4
    INTERMITTENT = 5
    ANNULAR = 6
    DRYOUT = 7
    MIST = 8
    VAPOUR = 9
    STEEP = 10
    """A wet wall in a tube steeper than 45°, where the map does not hold."""

    @property
    def label(self) -> str:
        special = {"SLUG_STRATIFIED_WAVY": "slug/stratified-wavy", "STEEP": "steep tube, not mapped"}
        return special.get(self.name, self.name.lower().replace("_", "-"))


def flow_pattern(flow: Flow) -> Array:
    """The `FlowPattern` of two-phase states in the tube without its tape. Dryout and mist are the case's own."""
    plain = flow.without_tape
    lines, limits, x, mass_flux = boundaries(plain), dryout_limits(plain), flow.quality, flow.mass_flux
    early, wavy = x < lines.annular_quality, mass_flux < lines.wavy_flux
    first_that_holds = {
        FlowPattern.MIST: x > limits.end,
        FlowPattern.DRYOUT: x > limits.start,
        FlowPattern.STEEP: ~flow.is_horizontal,
        FlowPattern.STRATIFIED: mass_flux < lines.stratified_flux,
        FlowPattern.SLUG_STRATIFIED_WAVY: early & wavy,
        FlowPattern.STRATIFIED_WAVY: wavy,
        FlowPattern.SLUG: early & (mass_flux < boundaries_at(plain, x).wavy_flux),
        FlowPattern.INTERMITTENT: early,
    }
    return np.select(list(first_that_holds.values()), list(first_that_holds), FlowPattern.ANNULAR).astype(np.int8)


def pattern_curves(flow: Flow, highest_mass_flux: float) -> dict[str, tuple[Array, Array]]:
    """The map's lines as (quality, mass flux), drawn for one state: its pressure, bore, heat flux and mass flux.

    The keys are "stratified", "wavy", "slug" (under slug flow), "annular" (x_IA), "dryout" and "mist". A line is NaN
    where it parts nothing: beyond dryout, or above `highest_mass_flux`.
    """
    plain = flow.without_tape

    def limits_at(mass_flux: Array) -> tuple[Array, ...]:
        limits = dryout_limits(plain.through(replace(plain.passage, mass_flux=mass_flux)))
        return tuple(np.broadcast_to(limit, mass_flux.shape) for limit in limits)

    def wet_part(x: Array, mass_flux: Array) -> tuple[Array, Array]:
        return x, np.where((x <= limits_at(mass_flux)[0]) & (mass_flux <= highest_mass_flux), mass_flux, np.nan)

    corner = boundaries_at(plain, boundaries(plain).annular_quality)
    annular_quality, corner_flux = corner.annular_quality.item(), corner.wavy_flux.item()
    x, evenly = np.linspace(0.002, 0.998, _CURVE_POINTS), np.linspace(0, 1, _CURVE_POINTS)
    stratified = boundaries(plain.at_quality(x)).stratified_flux
    mass_flux = highest_mass_flux * np.maximum(evenly, 1e-3)
    start, end = limits_at(mass_flux)
    return {
        "stratified": wet_part(x, stratified),
        "wavy": wet_part(x, np.maximum(boundaries_at(plain, x).wavy_flux, stratified)),
        "slug": wet_part(annular_quality * evenly, np.full_like(x, corner_flux)),
        "annular": wet_part(
            np.full_like(x, annular_quality),
            np.linspace(corner.stratified_flux.item(), highest_mass_flux, _CURVE_POINTS),
        ),
        "dryout": (start, mass_flux),
        "mist": (end, mass_flux),
    }
