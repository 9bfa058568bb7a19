"""Meet goals that may have no solution or several, by looking along the last goal's key where a first guess fails."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Index, Mask, Record
from evapsim.solver.problem import Problem, excess
from evapsim.solver.rating import guessed
from evapsim.solver.solve import ROUGH, Solution, solve
from evapsim.solver.status import Status, blank_value

POINTS = 32
# Of a design whose goal lies between two that run: these say more than that it cannot be met.
_TELLING = (Status.NOT_CONVERGED, Status.TEMPERATURE_CROSS, Status.STREAM_FREEZES)
_MISSED = (Status.TARGET_UNREACHABLE, Status.NOT_CONVERGED)


def roots_between(values: Array, excesses: Array) -> Array:
    """For each interval along the first axis, the value where the excess is zero in it, or NaN."""
    before, after = excesses[:-1], excesses[1:]
    with np.errstate(all="ignore"):
        between = values[:-1] * (values[1:] / values[:-1]) ** (before / (before - after))
    return np.where(before * after <= 0, between, np.nan)


class Scan(NamedTuple):
    """The designs at many values of the last goal's key, with the other goals met. Arrays are (point, design)."""

    values: Array
    excess: Array
    """NaN where the design fails."""
    solution: Solution

    @classmethod
    def of(cls, problem: Problem, low: Array, high: Array) -> "Scan":
        goal, values = problem.goals[-1], np.geomspace(low, high, POINTS)
        spread = problem.take(np.tile(np.arange(problem.size), POINTS)).with_columns({goal.key: values.ravel()})
        held = replace(spread, goals=spread.goals[:-1], duty_guess=None, shares_guess=None, start=None)
        solution = solve(guessed(held), efforts=(ROUGH,))
        heating, designs = spread.with_columns({each.key: solution.found[each.key] for each in held.goals}).build()
        totals = solution.totals
        with np.errstate(all="ignore"):
            enthalpy = designs.inlet_enthalpy + totals["duty"] / totals["mass_flow"]
            outlet = {"z": designs.length, "pressure": totals["outlet_pressure"], "enthalpy": enthalpy}
            excesses = excess(spread.goals[-1], heating, designs, outlet, totals)
        return cls(values, excesses.reshape(values.shape), solution.take(np.arange(spread.size).reshape(values.shape)))

    def roots(self) -> Array:
        return roots_between(self.values, self.excess)

    def has_root(self) -> Mask:
        return np.logical_or.reduce(np.isfinite(self.roots()))

    def nearest(self) -> Index:
        """For each design, the point that comes nearest to the goal."""
        return np.nan_to_num(np.abs(self.excess), nan=np.inf).argmin(axis=0)

    def value_at(self, point: Index, designs: Index) -> Array:
        return self.values[np.clip(point, 0, POINTS - 1), designs]

    def narrow(self, problem: Problem, designs: Index) -> None:
        """Scan some of the designs again, between the neighbours of their nearest points."""
        if not designs.size:
            return
        point = self.nearest()[designs]
        closer = Scan.of(problem.take(designs), self.value_at(point - 1, designs), self.value_at(point + 1, designs))
        self.values[:, designs], self.excess[:, designs] = closer.values, closer.excess
        self.solution.enter(designs, closer.solution, problem.size)


def meet(problem: Problem, profiles: bool = False) -> Solution:
    """As `solve`. Where no value of the last goal's key meets it, the status is TARGET_UNREACHABLE.

    If any design misses its goal, `aside` says how near it comes: see `_nearest`.
    """
    solution = solve(problem, profiles)
    if not problem.can_miss or not (open_ := np.flatnonzero(_is_in_doubt(problem, solution))).size:
        return solution

    rest, goal = problem.take(open_), problem.goals[-1].take(open_)
    scanned = Scan.of(rest, goal.low, goal.high)
    runs_somewhere, was_bracketed = np.logical_or.reduce(np.isfinite(scanned.excess)), scanned.has_root()
    # The goal may be met only just before a failure, or at the top of a hump.
    scanned.narrow(rest, np.flatnonzero(runs_somewhere & ~was_bracketed))
    if (found := np.flatnonzero(scanned.has_root())).size:
        solution.enter(open_[found], solve(_from_root(rest, scanned, found), profiles), problem.size)
    _mark_failures(solution, open_, scanned, runs_somewhere)

    misses = runs_somewhere & np.isin(solution.totals["status"][open_], _MISSED)
    if misses.any():
        scanned.narrow(rest, np.flatnonzero(misses & was_bracketed))
        for name, values in _nearest(scanned, np.flatnonzero(misses)).items():
            solution.aside[name] = np.full(problem.size, blank_value(name, values.dtype), values.dtype)
            solution.aside[name][open_[misses]] = values
    return solution


