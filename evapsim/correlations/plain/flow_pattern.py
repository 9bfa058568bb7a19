"""Boiling in a horizontal plain tube by its flow pattern, after Wojtan, Ursenbacher and Thome."""

from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Mask, clip
from evapsim.correlations.flow import GRAVITY, Flow, Parameters, Passage
from evapsim.correlations.memory import at_any_flux, at_any_quality, remembered
from evapsim.correlations.plain.boiling import COOPER_FLUX_EXPONENT, cooper
from evapsim.correlations.ranges import Fitted
from evapsim.correlations.registry import register
from evapsim.correlations.sources import DATA_BOOK
from evapsim.correlations.supporting.single_phase import dittus_boelter
from evapsim.correlations.supporting.void_fraction import steiner, steiner_at
from evapsim.properties import Fluid

_STEEL, _ALUMINIUM = 45.0, 205.0
"""W/(m K)."""
_BIBERG = (1.5 * np.pi) ** (1 / 3)


class Boundaries(NamedTuple):
    """The map's lines."""

    annular_quality: Array
    """x_IA: slug or intermittent flow below it, stratified-wavy or annular above."""
    stratified_flux: Array
    """G_strat: stratified flow below it."""
    wavy_flux: Array
    """G_wavy: the whole wall is wet above it."""


class Wall(NamedTuple):
    """What convection gives a wall that is partly dry."""

    dry_share: Array
    """θ_dry/2π."""
    film: Array
    vapour: Array


def stratified_angle(void: Array) -> Array:
    """The angle of the wall above a flat pool of liquid, by Biberg's explicit approximation."""
    liquid = 1 - void
    gap, product = void - liquid, liquid * void
    roots = _BIBERG * (gap + np.cbrt(liquid) - np.cbrt(void))
    return 2 * (np.pi * void - roots + product * gap * (0.025 - 0.04 * product))


@at_any_quality
def _annular_quality(flow: Flow) -> Array:
    return 1 / (1 + 0.2914 * flow.density_ratio ** (1 / 1.75) * flow.viscosity_ratio ** (-1 / 7))


def boundaries(flow: Flow) -> Boundaries:
    """Of a plain tube. Below x_IA, both mass fluxes keep the values that they have there."""
    return boundaries_at(flow, np.maximum(flow.quality, _annular_quality(flow)))


def boundaries_at(flow: Flow, x: Array) -> Boundaries:
    """The formulas of the lines, at any quality."""
    sat, void = flow.sat, steiner_at(flow, x)
    # The pool's depth and width are over d. The areas, π/4 d² times each phase's share, are in the constants.
    half_angle = stratified_angle(void) / 2
    depth, width = (1 + np.cos(half_angle)) / 2, np.sin(half_angle)
    crowding = sat.vapour_density * (void / x) ** 2

    stratified = np.cbrt(226.3**2 / 64 * crowding * (1 - void) / (1 - x) * flow.buoyancy * sat.liquid_viscosity)
    head = GRAVITY * flow.diameter * sat.liquid_density + np.pi**2 / 25 / flow.diameter * sat.surface_tension / depth**2
    wavy = 50 + np.sqrt(np.pi / 4 * crowding * void * head / width)
    return Boundaries(_annular_quality(flow), stratified, wavy)


def is_stratified(fluid: Fluid, pressure: Array, passage: Passage, parameters: Parameters) -> Mask:
    """Whether a plain tube's liquid lies at the bottom at half quality."""
    flow = Flow.of(fluid, fluid.saturated(pressure, np.array(0.5)), passage, np.ones_like(pressure), parameters)
    return flow.is_horizontal & (flow.mass_flux < boundaries(flow).wavy_flux)


def dry_angle(flow: Flow) -> Array:
    """θ_dry: all of the stratified angle in stratified flow, and none in slug, intermittent or annular flow."""
    lines = boundaries(flow)
    has_dry_top = flow.is_horizontal & (flow.mass_flux < np.maximum(lines.wavy_flux, lines.stratified_flux))
    if not has_dry_top.any():
        return np.zeros(has_dry_top.shape)
    # Near x = 1 the lines can cross; the flow is then either stratified or annular.
    span = np.maximum(lines.wavy_flux - lines.stratified_flux, 1e-9)
    between_waves = clip((lines.wavy_flux - flow.mass_flux) / span, 0.0, 1.0) ** 0.61
    between_slugs = np.minimum(flow.quality / lines.annular_quality, 1.0)
    share = np.where(flow.mass_flux < lines.stratified_flux, 1.0, between_slugs * between_waves)
    return np.where(has_dry_top, share * stratified_angle(steiner(flow)), 0.0)


@at_any_flux
def plain_wall(flow: Flow) -> Wall:
    """Of a plain tube."""
    dry_share = dry_angle(flow) / (2 * np.pi)
    reynolds = flow.vapour_reynolds * flow.quality / steiner(flow)
    vapour = dittus_boelter(reynolds, flow.vapour_prandtl) * flow.sat.vapour_conductivity / flow.diameter
    return Wall(dry_share, film_htc(flow, dry_share), vapour)


