"""The local state that a correlation is given, with the groups that several of them use."""

from dataclasses import dataclass, replace
from typing import Any, Protocol, Self

import numpy as np

from evapsim.arrays import Array, Batch, Index, Mask, assembled, clip, pick
from evapsim.case.models import Models
from evapsim.correlations.memory import FLUX_ORIGIN, QUALITY_ORIGIN, at_any_flux, at_any_quality, cached
from evapsim.properties import Fluid, SinglePhase, TwoPhase

GRAVITY = 9.80665
# Several correlations are singular at exactly x = 0, x = 1 or q = 0, so they see these limits instead.
QUALITY_GUARD = 1e-9
LOWEST_HEAT_FLUX = 1.0

# Of the bore: the thickest tape and the roughest wall that are taken.
THICKEST_TAPE, ROUGHEST_WALL = 0.5, 0.1

_NO_TWIST: Any = np.float64(np.inf)
_ZERO: Any = np.float64(0)


def bore_area(diameter: Array) -> Array:
    return np.pi / 4 * diameter**2


class Parameters(Batch):
    """The keys of a case's [models] table as attributes; a number may be an array over designs.

    Three are no keys of that table. `band` runs from −1 for a poor insert to +1 for a good one.
    `plain_models` are the boiling and friction models that bound it, and `wall_conductivity` is the tube's.
    """

    def __init__(self, models: Models | None = None, **changes: Any) -> None:
        vars(self).update(
            {"band": 0.0, "plain_models": (), "wall_conductivity": None} | vars(models or Models()) | changes
        )

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"[models] has no key {name!r}")


class Fins(Protocol):
    """What stands on the inner wall of a tube without a tape, such as fins or a wire. It is a `Batch`."""

    @property
    def blockage(self) -> Array: ...

    @property
    def hydraulic_diameter(self) -> Array: ...

    def single_phase_gain(self, reynolds: Array, prandtl: Array) -> Array:
        """Over a plain tube's coefficient. A dry wall gains as much."""


@dataclass(frozen=True, kw_only=True)
class Passage(Batch):
    """A tube's cross-section and what flows through it. Without a tape, the twist ratio is infinite."""

    diameter: Array
    mass_flux: Array
    """On the empty tube."""
    twist_ratio: Array = _NO_TWIST
    tape_thickness: Array = _ZERO
    inclination: Array = _ZERO
    roughness: Array = _ZERO
    fins: Fins | None = None
    """The diameter is then that of their root circle."""

    @cached
    def blockage(self) -> Array:
        """φ: the empty tube's area over the open area."""
        if self.fins is not None:
            return self.fins.blockage
        return 1 / (1 - 4 / np.pi * self.tape_thickness / self.diameter)

    @cached
    def hydraulic_diameter(self) -> Array:
        """Dh of the half tube beside a tape, or of a tube with fins."""
        if self.fins is not None:
            return self.fins.hydraulic_diameter
        thickness_ratio = self.tape_thickness / self.diameter
        return self.diameter * (np.pi - 4 * thickness_ratio) / (np.pi + 2 - 2 * thickness_ratio)

    @cached
    def swirl_factor(self) -> Array:
        """α: the swirling velocity at the wall over the axial one (Lopina and Bergles)."""
        return np.sqrt(1 + (np.pi / 2 / self.twist_ratio) ** 2)

    @cached
    def is_horizontal(self) -> Mask:
        """Whether the liquid can settle: up to 45° either way counts as horizontal."""
        return np.abs(self.inclination) <= np.pi / 4 + 1e-9

    @cached
    def _swirl_per_reynolds(self) -> Array:
        return self.swirl_factor * self.blockage / np.sqrt(self.twist_ratio)

    def swirl_number(self, reynolds: Array) -> Array:
        """Sw = α φ Re / √y."""
        return self._swirl_per_reynolds * reynolds

    @cached
    def without_tape(self) -> "Passage":
        """The plain tube: without fins too."""
        return replace(self, twist_ratio=_NO_TWIST, tape_thickness=_ZERO, fins=None)

    @cached
    def channel(self) -> "Passage":
        """The plain tube of diameter Dh that carries the mass flux φ G."""
        return replace(self.without_tape, diameter=self.hydraulic_diameter, mass_flux=self.blockage * self.mass_flux)


