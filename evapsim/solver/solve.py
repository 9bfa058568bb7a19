"""Solve a batch of tubes: one iteration finds the heating's trial duties and the keys that meet the goals."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Index, Record, overwrite
from evapsim.solver.designs import Designs
from evapsim.solver.heating import Heating
from evapsim.solver.march import TOLERANCE
from evapsim.solver.mixed import MOST_MIXED
from evapsim.solver.newton import Convergence, Limits, Probing, Trial, solve_system
from evapsim.solver.problem import FROM_ENDS, Problem, excess
from evapsim.solver.record import Marched, node_profile
from evapsim.solver.status import Status, blank_value
from evapsim.solver.totals import after_the_loss, failure, totals_of

# More trials in one march would only take more memory.
_TRIALS_AT_ONCE = 8000
# A goal that is missed by this much, in its logarithm, is sooner found by a scan.
_FAR = 3.0
# For alternatives, and where only some unknowns are probed, so that each step gains only a digit.
_LESS_CLOSE = 1e-4


class Effort(NamedTuple):
    tolerance: float
    """Of the march."""
    closeness: float
    """Of a duty or a goal. The march itself jumps by a tenth of its tolerance or so, at worst by all of it."""
    limits: Limits
    fineness: float = 1
    """As in `Heating.trial_duty_count`."""


COARSE = Effort(100 * TOLERANCE, 1e-2, Limits(probe=3e-2, iterations=4, patience=0, is_hasty=True))
ROUGH = Effort(10 * TOLERANCE, 1e-3, Limits(probe=1e-2, iterations=6, patience=0, is_hasty=True))
USUAL = Effort(TOLERANCE, 5e-6, Limits(probe=1.5e-3, iterations=25, patience=1))
CAREFUL = Effort(TOLERANCE / 10, 5e-6, Limits(probe=3e-4, iterations=40, patience=3), fineness=3)


class Solution(NamedTuple):
    """Arrays whose last axis runs over the designs. The totals of a failed design are NaN."""

    totals: Record
    profile: Record
    rows: Record
    found: Record
    """The last value of each goal's key, and the last goal's "slope" against it in logarithms; and "is_close"."""
    diagnostics: Record
    """What explains an answer. Each is NaN where it does not apply.

    `other_mass_flow` is the nearest other flow that meets the outlet state, and `flow_sensitivity` the share by which
    1 K of superheat moves the flow. `nearest_value` is that of the goal's key at which a tube that misses its goal
    comes nearest. If there is any, so are `nearest_<total>` for its totals there, `nearest_is_beyond` (it gives too
    much, and not too little), and `nearest_obstacle` (the status just beyond).
    """

    def take(self, index: Index) -> "Solution":
        return Solution(*({name: values[..., index] for name, values in part.items()} for part in self))

    def enter(self, index: Index, other: "Solution", size: int) -> None:
        for whole, part in zip(self, other, strict=True):
            overwrite(whole, index, part, size)


def solve(
    problem: Problem, profiles: bool = False, efforts: tuple[Effort, ...] = (USUAL, CAREFUL), is_bracketed: bool = False
) -> Solution:
    """For designs without faults. It finds the solution next to the first guess; `goals.meet` looks further.

    A design that does not converge with one effort gets the next. But one that is far from a goal that it may miss
    needs a scan and not more effort, unless a scan has shown that the solution `is_bracketed`.
    """
    solution, open_ = Solution({}, {}, {}, {}, {}), np.arange(problem.size)
    with np.errstate(all="ignore"):
        for effort in efforts:
            for count, block in _blocks(problem.take(open_), effort):
                part = _Equations(problem.take(open_[block]), count, effort, profiles).solve()
                solution.enter(open_[block], part, problem.size)
            found, is_open = solution.found, solution.totals["status"] == Status.NOT_CONVERGED
            if problem.can_miss and not is_bracketed:
                is_open &= found["is_close"]
            if not (open_ := np.flatnonzero(is_open)).size:
                break
            keys = [goal.key for goal in problem.goals]
            problem = problem.with_columns(
                {key: np.where(found["is_close"], found[key], problem.columns[key]) for key in keys}
            )
    return solution


def _blocks(problem: Problem, effort: Effort) -> Iterator[tuple[int, Index]]:
    """The designs to solve together, and how many trial duties their heating has."""
    heating, designs = problem.build()
    counts = np.broadcast_to(heating.trial_duty_count(designs, effort.fineness), problem.size)
    for count in np.unique(counts).tolist():
        alike, trials_each = np.flatnonzero(counts == count), 1 + count + len(problem.goals)
        groups = [alike]
        if len(alike) * trials_each > MOST_MIXED:
            kinds = designs.kinds.own[alike]
            groups = [alike[kinds == kind] for kind in np.unique(kinds)]
        for group in groups:
            blocks = np.array_split(group, -(-len(group) * trials_each // _TRIALS_AT_ONCE))
            yield from ((count, block) for block in blocks)


@dataclass
class _Equations:
    """The unknowns are `count` trial duties, as shares of the expected one, and the logarithms of the goals' keys."""

    problem: Problem
    count: int
    effort: Effort
    profiles: bool
    kept: Record = field(default_factory=dict)
    """The record of each design's answer."""

    def solve(self) -> Solution:
        goals = self.problem.goals
        guess, low, high = self._guess_and_bounds()
        largest_move = np.array([1.0] * self.count + [goal.largest_move for goal in goals])[:, None]
        ends_falling = bool(goals) and goals[-1].is_certain
        limits = self.effort.limits
        if self.problem.can_miss and not ends_falling:
            limits = limits._replace(farthest=_FAR)
        convergence = solve_system(self._try_out, guess, (low, high), largest_move, limits, ends_falling, self.probing)
        return self._solution(convergence)

    @cached_property
    def probing(self) -> Probing | None:
        if not (own := self.problem.build()[0].probing()):
            return None
        goals = np.arange(len(self.problem.goals))
        # A goal responds as the refrigerant's outlet does, which is the heating's last row of weights.
        weights = np.pad(
            own.weights[np.minimum(np.arange(self.count + len(goals)), self.count)],
            ((0, 0), (0, len(goals)), (0, len(goals))),
        )
        weights[:, self.count + goals, len(own.probed) + goals] = 1
        return Probing(np.append(own.probed, self.count + goals), weights)

    def _guess_and_bounds(self) -> Array:
        problem, count = self.problem, self.count
        guess, low, high = table = np.zeros((3, count + len(problem.goals), problem.size))
        if count:
            heating, designs = problem.build()
            expected = _expected_duty(problem, heating, designs)
            duty = expected if problem.duty_guess is None else problem.duty_guess
            duty = np.where(np.isnan(duty), expected, duty)
            trial_duties = heating.first_guess(designs, count, duty)
            if (shares := problem.shares_guess) is not None and len(shares) == count:
                trial_duties = np.where(np.isnan(shares), trial_duties, shares * duty)
            guess[:count], high[:count] = trial_duties / expected, np.inf
        for place, goal in enumerate(problem.goals, count):
            guess[place], low[place], high[place] = np.log([problem.columns[goal.key], goal.low, goal.high])
        return table

    def _at(self, values: Array, owners: Index) -> Problem:
        keys = (goal.key for goal in self.problem.goals)
        return self.problem.take(owners).with_columns(dict(zip(keys, np.exp(values[self.count :]), strict=True)))

    def _try_out(self, values: Array, owners: Index) -> Trial:
        trial, size = self._at(values, owners), len(owners)
        heating, designs = trial.build()
        expected = _expected_duty(trial, heating, designs) if self.count else np.ones(size)
        trial_duties = values[: self.count] * expected
        circuits, supply = heating.circuits(designs, trial_duties)
        marched = Marched.of(trial.physics, circuits, supply, self.effort.tolerance)
        ends, totals = after_the_loss(heating.case, heating.fluid, designs, heating.mix(marched.ends)), {}
        if any(goal.total not in FROM_ENDS for goal in trial.goals):
            record = heating.mix(marched.record(None, -np.inf) | marched.uncovered_lengths())
            totals = totals_of(heating, designs, trial_duties, record | ends)
        residual = [*(heating.mismatch(designs, trial_duties, ends) / expected)]
        residual += [excess(goal, heating, designs, ends, totals) for goal in trial.goals]
        share = np.clip(designs.duty(ends["enthalpy"]) / expected, 0.01, 1) if self.count else expected

        def marches_of(places: Index) -> Marched:
            return marched.take(np.add.outer(np.arange(0, circuits.size, size), places).ravel())

        def keep(ended: Index, places: Index, shares: Array) -> None:
            cells, tried = trial.case.solver.cells if self.profiles else None, places.ravel()
            record = heating.mix(marches_of(tried).record(cells, heating.freezing_point))
            record |= {"values": values[:, tried], "trial_duties": trial_duties[:, tried]}
            # A range's edge is located too coarsely for an interpolation to improve it.
            nearest = marches_of(places[0])
            record = heating.mix(nearest.ends | nearest.uncovered_lengths()) | _interpolated(record, shares)
            overwrite(self.kept, ended, record, self.problem.size)

        is_deep = self.probing is not None
        closeness = np.maximum(self.effort.closeness, _LESS_CLOSE * (trial.is_alternative | is_deep)) * share
        return Trial(np.reshape(residual, values.shape), closeness, ends["status"] == 0, keep)

    def _solution(self, convergence: Convergence) -> Solution:
        final = self._at(self.kept["values"], np.arange(self.problem.size))
        heating, designs = final.build()
        kept = after_the_loss(heating.case, heating.fluid, designs, self.kept)
        trial_duties = heating.settled(designs, kept["trial_duties"], kept)
        status, position = failure(kept, convergence.converged)
        totals = {
            name: np.where(status != 0, blank_value(name, np.result_type(each)), each)
            for name, each in totals_of(heating, designs, trial_duties, kept).items()
        }
        rows = {name: totals.pop(name) for name in list(totals) if name.startswith("row_")}
        profile = {}
        if self.profiles:
            # An unconverged profile is no result, so all of it goes.
            end = np.where(convergence.converged, position, -1.0)
            profile = node_profile(final.physics, designs, heating.supply(designs, trial_duties), kept, end)
        found = {goal.key: final.columns[goal.key] for goal in final.goals}
        found |= {"slope": convergence.last_slope, "is_close": convergence.is_close}
        return Solution(totals | {"status": status, "failure_position": position}, profile, rows, found, {})


def _interpolated(record: Record, shares: Array) -> Record:
    """From the record of some trials followed by those of their probes, the record at `shares` of the way to each."""
    between = {}
    for name, values in record.items():
        each = values.reshape(*values.shape[:-1], 1 + len(shares), shares.shape[1])
        between[name] = each[..., 0, :]
        # The coefficient at a node only picks the branch of the flux. It can jump, as can the place of a peak.
        if len(shares) and values.dtype == float and name not in ("node_htc", "wall_peak_position"):
            changes = np.nan_to_num(each[..., 1:, :] - each[..., :1, :], posinf=0, neginf=0)
            between[name] = between[name] + (shares * changes).sum(axis=-2)
    return between


def _expected_duty(problem: Problem, heating: Heating, designs: Designs) -> Array:
    """At the suction pressure if that is given, since a trial's inlet may be warmer than the medium."""
    suction = problem.suction_pressure
    return heating.expected_duty(designs if suction is None else replace(designs, inlet_pressure=suction))
