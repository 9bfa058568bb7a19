"""Boiling beside a twisted tape, before dryout."""

import numpy as np

from evapsim.arrays import Array
from evapsim.correlations.flow import Flow
from evapsim.correlations.plain.boiling import chen_enhancement, chen_sum, liu_winterton
from evapsim.correlations.plain.friction import liquid_gradient, muller_steinhagen_heck
from evapsim.correlations.registry import register
from evapsim.correlations.sources import from_review
from evapsim.correlations.supporting.single_phase import dittus_boelter, turbulent_tape_nusselt
from evapsim.correlations.tape import experiments

HYDROGEN_MOLAR_MASS = 2.016

_SWIRL_FACTOR = "α is Lopina and Bergles' swirl velocity factor, √(1 + (π/2y)²)."
_FIN_FACTOR = "The tape's fin effect Fe is fin_factor: 1, a loose tape."
_AGRAWAL = [
    "The plain-tube coefficient that it multiplies is liu_winterton.",
    "Outside its range the ratio runs from 0.01 to over 1000.",
    "h grows faster than q, so it runs only under a given heat flux.",
]


def _swirl_convection(flow: Flow, reynolds: Array) -> Array:
    """Eq 8: 0.023 Fe (α Re)^0.8 Prl^0.4 kl/Dh."""
    nusselt = flow.parameters.fin_factor * dittus_boelter(flow.passage.swirl_factor * reynolds, flow.prandtl)
    return nusselt * flow.sat.liquid_conductivity / flow.passage.hydraulic_diameter


def _htc(flow: Flow, nusselt: Array) -> Array:
    return nusselt * flow.sat.liquid_conductivity / flow.diameter


@register(
    "tape_heat_transfer",
    source=from_review("Kanizawa et al.", "eqs 13–16"),
    parent="liu_winterton",
    fitted=experiments.KANIZAWA_BOILING,
    readings=[
        "Π2, described only as a dimensionless diameter, is d / reference_diameter (15.9 mm, the authors' larger "
        "tube). That agrees with the he fit to the same experiments; the capillary length gives a third of it.",
        "The Reynolds number in h_c and S is the channel's, with the whole flow as liquid.",
        _SWIRL_FACTOR,
        _FIN_FACTOR,
        "As published, S is about 0.001 or less, so there is almost no nucleate boiling and h is far too low near "
        "x = 0 and at high flux. It is kept so, and its range starts at x = 0.05 instead of the published 0.",
        "fw is surface_factor (100 copper, 110 brass, 85 stainless steel); Ra is surface_roughness (0.6 µm).",
    ],
    caveat="has, as published, almost no nucleate boiling, so it is too low at low quality and at high heat flux.",
    parameters=["reference_diameter", "fin_factor", "surface_factor", "surface_roughness"],
)
def kanizawa(flow: Flow) -> Array:
    """h = √((S h_nb)² + (F h_c)²), F = (1 + Prl x (ρl/ρg − 1)/Π2^1.5)^⅓, S = 0.01/(1 + 3 F² Re^0.15 α^−2.5)."""
    parameters, pr = flow.parameters, flow.reduced_pressure
    surface = parameters.surface_factor * (parameters.surface_roughness * 1e6) ** 0.2 * flow.fluid.molar_mass**-0.5
    nucleate = surface * flow.heat_flux ** (0.9 - 0.3 * pr**0.2) * pr**0.45 * (-np.log10(pr)) ** -0.8
    diameter_ratio = flow.diameter / parameters.reference_diameter
    enhancement = np.cbrt(1 + flow.prandtl * flow.quality * (flow.density_ratio - 1) / diameter_ratio**1.5)
    suppression = 0.01 / (1 + 3 * enhancement**2 * flow.channel_reynolds**0.15 * flow.passage.swirl_factor**-2.5)
    return np.sqrt((suppression * nucleate) ** 2 + (enhancement * _swirl_convection(flow, flow.channel_reynolds)) ** 2)


