"""What the solver and the studies ask of a way of heating. The kinds themselves are in `evapsim.heating`."""

from collections.abc import Iterator, Mapping
from typing import ClassVar, NamedTuple

import numpy as np

from evapsim.arrays import Array, Index, Mask, Record, number
from evapsim.case.schema import Case
from evapsim.correlations.registry import Model
from evapsim.everyday_units import Variable
from evapsim.properties import Fluid
from evapsim.solver.designs import CircuitLayout, Designs
from evapsim.solver.inlet import enthalpy_at, temperature_at
from evapsim.solver.newton import Probing
from evapsim.solver.sources import Supply
from evapsim.solver.status import Fault

USUAL_HTC = 3000.0


class Circuiting(NamedTuple):
    """The ways in which the same tubes can be strung."""

    key: str
    nouns: tuple[str, str]
    """What the key counts: one, and several."""
    own: Array
    can_be_built: dict[int, Mask]
    """For each count, in which designs."""
    flux_power: int
    """At the same flow, the mass flux goes as this power of the count."""

    def flux_ratio(self, count: Array | int) -> Array:
        """Over that in the case's own circuits."""
        return (count / self.own) ** self.flux_power

    def noun_for(self, count: int) -> str:
        return self.nouns[count != 1]

    def in_words(self, count: int) -> str:
        return f"{count} {self.noun_for(count)}"


class Heating:
    """The heating of a batch: numbers in `case` may be arrays.

    Where the heat supply depends on what the tube takes up further on, the heating works with trial duties: an array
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
    leaving: Array | float = np.inf
    """The medium's temperature as it leaves, where the case states that in place of the entering one."""
    barometer: Array | float = np.nan
    """The pressure around the machine, if the case tells it."""

    def __init__(self, case: Case, fluid: Fluid) -> None:
        self.case, self.fluid = case, fluid
        self.temperature_key = None if case.heating.gives_flux else f"heating.{case.heating.temperature_key}"
        self.temperature = number(case.heating.source_temperature)
        """Of the wall, or of the medium as it enters; NaN where the flux is given. A guess, if `leaving` is known."""

    def entering(self, duty: Array | float) -> Array:
        """The medium's temperature as it enters, if it gives this duty."""
        return self.temperature

    def warmest_suction(self, superheat: Array | float, duty: Array | float) -> Array:
        return np.minimum(self.entering(duty) - superheat, self.leaving)

    def layout(self) -> CircuitLayout:
        return CircuitLayout(number(self.case.tube.length))

    def circuiting(self) -> Circuiting | None:
        """None if there is nothing to choose."""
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

    def trial_duty_count(self, designs: Designs, fineness: float) -> Index | int:
        """How many each design has: the fewest at a `fineness` of 0, and as a rule enough at 1."""
        return 0

    def first_guess(self, designs: Designs, count: int, duty: Array) -> Array:
        """The trial duties, if their sum over the whole exchanger is about `duty`."""
        return np.zeros((count, designs.size))

    def probing(self) -> Probing | None:
        """Of the trial duties, where they are too many to probe each. One more row of weights serves the outlet."""
        return None

    def supply(self, designs: Designs, trial_duties: Array) -> Supply:
        raise NotImplementedError

    @property
    def circuits_are_alike(self) -> bool:
        return True

    def circuits(self, designs: Designs, trial_duties: Array) -> tuple[Designs, Supply]:
        """What to march. Where circuits differ, each is a design of its own, and `mix` puts them together again."""
        return designs, self.supply(designs, trial_duties)

    def mix(self, record: Record) -> Record:
        return record

    def mismatch(self, designs: Designs, trial_duties: Array, ends: Record) -> Array:
        """Each trial duty less that which the march gave."""
        return trial_duties

    def settled(self, designs: Designs, trial_duties: Array, record: Record) -> Array:
        """The duties to report. The march's own differ by the solver's tolerance, and close the balance exactly."""
        return trial_duties - self.mismatch(designs, trial_duties, record)

    def report(self, designs: Designs, trial_duties: Array, record: Record) -> Record:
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
