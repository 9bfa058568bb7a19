"""Liquid or vapour alone, in a plain tube and beside a tape."""

from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, clip
from evapsim.correlations.flow import Passage, SinglePhaseFlow
from evapsim.correlations.memory import remembered
from evapsim.correlations.ranges import Fitted
from evapsim.correlations.registry import register

LAMINAR_NUSSELT = 48 / 11


class Transfer(NamedTuple):
    htc: Array
    friction_gradient: Array


def blend(position: Array, start: Array | float, end: Array | float, first: Array, second: Array) -> Array:
    """`first` up to `start`, `second` from `end`, and linear between."""
    return first + clip((position - start) / (end - start), 0.0, 1.0) * (second - first)


def dittus_boelter(reynolds: Array, prandtl: Array) -> Array:
    """Nu = 0.023 Re^0.8 Pr^0.4."""
    return 0.023 * reynolds**0.8 * prandtl**0.4


def darcy_factor(reynolds: Array, relative_roughness: Array | float) -> Array:
    """64/Re to Re = 2000 and Colebrook's equation from 3000, by one pass over Haaland's estimate."""
    turbulent = np.maximum(reynolds, 2000.0)
    haaland = -1.8 * np.log10((relative_roughness / 3.7) ** 1.11 + 6.9 / turbulent)
    colebrook = -2 * np.log10(relative_roughness / 3.7 + 2.51 * haaland / turbulent)
    return blend(reynolds, 2000.0, 3000.0, 64 / reynolds, 1 / colebrook**2)


def plain_gradient(passage: Passage, density: Array, viscosity: Array, share: Array | float = 1.0) -> Array:
    """The frictional gradient of a `share` of the flow alone in a plain tube."""
    mass_flux = passage.mass_flux * share
    factor = darcy_factor(mass_flux * passage.diameter / viscosity, passage.roughness / passage.diameter)
    return darcy_gradient(factor, mass_flux, passage.diameter, density)


def darcy_gradient(factor: Array, mass_flux: Array, diameter: Array, density: Array) -> Array:
    return factor * (mass_flux**2 / (2 * diameter)) / density


def gnielinski_nusselt(reynolds: Array, prandtl: Array, laminar: Array | float, factor: Array | float = 1.0) -> Array:
    """`laminar` to Re = 2300, `factor` times Gnielinski's equation from 4000, and linear between."""
    turbulent = np.maximum(reynolds, 4000.0)
    eighth = (0.79 * np.log(turbulent) - 1.64) ** -2 / 8
    nusselt = eighth * (turbulent - 1000) * prandtl / (1 + 12.7 * np.sqrt(eighth) * (prandtl ** (2 / 3) - 1))
    return blend(reynolds, 2300.0, 4000.0, np.asarray(laminar), factor * nusselt)


@remembered
def tape_enhancement(passage: Passage) -> Array:
    """E: Manglik and Bergles' turbulent Nu over the plain tube's."""
    narrowing = passage.blockage**0.8 * (passage.diameter / passage.hydraulic_diameter) ** 0.2
    return narrowing * (1 + 0.769 / passage.twist_ratio)


def turbulent_tape_nusselt(passage: Passage, reynolds: Array, prandtl: Array) -> Array:
    """Manglik and Bergles' turbulent Nu, on the empty tube."""
    return dittus_boelter(reynolds, prandtl) * tape_enhancement(passage)


class _TapeFriction(NamedTuple):
    laminar: Array
    """f Re without the secondary flow."""
    turbulent: Array
    """f Re^0.25."""


@remembered
def _tape_friction(passage: Passage) -> _TapeFriction:
    narrowing = passage.diameter / passage.hydraulic_diameter
    return _TapeFriction(
        15.767 * narrowing**2 * passage.blockage * passage.swirl_factor**2,
        0.0791 * passage.blockage**1.75 * narrowing**1.25 * (1 + 2.752 / passage.twist_ratio**1.29),
    )


