"""Heat transfer and friction in a microfin tube. Mass flux, heat flux and h are all stated on the root circle."""

from math import radians

import numpy as np

from evapsim.arrays import Array, clip
from evapsim.correlations.flow import GRAVITY, Flow, SinglePhaseFlow
from evapsim.correlations.plain.boiling import cooper, liquid_htc
from evapsim.correlations.plain.friction import muller_steinhagen_heck
from evapsim.correlations.ranges import Fitted
from evapsim.correlations.registry import register
from evapsim.correlations.sources import DATA_BOOK
from evapsim.correlations.supporting.single_phase import (
    LAMINAR_NUSSELT,
    Transfer,
    darcy_factor,
    darcy_gradient,
    dittus_boelter,
    gnielinski_nusselt,
)
from evapsim.correlations.supporting.void_fraction import steiner

FULL_BLEND_GLIDE = 4.0
THOME_LAST_QUALITY = 0.85
# Where Thome's parabola in the mass flux is lowest.
THOME_HIGHEST_MASS_FLUX = 500 * 3.7 / (2 * 1.89)

_SYMBOLS = "d is the root diameter; n, e and β are the fins' count, height and helix angle."
_PLAIN_DRYOUT = (
    "has no dryout of its own. The plain tube's is used, though microfins are reported to delay it; a dry wall gains "
    "what the fins give the vapour alone."
)


@register(
    "microfin_heat_transfer",
    source="Kedzierski and Lin, NIST Technical Note 2224, as in the fintube-hx program",
    fitted=Fitted(
        saturation_temperature=(268.1, 333.1),
        reduced_pressure=(0.04, 0.69),
        density_ratio=(5, 147),
        mass_flux=(48, 859),
        channel_reynolds=(628, 23_512),
        quality=(0.002, 0.986),
        wetted_heat_flux=(700, 50.5e3),
        diameter=(2.11e-3, 11.98e-3),
        fin_count=(40, 82),
        fin_height=(0.1e-3, 0.26e-3),
        apex_angle=(radians(11), radians(66)),
        helix_angle=(radians(6.3), radians(30)),
    ),
    readings=[
        _SYMBOLS,
        "The formula is on the wetted perimeter and the open area; we convert to and from the root circle.",
        "Its factor for blends, 1 − 0.166 (glide/T_bubble)^(0.12 x (1 − x)), takes 13 % off even at 0.1 K of glide. We "
        f"scale that loss in proportion to the glide up to {FULL_BLEND_GLIDE:g} K, where silver_bell_ghaly takes about "
        "as much off. It stands in place of silver_bell_ghaly.",
        "Its gain depends on the plain-tube model beside it. For R134a in 8.9 mm it is 3.9 times wojtan_wetted at "
        "G = 100 and 1.25 times at 400, but 2.7 and 1.5 times liu_winterton.",
        "It vanishes without heat, so it is kept from falling below Dittus and Boelter's h for the liquid alone.",
    ],
    caveat=_PLAIN_DRYOUT,
    parameters=["mixture_correction"],
    corrects_blends=True,
)
def kedzierski_lin(flow: Flow) -> Array:
    """h Dh/kl = 713.5 Re^(0.53 − 0.64x²) Prl^(−0.23x²) pr^(7.46x² − 5.8x) Bo^(0.44 − 0.77x + 0.4x²) Bd^(0.56 − 0.11x)
    Co^−0.068 (ρl/ρg)^(6.22x² − 4.7x), Bd = g Dh (ρl − ρg) e/(σ n), Co = ((1 − x)/x)^0.8 (ρg/ρl)^0.5.
    """
    fins, sat = flow.fins, flow.sat
    nusselt = kedzierski_lin_nusselt(
        flow.quality,
        flow.channel_reynolds,
        flow.prandtl,
        flow.reduced_pressure,
        boiling=flow.boiling_number / (fins.area_ratio * fins.blockage),
        bond=flow.buoyancy * fins.hydraulic_diameter * fins.height / (sat.surface_tension * fins.count),
        density_ratio=flow.density_ratio,
    )
    htc = nusselt * sat.liquid_conductivity / fins.hydraulic_diameter * fins.area_ratio
    if flow.fluid.is_blend and flow.parameters.mixture_correction:
        htc = htc * blend_factor(flow.quality, sat.dew_temperature - sat.bubble_temperature, sat.bubble_temperature)
    return np.maximum(htc, liquid_htc(flow, 1 - flow.quality))


def kedzierski_lin_nusselt(
    x: Array,
    reynolds: Array,
    prandtl: Array,
    reduced_pressure: Array,
    boiling: Array,
    bond: Array,
    density_ratio: Array,
) -> Array:
    square, convection = x**2, ((1 - x) / x) ** 0.8 / np.sqrt(density_ratio)
    flowing = reynolds ** (0.53 - 0.64 * square) * prandtl ** (-0.23 * square) * convection**-0.068
    pressure = reduced_pressure ** (7.46 * square - 5.80 * x) * density_ratio ** (6.22 * square - 4.70 * x)
    return 713.50 * flowing * pressure * boiling ** (0.44 - 0.77 * x + 0.40 * square) * bond ** (0.56 - 0.11 * x)


def blend_factor(x: Array, glide: Array, bubble_temperature: Array) -> Array:
    printed_loss = 0.166 * (np.maximum(glide, 0.0) / bubble_temperature) ** (0.12 * x * (1 - x))
    return 1 - printed_loss * clip(glide / FULL_BLEND_GLIDE, 0.0, 1.0)