def _is_in_doubt(problem: Problem, solution: Solution) -> Mask:
    """Whether a design has failed, or has found a solution of the kind that is not wanted."""
    # A duty and an outlet state fix the flow between them, and leave no choice of solution.
    has_choice = sum(each.total != "outlet_pressure" for each in problem.goals) == 1
    is_on_wrong_branch = (solution.found["slope"] < 0) != problem.goals[-1].falls
    return (solution.totals["status"] != 0) | (is_on_wrong_branch & has_choice)


def _from_root(problem: Problem, scanned: Scan, designs: Index) -> Problem:
    """For some of the scanned designs, the problem held to the solution that is wanted, and starting from it."""
    *others, goal = problem.take(designs).goals
    roots = scanned.roots()
    interval = (np.nanargmax if goal.falls else np.nanargmin)(roots[:, designs], axis=0)
    guesses = {each.key: scanned.solution.found[each.key][interval, designs] for each in others}
    guesses[goal.key] = roots[interval, designs]
    # The scan is rough, so the solution may lie a little outside its interval.
    held = replace(goal, low=scanned.value_at(interval - 1, designs), high=scanned.value_at(interval + 2, designs))
    duty = scanned.solution.totals["duty"][interval, designs]
    return replace(
        problem.take(designs).with_columns(guesses), goals=(*others, held), duty_guess=duty, shares_guess=None
    )


def _mark_failures(solution: Solution, open_: Index, scanned: Scan, runs_somewhere: Mask) -> None:
    """Give each scanned design that still fails the status that says most."""
    status = solution.totals["status"]
    own = status[open_]
    unreachable = open_[runs_somewhere & (own != 0) & ~(scanned.has_root() & np.isin(own, _TELLING))]
    for part in (solution.totals, solution.profile, solution.rows):
        for name, values in part.items():
            if name != "has_tape":
                values[..., unreachable] = blank_value(name, values.dtype)
    status[unreachable] = Status.TARGET_UNREACHABLE
    # Where every design along the key fails, their own cause says more than that the iteration did.
    is_hopeless = ~runs_somewhere & (own == Status.NOT_CONVERGED)
    status[open_[is_hopeless]] = scanned.solution.totals["status"][POINTS // 2, is_hopeless]


def _nearest(scanned: Scan, designs: Index) -> Record:
    """Of the scanned point that comes nearest to each design's goal."""
    point, totals = scanned.nearest()[designs], scanned.solution.totals
    around = np.clip(point + np.array([[-1], [0], [1]]), 0, POINTS - 1)
    runs = totals["status"][point, designs] == 0
    return {
        "nearest_value": np.where(runs, scanned.values[point, designs], np.nan),
        "nearest_is_beyond": scanned.excess[point, designs] > 0,
        "nearest_obstacle": np.maximum.reduce(totals["status"][around, designs]),
        **{f"nearest_{name}": values[point, designs] for name, values in totals.items() if values.dtype == float},
    }


def scan(problem: Problem, tube: str, low: Array, high: Array) -> Scan:
    return Scan.of(problem, low, high)


class Nearest(NamedTuple):
    """How near one design comes to a goal that it cannot meet."""

    value: float
    is_beyond: bool
    totals: dict[str, float]
    obstacle: Status


def nearest(problem: Problem, tube: str) -> Nearest:
    scanned = Scan.of(problem, problem.goals[-1].low, problem.goals[-1].high)
    scanned.narrow(problem, np.arange(1))
    found = {name.removeprefix("nearest_"): each.item() for name, each in _nearest(scanned, np.arange(1)).items()}
    totals = found | {"status": np.isnan(found["value"])}
    return Nearest(found["value"], found["is_beyond"], totals, Status(found["obstacle"]))
