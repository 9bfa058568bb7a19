"""Meet goals that may have no solution or several, by looking along the last goal's key where a first guess fails."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Index, Mask, Record, clip
from evapsim.solver.first_estimate import is_out_of_reach
from evapsim.solver.problem import Problem, excess
from evapsim.solver.rating import guessed
from evapsim.solver.solve import COARSE, ROUGH, Effort, Solution, solve
from evapsim.solver.status import Status, blank_value

POINTS = 32
_CLOSER_LOOKS = 3
# From one point of a coarse scan to the next, in the logarithm of the total.
_HEADWAY = 0.01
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
    def of(cls, problem: Problem, low: Array, high: Array, effort: Effort = ROUGH) -> "Scan":
        goal, values = problem.goals[-1], np.geomspace(low, high, POINTS)
        spread = problem.take(np.tile(np.arange(problem.size), POINTS)).with_columns({goal.key: values.ravel()})
        held = replace(spread, goals=spread.goals[:-1], duty_guess=None, shares_guess=None, start=None)
        solution = solve(guessed(held), efforts=(effort,))
        heating, designs = spread.with_columns({each.key: solution.found[each.key] for each in held.goals}).build()
        totals = solution.totals
        with np.errstate(all="ignore"):
            enthalpy = designs.inlet_enthalpy + totals["duty"] / totals["mass_flow"]
            outlet = {"z": designs.length, "pressure": totals["outlet_pressure"], "enthalpy": enthalpy}
            excesses = excess(spread.goals[-1], heating, designs, outlet, totals)
        return cls(values, excesses.reshape(values.shape), solution.take(np.arange(spread.size).reshape(values.shape)))

    def roots(self) -> Array:
        """A run of points that failed is bridged, as the goal may be met where only their rough iteration gave up."""
        bridged, points = self.excess.copy(), np.arange(POINTS)
        for excesses in bridged.T:
            if (runs := np.isfinite(excesses)).any():
                excesses[:] = np.interp(points, points[runs], excesses[runs], left=np.nan, right=np.nan)
        return roots_between(self.values, bridged)

    def has_root(self) -> Mask:
        return np.logical_or.reduce(np.isfinite(self.roots()))

    def nearest(self) -> Index:
        """For each design, the point that comes nearest to the goal."""
        return np.nan_to_num(np.abs(self.excess), nan=np.inf).argmin(axis=0)

    def runs_somewhere(self) -> Mask:
        return np.logical_or.reduce(np.isfinite(self.excess))

    def wanted_interval(self, falls: bool) -> Index:
        """For each design that has roots, the interval of the largest if the goal's total falls, else of the least."""
        has_root = np.isfinite(self.roots())
        return POINTS - 2 - has_root[::-1].argmax(axis=0) if falls else has_root.argmax(axis=0)

    def value_at(self, point: Array) -> Array:
        """For each design. The points go on beyond the scan's ends."""
        return self.values[0] * (self.values[1] / self.values[0]) ** point

    def redo(self, problem: Problem, which: Mask, low: Array, high: Array) -> None:
        """Scan some of the designs again, within their goal's bounds."""
        if (designs := np.flatnonzero(which)).size:
            goal = problem.goals[-1]
            low, high = (clip(end, goal.low, goal.high)[designs] for end in (low, high))
            again = Scan.of(problem.take(designs), low, high)
            self.values[:, designs], self.excess[:, designs] = again.values, again.excess
            self.solution.enter(designs, again.solution, problem.size)


def look_along(problem: Problem) -> Scan:
    """Scan the goal's whole range coarsely, and then the part where it is met or most nearly so."""
    goal = problem.goals[-1]
    top = np.minimum(goal.likely_high, goal.high)
    scanned = Scan.of(problem, goal.low, top, COARSE)
    still_nears = np.abs(scanned.excess[-1]) < np.abs(scanned.excess[-2]) - _HEADWAY
    lies_beyond = (top < goal.high) & still_nears & ~scanned.has_root()
    scanned.redo(problem, ~scanned.runs_somewhere(), goal.low, top)
    scanned.redo(problem, lies_beyond, scanned.values[-2], goal.high)
    # Without a root, the goal may yet be met just before a failure, or at the top of a hump.
    middle = np.where(scanned.has_root(), scanned.wanted_interval(goal.falls) + 0.5, scanned.nearest())
    reach, is_open = np.where(scanned.has_root(), 1.5, 1.0), scanned.runs_somewhere()
    for _ in range(_CLOSER_LOOKS):
        scanned.redo(problem, is_open, scanned.value_at(middle - reach), scanned.value_at(middle + reach))
        # Where the nearest point is at an end, what is sought lies beyond it.
        middle, reach = scanned.nearest(), np.full(problem.size, POINTS / 2)
        is_inside = np.abs(np.log(scanned.value_at(middle) / [goal.low, goal.high])).min(axis=0) > 1e-6
        is_open = scanned.runs_somewhere() & ~scanned.has_root() & np.isin(middle, (0, POINTS - 1)) & is_inside
    return scanned


