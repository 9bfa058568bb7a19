"""Turn a case's [outlet], its compressor's size and a target for the length, into goals with first guesses."""

from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from evapsim.arrays import Array, clip, number
from evapsim.case.quantities import MAX_LENGTH
from evapsim.case.schema import Case
from evapsim.solver.compression import Vapour
from evapsim.solver.compressor import capacity
from evapsim.solver.designs import Designs
from evapsim.solver.first_estimate import can_estimate, first_estimate
from evapsim.solver.heating import USUAL_HTC, Heating
from evapsim.solver.inlet import temperature_at
from evapsim.solver.problem import BALANCE, FLOW, LENGTH, PRESSURE, Goal, Problem, enthalpy_rise
from evapsim.solver.totals import outlet_loss

SHORTEST = 1e-3
# In bores. Few circuits are longer.
_LONG_CIRCUIT = 4000
# The search for a flow comes down from above, where the whole wall is wet, and so meets the largest solution first.
_GENEROUS_HTC = 10_000.0
_WIDEST_DIFFERENCE = 100.0
_BALANCE_STEPS = 5
_FLOWS = 0.1, 1e5
_LARGEST_MOVES = {PRESSURE: 0.3, FLOW: 0.35, LENGTH: 1.5}

AnyProblem = TypeVar("AnyProblem", bound=Problem)


class Requirement(NamedTuple):
    total: str
    value: Array
    key: str
    """Where the user gave it."""


def wanted_state(case: Case) -> Requirement | None:
    outlet = case.outlet
    if outlet and outlet.circulation_ratio is not None:
        return Requirement("outlet_quality", 1 / number(outlet.circulation_ratio), "outlet.circulation_ratio")
    return _wanted(case, superheat="outlet_superheat", quality="outlet_quality")


def wanted_heat(case: Case) -> Requirement | None:
    return _wanted(case, duty="duty", heating_temperature="heating_outlet_temperature")


def wanted_balance(case: Case) -> Requirement | None:
    keys = case.conditions().get("compressor")
    return Requirement(BALANCE, number(1), keys[0]) if keys else None


def _wanted(case: Case, **totals: str) -> Requirement | None:
    given = ((key, getattr(case.outlet, key, None)) for key in totals)
    return next(
        (Requirement(totals[key], number(value), f"outlet.{key}") for key, value in given if value is not None), None
    )


def pose(problem: AnyProblem, target: Requirement | None = None) -> AnyProblem:
    """The problem with its goals: the case's, and then a `target` that the length must meet. See `guessed`."""
    if not problem.case.is_rated and target is None:
        return problem
    heating, designs = problem.build()
    case, fluid, zero = heating.case, heating.fluid, np.zeros(problem.size)
    state, heat, balance, fixed = wanted_state(case), wanted_heat(case), wanted_balance(case), case.conditions()
    duty = _duty_of(heating, designs, [each for each in (heat, target) if each])
    if balance and duty is None:
        duty = _balanced_duty(heating, designs, state)
    goals, columns = [], {}

    def seek(wanted: Requirement | None, key: str, low: Array | float, high: Array | float, **how: Any) -> None:
        assert wanted
        goals.append(Goal(wanted.total, wanted.value + zero, key, low + zero, high + zero, _LARGEST_MOVES[key], **how))

    lowest, highest = 1.001 * fluid.min_pressure, 0.999 * fluid.max_pressure
    if fixed.get("pressure", [""])[0].startswith("outlet."):
        # Downflow can gain pressure.
        level = designs.inlet_pressure
        seek(Requirement("outlet_pressure", level, ""), PRESSURE, np.maximum(level / 100, lowest), highest)
    if "flow" not in fixed and state:
        seek(state, FLOW, *_FLOWS, falls=True, is_certain=True)
    elif "flow" not in fixed:
        # The least flow that can take up the duty is the one wanted; it ends as vapour, or nearly so.
        columns[FLOW] = _flow_for(heating, designs, "outlet_quality", number(1), duty) + zero
        seek(
            heat or balance, FLOW, np.maximum(columns[FLOW] / 100, _FLOWS[0]), np.minimum(40 * columns[FLOW], _FLOWS[1])
        )
    if "pressure" not in fixed:
        columns[PRESSURE] = _level_for(heating, designs, state, duty)
        if balance and (heat or target):
            columns[PRESSURE] = _level_of_the_compressor(heating, designs, state, duty)
        ends = (fluid.saturation_pressure(heating.temperature + zero - below, 1.0) for below in (_WIDEST_DIFFERENCE, 0))
        low, high = (clip(end, lowest, highest) for end in ends)
        seek(balance or heat or state, PRESSURE, low, high, falls=True)
    if target:
        columns[LENGTH] = case.tube.length + zero
        likely = _LONG_CIRCUIT * designs.passage.diameter * case.tube.length / designs.length + zero
        seek(target, LENGTH, SHORTEST, longest_length(case), likely_high=np.maximum(likely, 10 * SHORTEST))
    return replace(problem.with_columns(columns), goals=tuple(goals), duty_guess=None if duty is None else duty + zero)