@register(
    "microfin_heat_transfer",
    source=f"Thome, Kattan and Favrat (1997), as in {DATA_BOOK}",
    fitted=Fitted(
        ["R134a", "R123"],
        mass_flux=(100, 501),
        quality=(0.15, 0.81),
        heat_flux=(2e3, 47e3),
        unknown=["diameter", "fin_height", "helix_angle"],
    ),
    readings=[
        _SYMBOLS,
        "Cooper's coefficient is taken at the heat flux on the wetted perimeter, and ε is steiner's.",
        "E_RB is that of ravigururajan_bergles, for the liquid alone.",
        f"E_mf would rise again above G = {THOME_HIGHEST_MASS_FLUX:.0f}, so it is held there.",
        f"Above x = {THOME_LAST_QUALITY}, h runs linearly to the vapour's.",
    ],
    caveat=_PLAIN_DRYOUT,
)
def thome(flow: Flow) -> Array:
    """E_mf (h_Cooper³ + (E_RB h_cb)³)^⅓, h_cb = 0.0133 (Re (1 − x))^0.69 Prl^0.4 kl/δ, δ = (1 − ε) d/4,
    E_mf = 1.89 (G/500)² − 3.7 G/500 + 3.02.
    """
    fins, sat = flow.fins, flow.sat
    wet = flow.through(flow.passage.without_tape).at_quality(np.minimum(flow.quality, THOME_LAST_QUALITY))
    reynolds, film = flow.reynolds * (1 - wet.quality), (1 - steiner(wet)) * flow.diameter / 4
    convective = 0.0133 * reynolds**0.69 * flow.prandtl**0.4 * sat.liquid_conductivity / film
    convective = convective * fins.single_phase_gain(reynolds, flow.prandtl)
    nucleate = cooper(flow.at_heat_flux(flow.wetted_heat_flux))
    load = np.minimum(flow.mass_flux, THOME_HIGHEST_MASS_FLUX) / 500
    boiling = (1.89 * load**2 - 3.7 * load + 3.02) * np.cbrt(nucleate**3 + convective**3)

    vapour = dittus_boelter(flow.vapour_reynolds, flow.vapour_prandtl) * sat.vapour_conductivity / flow.diameter
    vapour = vapour * fins.single_phase_gain(flow.vapour_reynolds, flow.vapour_prandtl)
    return boiling + (vapour - boiling) * (flow.quality - wet.quality) / (1 - THOME_LAST_QUALITY)


@register(
    "microfin_friction",
    source="Choi, Kedzierski and Domanski (1999), checked against three public programs",
    fitted=Fitted(
        ["R22", "R32", "R125", "R134a", "R410A", "R407C"],
        quality=(0, 1),
        unknown=["mass_flux", "diameter", "heat_flux"],
    ),
    readings=[
        "Its mean gradient over a tube is used locally, with Kf = heat per metre/(g × mass flow).",
        "It vanishes without heat, so it is kept from falling below the plain tube's muller_steinhagen_heck.",
        "For R134a at G = 300 it gives 1.75 times that model, where Thome's Engineering Data Book III reports 1 to 1.5 "
        "times a plain tube; so that pairing may be hard on microfins.",
    ],
)
def choi(flow: Flow) -> Array:
    """2 f G²/(ρh Dh), f = 0.00506 (G Dh/μl)^−0.0951 Kf^0.1554, with G on the open area."""
    channel = flow.passage.channel
    heating = 4 * flow.heat_flux / (flow.mass_flux * flow.diameter * GRAVITY)
    fanning = 0.00506 * flow.channel_reynolds**-0.0951 * heating**0.1554
    gradient = darcy_gradient(4 * fanning, channel.mass_flux, channel.diameter, flow.homogeneous_density)
    return np.maximum(gradient, muller_steinhagen_heck(flow))


@register(
    "supporting",
    source=f"Ravigururajan and Bergles' factor, as in {DATA_BOOK}; the fins' roughness as in the EGSim program",
    fitted=Fitted(reynolds=(0, 5e6), prandtl=(0.5, 2000), unknown=["fin_height", "helix_angle"]),
    readings=[
        _SYMBOLS,
        "The range is that of gnielinski. Laminar flow gains nothing from the fins.",
        "The friction factor is Colebrook's, as in a plain tube, where the source has Churchill's fit to it.",
    ],
)
def ravigururajan_bergles(flow: SinglePhaseFlow) -> Transfer:
    """Single phase in a microfin tube: gnielinski's turbulent Nu times E_RB = (1 + (2.64 Re^0.036 Pr^−0.024
    (e/d)^0.212 (n tan β/π)^0.21 (β/90°)^0.29)^7)^(1/7); friction at a relative roughness of 0.18 (e/d)/(0.1 + cos β).
    """
    fins, reynolds, prandtl = flow.fins, flow.reynolds, flow.prandtl
    nusselt = gnielinski_nusselt(reynolds, prandtl, LAMINAR_NUSSELT, fins.single_phase_gain(reynolds, prandtl))
    roughness = np.maximum(0.18 * fins.height / (0.1 + np.cos(fins.helix_angle)), flow.passage.roughness)
    factor = darcy_factor(reynolds, roughness / flow.diameter)
    gradient = darcy_gradient(factor, flow.mass_flux, flow.diameter, flow.state.density)
    return Transfer(nusselt * flow.state.conductivity / flow.diameter, gradient)