def meet(
    problem: Problem, profiles: bool = False, is_diagnosed: Mask | bool = False, leaders: Index | None = None
) -> Solution:
    """As `solve`. Where no value of the last goal's key meets it, the status is TARGET_UNREACHABLE.

    If a design that `is_diagnosed` misses its goal, `diagnostics` says how near it comes: see `_nearest`.
    No search is made for a design that is a variation of its leader, if the leader's solution fails.
    """
    if not problem.can_miss:
        return solve(problem, profiles)
    # An estimate tells far sooner than marches that a tube is much too short.
    may_give_up = np.logical_not(is_diagnosed) | np.zeros(problem.size, bool)
    is_hopeless = _out_of_reach(problem, may_give_up & problem.may_be_hopeless)
    # Even a hopeless design must be solved if there is no other, to give the solution its form.
    tried = np.arange(1) if is_hopeless.all() else np.flatnonzero(~is_hopeless)
    solution = Solution({}, {}, {}, {}, {})
    solution.enter(tried, solve(problem.take(tried), profiles), problem.size)
    if problem.shares_guess is None:
        # No estimate came before the solve, so the designs that failed in it are asked now.
        is_hopeless = _out_of_reach(problem, may_give_up & (solution.totals["status"] != 0))
    _mark_unreachable(solution, np.flatnonzero(is_hopeless))
    is_open = _is_in_doubt(problem, solution) & ~is_hopeless & np.logical_not(problem.is_alternative)
    if leaders is not None:
        is_open &= ~_is_explained(solution)[leaders] | (leaders == np.arange(problem.size))
    if not (open_ := np.flatnonzero(is_open)).size:
        return solution

    rest = problem.take(open_)
    scanned = look_along(rest)
    if (found := np.flatnonzero(scanned.has_root())).size:
        from_root = solve(_from_root(rest, scanned, found), profiles, is_bracketed=True)
        solution.enter(open_[found], from_root, problem.size)
    _mark_failures(solution, open_, scanned)

    if (misses := scanned.runs_somewhere() & np.isin(solution.totals["status"][open_], _MISSED)).any():
        for name, values in _nearest(scanned, np.flatnonzero(misses)).items():
            solution.diagnostics[name] = np.full(problem.size, blank_value(name, values.dtype), values.dtype)
            solution.diagnostics[name][open_[misses]] = values
    return solution


def _out_of_reach(problem: Problem, asked: Mask) -> Mask:
    found = np.zeros(problem.size, bool)
    if asked.any():
        with np.errstate(all="ignore"):
            found[asked] = is_out_of_reach(problem.take(np.flatnonzero(asked)))
    return found


def _is_explained(solution: Solution) -> Mask:
    """A cross or ice that has a place was found in the very solution that is wanted."""
    return np.isin(solution.totals["status"], _TELLING) & np.isfinite(solution.totals["failure_position"])


def _is_in_doubt(problem: Problem, solution: Solution) -> Mask:
    """Whether a design has failed, or has found a solution of the kind that is not wanted."""
    # A duty and an outlet state fix the flow between them, and leave no choice of solution.
    has_choice = sum(each.total != "outlet_pressure" for each in problem.goals) == 1
    is_on_wrong_branch = (solution.found["slope"] < 0) != problem.goals[-1].falls
    return ((solution.totals["status"] != 0) & ~_is_explained(solution)) | (is_on_wrong_branch & has_choice)


def _from_root(problem: Problem, scanned: Scan, designs: Index) -> Problem:
    """For some of the scanned designs, the problem held to the solution that is wanted, and starting from it."""
    *others, goal = problem.take(designs).goals
    intervals = scanned.wanted_interval(goal.falls)
    interval = intervals[designs]
    guesses = {each.key: scanned.solution.found[each.key][interval, designs] for each in others}
    guesses[goal.key] = scanned.roots()[interval, designs]
    # The scan is rough, so the solution may lie outside its interval.
    low, high = (clip(scanned.value_at(intervals + shift)[designs], goal.low, goal.high) for shift in (-8, 9))
    held = replace(goal, low=low, high=high)
    duty = scanned.solution.totals["duty"][interval, designs]
    return replace(
        problem.take(designs).with_columns(guesses), goals=(*others, held), duty_guess=duty, shares_guess=None
    )


def _mark_failures(solution: Solution, open_: Index, scanned: Scan) -> None:
    """Give each scanned design that still fails the status that says most."""
    status = solution.totals["status"]
    own, runs_somewhere = status[open_], scanned.runs_somewhere()
    _mark_unreachable(solution, open_[runs_somewhere & (own != 0) & ~(scanned.has_root() & np.isin(own, _TELLING))])
    # Where every design along the key fails, their own cause says more than that the iteration did.
    is_hopeless = ~runs_somewhere & (own == Status.NOT_CONVERGED)
    status[open_[is_hopeless]] = scanned.solution.totals["status"][POINTS // 2, is_hopeless]


def _mark_unreachable(solution: Solution, designs: Index) -> None:
    for part in (solution.totals, solution.profile, solution.rows):
        for name, values in part.items():
            if name != "has_tape":
                values[..., designs] = blank_value(name, values.dtype)
    solution.totals["status"][designs] = Status.TARGET_UNREACHABLE


def _nearest(scanned: Scan, designs: Index) -> Record:
    """Of the scanned point that comes nearest to each design's goal."""
    point, totals = scanned.nearest()[designs], scanned.solution.totals
    around = np.clip(point + np.array([[-1], [0], [1]]), 0, POINTS - 1)
    return {
        "nearest_value": scanned.values[point, designs],
        "nearest_is_beyond": scanned.excess[point, designs] > 0,
        "nearest_obstacle": totals["status"][around, designs].max(axis=0).astype(float),
        **{f"nearest_{name}": values[point, designs] for name, values in totals.items() if values.dtype == float},
    }
