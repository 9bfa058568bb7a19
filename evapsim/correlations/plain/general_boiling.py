"""General correlations for boiling in a plain tube, built on the boiling number."""

import numpy as np

from evapsim.arrays import Array
from evapsim.correlations.flow import Flow
from evapsim.correlations.plain.boiling import HORIZONTAL, STRATIFYING_FROUDE, cooper, liquid_htc, stratification
from evapsim.correlations.ranges import Fitted
from evapsim.correlations.registry import register
from evapsim.correlations.sources import ASHRAE_HANDBOOK, DATA_BOOK, PUBLIC_PROGRAMS

GUNGOR_WINTERTON_DATA = Fitted(
    reduced_pressure=(0.0023, 0.895), mass_flux=(12, 61518), diameter=(3e-3, 32e-3), heat_flux=(1e3, 91.534e6)
)
_GUNGOR_WINTERTON_RANGE = (
    "The range is that of the authors' data bank, subcooled points included, as listed in Nanoscale Research "
    "Letters 8:130, table 2; the reduced pressures are recalled. Ammonia and CO2 are not in the bank."
)

KANDLIKAR_FLUID_FACTORS = {
    "Water": 1.00,
    "R11": 1.30,
    "R12": 1.50,
    "R22": 2.20,
    "R113": 1.30,
    "R114": 1.24,
    "R134a": 1.63,
    "R152a": 1.10,
    "Nitrogen": 4.70,
    "Neon": 3.50,
}


@register(
    "plain_heat_transfer",
    source=f"Gungor and Winterton (1986), checked against {DATA_BOOK}, ch. 10",
    fitted=GUNGOR_WINTERTON_DATA,
    readings=[
        "In a horizontal tube below Fr = 0.05, E is then multiplied by Fr^(0.1 − 2 Fr) and S by √Fr, so h jumps there.",
        HORIZONTAL,
        _GUNGOR_WINTERTON_RANGE,
    ],
    steps_at_froude=STRATIFYING_FROUDE,
)
def gungor_winterton(flow: Flow) -> Array:
    """h = E h_l + S h_Cooper, E = 1 + 24000 Bo^1.16 + 1.37 Xtt^−0.86, S = 1/(1 + 1.15e-6 E² Re_l^1.17)."""
    liquid_share = 1 - flow.quality
    enhancement = 1 + 24000 * flow.boiling_number**1.16 + 1.37 * flow.martinelli**-0.86
    suppression = 1 / (1 + 1.15e-6 * enhancement**2 * (flow.reynolds * liquid_share) ** 1.17)
    on_convection, on_nucleation = stratification(flow)
    return on_convection * enhancement * liquid_htc(flow, liquid_share) + on_nucleation * suppression * cooper(flow)


@register(
    "plain_heat_transfer",
    source=f"Gungor and Winterton (1987), checked against {ASHRAE_HANDBOOK} and {DATA_BOOK}, ch. 10",
    fitted=GUNGOR_WINTERTON_DATA,
    readings=[
        "In a horizontal tube below Fr = 0.05 the whole of h is multiplied by Fr^(0.1 − 2 Fr), as the Handbook has "
        "it; that makes no jump. Some reviews put √Fr on one of the terms instead.",
        HORIZONTAL,
        "The boiling number does not follow the rise of nucleate boiling with pressure, so expect it to be low for "
        "CO2; the Handbook reports liu_winterton as the best there.",
        _GUNGOR_WINTERTON_RANGE,
    ],
)
def gungor_winterton1987(flow: Flow) -> Array:
    """h = h_l (1 + 3000 Bo^0.86 + 1.12 (x/(1 − x))^0.75 (ρl/ρg)^0.41)."""
    liquid_share = 1 - flow.quality
    convective = 1.12 * (flow.quality / liquid_share) ** 0.75 * flow.density_ratio**0.41
    on_whole, _ = stratification(flow)
    return on_whole * (1 + 3000 * flow.boiling_number**0.86 + convective) * liquid_htc(flow, liquid_share)


def _convection_number(flow: Flow) -> Array:
    """Co = ((1 − x)/x)^0.8 (ρg/ρl)^0.5."""
    return ((1 - flow.quality) / flow.quality) ** 0.8 / np.sqrt(flow.density_ratio)


