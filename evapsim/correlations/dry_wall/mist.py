"""Heat transfer from a dry wall to vapour and droplets: q over the wall's excess above the equilibrium temperature."""

import numpy as np

from evapsim.arrays import Array, clip
from evapsim.correlations.dry_wall.dryout import WOJTAN_TESTS
from evapsim.correlations.flow import Flow
from evapsim.correlations.memory import at_any_flux, at_any_quality
from evapsim.correlations.ranges import Fitted
from evapsim.correlations.registry import register
from evapsim.correlations.sources import PUBLIC_PROGRAMS, from_review
from evapsim.roots import fixed_point

# Y falls to zero at large density ratios, where Y^-1.83 would run to infinity.
LOWEST_MIST_FACTOR = 0.1


@at_any_flux
def mist_factor(flow: Flow) -> Array:
    """Y of the wojtan model."""
    return 1 - 0.1 * ((flow.density_ratio - 1) * (1 - flow.quality)) ** 0.4


@at_any_quality
def _fin_factor(flow: Flow) -> Array:
    return np.where(np.isfinite(flow.twist_ratio), flow.parameters.fin_factor, 1.0)


@at_any_quality
def _vapour_term(flow: Flow) -> Array:
    return 0.0117 * _fin_factor(flow) * flow.vapour_prandtl**1.06 * flow.sat.vapour_conductivity / flow.diameter


def _homogeneous_reynolds(flow: Flow) -> Array:
    return flow.vapour_reynolds * (flow.quality + (1 - flow.quality) / flow.density_ratio)


@register(
    "mist",
    source=from_review("Wojtan, Ursenbacher and Thome (2005), adapted to tapes by Kanizawa et al.", "eqs 17–19"),
    fitted=WOJTAN_TESTS,
    readings=[
        f"Y reaches zero at large density ratios; it is held at {LOWEST_MIST_FACTOR}, and the point is out of range.",
        "Without a tape, α = Fe = 1.",
    ],
    parameters=["fin_factor"],
)
@at_any_flux
def wojtan(flow: Flow) -> Array:
    """h = 0.0117 Fe Re^0.79 Prg^1.06 Y^−1.83 kg/d, Re = α (G d/μg)(x + (1 − x) ρg/ρl),
    Y = 1 − 0.1 ((ρl/ρg − 1)(1 − x))^0.4.
    """
    reynolds = flow.passage.swirl_factor * _homogeneous_reynolds(flow)
    return _vapour_term(flow) * reynolds**0.79 * np.maximum(mist_factor(flow), LOWEST_MIST_FACTOR) ** -1.83


@register(
    "mist",
    source=f"Groeneveld and Delorme (1976), checked against {PUBLIC_PROGRAMS}. The range is recalled",
    fitted=Fitted(["Water"], reduced_pressure=(0.031, 0.975), mass_flux=(130, 5200), unknown=["diameter", "heat_flux"]),
    readings=[
        "The vapour is hotter than saturation while droplets remain. The h that is reported is q/(Tw − Tsat).",
        "It ends at an equilibrium quality of 1, where the vapour is taken as saturated again, so the wall cools in "
        "a jump there.",
        "Under a published tape model, Re is multiplied by α and h by Fe, as in the wojtan mist.",
    ],
    parameters=["fin_factor"],
)
def groeneveld_delorme(flow: Flow) -> Array:
    """q = h (Tw − Tv), h = 0.008348 (kf/d) ((G d/μf)(xa + (1 − xa) ρv/ρl))^0.8774 Prf^0.6112 with f at (Tw + Tv)/2.
    The vapour's enthalpy is i_v = i_g + r exp(−tan ψ − (3 ε)^−4), and xa = r x/(i_v − i_l), with the homogeneous void
    ε and ψ = 0.13864 Prg^0.2031 Re^0.20006 (q d cpg/(kg r))^−0.09232 (1.3072 − 1.0833 x + 0.8455 x²) up to π/2.
    """
    return flow.heat_flux / (wall_over_superheated_mist(flow) - flow.sat.temperature)


def wall_over_superheated_mist(flow: Flow) -> Array:
    """Groeneveld and Delorme's wall temperature. It holds beyond an equilibrium quality of 1 too, as droplets last."""
    fluid, sat, x, diameter = flow.fluid, flow.sat, flow.quality, flow.diameter
    equilibrium = np.where(sat.quality > 1, sat.quality, x)
    heating = flow.heat_flux * diameter * sat.vapour_heat_capacity / (sat.vapour_conductivity * sat.latent_heat)
    angle = 0.13864 * flow.vapour_prandtl**0.2031 * _homogeneous_reynolds(flow) ** 0.20006 * heating**-0.09232
    angle = clip(angle * (1.3072 - 1.0833 * equilibrium + 0.8455 * equilibrium**2), 0.0, np.pi / 2)
    void = x * flow.homogeneous_density / sat.vapour_density
    latent_heats = np.maximum(equilibrium, 1) + np.exp(-np.tan(angle) - (3 * void) ** -4)
    pressure = np.broadcast_to(sat.pressure, latent_heats.shape)
    vapour = fluid.single_phase(pressure, sat.bubble_enthalpy + latent_heats * sat.latent_heat, True)
    actual = equilibrium / latent_heats
    mass_flux = (
        flow.passage.swirl_factor * flow.mass_flux * (actual + (1 - actual) * vapour.density / sat.liquid_density)
    )

    def wall_above_vapour(guess: Array, _: object) -> Array:
        film = fluid.single_phase(pressure, fluid.enthalpy(pressure, vapour.temperature + guess / 2, True), True)
        prandtl = film.heat_capacity * film.viscosity / film.conductivity
        nusselt = 0.008348 * _fin_factor(flow) * (mass_flux * diameter / film.viscosity) ** 0.8774 * prandtl**0.6112
        return flow.heat_flux * diameter / (nusselt * film.conductivity)

    return vapour.temperature + fixed_point(wall_above_vapour, wall_above_vapour(np.zeros(()), None))
