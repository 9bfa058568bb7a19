"""Size a tube roughly, zone by zone, and so find the flow, suction or length at which it reaches its outlet state.

The enthalpy at both ends is known, so every cell can be evaluated at once, where a march needs fifty passes in turn.
The length is good to about a per cent. It gives first guesses and shows other solutions, but never a total.
"""

from dataclasses import dataclass, replace

import numpy as np

from evapsim.arrays import Array, Batch, Mask, Record, clip, number, overwrite
from evapsim.correlations.flow import GRAVITY
from evapsim.solver.compression import Vapour
from evapsim.solver.compressor import capacity
from evapsim.solver.designs import Designs
from evapsim.solver.heating import Heating
from evapsim.solver.local import Local, Site, evaluate, phase_of
from evapsim.solver.problem import BALANCE, FLOW, LENGTH, PRESSURE, Goal, Problem, enthalpy_rise
from evapsim.solver.sources import Supply, part_after
from evapsim.solver.totals import outlet_loss

# The edges of each zone's cells, as shares of its heat. They crowd where the flux dies away.
_ZONES = (
    np.linspace(0, 1, 2),  # liquid
    np.linspace(0, 1, 11),  # wet wall
    1 - np.linspace(1, 0, 7) ** 2,  # dryout
    1 - np.linspace(1, 0, 4) ** 2,  # mist
    1 - np.linspace(1, 0, 5) ** 1.5,  # vapour
)
_ZONE_OF = np.concatenate([np.full(len(edges) - 1, zone) for zone, edges in enumerate(_ZONES)])
_SHARE_OF = np.concatenate([edges[1:] for edges in _ZONES])[:, None]
_CELLS = len(_ZONE_OF)
_LAST_WET, _LAST_DRYING = np.searchsorted(_ZONE_OF, [1, 2], side="right") - 1

_STATES = ("outlet_quality", "outlet_superheat")
_CLEARLY_SHORT = 0.1
_WET_HTC = 5000.0
_FLUX_ERROR = 1e-3
_LEAST_FLUX = 1.0
_ITERATIONS = 12
_LARGEST_MOVE = 0.35
_SETTLED = 3e-3
_FLATTEST, _STEEPEST = 0.1, 30.0
# A large pressure drop warms the inlet's cells, which then take more of the length and lose less. That would swing.
_DAMPING = 0.3
# Of an estimate that has settled: in the length, and then in the pressure or the duty.
_LENGTH_ERROR, _OTHER_ERROR = 0.015, 0.004


@dataclass
class Estimate(Batch):
    """What one refinement hands to the next. Arrays are (cell, design) unless they have one value for each design."""

    mass_flux: Array
    level: Array
    """The pressure at the outlet if the inlet's is to be found, else at the inlet."""
    length: Array
    """As `tube.length`."""
    surplus: Array
    """The logarithm of the tube's length over that which this flow needs."""
    slope: Array
    """How fast the surplus is used up by `_moved`."""
    duty: Array
    shares: Array
    """The heating's trial duties, as shares of the whole."""
    dryout: Array
    """The qualities at which it starts and ends."""
    lengths: Array
    """As shares of the circuit."""
    drops: Array
    """Of the pressure, from the inlet to the middle of each cell and then to the outlet."""
    htc: Array

    def columns(self, problem: Problem) -> Record:
        """The value of each goal's key."""
        inlet = clip(self.level + self.drops[-1], self.level / 2, 0.999 * problem.physics.fluid.max_pressure)
        values = {FLOW: self.mass_flux, PRESSURE: inlet, LENGTH: self.length}
        return {goal.key: values[goal.key] for goal in problem.goals}


def can_estimate(problem: Problem) -> bool:
    """Whether an outlet state is to be met under heating by a temperature, with all circuits alike."""
    return any(goal.total in _STATES for goal in problem.goals) and _has_one_heated_circuit(problem)


def _has_one_heated_circuit(problem: Problem) -> bool:
    heating, _ = problem.take(np.zeros(1, np.intp)).build()
    return bool(heating.temperature_key) and heating.circuits_are_alike


