"""All that follows from the state at one place: heat flux, coefficient, friction, void and entropy."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from evapsim.arrays import Array, Batch, Index, Mask, clip, merge, pick
from evapsim.correlations.flow import LOWEST_HEAT_FLUX, Flow, Passage, SinglePhaseFlow
from evapsim.correlations.plain.boiling import subcooled_boiling
from evapsim.correlations.registry import find
from evapsim.correlations.supporting.bends import paliwoda
from evapsim.correlations.supporting.void_fraction import baroczy
from evapsim.inserts import Insert
from evapsim.properties import Fluid
from evapsim.roots import fixed_point
from evapsim.solver.designs import Designs
from evapsim.solver.mixed import MOST_MIXED, Mixed
from evapsim.solver.physics import Physics
from evapsim.solver.sources import Drive, Flux
from evapsim.solver.status import Phase, Regime, Status, two_phase_regime

# The momentum balance is singular where the compressibility reaches 1.
CHOKING_COMPRESSIBILITY = 0.98
FLUX_ERROR = 1e-6
_PRESSURE_PROBE = 1e-4


@dataclass
class Site(Batch):
    """What is known at a place. The phase is given, so that it changes only where the march says so."""

    designs: Designs
    pressure: Array
    enthalpy: Array
    phase: Array
    has_insert: Mask
    source: Flux | Drive
    htc_guess: Array
    """The coefficient just upstream, which picks the solution where there are two."""

    @property
    def kinds(self) -> Index:
        """The kind of tube at each place, as in `Designs.kinds`."""
        return np.where(self.has_insert, self.designs.kinds.own, self.designs.kinds.bare)

    def groups(self) -> Iterator[tuple[Index | slice, "Site"]]:
        """The places that share a phase and a kind of tube."""
        return self.split_by(self.phase + 3 * self.kinds)

    def split_by(self, labels: Index) -> Iterator[tuple[Index | slice, "Site"]]:
        present = np.bincount(labels).nonzero()[0]
        if len(present) == 1:
            yield slice(None), self
            return
        for label in present:
            index = (labels == label).nonzero()[0]
            yield index, self.take(index)

    def insert_and_flow(self, physics: Physics) -> tuple[Insert, Flow]:
        """Of one group. In single phase the flow is the saturated one at its pressure."""
        insert = self.designs.kinds.inserts[self.kinds[0]]
        return insert, self.flow_beside(insert, physics.fluid)

    def flow_beside(self, insert: Insert, fluid: Fluid) -> Flow:
        heat_flux = self.source.heat_flux if isinstance(self.source, Flux) else self.htc_guess
        sat = fluid.two_phase(self.pressure, self.enthalpy)
        return Flow.of(fluid, sat, self.designs.passages[insert.name], heat_flux, self.designs.parameters)

    def single_phase_flow(self, saturated: Flow) -> SinglePhaseFlow:
        state = saturated.fluid.single_phase(self.pressure, self.enthalpy, bool(self.phase[0] == Phase.VAPOUR))
        return SinglePhaseFlow(passage=saturated.passage, state=state)

    def through_fouling(self, htc: Array) -> Array:
        return htc / (1 + htc * self.designs.fouling)


@dataclass
class Local(Batch):
    quality: Array
    temperature: Array
    heat_flux: Array
    htc: Array
    friction_gradient: Array
    void_fraction: Array
    density: Array
    homogeneous_density: Array
    momentum_flux: Array
    compressibility: Array
    """−∂(momentum flux)/∂p: the square of a Mach number."""
    dryout_start: Array
    dryout_end: Array
    open_share: Array
    """Of the empty tube's cross-section."""
    wall_temperature: Array
    """Of the metal, under any inner fouling."""
    status: Array
    to_lowest_density: Array | float = 0.0
    to_highest_density: Array | float = 0.0
    """What Steiner's and Baroczy's void fractions would add to `density`."""
    bend_gradient: Array | float = 0.0
    source_temperature: Array | float = np.nan
    outer_wall_rise: Array | float = 0.0
    latent_flux: Array | float = 0.0
    outer_entropy: Array | float = 0.0
    """Generated on each square metre between the medium and the wetted surface."""
    stiffness: Array | float = 0.0
    """Transfer units for each metre of tube."""

    def entropy_generation(self, passage: Passage) -> Array:
        return entropy_generation(
            passage, self.temperature, self.homogeneous_density, self.heat_flux, self.htc, self.friction_gradient
        )

    def regime(self, phase: Array) -> Array:
        two_phase = two_phase_regime(self.quality, self.dryout_start, self.dryout_end)
        return np.choose(phase, [Regime.LIQUID, two_phase, Regime.VAPOUR])