def tape_gradient(passage: Passage, reynolds: Array, density: Array) -> Array:
    """Manglik and Bergles' frictional gradient of the whole flow as one phase."""
    constants = _tape_friction(passage)
    laminar = constants.laminar / reynolds * (1 + 1e-6 * passage.swirl_number(reynolds) ** 2.55) ** (1 / 6)
    turbulent = constants.turbulent / np.sqrt(np.sqrt(reynolds))
    fanning = turbulent * (1 + (laminar / turbulent) ** 10) ** 0.1
    return darcy_gradient(4 * fanning, passage.mass_flux, passage.diameter, density)


@register(
    "supporting",
    source="Gnielinski (1976), with friction after Colebrook, checked with its range against the ht library and "
    "the fluids library",
    fitted=Fitted(reynolds=(0, 5e6), prandtl=(0.5, 2000)),
    readings=["Fully developed: Nu = 4.36 up to Re = 2300, then linear in Re to Gnielinski's value at 4000."],
)
def gnielinski(flow: SinglePhaseFlow) -> Transfer:
    """Single phase in a plain tube: Nu = (f/8)(Re − 1000) Pr / (1 + 12.7 √(f/8) (Pr^⅔ − 1))."""
    nusselt = gnielinski_nusselt(flow.reynolds, flow.prandtl, LAMINAR_NUSSELT)
    gradient = plain_gradient(flow.passage, flow.state.density, flow.state.viscosity)
    return Transfer(nusselt * flow.state.conductivity / flow.diameter, gradient)


@register(
    "supporting",
    source="Manglik and Bergles (1993); its constants checked against public programs",
    fitted=Fitted(twist_ratio=(2.5, np.inf), unknown=["reynolds", "prandtl"]),
    readings=[
        "Fully developed, without buoyancy or a wall-viscosity correction.",
        "Recalled: laminar below Sw = 1400, turbulent above Re = 10⁴, linear in Re between; and the least twist ratio.",
        "No source that we opened confirms that hand-over; one program blends from Re = 2000 to 5000 instead.",
        "For a tape so loose that Sw = 1400 lies above Re = 5000, the blend starts at 5000, so that it has no jump.",
    ],
)
def manglik_bergles(flow: SinglePhaseFlow) -> Transfer:
    """Single phase with a tape: Nu = 0.023 Re^0.8 Pr^0.4 φ^0.8 (d/Dh)^0.2 (1 + 0.769/y) when turbulent,
    4.612 [1 + 6.413e-9 (Sw Pr^0.391)^3.835]^0.2 when laminar; f = (f_lam^10 + f_turb^10)^0.1.
    """
    passage, reynolds, prandtl = flow.passage, flow.reynolds, flow.prandtl
    swirl = passage.swirl_number(reynolds)
    laminar_end = np.minimum(1400 * reynolds / swirl, 5000.0)
    laminar_swirl = passage.swirl_number(np.minimum(reynolds, laminar_end))
    laminar = 4.612 * (1 + 6.413e-9 * (laminar_swirl * prandtl**0.391) ** 3.835) ** 0.2
    turbulent = turbulent_tape_nusselt(passage, np.maximum(reynolds, 1e4), prandtl)
    nusselt = blend(reynolds, laminar_end, 1e4, laminar, turbulent)
    gradient = tape_gradient(passage, reynolds, flow.state.density)
    return Transfer(nusselt * flow.state.conductivity / flow.diameter, gradient)


@register(
    "supporting",
    source="Gnielinski (1976) with the factor of Petukhov and Roizen (1964), and the laminar value of the VDI Heat "
    "Atlas; both checked against texts that quote them. The range is recalled",
    fitted=Fitted(reynolds=(0, 1e6), prandtl=(0.6, 1000)),
    readings=["Fully developed, on the hydraulic diameter, with the outer wall insulated."],
)
def annulus(reynolds: Array, prandtl: Array, diameter_ratio: Array) -> Array:
    """The inner wall of an annulus, a = inner/outer diameter: Nu = 0.86 a^−0.16 Nu_tube; laminar 3.66 + 1.2 a^−0.8."""
    return gnielinski_nusselt(reynolds, prandtl, 3.66 + 1.2 * diameter_ratio**-0.8, 0.86 * diameter_ratio**-0.16)
