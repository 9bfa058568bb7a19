"""A batch of solved designs, as the checks see it. Every array has the designs along its first axis."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Index, Record, clip
from evapsim.case.schema import Case
from evapsim.comparison import Comparison
from evapsim.correlations.flow import Flow
from evapsim.correlations.two_phase import boiling_htc, dryout_limits, friction_gradient
from evapsim.gains import gain_of
from evapsim.inserts import Insert
from evapsim.properties import Fluid
from evapsim.solver.designs import Designs
from evapsim.solver.heating import Heating
from evapsim.solver.local import Site, phase_of
from evapsim.solver.problem import FLOW, LENGTH, PRESSURE, Problem
from evapsim.solver.rating import Requirement
from evapsim.solver.sources import Flux

# Where along its boiling stretch a tube is set against the plain one.
_STATIONS = np.array([1, 3, 5, 7]) / 8
_NODES_WITHOUT_A_PROFILE = 50
# Those from which a tube can be solved again.
_TOTALS = (
    "length",
    "duty",
    "mass_flux",
    "inlet_pressure",
    "inlet_enthalpy",
    "outlet_pressure",
    "suction_volume_flow",
    "compressor_speed",
)


@dataclass(frozen=True)
class SolvedDesigns:
    problem: Problem
    comparison: Comparison
    variables: Record
    """Those of a result, and the solver's that only checks read."""
    refusals: dict[int, str]
    """By status, why designs could not be built."""
    target: Requirement | None = None
    further: frozenset[str] = frozenset()
    """The variables that come from solving the tubes again: restated, or in other circuits."""

    @cached_property
    def case(self) -> Case:
        return self.problem.stated_case

    @property
    def fluid(self) -> Fluid:
        return self.problem.physics.fluid

    @cached_property
    def tubes(self) -> dict[str, "SolvedTube"]:
        return {name: SolvedTube(name, self) for name in self.problem.physics.inserts}

    @cached_property
    def is_refused(self) -> Array:
        """The designs that could not be built, and so were never marched."""
        unplaced = np.isnan(self.variables.get("failure_position", np.nan))
        return np.asarray((np.isin(self.variables["status"], list(self.refusals)) & unplaced).all(axis=1))

    @cached_property
    def as_stated(self) -> tuple[Heating, Designs]:
        """The plain tube at the pressure that the case gives, which needs no solution."""
        return self.problem.build("plain")

    def adding(self, variables: Record) -> "SolvedDesigns":
        return replace(self, variables=self.variables | variables)

    def take(self, index: Index) -> "SolvedDesigns":
        if len(index) == self.problem.size:
            return self
        variables = {name: values[index] for name, values in self.variables.items()}
        return replace(self, problem=self.problem.take(index), variables=variables)


class AtEqualStates(NamedTuple):
    """A tube over the plain one at a few states of its wet wall. Arrays are (state, design), NaN where it is dry."""

    heat_transfer: Array
    friction: Array

    @property
    def mean_heat_transfer(self) -> Array:
        return np.nansum(self.heat_transfer, axis=0) / np.isfinite(self.heat_transfer).sum(axis=0)

    @property
    def mean_friction(self) -> Array:
        return np.nansum(self.friction, axis=0) / np.isfinite(self.friction).sum(axis=0)


@dataclass(frozen=True)
class SolvedTube:
    """One kind of tube in each design, at the pressure, flow and length that were found for it."""

    name: str
    solved: SolvedDesigns

    def __getitem__(self, name: str) -> Array:
        return self.solved.variables[name][:, list(self.solved.tubes).index(self.name)]

    def __contains__(self, name: str) -> bool:
        return name in self.solved.variables

    def compared(self, total: str) -> Array:
        """As the verdict compares it."""
        return self[f"compared_{total}" if f"compared_{total}" in self else total]

    def gain(self, name: str) -> Array:
        return self.solved.variables[gain_of(self.name, name)]

    @property
    def totals(self) -> Record:
        return {name: self[name] for name in _TOTALS if name in self}

    @property
    def end_pressure(self) -> Array:
        """Where the tube itself ends."""
        if "outlet_loss" in self:
            return self["outlet_pressure"] + self["outlet_loss"]
        return self["outlet_pressure"]

    @property
    def insert(self) -> Insert:
        return self.solved.problem.physics.inserts[self.name]

    @property
    def plain(self) -> "SolvedTube":
        return self.solved.tubes["plain"]

    @property
    def heating(self) -> Heating:
        return self._built[0]

    @property
    def designs(self) -> Designs:
        return self._built[1]

    @cached_property
    def _built(self) -> tuple[Heating, Designs]:
        names = {PRESSURE: "inlet_pressure", FLOW: "mass_flux", LENGTH: "length"}
        found = {key: self[name] for key, name in names.items() if name in self and np.isfinite(self[name]).all()}
        return self.solved.problem.with_columns(found).build(self.name)

    @property
    def mean_heat_flux(self) -> Array:
        return self["duty"] / (self.designs.circuits * self.designs.perimeter * self.designs.length)

    @cached_property
    def boiling(self) -> Flow:
        """A few states beside the insert, at the mean pressure and heat flux. Totals give them, so a sweep has them."""
        designs, rise = self.designs, self["outlet_quality"] - self["inlet_quality"]
        first, last = (
            clip(self["inlet_quality"] + rise * np.minimum(end / designs.length, 1), 0.0, 1.0)
            for end in (designs.insert_start, designs.insert_end)
        )
        design = np.tile(np.arange(designs.size), len(_STATIONS))
        pressure = (self["inlet_pressure"] + self.end_pressure) / 2
        sat = self.solved.fluid.saturated(pressure[design], (first + np.outer(_STATIONS, last - first)).ravel())
        each = designs.take(design)
        return Flow.of(self.solved.fluid, sat, each.passage, self.mean_heat_flux[design], each.parameters)

    @cached_property
    def at_equal_states(self) -> AtEqualStates:
        own, plain, flow = self.insert, self.plain.insert, self.boiling
        is_wet = (flow.sat.quality > 1e-6) & (flow.quality < np.minimum(dryout_limits(flow).start, 1 - 1e-6))
        ratios = (
            boiling_htc(own.heat_transfer, flow) / boiling_htc(plain.heat_transfer, flow.without_tape),
            friction_gradient(own.friction, flow) / friction_gradient(plain.friction, flow.without_tape),
        )
        return AtEqualStates(*(np.where(is_wet, each, np.nan).reshape(len(_STATIONS), -1) for each in ratios))

    def site(self) -> Site:
        """Of one design: the nodes of its profile, or without one a straight line from its inlet to its outlet."""
        designs = self.designs
        if "pressure" in self:
            pressure, enthalpy, heat_flux = (self[name][0] for name in ("pressure", "enthalpy", "heat_flux"))
        else:
            along = np.linspace(0, 1, _NODES_WITHOUT_A_PROFILE)
            pressure = self["inlet_pressure"] + along * (self.end_pressure - self["inlet_pressure"])
            enthalpy = self["inlet_enthalpy"] + along * self["duty"] / self["mass_flow"]
            heat_flux = np.full_like(along, self.mean_heat_flux.item())
        z = np.linspace(0, 1, len(pressure)) * designs.length
        has_insert = (z >= designs.insert_start) & (z <= designs.insert_end)
        phase = phase_of(self.solved.fluid.two_phase(pressure, enthalpy).quality)
        each = designs.take(np.zeros(len(z), np.intp))
        return Site(each, pressure, enthalpy, phase, has_insert, Flux(heat_flux), heat_flux)