def entropy_generation(
    passage: Passage, temperature: Array, homogeneous_density: Array, heat_flux: Array, htc: Array, gradient: Array
) -> Array:
    """Per metre, by heat transfer from the wetted surface and by friction."""
    superheat = heat_flux / htc
    heat = heat_flux * superheat / (temperature + superheat)
    friction = passage.mass_flux * passage.diameter / 4 * gradient / homogeneous_density
    return np.pi * passage.diameter * (heat + friction) / temperature


def phase_of(quality: Array) -> Array:
    """Saturated liquid boils, and saturated vapour is vapour, whichever way rounding falls."""
    return (quality > -1e-11).astype(np.int8) + (quality > 1 - 1e-11)


def evaluate(physics: Physics, site: Site, error: float = FLUX_ERROR) -> Local:
    """Floating-point errors become statuses, so call it with numpy's warnings off. `error` is that of the flux."""
    groups = site.groups() if len(site.phase) > MOST_MIXED else site.split_by(site.phase)
    parts = [(index, _evaluate_one_phase(physics, group, error)) for index, group in groups]
    return parts[0][1] if len(parts) == 1 else merge(parts, len(site.phase))


def _evaluate_one_phase(physics: Physics, site: Site, error: float) -> Local:
    fluid, designs, source = physics.fluid, site.designs, site.source
    tubes = Mixed(designs, site.kinds)
    flow = site.flow_beside(tubes.first, fluid)
    is_two_phase = site.phase[0] == Phase.TWO_PHASE
    fields = _two_phase(physics, tubes, site, flow, error) if is_two_phase else _single_phase(tubes, site, flow, error)

    htc, heat_flux, temperature = fields["htc"], fields["heat_flux"], fields["temperature"]
    warming, in_table = fields.pop("warming"), fields.pop("in_table")
    surface = temperature + heat_flux / htc
    unstable: Any = False
    if isinstance(source, Drive):
        inner = site.through_fouling(htc)
        per_watt = warming / designs.mass_flow + source.cooling
        fields["source_temperature"] = source.temperature
        fields["outer_wall_rise"] = heat_flux * source.wall_resistance
        fields["latent_flux"] = source.latent_flux(temperature, inner)
        fields["outer_entropy"] = heat_flux / surface - heat_flux / source.mean_temperature(heat_flux)
        responds = source.temperature - temperature > source.least_difference
        fields["stiffness"] = designs.perimeter * source.conductance(inner) * per_watt * responds
        # A flux that has died out, or run away, under a real temperature difference.
        unstable = ~(htc < 1e9) | ((heat_flux < LOWEST_HEAT_FLUX) & (htc < 1.0) & is_two_phase)

    friction = fields["friction_gradient"]
    status = np.zeros(len(site.pressure), np.int8)
    # Later entries win: they are the causes of the earlier ones.
    for failed, code in (
        (
            ~((np.minimum(htc, friction) > 0) & (htc + friction + fields["momentum_flux"] < np.inf)),
            Status.MODEL_FAILURE,
        ),
        (unstable, Status.NO_STABLE_FLUX),
        (~(in_table & (site.pressure <= fluid.max_pressure)), Status.PROPERTY_LIMIT),
        (fields["compressibility"] >= CHOKING_COMPRESSIBILITY, Status.CHOKED),
        (site.pressure < fluid.min_pressure, Status.PRESSURE_COLLAPSE),
    ):
        status[failed] = int(code)
    return Local(
        quality=flow.sat.quality,
        open_share=1 / tubes.blockage,
        wall_temperature=surface + heat_flux * designs.fouling,
        status=status,
        **fields,
    )


def _two_phase(physics: Physics, tubes: Mixed, site: Site, flow: Flow, error: float) -> dict[str, Any]:
    sat = flow.sat
    if isinstance(site.source, Flux):
        heat_flux, htc = site.source.heat_flux, tubes.htc(flow)
    else:
        heat_flux, htc = _solve_flux(site, flow, sat.temperature, lambda at, _: tubes.htc(at), error, tubes.are_alike)
        flow = flow.at_heat_flux(heat_flux)
    limits, density_gap = tubes.dryout_limits(flow), sat.liquid_density - sat.vapour_density

    void, momentum = _void_and_momentum(physics, tubes, flow)
    lower = physics.fluid.two_phase(site.pressure * (1 - _PRESSURE_PROBE), site.enthalpy)
    expanded = _void_and_momentum(physics, tubes, Flow.of(flow.fluid, lower, flow.passage, heat_flux, flow.parameters))[
        1
    ]
    return {
        "temperature": sat.temperature,
        "heat_flux": heat_flux,
        "htc": htc,
        "friction_gradient": tubes.friction_gradient(flow),
        "bend_gradient": _bend_gradient(site.designs, flow),
        "void_fraction": void * (sat.quality > 0),
        "density": sat.liquid_density - void * density_gap,
        "to_lowest_density": (void - tubes.void_fraction(find("void_fraction", "steiner"), flow)) * density_gap,
        "to_highest_density": (void - baroczy(flow)) * density_gap,
        "homogeneous_density": flow.homogeneous_density,
        "momentum_flux": momentum,
        "compressibility": (expanded - momentum) / (_PRESSURE_PROBE * site.pressure),
        "dryout_start": limits.start,
        "dryout_end": limits.end,
        "warming": sat.glide_slope,
        "in_table": True,
    }


