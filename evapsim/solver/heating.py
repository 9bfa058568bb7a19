"""What the solver and the studies ask of a way of heating. The kinds themselves are in `evapsim.heating`."""

from collections.abc import Iterator, Mapping
from typing import ClassVar, NamedTuple

import numpy as np

from evapsim.arrays import Array, Index, Record, number
from evapsim.case.schema import Case
from evapsim.correlations.registry import Model
from evapsim.everyday_units import Variable
from evapsim.properties import Fluid
from evapsim.solver.designs import Designs, Layout
from evapsim.solver.inlet import enthalpy_at, temperature_at
from evapsim.solver.sources import Supply
from evapsim.solver.status import Fault

USUAL_HTC = 3000.0


class Circuitings(NamedTuple):
    """The other ways of stringing the same tubes that are worth a try."""

    key: str
    nouns: tuple[str, str]
    """What the key counts: one, and several."""
    own: int
    others: list[int]
    flux_ratios: list[float]
    """For each of the others, the mass flux over the case's own, at the same flow."""

    def noun_for(self, count: int) -> str:
        return self.nouns[0] if count == 1 else self.nouns[1]


class Heating:
    """The heating of a batch: numbers in `case` may be arrays.

    Where the heat supply depends on what the tube takes up further on, the heating assumes some duties, as an array
    of (duty, design) in watts. The solver varies them until their `mismatch` vanishes.
    """

    keys: ClassVar[tuple[str, ...]]
    """Of [heating], which choose this kind."""
    medium: ClassVar[str] = "wall"
    """What the texts call it."""
    variables: ClassVar[Mapping[str, Variable]] = {}
    """The totals that `report` adds. Those with a label are on the short screen."""
    row_variables: ClassVar[Mapping[str, Variable]] = {}
    """Those that it adds for each row, named "row_…". Those with a label are in the table of rows."""
    shaping_keys: ClassVar[tuple[str, ...]] = ()
    """Numbers that shape its arrays, so that one batch cannot hold two values of them."""
    table_keys: ClassVar[tuple[str, ...]] = ()
    """Numbers that pick a property table, likewise."""
    freezing_point = -np.inf
    barometer: Array | float = np.nan
    """The pressure around the machine, if the case tells it."""

    def __init__(self, case: Case, fluid: Fluid) -> None:
        self.case, self.fluid = case, fluid
        self.temperature_key = None if case.heating.gives_flux else f"heating.{case.heating.temperature_key}"
        self.temperature = number(case.heating.source_temperature)
        """Of the wall, or of the medium as it enters; NaN where the flux is given."""

    def layout(self) -> Layout:
        return Layout(number(self.case.tube.length))

    def circuitings(self) -> Circuitings | None:
        """For one design: the counts from a third to twice its own, if it has any to choose."""
        return None

    def faults(self, designs: Designs) -> Iterator[Fault]:
        yield from ()

    def conductance(self, designs: Designs, htc: float) -> Array:
        """For first guesses: the duty for each kelvin between the medium and a refrigerant with this coefficient."""
        return htc * designs.perimeter * designs.length

    def capacity(self, designs: Designs) -> Array:
        """For first guesses: the duty for each kelvin by which the medium cools."""
        return number(np.inf)

    def expected_duty(self, designs: Designs) -> Array:
        """A rough but positive duty that follows the design smoothly."""
        fluid, pressure, hottest = self.fluid, designs.inlet_pressure, self.temperature
        coldest = temperature_at(fluid, pressure, designs.inlet_enthalpy)
        difference = np.hypot(np.maximum(hottest - coldest, 0), 0.5)
        warmest = enthalpy_at(fluid, pressure, np.minimum(coldest + difference, fluid.max_temperature))
        limits = self.conductance(designs, USUAL_HTC) * difference, np.maximum(designs.duty(warmest), 1e-6)
        return (limits[0] ** -4 + limits[1] ** -4) ** -0.25

    def assumed_count(self, designs: Designs, care: float) -> Index | int:
        """How many duties it assumes for each design: the fewest at a `care` of 0, and as a rule enough at 1."""
        return 0

    def first_guess(self, designs: Designs, count: int, duty: Array) -> Array:
        """The duties to assume, if their sum over the whole exchanger is about `duty`."""
        return np.zeros((count, designs.size))

    def supply(self, designs: Designs, assumed: Array) -> Supply:
        raise NotImplementedError

    @property
    def circuits_are_alike(self) -> bool:
        return True

    def circuits(self, designs: Designs, assumed: Array) -> tuple[Designs, Supply]:
        """What to march. Where circuits differ, each is a design of its own, and `mix` puts them together again."""
        return designs, self.supply(designs, assumed)

    def mix(self, record: Record) -> Record:
        return record

    def mismatch(self, designs: Designs, assumed: Array, ends: Record) -> Array:
        """Each assumed duty less that which the march gave."""
        return assumed

    def settled(self, designs: Designs, assumed: Array, record: Record) -> Array:
        """The duties to report. The march's own differ by the solver's tolerance, and close the balance exactly."""
        return assumed - self.mismatch(designs, assumed, record)

    def report(self, designs: Designs, assumed: Array, record: Record) -> Record:
        return {}

    def models(self) -> Iterator[tuple[str, Model]]:
        """Those that it uses, with their roles."""
        yield from ()

    def notes(self) -> Iterator[str]:
        yield from ()

    def in_words(self) -> str:
        """For one design: a sentence on what enters, where that could have been misread."""
        return ""

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        """Those of its keys that this case does not read, each with the reason."""
        yield from ()
