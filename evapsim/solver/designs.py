"""A batch of tubes with their inlet states, made from a case whose numbers may be arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Batch, Index, Mask, number
from evapsim.case.schema import Case
from evapsim.correlations.flow import Parameters, Passage, bore_area
from evapsim.inserts import Insert
from evapsim.properties import Fluid
from evapsim.solver.inlet import given_pressure, inlet_enthalpy

_USUAL_MASS_FLUX = 200.0


class CircuitLayout(NamedTuple):
    """How a heating strings the tubes into equal circuits."""

    length: Array
    circuits: Array = number(1)
    bends: Array = number(0)
    """Return bends in one circuit."""
    bend_radius: Array | None = None


@dataclass(frozen=True)
class TubeKinds(Batch):
    """Which kind of tube each design of a batch is, as places in `inserts`."""

    inserts: tuple[Insert, ...]
    """The plain tubes come last."""
    own: Index
    bare: Index
    """The plain tube that it is where its insert is not."""

    @classmethod
    def of(cls, tubes: Sequence[tuple[Insert, Insert]], each: int | Sequence[int]) -> "TubeKinds":
        """`each` designs of every tube in turn, or a count for each. A tube is an insert and its plain tube."""
        inserts: list[Insert] = []
        for insert in sorted((insert for tube in tubes for insert in tube), key=lambda one: one.name == "plain"):
            if insert not in inserts:
                inserts.append(insert)
        own, bare = np.repeat([[inserts.index(insert) for insert in tube] for tube in tubes], each, axis=0).T
        return cls(tuple(inserts), own, bare)

    def is_named(self, name: str) -> Mask:
        return np.array([insert.name == name for insert in self.inserts])[self.own]


@dataclass(frozen=True)
class Designs(Batch):
    """Each design is one refrigerant circuit; finned rows have several alike."""

    kinds: TubeKinds
    passages: dict[str, Passage]
    """By the name of the tube."""
    insert_start: Array
    insert_end: Array
    length: Array
    circuits: Array
    bends: Array
    bend_radius: Array | None
    fouling: Array
    inlet_pressure: Array
    inlet_enthalpy: Array
    parameters: Parameters

    @classmethod
    def of(cls, case: Case, fluid: Fluid, kinds: TubeKinds, layout: CircuitLayout) -> "Designs":
        """A pressure or a flow that is still to be found gets a usual value, for checks and first guesses."""
        tube = case.tube
        diameter, mass_flux = number(tube.inner_diameter), case.inlet.mass_flux
        if mass_flux is None and case.inlet.mass_flow is not None:
            mass_flux = case.inlet.mass_flow / (layout.circuits * bore_area(diameter))
        bore = Passage(
            diameter=diameter,
            mass_flux=number(_USUAL_MASS_FLUX if mass_flux is None else mass_flux),
            inclination=number(tube.inclination),
            roughness=number(tube.roughness),
        )
        pressure = np.broadcast_to(given_pressure(case, fluid), len(kinds.own))
        plain_models = tuple(kinds.inserts[-1].roles.values())
        by_name = {insert.name: insert for insert in kinds.inserts}
        start, end = kinds.inserts[0].span(case)
        for name, insert in list(by_name.items())[1:]:
            if (is_it := kinds.is_named(name)).any():
                start, end = (np.where(is_it, *ends) for ends in zip(insert.span(case), (start, end), strict=True))
        return cls(
            kinds,
            {name: insert.passage(case, bore) for name, insert in by_name.items()},
            start,
            end,
            **layout._asdict(),
            fouling=number(tube.inner_fouling),
            inlet_pressure=pressure,
            inlet_enthalpy=inlet_enthalpy(case, fluid, pressure),
            parameters=Parameters(case.models, plain_models=plain_models, wall_conductivity=tube.wall_conductivity),
        )

    @property
    def size(self) -> int:
        return len(self.inlet_pressure)

    @property
    def insert(self) -> Insert:
        """The first of its kinds of tube."""
        return self.kinds.inserts[0]

    @property
    def passage(self) -> Passage:
        """That of the first insert. All tubes have its bore, flow and slope."""
        return self.passages[self.insert.name]

    @cached_property
    def area(self) -> Array:
        return bore_area(self.passage.diameter)

    @cached_property
    def perimeter(self) -> Array:
        return np.pi * self.passage.diameter

    @cached_property
    def mass_flow(self) -> Array:
        return self.passage.mass_flux * self.area

    def duty(self, enthalpy: Array) -> Array:
        """The heat that all circuits have taken up when their refrigerant has this enthalpy."""
        return self.circuits * self.mass_flow * (enthalpy - self.inlet_enthalpy)

    def has_insert_after(self, z: Array) -> Mask:
        return (z >= self.insert_start) & (z < self.insert_end)

    def next_stop(self, z: Array) -> Array:
        """The next end of the insert or of the tube."""
        insert_end = np.where(z < self.insert_end, self.insert_end, np.inf)
        return np.minimum(np.where(z < self.insert_start, self.insert_start, insert_end), self.length)