def blank_estimate(problem: Problem) -> Estimate:
    """At the problem's own guesses."""
    heating, designs = problem.build()
    one, suction = np.ones(problem.size), problem.suction_pressure
    if suction is None and problem.start and problem.goals[-1].key == PRESSURE:
        suction = np.where(np.isnan(like := problem.start["outlet_pressure"]), designs.inlet_pressure, like)
    guess = (np.nan if problem.duty_guess is None else problem.duty_guess) * one
    return Estimate(
        mass_flux=designs.passage.mass_flux * one,
        level=(designs.inlet_pressure if suction is None else suction) * one,
        length=heating.case.tube.length * one,
        surplus=np.nan * one,
        slope=one.copy(),
        duty=np.where(np.isnan(guess), heating.expected_duty(designs), guess),
        shares=heating.first_guess(designs, int(np.max(heating.trial_duty_count(designs, 0))), one),
        dryout=np.array([0.9 * one, 0.97 * one]),
        lengths=np.full((_CELLS, problem.size), 1 / _CELLS),
        drops=np.zeros((_CELLS + 1, problem.size)),
        htc=np.full((_CELLS, problem.size), _WET_HTC),
    )


def first_estimate(problem: Problem) -> tuple[Estimate, Mask]:
    """Where the tube is just long enough, by secants in the last goal's key; and whether that was found."""
    estimate = refined(problem, _moved(problem, blank_estimate(problem), np.zeros(problem.size)))
    largest = max(_LARGEST_MOVE, problem.goals[-1].largest_move)
    open_, reach = np.arange(problem.size), np.full(problem.size, largest)
    for _ in range(_ITERATIONS):
        rest, before = problem.take(open_), estimate.take(open_)
        move = clip(np.nan_to_num(before.surplus / before.slope), -reach, reach)
        after = refined(rest, _moved(rest, before, move))
        # A small change shows only how the last refinement lagged.
        fall = before.surplus - after.surplus
        after.slope = np.where(np.hypot(move, fall) > 0.02, clip(fall / move, _FLATTEST, _STEEPEST), before.slope)
        overwrite(vars(estimate), open_, vars(after), problem.size)
        # Near a pinch the surplus is too steep for secants, and the answer is hemmed in by halving.
        has_passed = before.surplus * after.surplus < 0
        reach = np.where(has_passed, np.maximum(np.abs(move), reach / 4) / 2, np.minimum(1.5 * reach, largest))
        goes_on = (np.abs(after.surplus) > _SETTLED * np.fmax(after.slope, 1)) | (np.abs(move) > 0.05)
        if not goes_on.any():
            break
        open_, reach = open_[goes_on], reach[goes_on]
    return estimate, np.abs(estimate.surplus) < 10 * _SETTLED * clip(estimate.slope, 1, 10)


def span_of_merit(problem: Problem) -> tuple[Array, Array]:
    """The least and the most that a tube's merit may be: the logarithm of its duty, its suction or its shortness."""
    estimate, is_found = first_estimate(problem)
    error = np.minimum((_LENGTH_ERROR + np.abs(estimate.surplus)) / np.minimum(estimate.slope, 1), _LARGEST_MOVE)

    def merit(move: Array) -> Array:
        moved = _moved(problem, estimate, move)
        duty = estimate.duty * moved.mass_flux / estimate.mass_flux
        return np.log({FLOW: duty, PRESSURE: moved.level, LENGTH: 1 / moved.length}[problem.goals[-1].key])

    return np.where(is_found, merit(-error) - _OTHER_ERROR, np.nan), merit(error) + _OTHER_ERROR