@register(
    "tape_heat_transfer",
    source=from_review("Shishkin et al.", "eqs 21–25"),
    parent="liu_winterton",
    fitted=experiments.SHISHKIN,
    caveat="rests on our interpretation of undefined symbols, and nothing at hand confirms its large gain.",
    readings=[
        "Re* and Kp are Kutateladze's groups, q Lc ρl/(r ρg μl) and p Lc/σ; other choices are off by a factor of ten.",
        "Over most of its range it gives 1.5 to 4 times the plain tube, and up to 10; nothing at hand confirms that.",
    ],
)
def shishkin(flow: Flow) -> Array:
    """Nu = (Nu_nb³ + (F Nu_c)³)^⅓, Nu_nb = 14 Re*^0.78 y^−0.2 Kp^0.2, F = (1 + (6/y²) x Prl (ρl/ρg − 1))^0.8."""
    sat, length, y = flow.sat, flow.capillary_length, flow.twist_ratio
    bubble_reynolds = flow.heat_flux * length * flow.density_ratio / (sat.latent_heat * sat.liquid_viscosity)
    nucleate = 14 * bubble_reynolds**0.78 * y**-0.2 * (sat.pressure * length / sat.surface_tension) ** 0.2
    enhancement = (1 + 6 / y**2 * flow.quality * flow.prandtl * (flow.density_ratio - 1)) ** 0.8
    convective = enhancement * turbulent_tape_nusselt(flow.passage, flow.reynolds, flow.prandtl)
    return _htc(flow, np.cbrt(nucleate**3 + convective**3))


@register(
    "tape_heat_transfer",
    source=from_review("Jensen and Bensler", "eqs 7–12"),
    parent="chen",
    fitted=experiments.JENSEN,
    readings=[
        "The Reynolds number is that of the liquid fraction, in the channel.",
        _SWIRL_FACTOR,
        _FIN_FACTOR,
        'jensen_enhancement = "gradient_ratio" takes F from eq 11: the two-phase (muller_steinhagen_heck) over the '
        "liquid-alone gradient, both in the channel, to the power 0.444.",
    ],
    parameters=["fin_factor", "jensen_enhancement"],
)
def jensen(flow: Flow) -> Array:
    """Chen's h = S h_nb + F h_c, with h_c = 0.023 Fe (α Re)^0.8 Prl^0.4 kl/Dh."""
    if flow.parameters.jensen_enhancement == "gradient_ratio":
        channel = flow.through(flow.passage.channel)
        enhancement = (muller_steinhagen_heck(channel) / liquid_gradient(channel, 1 - flow.quality)) ** 0.444
    else:
        enhancement = chen_enhancement(flow)
    return chen_sum(flow, enhancement * _swirl_convection(flow, flow.channel_reynolds * (1 - flow.quality)))


@register(
    "tape_heat_transfer",
    source=from_review("Agrawal et al.", "eq 26"),
    parent="liu_winterton",
    fitted=experiments.AGRAWAL_BOILING,
    readings=_AGRAWAL,
    needs_given_flux=True,
)
def agrawal(flow: Flow) -> Array:
    """h / h_plain = 0.002944 Re^2.247 Bo^1.624 y^−0.5219."""
    ratio = 0.002944 * flow.reynolds**2.247 * flow.boiling_number**1.624 * flow.twist_ratio**-0.5219
    return ratio * liu_winterton(flow)