@register(
    "plain_heat_transfer",
    source=f"Shah (1982), checked against {ASHRAE_HANDBOOK} and {DATA_BOOK}, ch. 10",
    fitted=Fitted(
        reduced_pressure=(0.0053, 0.78),
        mass_flux=(10, 11000),
        quality=(0, 0.95),
        diameter=(1.1e-3, 27.1e-3),
        boiling_number=(0.22e-4, 74.2e-4),
    ),
    readings=[
        "N is Co, or 0.38 Fr^−0.3 Co in a horizontal tube below Fr = 0.04.",
        HORIZONTAL,
        "The Data Book has 3e-4 for the limit of 230 √Bo, and 2.74 for 2.47. We take 0.3e-4, where the two branches "
        "meet, and the Handbook's 2.47.",
        "h jumps by up to 5 % where one branch hands over to the next.",
        "The branch for N < 0.1 grows without limit as x nears 1; dryout normally comes first.",
        "The range is the one over which Shah later tested it, on 30 fluids.",
    ],
)
def shah(flow: Flow) -> Array:
    """h = h_l max(1.8 N^−0.8, ψ). Above N = 1, ψ = 230 √Bo (1 + 46 √Bo below Bo = 0.3e-4); down to N = 0.1,
    F √Bo exp(2.74 N^−0.1); below, F √Bo exp(2.47 N^−0.15). F = 15.43, or 14.7 from Bo = 11e-4.
    """
    stratified = flow.is_horizontal & (flow.froude < 0.04)
    number = _convection_number(flow) * np.where(stratified, 0.38 * flow.froude**-0.3, 1.0)
    root = np.sqrt(flow.boiling_number)
    nucleate = np.where(flow.boiling_number > 0.3e-4, 230 * root, 1 + 46 * root)
    exponent = np.where(number > 0.1, 2.74 * number**-0.1, 2.47 * number**-0.15)
    suppressed = np.where(flow.boiling_number >= 11e-4, 14.7, 15.43) * root * np.exp(exponent)
    boiling = np.where(number > 1, nucleate, suppressed)
    return np.maximum(1.8 * number**-0.8, boiling) * liquid_htc(flow, 1 - flow.quality)


@register(
    "plain_heat_transfer",
    source="Kandlikar (1990), with R134a's factor from his Handbook of Phase Change (1999). Checked against public "
    "programs that quote them. The range is recalled",
    fitted=Fitted(
        list(KANDLIKAR_FLUID_FACTORS),
        mass_flux=(13, 8179),
        quality=(0.001, 0.987),
        diameter=(4e-3, 32e-3),
        heat_flux=(300, 2.28e6),
    ),
    readings=[
        "F_fl is for copper tubes: "
        + ", ".join(f"{fluid} {factor:g}" for fluid, factor in KANDLIKAR_FLUID_FACTORS.items())
        + ". Any other fluid gets 1, Kandlikar's value for all fluids in stainless steel, and is out of range.",
        "f is (25 Fr)^0.3 in a horizontal tube below Fr = 0.04, and otherwise 1.",
        HORIZONTAL,
        "The larger of the two forms is taken, rather than a switch at Co = 0.65, so h has no jump.",
    ],
)
def kandlikar(flow: Flow) -> Array:
    """h = h_l max(1.136 Co^−0.9 f + 667.2 Bo^0.7 F_fl, 0.6683 Co^−0.2 f + 1058 Bo^0.7 F_fl)."""
    number = _convection_number(flow)
    wetting = np.where(flow.is_horizontal, np.minimum(25 * flow.froude, 1.0) ** 0.3, 1.0)
    boiling = flow.boiling_number**0.7 * KANDLIKAR_FLUID_FACTORS.get(flow.fluid.name, 1.0)
    convective = 1.136 * number**-0.9 * wetting + 667.2 * boiling
    nucleate = 0.6683 * number**-0.2 * wetting + 1058 * boiling
    return np.maximum(convective, nucleate) * liquid_htc(flow, 1 - flow.quality)


@register(
    "plain_heat_transfer",
    source=f"Kim and Mudawar (2013), part II, checked against {PUBLIC_PROGRAMS}. The diameters are recalled",
    fitted=Fitted(reduced_pressure=(0.005, 0.69), mass_flux=(19, 1608), diameter=(0.19e-3, 6.5e-3)),
    readings=["For small round tubes heated all round, before dryout. It knows no stratification."],
)
def kim_mudawar(flow: Flow) -> Array:
    """h = h_l √(A² + B²), A = 2345 Bo^0.70 pr^0.38 (1 − x)^−0.51, B = 5.2 Bo^0.08 We^−0.54 + 3.5 Xtt^−0.94
    (ρg/ρl)^0.25, We = G² d/(ρl σ).
    """
    liquid_share = 1 - flow.quality
    nucleate = 2345 * flow.boiling_number**0.70 * flow.reduced_pressure**0.38 * liquid_share**-0.51
    convective = (
        5.2 * flow.boiling_number**0.08 * flow.weber**-0.54 + 3.5 * flow.martinelli**-0.94 * flow.density_ratio**-0.25
    )
    return np.sqrt(nucleate**2 + convective**2) * liquid_htc(flow, liquid_share)