def _void_and_momentum(physics: Physics, tubes: Mixed, flow: Flow) -> tuple[Array, Array]:
    sat, x = flow.sat, flow.quality
    void = clip(tubes.void_fraction(physics.void_fraction, flow), 1e-15, 1 - 1e-15)
    volume = x**2 / (sat.vapour_density * void) + (1 - x) ** 2 / (sat.liquid_density * (1 - void))
    return void, (tubes.blockage * flow.mass_flux) ** 2 * volume


def _single_phase(tubes: Mixed, site: Site, saturated: Flow, error: float) -> dict[str, Any]:
    is_vapour = bool(site.phase[0] == Phase.VAPOUR)
    flow = site.single_phase_flow(saturated)
    state, source = flow.state, site.source
    convective, friction = tubes.single_phase(flow)

    boils = not is_vapour and saturated.parameters.subcooled_boiling
    subcooling = np.maximum(saturated.sat.bubble_temperature - state.temperature, 0) if boils else np.zeros(())
    if isinstance(source, Flux):
        heat_flux = source.heat_flux
        htc = subcooled_boiling(saturated, convective, subcooling) if boils else convective
    elif boils:
        heat_flux, htc = _solve_flux(
            site,
            saturated,
            state.temperature,
            lambda at, index: subcooled_boiling(at, convective[index], subcooling[index]),
            error,
        )
    else:
        heat_flux, htc = source.heat_flux(state.temperature, site.through_fouling(convective)), convective

    inertia = (tubes.blockage * flow.mass_flux) ** 2
    compressibility: Any = 0.0
    if is_vapour:
        lower = saturated.fluid.single_phase(site.pressure * (1 - _PRESSURE_PROBE), site.enthalpy, True)
        compressibility = inertia * (1 / lower.density - 1 / state.density) / (_PRESSURE_PROBE * site.pressure)
    return {
        "temperature": state.temperature,
        "heat_flux": heat_flux,
        "htc": htc,
        "friction_gradient": friction,
        "bend_gradient": _bend_gradient(site.designs, flow),
        "void_fraction": float(is_vapour),
        "density": state.density,
        "homogeneous_density": state.density,
        "momentum_flux": inertia / state.density,
        "compressibility": compressibility,
        "dryout_start": np.inf,
        "dryout_end": np.inf,
        "warming": 1 / state.heat_capacity,
        "in_table": state.in_table,
    }


def _bend_gradient(designs: Designs, flow: Flow | SinglePhaseFlow) -> Array | float:
    """The return bends' losses, spread evenly along the circuit."""
    return 0.0 if designs.bend_radius is None else designs.bends / designs.length * paliwoda(flow, designs.bend_radius)


def _solve_flux(
    site: Site, flow: Flow, temperature: Array, htc_of: Callable[[Flow, Any], Array], error: float, can_cut: bool = True
) -> tuple[Array, Array]:
    """The flux and the coefficient that agree with each other and with the driving temperature.

    With `can_cut`, `htc_of` may be asked about some of the places only.
    """
    drive = site.source
    assert isinstance(drive, Drive)

    def update(htc: Array, unsolved: Mask) -> Array:
        heat_flux = drive.heat_flux(temperature, site.through_fouling(htc))
        if not can_cut or len(unsolved) < 200 or 3 * np.count_nonzero(unsolved) > len(unsolved):
            return htc_of(flow.at_heat_flux(heat_flux), slice(None))
        index = np.flatnonzero(unsolved)
        updated = htc.copy()
        updated[index] = htc_of(flow.take(index).at_heat_flux(pick(heat_flux, index)), index)
        return updated

    htc = fixed_point(update, site.htc_guess, error=error)
    return drive.heat_flux(temperature, site.through_fouling(htc)), htc