def guessed(problem: AnyProblem) -> AnyProblem:
    """With the best first guesses that can be had without a march."""
    return _estimated(roughly_guessed(problem))


def roughly_guessed(problem: AnyProblem) -> AnyProblem:
    """With guesses of the flow that gives an outlet state, and of the inlet pressure that gives an outlet's."""
    by_key, suction = {goal.key: goal for goal in problem.goals}, problem.suction_pressure

    def started(total: str, otherwise: Array | float) -> Array:
        return np.where(np.isnan(like := (problem.start or {}).get(total, np.nan)), otherwise, like) + np.zeros(
            problem.size
        )

    if suction is not None:
        problem = problem.with_columns({PRESSURE: suction})
    if (goal := by_key.get(FLOW)) and goal.falls:
        flow = _flow_for(*problem.build(), goal.total, goal.value, problem.duty_guess) + np.zeros(problem.size)
        goal = replace(goal, low=np.maximum(flow / 300, _FLOWS[0]), high=np.minimum(10 * flow, _FLOWS[1]))
        problem = replace(problem, goals=tuple(goal if each.key == FLOW else each for each in problem.goals))
        problem = problem.with_columns({FLOW: started("mass_flux", flow)})
    if suction is not None:
        # The square of the pressure falls evenly in a gas.
        fall = started("inlet_pressure", np.nan) ** 2 - started("outlet_pressure", np.nan) ** 2
        fall = np.where(np.isnan(fall), 2 * suction * _rough_drop(*problem.build()), fall)
        problem = problem.with_columns({PRESSURE: np.sqrt(np.maximum(suction**2 + fall, suction**2 / 4))})
    elif goal := by_key.get(PRESSURE):
        inlet = started("inlet_pressure", problem.columns[PRESSURE])
        problem = problem.with_columns({PRESSURE: clip(inlet, goal.low, goal.high)})
    return (
        replace(problem, duty_guess=problem.start["duty"]) if problem.start and problem.duty_guess is None else problem
    )


def _estimated(problem: AnyProblem) -> AnyProblem:
    """With better guesses, for the designs that a first estimate can describe."""
    if not can_estimate(problem):
        return problem
    with np.errstate(all="ignore"):
        estimate, is_found = first_estimate(problem)
    columns = {key: np.where(is_found, found, problem.columns[key]) for key, found in estimate.columns(problem).items()}
    duty = np.where(is_found, estimate.duty, np.nan if problem.duty_guess is None else problem.duty_guess)
    shares = np.where(is_found, estimate.shares, np.nan)
    return replace(
        problem.with_columns(columns),
        duty_guess=duty,
        shares_guess=shares,
        may_be_hopeless=~is_found & ~(estimate.surplus > 0),
    )


def longest_length(case: Case) -> float:
    table = case.heating.heat_flux
    return table["z"][-1] if isinstance(table, dict) else MAX_LENGTH