@at_any_flux
def _film_factor(flow: Flow) -> Array:
    """h_film δ^0.31."""
    sat = flow.sat
    reynolds_per_metre = 4 * flow.mass_flux * (1 - flow.quality) / ((1 - steiner(flow)) * sat.liquid_viscosity)
    return 0.0133 * reynolds_per_metre**0.69 * flow.prandtl**0.4 * sat.liquid_conductivity


def film_htc(flow: Flow, dry_share: Array) -> Array:
    """Of a plain tube's liquid, spread over the wet wall as a ring that can be no thicker than the radius."""
    thickness = flow.diameter / 2 * (1 - np.sqrt(np.maximum(1 - (1 - steiner(flow)) / (1 - dry_share), 0)))
    return _film_factor(flow) * thickness**-0.31


def wall_htc(flow: Flow, wall: Wall, exponent: Array | float = 0.0) -> Array:
    """Add nucleate boiling to the film, and take the mean around the wall. `exponent` is wojtan_wetted's n."""
    nucleate = 0.8 * cooper(flow)
    nucleate_cubed, film_cubed = nucleate * nucleate * nucleate, wall.film * wall.film * wall.film
    wet = np.cbrt(nucleate_cubed + film_cubed)
    mean = wet + wall.dry_share * (wall.vapour - wet)
    if not wall.dry_share.any():
        return mean
    flux_ratio = np.maximum(wet / mean, 1.0) ** exponent
    wet = np.cbrt(nucleate_cubed * flux_ratio ** (3 * COOPER_FLUX_EXPONENT) + film_cubed)
    return wet + wall.dry_share * (wall.vapour - wet)


def wet_flux_exponent(fluid: Fluid, parameters: Parameters) -> Array | float:
    """1 for a wall that carries heat round to its wet part, and ½ for steel, as ammonia's is unless one is given."""
    given, conductivity = parameters.wet_flux_exponent, parameters.wall_conductivity
    if given is not None:
        return given
    if conductivity is None:
        return 0.5 if fluid.name == "R717" else 1.0
    return np.interp(np.log(conductivity), np.log([_STEEL, _ALUMINIUM]), [0.5, 1.0])


_FITTED = Fitted(
    ["R22", "R410A", "R134a", "R123", "R402A", "R404A", "R407C", "R502", "R507A", "R717"],
    mass_flux=(16, 700),
    quality=(0.01, 0.99),
    diameter=(8e-3, 14e-3),
    heat_flux=(440, 57.5e3),
    inclination=0,
    unknown=["saturation_temperature"],
)


@register(
    "plain_heat_transfer",
    source=f"Wojtan, Ursenbacher and Thome (2005), checked against {DATA_BOOK}, ch. 10 and 12, and its worked value",
    fitted=_FITTED,
    readings=[
        "θ_dry is 0 in slug, intermittent and annular flow, θ_strat in stratified flow, θ_strat ((G_wavy − G)/(G_wavy "
        "− G_strat))^0.61 in stratified-wavy flow, and x/x_IA times that in slug/stratified-wavy flow.",
        "In slug/stratified-wavy flow G_wavy and G_strat are that zone's own limits, taken at x_IA, so h meets slug "
        "flow without a jump; taken at the local x they give up to about 12 % less. h does jump at G_strat below x_IA.",
        "The map is for horizontal tubes, and any slope is out of range. Beyond 45° the liquid cannot settle, so the "
        "whole wall is taken as wet, as in annular flow.",
        "The void fraction is always steiner's. Dryout and mist are those that every model gets, in stratified "
        "flow too.",
        "The range is that of the map and its forerunners; the 2005 tests were on R22 and R410A at 5 °C. Thome "
        "advises against it for CO2 and for water.",
    ],
)
@remembered
def wojtan(flow: Flow) -> Array:
    """h = (θ_dry h_g + (2π − θ_dry) h_wet)/2π, h_wet = ((0.8 h_Cooper)³ + h_film³)^⅓,
    h_film = 0.0133 Re_δ^0.69 Prl^0.4 kl/δ, with δ the thickness of the liquid spread over the wet wall.
    """
    return wall_htc(flow, plain_wall(flow.without_tape))


@register(
    "plain_heat_transfer",
    source="Our own change to Wojtan, Ursenbacher and Thome (2005)",
    fitted=_FITTED,
    readings=[
        "Wojtan's mean takes the wall at one temperature, so its wet part carries more than the mean flux; but the "
        "published formula gives nucleate boiling only the mean. Under heating by a temperature that feeds on itself, "
        "and a slow flow starves. A fully wet wall is as in wojtan, whose assumptions and range hold here too.",
        f"n is 1, with nothing fitted, for a wall that conducts as well as aluminium ({_ALUMINIUM:g} W/(m K)). It is ½ "
        f"for steel ({_STEEL:g}) or worse, and for ammonia with no wall given. Between the two it is linear in the "
        "logarithm of tube.wall_conductivity. "
        "That ½ was chosen on 68 ammonia points, which "
        "therefore do not test it. n = 0 is wojtan.",
    ],
    parameters=["wet_flux_exponent"],
)
@remembered
def wojtan_wetted(flow: Flow) -> Array:
    """wojtan, with h_Cooper taken at the flux of the wet wall: q_wet = q max(1, h_wet/h)^n, where h_wet and h are
    wojtan's own.
    """
    return wall_htc(flow, plain_wall(flow.without_tape), wet_flux_exponent(flow.fluid, flow.parameters))