def is_out_of_reach(problem: Problem) -> Mask:
    """Where the tube is clearly too short for its goals, at every value of the last one's key."""
    totals = {goal.total for goal in problem.goals}
    knows_its_outlet = not totals.isdisjoint(_STATES) or (problem.duty_guess is not None and BALANCE not in totals)
    if not knows_its_outlet or not _has_one_heated_circuit(problem):
        return np.zeros(problem.size, bool)

    def surpluses(moves: Array) -> Array:
        spread = problem.take(np.tile(np.arange(problem.size), len(moves)))
        estimate = _moved(spread, blank_estimate(spread), moves.ravel())
        for _ in range(3):
            estimate = refined(spread, estimate)
        return np.nan_to_num(estimate.surplus, nan=-np.inf).reshape(moves.shape)

    wide = np.linspace(-3.6, 3.6, 10)[:, None] + np.zeros(problem.size)
    found = surpluses(wide)
    closer = surpluses(wide[found.argmax(axis=0), 0] + np.array([[-0.5], [-0.25], [0.25], [0.5]]))
    most = np.vstack([found, closer]).max(axis=0)
    # Less flow or more length than was tried may yet do.
    still_nears = found[0] > found[1] + 0.01
    return np.isfinite(most) & (most < -_CLEARLY_SHORT) & ~still_nears


def _moved(problem: Problem, before: Estimate, move: Array) -> Estimate:
    """With more flow, a warmer suction or less length, so as to use up about this much of the surplus."""
    goal, after = problem.goals[-1], replace(before)
    if goal.key == FLOW:
        after.mass_flux = clip(before.mass_flux * np.exp(move), goal.low, goal.high)
    else:
        heating, designs = problem.with_columns(before.columns(problem)).build()
        fluid, state = heating.fluid, _outlet_state(problem)
        superheat = state.value if state.total == "outlet_superheat" else 0.0
        if goal.key == LENGTH:
            after.length = clip(before.length * np.exp(-move), goal.low, goal.high)
        else:
            warmest = heating.warmest_suction(superheat, before.duty)
            margin = np.fmax(warmest - fluid.saturated(before.level, number(1)).dew_temperature, 0.01) * np.exp(-move)
            after.level = clip(fluid.saturation_pressure(warmest - margin, 1.0), goal.low, goal.high)
        duty = problem.duty_guess
        if goal.total == BALANCE:
            duty = capacity(heating.case, fluid, designs, Vapour.superheated(fluid, after.level, superheat))
        if duty is not None and FLOW in before.columns(problem):
            rise = enthalpy_rise(state.total, state.value, fluid, designs, after.level)
            after.mass_flux = np.fmax(duty / (designs.circuits * designs.area * rise), 0.1)
    scale = (after.mass_flux / before.mass_flux) ** 1.8 * (after.length / before.length) * (before.level / after.level)
    return replace(after, drops=scale * before.drops)


def _outlet_state(problem: Problem) -> Goal:
    """The goal that fixes the outlet's enthalpy: a state, or else the duty."""
    states = (goal for goal in problem.goals if goal.total in _STATES)
    return next(states, None) or replace(problem.goals[-1], total="duty", value=number(problem.duty_guess))


def refined(problem: Problem, estimate: Estimate, heat_share: Array | float = 1.0) -> Estimate:
    """A better estimate of the same tube, for a refrigerant that takes up `heat_share` of what its goal asks."""
    heating, designs = problem.with_columns(estimate.columns(problem)).build()
    pressure = np.maximum(designs.inlet_pressure - estimate.drops, designs.inlet_pressure / 10)
    goal = _outlet_state(problem)
    rise = heat_share * enthalpy_rise(goal.total, goal.value, heating.fluid, designs, pressure[-1])
    edges = _edges(heating, designs, estimate, pressure, designs.inlet_enthalpy + rise)
    duty = designs.duty(edges[-1])
    local, supply = _evaluate_cells(problem, heating, designs, estimate, estimate.shares * duty, pressure[:-1], edges)

    heat = designs.mass_flow * np.diff(edges, axis=0) / designs.perimeter
    flux = np.fmax(local.heat_flux, _LEAST_FLUX)
    needed = (heat / flux).sum(axis=0)
    lengths = heat / flux / needed
    # The part of each cell that lies in each stretch.
    stops = np.minimum(np.arange(np.max(supply.stretches) + 1)[:, None, None] / supply.stretches, 1)
    within = np.diff(clip(1 - (lengths.cumsum(axis=0) - stops) / (lengths + 1e-12), 0.0, 1.0), axis=0)
    ends = {
        "stretch_flux": supply.gathered((within * heat).sum(axis=1)),
        "stretch_latent_flux": supply.gathered((within * heat * local.latent_flux / flux).sum(axis=1)),
    }
    trial_duties, drops = estimate.shares * duty, _drops(heating, designs, local, lengths * designs.length)
    # The duties of a deep coil's rows would swing too.
    restraint = 1 + len(trial_duties) / 60
    return replace(
        estimate,
        surplus=np.log(designs.length / needed),
        duty=duty,
        shares=(trial_duties - heating.mismatch(designs, trial_duties, heating.mix(ends)) / restraint) / duty,
        dryout=_dryout(local, estimate.dryout),
        lengths=lengths,
        drops=np.where(np.isnan(estimate.surplus), drops, drops + _DAMPING * (estimate.drops - drops)),
        htc=np.where(local.status == 0, local.htc, _WET_HTC),
    )


