"""A batch of designs to solve, and the totals that they must meet."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from evapsim.arrays import Array, Batch, Index, Mask, Record, pick
from evapsim.case.keys import with_columns
from evapsim.case.schema import Case
from evapsim.properties import Fluid
from evapsim.solver.compression import Vapour
from evapsim.solver.compressor import capacity
from evapsim.solver.designs import Designs, TubeKinds
from evapsim.solver.heating import Heating
from evapsim.solver.physics import Physics

PRESSURE, FLOW, LENGTH = "inlet.pressure", "inlet.mass_flux", "tube.length"
BALANCE = "compressor_balance"
"""A goal's total: the duty over what the compressor can take away."""


@dataclass(frozen=True)
class Goal(Batch):
    """A total to meet by varying a key, whose column in the problem is the first guess."""

    total: str
    value: Array
    key: str
    low: Array
    high: Array
    largest_move: float
    """In one iteration, of the key's logarithm."""
    falls: bool = False
    """Whether the total falls as the key rises. Of several solutions the largest is then wanted, else the smallest."""
    is_certain: bool = False
    """Whether it falls through the goal somewhere, whatever humps lie between."""
    likely_high: Array | float = np.inf
    """A scan goes beyond this only while the total still nears the goal, as such designs are slow to march."""


@dataclass(frozen=True)
class Problem:
    """Designs that differ from a case only in some numbers: `columns` holds an array for each such key."""

    case: Case
    physics: Physics
    heating_kind: type[Heating]
    columns: Mapping[str, Array]
    size: int
    goals: tuple[Goal, ...] = ()
    kinds: TubeKinds | None = None
    """The tube of each design. The solver needs it."""
    duty_guess: Array | None = None
    """NaN where there is none."""
    shares_guess: Array | None = None
    """The heating's trial duties, as shares of that one."""
    start: Record | None = None
    """The totals of a tube much like each of these, for first guesses."""
    may_be_hopeless: Mask | bool = False
    """Designs for which a first estimate found no solution."""
    is_alternative: Mask | bool = False
    """Designs that are only weighed against the user's own. They are solved less closely, and are not searched for."""

    @property
    def stated_case(self) -> Case:
        """With the columns in place, so its numbers may be arrays."""
        return with_columns(self.case, self.columns)

    @property
    def suction_pressure(self) -> Array | None:
        return next((goal.value for goal in self.goals if goal.total == "outlet_pressure"), None)

    @property
    def can_miss(self) -> bool:
        """Whether the last goal may have no solution, or several. Some inlet pressure gives any outlet's."""
        return bool(self.goals) and self.goals[-1].total != "outlet_pressure"

    def take(self, index: Index) -> Self:
        return replace(
            self,
            columns={key: column[index] for key, column in self.columns.items()},
            size=len(index),
            goals=tuple(goal.take(index) for goal in self.goals),
            kinds=pick(self.kinds, index),
            duty_guess=pick(self.duty_guess, index),
            shares_guess=pick(self.shares_guess, index),
            start=pick(self.start, index),
            may_be_hopeless=pick(self.may_be_hopeless, index),
            is_alternative=pick(self.is_alternative, index),
        )

    def with_columns(self, columns: Mapping[str, Array]) -> Self:
        return replace(self, columns={**self.columns, **columns})

    def as_tube(self, tube: str) -> Self:
        return self.with_kinds(TubeKinds.of([(self.physics.inserts[tube], self.physics.plain)], self.size))

    def with_kinds(self, kinds: TubeKinds) -> Self:
        return replace(self, kinds=kinds)

    def build(self, tube: str | None = None) -> tuple[Heating, Designs]:
        """With every design as this `tube`, or else as `kinds` has them."""
        kinds = (self.as_tube(tube) if tube else self).kinds
        assert kinds
        case, fluid = self.stated_case, self.physics.fluid
        heating = self.heating_kind(case, fluid)
        with np.errstate(all="ignore"):
            return heating, Designs.of(case, fluid, kinds, heating.layout())


def enthalpy_rise(total: str, value: Array, fluid: Fluid, designs: Designs, pressure: Array) -> Array:
    """What the refrigerant must gain for a duty, an outlet quality or a superheat, if it leaves at this pressure."""
    if total == "duty":
        return value / (designs.circuits * designs.mass_flow) + np.zeros_like(pressure)
    sat = fluid.saturated(pressure, value if total == "outlet_quality" else np.ones(()))
    enthalpy = (
        sat.enthalpy if total == "outlet_quality" else fluid.enthalpy(pressure, sat.dew_temperature + value, True)
    )
    return enthalpy - designs.inlet_enthalpy


def excess(goal: Goal, heating: Heating, designs: Designs, ends: Record, totals: Record) -> Array:
    """The logarithm of what was reached over what is wanted. `totals` is needed unless `goal.total in FROM_ENDS`."""
    # For a tube that failed, carry on to its outlet, so that the solver is led back to those that do not.
    share = np.maximum(ends["z"] / designs.length, 1e-3)
    if goal.total == "outlet_pressure":
        return np.log(ends["pressure"] * share / goal.value)
    if goal.total == BALANCE:
        vapour = Vapour.at(heating.fluid, ends["pressure"], ends["enthalpy"])
        reached = np.maximum(designs.duty(ends["enthalpy"]), 0) / share
        wanted = capacity(heating.case, heating.fluid, designs, vapour)
    elif goal.total in FROM_ENDS:
        reached = np.maximum(ends["enthalpy"] - designs.inlet_enthalpy, 0) / share
        wanted = np.maximum(enthalpy_rise(goal.total, goal.value, heating.fluid, designs, ends["pressure"]), 0)
    elif goal.total == "heating_outlet_temperature":
        reached, wanted = heating.temperature - totals[goal.total], heating.temperature - goal.value
    else:
        reached, wanted = totals[goal.total], goal.value
    floor = 1e-3 * (reached + wanted) + 1e-30
    return np.log((reached + floor) / (wanted + floor))


FROM_ENDS = ("outlet_pressure", "duty", "outlet_quality", "outlet_superheat", BALANCE)
