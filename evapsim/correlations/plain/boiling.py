"""Boiling in a plain tube: the parents of the tape models, and subcooled boiling."""

import numpy as np

from evapsim.arrays import Array
from evapsim.correlations.flow import Flow
from evapsim.correlations.memory import at_any_quality, remembered
from evapsim.correlations.ranges import Fitted
from evapsim.correlations.registry import register
from evapsim.correlations.sources import DATA_BOOK
from evapsim.correlations.supporting.single_phase import dittus_boelter
from evapsim.roots import fixed_point

HORIZONTAL = "Up to 45° of slope counts as horizontal."

STRATIFYING_FROUDE = 0.05

LIU_WINTERTON_DATA = Fitted(
    reduced_pressure=(0.0023, 0.895),
    mass_flux=(12.4, 8179.3),
    quality=(0, 0.948),
    diameter=(2.95e-3, 32e-3),
    heat_flux=(348.9, 2.62e6),
)

COOPER_FLUX_EXPONENT = 0.67


@at_any_quality
def _cooper_factor(flow: Flow) -> Array:
    return 55 * flow.fluid.molar_mass**-0.5 * flow.reduced_pressure**0.12 * (-np.log10(flow.reduced_pressure)) ** -0.55


@remembered
def cooper(flow: Flow) -> Array:
    """Pool boiling: 55 pr^0.12 (−log10 pr)^−0.55 M^−0.5 q^0.67."""
    return _cooper_factor(flow) * flow.heat_flux**COOPER_FLUX_EXPONENT


def liquid_htc(flow: Flow, share: Array | float = 1.0) -> Array:
    """Dittus and Boelter's coefficient for a `share` of the flow as liquid, on the bore."""
    return dittus_boelter(flow.reynolds * share, flow.prandtl) * flow.sat.liquid_conductivity / flow.diameter


def stratification(flow: Flow) -> tuple[Array, Array]:
    """Factors on the convective and the nucleate term: Fr^(0.1 − 2 Fr) and √Fr in a horizontal tube below Fr = 0.05."""
    stratified = flow.is_horizontal & (flow.froude < STRATIFYING_FROUDE)
    froude = np.where(stratified, flow.froude, 1.0)
    return froude ** (0.1 - 2 * froude), np.sqrt(froude)


def _liu_winterton_suppression(flow: Flow, enhancement: Array | float) -> Array:
    return 1 / (1 + 0.055 * enhancement**0.1 * flow.reynolds**0.16)


@register(
    "plain_heat_transfer",
    source="Liu and Winterton (1991), checked against the ht library. The range and the Froude factors are recalled",
    fitted=LIU_WINTERTON_DATA,
    readings=[
        "In a horizontal tube below Fr = 0.05, F is then multiplied by Fr^(0.1 − 2 Fr) and S by √Fr, so h jumps there.",
        HORIZONTAL,
        "Cooper's coefficient is taken at the whole heat flux, not at the wall superheat as the ht library takes it.",
    ],
    steps_at_froude=STRATIFYING_FROUDE,
)
def liu_winterton(flow: Flow) -> Array:
    """h = √((F h_lo)² + (S h_Cooper)²), F = (1 + x Prl (ρl/ρg − 1))^0.35, S = 1/(1 + 0.055 F^0.1 Re^0.16)."""
    enhancement = (1 + flow.quality * flow.prandtl * (flow.density_ratio - 1)) ** 0.35
    on_convection, on_nucleation = stratification(flow)
    convective = on_convection * enhancement * liquid_htc(flow)
    nucleate = on_nucleation * _liu_winterton_suppression(flow, enhancement) * cooper(flow)
    return np.sqrt(convective**2 + nucleate**2)


@register(
    "plain_heat_transfer",
    source=f"Chen (1966), with the suppression factor of Bennett et al. (1980), checked against {DATA_BOOK}, ch. 10, "
    "and the ht library. The range of heat flux is recalled",
    fitted=Fitted(quality=(0.01, 0.71), heat_flux=(6.3e3, 2.4e6), unknown=["mass_flux", "diameter"]),
    readings=[
        "The Reynolds number is that of the liquid fraction.",
        "For a blend, the pressure that goes with the wall superheat is taken along its bubble line.",
        "Its data are for vertical tubes. It knows no stratification, so in a horizontal tube at low mass flux it is "
        "several times too high, and the range check does not catch that.",
    ],
)
def chen(flow: Flow) -> Array:
    """h = S h_nb + F h_l with Forster and Zuber's h_nb, solved together with the wall superheat."""
    return chen_sum(flow, chen_enhancement(flow) * liquid_htc(flow, 1 - flow.quality))


def chen_enhancement(flow: Flow) -> Array:
    inverse = 1 / flow.martinelli
    return np.where(inverse < 0.1, 1.0, 2.35 * (inverse + 0.213) ** 0.736)


def chen_sum(flow: Flow, convective: Array) -> Array:
    """Add suppressed nucleate boiling to a convective coefficient, at the wall superheat that carries the flux."""
    sat = flow.sat
    depth = convective * 0.041 * flow.capillary_length / sat.liquid_conductivity
    forster_zuber = (
        0.00122
        * (sat.liquid_conductivity**0.79 * sat.liquid_heat_capacity**0.45 * sat.liquid_density**0.49)
        / (sat.surface_tension**0.5 * sat.liquid_viscosity**0.29 * (sat.latent_heat * sat.vapour_density) ** 0.24)
    )
    suppressed = -np.expm1(-depth) / depth * forster_zuber
    pressure = flow.fluid.saturation_pressure(sat.bubble_temperature, 0.0)

    def superheat_from(superheat: Array, _: object) -> Array:
        excess = np.maximum(flow.fluid.saturation_pressure(sat.bubble_temperature + superheat, 0.0) - pressure, 0)
        # h_nb is nearly proportional to the superheat, so each pass solves a quadratic and few are needed.
        per_kelvin = suppressed * superheat**-0.76 * excess**0.75
        return 2 * flow.heat_flux / (convective + np.sqrt(convective**2 + 4 * per_kelvin * flow.heat_flux))

    return flow.heat_flux / fixed_point(superheat_from, np.minimum(flow.heat_flux / convective, 5.0))


@register(
    "supporting",
    source="Liu and Winterton (1991). Recalled, with its range",
    fitted=LIU_WINTERTON_DATA,
    readings=[
        "Starts where the wall passes saturation, with no superheat to onset; the bubbles add no void or friction.",
        "h_l is the single-phase coefficient of the tube, with its tape if it has one.",
        "It serves every boiling model and has no Froude factor, so h jumps at x = 0.",
    ],
    parameters=["subcooled_boiling"],
)
def subcooled_boiling(flow: Flow, convective: Array, subcooling: Array) -> Array:
    """q² = (h_l (Tw − T))² + (S h_Cooper (Tw − Tsat))², and h = q / (Tw − T)."""
    nucleate = _liu_winterton_suppression(flow, 1.0) * cooper(flow)
    squares = convective**2 + nucleate**2
    discriminant = np.maximum(flow.heat_flux**2 * squares - (convective * nucleate * subcooling) ** 2, 0)
    wall_above_liquid = (nucleate**2 * subcooling + np.sqrt(discriminant)) / squares
    return np.where(flow.heat_flux > convective * subcooling, flow.heat_flux / wall_above_liquid, convective)