def _edges(heating: Heating, designs: Designs, estimate: Estimate, pressure: Array, outlet: Array) -> Array:
    """The enthalpy at the inlet and at the end of each cell."""
    last_cells = np.flatnonzero(np.diff(_ZONE_OF))
    qualities = np.array([0 * outlet, *estimate.dryout, 0 * outlet + 1])
    inner = heating.fluid.saturated(pressure[last_cells], qualities).enthalpy
    bounds = np.vstack([designs.inlet_enthalpy, clip(inner, designs.inlet_enthalpy, outlet), outlet])
    bounds = np.maximum.accumulate(bounds)
    return np.vstack([bounds[0], bounds[_ZONE_OF] + _SHARE_OF * np.diff(bounds, axis=0)[_ZONE_OF]])


def _evaluate_cells(
    problem: Problem,
    heating: Heating,
    designs: Designs,
    estimate: Estimate,
    trial_duties: Array,
    pressure: Array,
    edges: Array,
) -> tuple[Local, Supply]:
    """At their middles; and the designs' supply of heat."""
    design = np.tile(np.arange(designs.size), _CELLS)
    whole = heating.supply(designs, trial_duties)
    each, supply = designs.take(design), whole.take(design)
    z = ((estimate.lengths.cumsum(axis=0) - estimate.lengths / 2) * designs.length).ravel()
    pressure, enthalpy = pressure.ravel(), ((edges[:-1] + edges[1:]) / 2).ravel()
    stretch = part_after(np.nan_to_num(z), each.length / supply.stretches, supply.stretches)
    source = supply.at(z, z, stretch, each.mass_flow * (enthalpy - each.inlet_enthalpy))
    phase = phase_of(heating.fluid.two_phase(pressure, enthalpy).quality)
    site = Site(each, pressure, enthalpy, phase, each.has_insert_after(z), source, estimate.htc.ravel())
    local = evaluate(problem.physics, site, _FLUX_ERROR)
    by_cell = {name: np.broadcast_to(values, z.shape).reshape(_CELLS, -1) for name, values in vars(local).items()}
    return Local(**by_cell), whole


def _dryout(local: Local, before: Array) -> Array:
    """Each limit depends on the flux, so it is read in the cell that ends on it."""
    limits = np.array([local.dryout_start[_LAST_WET], local.dryout_end[_LAST_DRYING]])
    return np.where(np.isfinite(limits), limits, before)


def _drops(heating: Heating, designs: Designs, local: Local, lengths: Array) -> Array:
    climb = GRAVITY * np.sin(designs.passage.inclination) * (designs.bends == 0)
    losses = lengths * (local.friction_gradient + local.bend_gradient + local.density * climb)
    passed, speeding = losses.cumsum(axis=0), local.momentum_flux - local.momentum_flux[0]
    whole = passed[-1] + speeding[-1] + outlet_loss(heating.case, designs, local.homogeneous_density[-1])
    return np.nan_to_num(np.vstack([passed - losses / 2 + speeding, whole]))