@register(
    "tape_heat_transfer",
    source=from_review("Agrawal et al.", "eq 27"),
    parent="liu_winterton",
    fitted=experiments.AGRAWAL_BOILING,
    readings=[
        "Re is the swirl Reynolds number, α φ Re. With a 0.5 mm tape it then agrees with eq 26 within about 4 %, as "
        "the review says they do; with a 1 mm tape it is 12 to 18 % higher.",
        *_AGRAWAL,
    ],
    needs_given_flux=True,
)
def agrawal_swirl(flow: Flow) -> Array:
    """h / h_plain = 0.001877 (α φ Re)^2.228 Bo^1.615 y^−0.3565."""
    swirl_reynolds = flow.passage.swirl_factor * flow.passage.blockage * flow.reynolds
    ratio = 0.001877 * swirl_reynolds**2.228 * flow.boiling_number**1.615 * flow.twist_ratio**-0.3565
    return ratio * liu_winterton(flow)


@register(
    "tape_heat_transfer",
    source=from_review("Kedzierski and Kim", "eqs 28–30"),
    parent="liu_winterton",
    fitted=experiments.KEDZIERSKI,
    readings=[
        "Sw is Manglik and Bergles' swirl number, α φ Re/√y.",
        "In the factor for binary zeotropes, xg and xl are mole fractions of the more volatile component, and M is "
        "in kg/kmol. The factor is singular for an azeotrope, so it is applied only from 0.5 K of glide.",
    ],
    parameters=["mixture_correction"],
    corrects_binaries=True,
)
def kedzierski(flow: Flow) -> Array:
    """Nu = 1.356 Sw^a1 Prl^a2 pr^a3 (−log10 pr)^a4 Bo^a5, with exponents that are polynomials in x."""
    x, pr = flow.quality, flow.reduced_pressure
    nusselt = (
        1.356
        * flow.passage.swirl_number(flow.reynolds) ** (0.993 - 1.181 * x + 0.899 * x**2)
        * flow.prandtl ** (1.108 - 2.366 * x + 1.451 * x**2)
        * pr ** (-2.383 + 5.255 * x - 1.791 * x**2)
        * (-np.log10(pr)) ** (-3.195 + 6.668 * x)
        * flow.boiling_number ** (1.073 - 2.679 * x + 1.443 * x**2)
    )
    if flow.parameters.mixture_correction and len(flow.fluid.components) == 2:
        nusselt = nusselt * _kedzierski_binary_factor(flow)
    return _htc(flow, nusselt)


def _kedzierski_binary_factor(flow: Flow) -> Array:
    """Eqs 29 and 30."""
    sat, x = flow.sat, flow.quality
    glide = sat.dew_temperature - sat.bubble_temperature
    zeotropic = glide >= 0.5
    # The sizes, since beyond an azeotrope it is the other component that gathers in the vapour.
    fraction_gap = np.where(zeotropic, np.abs(sat.volatile_fraction_gap), 1.0)
    theta = np.where(zeotropic, np.abs(glide / sat.boiling_point_gap), 1.0)
    factor = (
        2.525
        * fraction_gap ** (-0.58 + 5.67 * x - 2.825 * x**2)
        * theta ** (-2.793 * x)
        * flow.reduced_pressure ** (1.204 - 3.335 * x + 1.946 * x**2)
        * flow.boiling_number ** (0.338 + 0.353 * x)
        * flow.fluid.molar_mass**0.839
    )
    return np.where(zeotropic, factor, 1.0)


@register(
    "tape_heat_transfer",
    source=from_review("He Yan", "eq 31"),
    parent="liu_winterton",
    fitted=experiments.HE_BOILING,
    readings=["Nu, Re and We are all on the bore; Re is that of the liquid fraction."],
)
def he(flow: Flow) -> Array:
    """Nu = 1110.93 Bo^0.07 Re^−0.09 Prl^1.53 (M/M_H2)^−0.63 y^−0.29 We^0.36."""
    nusselt = (
        1110.93
        * flow.boiling_number**0.07
        * (flow.reynolds * (1 - flow.quality)) ** -0.09
        * flow.prandtl**1.53
        * (flow.fluid.molar_mass / HYDROGEN_MOLAR_MASS) ** -0.63
        * flow.twist_ratio**-0.29
        * flow.weber**0.36
    )
    return _htc(flow, nusselt)