def _duty_of(heating: Heating, designs: Designs, wanted: list[Requirement]) -> Array | None:
    for total, value, _ in wanted:
        if total == "duty":
            return value
        if total == "heating_outlet_temperature":
            return heating.capacity(designs) * (heating.temperature - value)
    return None


def superheat_of(state: Requirement | None) -> Array | float:
    return state.value if state and state.total == "outlet_superheat" else 0.0


def _capacity_at(heating: Heating, designs: Designs, state: Requirement | None, suction: Array) -> Array:
    """No less than a trace, where a map has run out."""
    vapour = Vapour.superheated(heating.fluid, suction, superheat_of(state))
    return np.fmax(capacity(heating.case, heating.fluid, designs, vapour), 1e-6)


def _balanced_duty(heating: Heating, designs: Designs, state: Requirement | None) -> Array:
    """That at which the compressor meets a tube with a usual coefficient."""
    duty = _capacity_at(heating, designs, state, designs.inlet_pressure)
    for _ in range(0 if "pressure" in heating.case.conditions() else _BALANCE_STEPS):
        duty = np.sqrt(duty * _capacity_at(heating, designs, state, _level_for(heating, designs, state, duty)))
    return duty


def _level_of_the_compressor(
    heating: Heating, designs: Designs, state: Requirement | None, duty: Array | None
) -> Array:
    """The suction at which it takes away this duty. Its capacity is nearly in proportion to that pressure."""
    fluid, pressure = heating.fluid, designs.inlet_pressure
    for _ in range(_BALANCE_STEPS):
        pressure = pressure * (duty / _capacity_at(heating, designs, state, pressure)) ** 0.8
        pressure = clip(pressure, 2 * fluid.min_pressure, 0.9 * fluid.max_pressure)
    return pressure


def _level_for(heating: Heating, designs: Designs, state: Requirement | None, duty: Array | None) -> Array:
    fluid, superheat = heating.fluid, superheat_of(state)
    if duty is None:
        assert state
        duty = designs.duty(designs.inlet_enthalpy + enthalpy_rise(*state[:2], fluid, designs, designs.inlet_pressure))
    difference = np.hypot(duty / heating.conductance(designs, USUAL_HTC), 1.2 * superheat)
    pressure = fluid.saturation_pressure(
        heating.temperature - np.minimum(difference, 40 + superheat) + 0 * designs.inlet_pressure, 1.0
    )
    return clip(pressure, 2 * fluid.min_pressure, 0.9 * fluid.max_pressure)


def _flow_for(heating: Heating, designs: Designs, total: str, value: Array, duty: Array | None) -> Array:
    fluid, pressure = heating.fluid, designs.inlet_pressure
    per_watt = 1 / (
        designs.circuits * designs.area * np.maximum(enthalpy_rise(total, value, fluid, designs, pressure), 1.0)
    )
    if duty is not None or not heating.temperature_key:
        return clip(per_watt * (heating.expected_duty(designs) if duty is None else duty), *_FLOWS)
    coldest = temperature_at(fluid, pressure, designs.inlet_enthalpy)
    generous = per_watt * heating.conductance(designs, _GENEROUS_HTC) * (heating.temperature - coldest)
    # No flow is worth trying whose friction takes most of the temperature difference, or of the pressure.
    affordable = np.minimum(fluid.saturation_pressure(heating.temperature + 0 * pressure, 1.0) - pressure, pressure) / 2
    most = designs.passage.mass_flux * np.sqrt(np.maximum(affordable, 1.0) / _rough_drop(heating, designs))
    return clip(generous * most / np.hypot(generous, most), *_FLOWS)


def _rough_drop(heating: Heating, designs: Designs) -> Array:
    """That of the whole flow as vapour, with a usual friction factor."""
    passage = designs.passage
    density = heating.fluid.saturated(designs.inlet_pressure, number(1)).vapour_density
    factor = np.where(designs.kinds.is_named("plain"), 0.02, 0.04)
    in_the_tube = (factor * designs.length / passage.diameter + 1) * passage.mass_flux**2 / (2 * density)
    return in_the_tube + outlet_loss(heating.case, designs, density)
