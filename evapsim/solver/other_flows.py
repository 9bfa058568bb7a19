"""Where the flow was found from the outlet's state: whether another flow meets it too, and how firmly it is fixed."""

import numpy as np

from evapsim.arrays import Array, Record
from evapsim.solver.first_estimate import blank_estimate, can_estimate, refined
from evapsim.solver.goals import POINTS, Scan, roots_between
from evapsim.solver.problem import FLOW, Problem

# The flows that are tried, as multiples of the answer.
_TRIED = np.geomspace(0.2, 1.5, POINTS)
# In the flow's logarithm. A root within this of the answer is the answer itself, and the slope is taken over as much.
_SPAN = 0.12
# The heat of a kelvin of superheat is about half a per cent of the latent heat.
_A_KELVIN = 0.005
_HEAT_PROBE = 1e-3
_REFINEMENTS = 3
_TRUSTED = 0.03
"""Of the length: how far an estimate of the answer may be from it."""


def has_other_flows(problem: Problem) -> bool:
    """Whether it may have any."""
    goals = problem.goals
    return bool(goals) and goals[-1].key == FLOW and goals[-1].falls and not problem.case.heating.gives_flux


def other_flows(problem: Problem, mass_flux: Array, mass_flow: Array) -> Record:
    """From each design's answer: the nearest other flow or NaN, and the share by which 1 K of superheat moves it."""
    with np.errstate(all="ignore"):
        excess = _estimated(problem, mass_flux) if can_estimate(problem) else np.full((POINTS, problem.size), np.nan)
    if (unsure := np.flatnonzero(np.isnan(excess).all(axis=0))).size:
        own = mass_flux[unsure]
        excess[:, unsure] = Scan.of(problem.take(unsure), _TRIED[0] * own, _TRIED[-1] * own).excess

    roots = roots_between(_TRIED[:, None], excess)
    distance = np.abs(np.log(roots))
    distance[~(distance > _SPAN)] = np.inf
    nearest = roots[distance.argmin(axis=0), np.arange(problem.size)]
    below, above = np.transpose([np.interp([-_SPAN / 2, _SPAN / 2], np.log(_TRIED), each) for each in excess.T])
    return {
        "other_mass_flow": np.where(np.isfinite(distance).any(axis=0), nearest * mass_flow, np.nan),
        "flow_sensitivity": _A_KELVIN * _SPAN / np.maximum(below - above, 1e-3),
    }


def _estimated(problem: Problem, mass_flux: Array) -> Array:
    """As `Scan.excess`, but only near its roots; NaN for a design that an estimate does not describe."""
    # After the flows that are tried comes the answer, and then the answer with a little less heat.
    flows = np.append(_TRIED, [1, 1])[:, None] * mass_flux
    heat_share = np.repeat(np.append(np.ones(POINTS + 1), 1 - _HEAT_PROBE), problem.size)
    spread = problem.take(np.tile(np.arange(problem.size), len(flows)))
    estimate = blank_estimate(spread.with_columns({FLOW: flows.ravel()}))
    for _ in range(_REFINEMENTS):
        estimate = refined(spread, estimate, heat_share)
    *tried, own, eased = estimate.surplus.reshape(flows.shape)
    excess = (tried - own) * _HEAT_PROBE / (eased - own)
    return np.where((np.abs(own) < _TRUSTED) & (eased > own), excess, np.nan)
