"""The two-phase frictional gradient of a plain tube."""

import numpy as np

from evapsim.arrays import Array
from evapsim.correlations.flow import Flow
from evapsim.correlations.memory import at_any_flux
from evapsim.correlations.ranges import Fitted
from evapsim.correlations.registry import register
from evapsim.correlations.sources import ASHRAE_HANDBOOK, PUBLIC_PROGRAMS
from evapsim.correlations.supporting.single_phase import darcy_gradient, plain_gradient

_COLEBROOK = "Friction factors are Colebrook's, and 64/Re below Re = 2000 with a blend to 3000."

# c, a, b, d, and the boiling factor's constant and two exponents.
_KIM_MUDAWAR = np.array(
    [
        (3.5e-5, 0.44, 0.50, 0.48, 530, 0.52, 1.09),  # laminar liquid, laminar vapour
        (0.0015, 0.59, 0.19, 0.36, 530, 0.52, 1.09),  # laminar liquid, turbulent vapour
        (8.7e-4, 0.17, 0.50, 0.14, 60, 0.32, 0.78),  # turbulent liquid, laminar vapour
        (0.39, 0.03, 0.10, 0.35, 60, 0.32, 0.78),  # both turbulent
    ]
).T


def liquid_gradient(flow: Flow, share: Array | float = 1.0) -> Array:
    """The gradient of a `share` of the flow as liquid."""
    return plain_gradient(flow.passage, flow.sat.liquid_density, flow.sat.liquid_viscosity, share)


def _all_vapour_gradient(flow: Flow) -> Array:
    return plain_gradient(flow.passage, flow.sat.vapour_density, flow.sat.vapour_viscosity)


def between_phases(flow: Flow, liquid: Array, vapour: Array) -> Array:
    """Müller-Steinhagen and Heck's interpolation between the gradients of the whole flow as liquid and as vapour."""
    x = flow.quality
    return (liquid + 2 * (vapour - liquid) * x) * np.cbrt(1 - x) + vapour * (x * x * x)


@register(
    "plain_friction",
    source="Müller-Steinhagen and Heck (1986), checked against the fluids library. The range is recalled",
    fitted=Fitted(diameter=(4e-3, 392e-3), reynolds=(100, np.inf)),
    readings=[_COLEBROOK],
)
@at_any_flux
def muller_steinhagen_heck(flow: Flow) -> Array:
    """(A + 2 (B − A) x)(1 − x)^⅓ + B x³, with A and B the gradients of the whole flow as liquid and as vapour."""
    return between_phases(flow, liquid_gradient(flow), _all_vapour_gradient(flow))


@register(
    "plain_friction",
    source=f"Friedel (1979), checked with its range against the fluids library and {ASHRAE_HANDBOOK}",
    fitted=Fitted(diameter=(4e-3, np.inf), viscosity_ratio=(1, 1000)),
    readings=[_COLEBROOK],
)
def friedel(flow: Flow) -> Array:
    """The all-liquid gradient times E + 3.24 F H / (Fr^0.045 We^0.035)."""
    liquid, x = liquid_gradient(flow), flow.quality
    e = (1 - x) ** 2 + x**2 * _all_vapour_gradient(flow) / liquid
    f = x**0.78 * (1 - x) ** 0.224
    h = flow.density_ratio**0.91 * flow.viscosity_ratio**-0.19 * np.maximum(1 - 1 / flow.viscosity_ratio, 0) ** 0.7
    weber = flow.mass_flux**2 * flow.diameter / (flow.sat.surface_tension * flow.homogeneous_density)
    return liquid * (e + 3.24 * f * h / (flow.homogeneous_froude**0.045 * weber**0.035))


@register(
    "plain_friction",
    source="Grönnerud (1972), checked with its range against the fluids library",
    fitted=Fitted(quality=(0, 1), unknown=["mass_flux", "diameter"]),
    readings=[
        _COLEBROOK,
        "Made for boiling refrigerants; it does not meet the vapour's own gradient at x = 1.",
        "f is held at 1 below Fr = 2e-6 (a mass flux under about 1), where it would turn the gradient negative.",
    ],
)
def gronnerud(flow: Flow) -> Array:
    """The all-liquid gradient times 1 + f (x + 4 (x^1.8 − x^10 √f)) ((ρl/ρg)/(μl/μg)^0.25 − 1), f = f(Fr)."""
    froude, x = np.minimum(flow.froude, 1.0), flow.quality
    factor = np.minimum(froude**0.3 + 0.0055 * np.log(froude) ** 2, 1.0)
    shape = factor * (x + 4 * (x**1.8 - x**10 * np.sqrt(factor)))
    return liquid_gradient(flow) * (1 + shape * (flow.density_ratio / flow.viscosity_ratio**0.25 - 1))