@dataclass(frozen=True, kw_only=True)
class _InPassage(Batch):
    passage: Passage

    @property
    def diameter(self) -> Array:
        return self.passage.diameter

    @property
    def mass_flux(self) -> Array:
        return self.passage.mass_flux

    @property
    def twist_ratio(self) -> Array:
        return self.passage.twist_ratio

    @property
    def inclination(self) -> Array:
        return self.passage.inclination

    @property
    def fins(self) -> Any:
        assert self.passage.fins is not None, "this model needs a passage with fins"
        return self.passage.fins

    # The fins' dimensions, under the names that fitted ranges know them by.
    fin_count = property(lambda self: self.fins.count)
    fin_height = property(lambda self: self.fins.height)
    apex_angle = property(lambda self: self.fins.apex_angle)
    helix_angle = property(lambda self: self.fins.helix_angle)


@dataclass(frozen=True, kw_only=True)
class Flow(_InPassage):
    """A two-phase state. Every number is SI and may be an array; `sat` holds the saturated properties."""

    fluid: Fluid
    sat: TwoPhase
    quality: Array
    heat_flux: Array
    parameters: Parameters

    @classmethod
    def of(cls, fluid: Fluid, sat: TwoPhase, passage: Passage, heat_flux: Array, parameters: Parameters) -> Self:
        """The flow at the quality of `sat`, kept just clear of the singular points."""
        return cls(
            fluid=fluid,
            sat=sat,
            passage=passage,
            quality=_guarded(sat.quality),
            heat_flux=np.maximum(heat_flux, LOWEST_HEAT_FLUX),
            parameters=parameters,
        )

    def at_quality(self, quality: Array) -> Self:
        return self._with(quality=_guarded(quality), **{QUALITY_ORIGIN: vars(self).get(QUALITY_ORIGIN, self)})

    def at_heat_flux(self, heat_flux: Array) -> Self:
        """The same state, which shares with this one all that is known of it at any flux."""
        return self._at_guarded_flux(np.maximum(heat_flux, LOWEST_HEAT_FLUX))

    def through(self, passage: Passage) -> Self:
        return self._with(passage=passage)

    @property
    def without_tape(self) -> "Flow":
        passage = self.passage
        is_plain = passage.twist_ratio is _NO_TWIST and passage.tape_thickness is _ZERO and passage.fins is None
        return self if is_plain else self._plain

    @cached
    def _plain(self) -> "Flow":
        return _without_tape(self)._at_guarded_flux(self.heat_flux)

    def take(self, index: Index | Mask) -> Self:
        sat = self.fluid.two_phase(pick(self.sat.pressure, index), pick(self.sat.enthalpy, index))
        # The flows that it was made from, or made itself, are left behind.
        kept = {name: pick(value, index) for name, value in vars(self).items() if not isinstance(value, Flow)}
        return assembled(type(self), kept | {"sat": sat})

    def _at_guarded_flux(self, heat_flux: Array) -> Self:
        origins = {origin: self.__dict__.get(origin, self) for origin in (FLUX_ORIGIN, QUALITY_ORIGIN)}
        return self._with(heat_flux=heat_flux, **origins)

    def _with(self, **changes: Any) -> Self:
        """A copy without the cached values."""
        fields = {
            "passage": self.passage,
            "fluid": self.fluid,
            "sat": self.sat,
            "quality": self.quality,
            "heat_flux": self.heat_flux,
            "parameters": self.parameters,
        }
        return assembled(type(self), fields | changes)

    @property
    def saturation_temperature(self) -> Array:
        return self.sat.temperature

    @property
    def wetted_heat_flux(self) -> Array:
        """On the whole perimeter of a tube with fins."""
        return self.heat_flux / self.fins.area_ratio

    @cached
    @at_any_quality
    def reduced_pressure(self) -> Array:
        return self.sat.pressure / self.fluid.critical_pressure

    @cached
    @at_any_quality
    def density_ratio(self) -> Array:
        """Liquid over vapour."""
        return self.sat.liquid_density / self.sat.vapour_density

    @cached
    @at_any_quality
    def viscosity_ratio(self) -> Array:
        """Liquid over vapour."""
        return self.sat.liquid_viscosity / self.sat.vapour_viscosity

    @cached
    @at_any_flux
    def homogeneous_density(self) -> Array:
        return 1 / (self.quality / self.sat.vapour_density + (1 - self.quality) / self.sat.liquid_density)

    @cached
    @at_any_quality
    def reynolds(self) -> Array:
        """Of the whole flow as liquid, on the empty tube."""
        return self.mass_flux * self.diameter / self.sat.liquid_viscosity

    @cached
    @at_any_quality
    def channel_reynolds(self) -> Array:
        """Of the whole flow as liquid, in the channel."""
        channel = self.passage.channel
        return channel.mass_flux * channel.diameter / self.sat.liquid_viscosity

    @cached
    @at_any_quality
    def vapour_reynolds(self) -> Array:
        """Of the whole flow as vapour, on the empty tube."""
        return self.mass_flux * self.diameter / self.sat.vapour_viscosity

    @cached
    @at_any_quality
    def prandtl(self) -> Array:
        """Of the liquid."""
        return self.sat.liquid_heat_capacity * self.sat.liquid_viscosity / self.sat.liquid_conductivity

    @cached
    @at_any_quality
    def vapour_prandtl(self) -> Array:
        return self.sat.vapour_heat_capacity * self.sat.vapour_viscosity / self.sat.vapour_conductivity

    @cached
    @at_any_quality
    def froude(self) -> Array:
        """Of the whole flow as liquid: G² / (ρl² g d)."""
        return (self.mass_flux / self.sat.liquid_density) ** 2 / (GRAVITY * self.diameter)

    @cached
    @at_any_quality
    def weber(self) -> Array:
        """Of the whole flow as liquid: G² d / (ρl σ)."""
        return self.mass_flux**2 * self.diameter / (self.sat.liquid_density * self.sat.surface_tension)

    @cached
    @at_any_flux
    def homogeneous_froude(self) -> Array:
        return (self.mass_flux / self.homogeneous_density) ** 2 / (GRAVITY * self.diameter)

    @cached
    def boiling_number(self) -> Array:
        return self.heat_flux / (self.mass_flux * self.sat.latent_heat)

    @cached
    @at_any_quality
    def buoyancy(self) -> Array:
        """g (ρl − ρg)."""
        return GRAVITY * (self.sat.liquid_density - self.sat.vapour_density)

    @cached
    @at_any_quality
    def capillary_length(self) -> Array:
        return np.sqrt(self.sat.surface_tension / self.buoyancy)

    @cached
    @at_any_flux
    def martinelli(self) -> Array:
        """Xtt, for both phases turbulent."""
        return ((1 - self.quality) / self.quality) ** 0.9 * self.viscosity_ratio**0.1 / np.sqrt(self.density_ratio)

    @property
    def is_horizontal(self) -> Mask:
        return self.passage.is_horizontal


@dataclass(frozen=True, kw_only=True)
class SinglePhaseFlow(_InPassage):
    """Liquid or vapour alone."""

    state: SinglePhase

    @cached
    def reynolds(self) -> Array:
        return self.mass_flux * self.diameter / self.state.viscosity

    @cached
    def prandtl(self) -> Array:
        return self.state.heat_capacity * self.state.viscosity / self.state.conductivity


@at_any_flux
def _without_tape(flow: Flow) -> Flow:
    return flow.through(flow.passage.without_tape)


def _guarded(quality: Array) -> Array:
    return clip(quality, QUALITY_GUARD, 1 - QUALITY_GUARD)