@register(
    "plain_friction",
    source="Lockhart and Martinelli (1949), with the constants of Chisholm (1967), checked against the fluids library. "
    "The range is recalled",
    fitted=Fitted(diameter=(1.49e-3, 25.83e-3), unknown=["mass_flux"]),
    readings=["C and the friction factor, 64/Re or 0.184 Re^−0.2, jump where either phase alone passes Re = 2000."],
)
def lockhart_martinelli(flow: Flow) -> Array:
    """The liquid-alone gradient times 1 + C/X + 1/X², with C = 20, 12, 10 or 5 by the regime of each phase."""

    def alone(share: Array, whole_reynolds: Array, density: Array) -> tuple[Array, Array]:
        reynolds = share * whole_reynolds
        factor = np.where(reynolds < 2000, 64 / reynolds, 0.184 * reynolds**-0.2)
        return darcy_gradient(factor, share * flow.mass_flux, flow.diameter, density), reynolds >= 2000

    liquid, liquid_turbulent = alone(1 - flow.quality, flow.reynolds, flow.sat.liquid_density)
    vapour, vapour_turbulent = alone(flow.quality, flow.vapour_reynolds, flow.sat.vapour_density)
    chisholm = np.where(vapour_turbulent, np.where(liquid_turbulent, 20, 12), np.where(liquid_turbulent, 10, 5))
    return liquid + chisholm * np.sqrt(liquid * vapour) + vapour


@register(
    "plain_friction",
    source=f"Kim and Mudawar (2013), on friction, checked against the fluids library and {PUBLIC_PROGRAMS}. "
    "The range is recalled",
    fitted=Fitted(reduced_pressure=(0.005, 0.78), mass_flux=(33, 2738), diameter=(0.349e-3, 5.35e-3)),
    readings=[
        "The tube is smooth: f is 16/Re, 0.079 Re^−0.25 from Re = 2000, and 0.046 Re^−0.2 from 20,000.",
        "The gradient jumps where either phase alone passes Re = 2000, as the liquid does in every evaporator.",
    ],
)
def kim_mudawar(flow: Flow) -> Array:
    """The liquid-alone gradient times 1 + C/X + 1/X², C = c Re^a Su^b (ρl/ρg)^d (1 + 60 We^0.32 Bo^0.78), with
    constants by the regime of each phase and Su = ρg σ d/μg²; 1 + 530 We^0.52 Bo^1.09 for a laminar liquid.
    """

    def alone(share: Array, whole_reynolds: Array, density: Array) -> tuple[Array, Array]:
        reynolds = share * whole_reynolds
        turbulent = np.where(reynolds < 20_000, 0.079 * reynolds**-0.25, 0.046 * reynolds**-0.2)
        fanning = np.where(reynolds < 2000, 16 / reynolds, turbulent)
        return darcy_gradient(4 * fanning, share * flow.mass_flux, flow.diameter, density), reynolds >= 2000

    sat = flow.sat
    liquid, liquid_turbulent = alone(1 - flow.quality, flow.reynolds, sat.liquid_density)
    vapour, vapour_turbulent = alone(flow.quality, flow.vapour_reynolds, sat.vapour_density)
    c, a, b, d, boiling, on_weber, on_flux = _KIM_MUDAWAR[:, 2 * liquid_turbulent + vapour_turbulent]
    suratman = sat.vapour_density * sat.surface_tension * flow.diameter / sat.vapour_viscosity**2
    unheated = c * flow.reynolds**a * suratman**b * flow.density_ratio**d
    chisholm = unheated * (1 + boiling * flow.weber**on_weber * flow.boiling_number**on_flux)
    return liquid + chisholm * np.sqrt(liquid * vapour) + vapour
