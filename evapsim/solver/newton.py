"""Solve a small system of equations for each of many designs at once.

A batch costs little more than one design, so the probes that give the slopes go into the same batch as the trial
itself. The last, short step is not tried: its outcome is interpolated between the trial and its probes.
No design depends on its neighbours.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Batch, Index, Mask, clip

_RETREAT, _RETREATS = 0.3, 2
_FLATTEST = 1e-3
_CLOSE = 100.0
_LIMIT = 4.0
"""In tolerances: what is accepted from a design that gets no nearer, and as the likely miss of an interpolation."""
_REACH = 2.0
"""In probes: the longest step that is interpolated."""
_SLOPE_ERROR = 0.2
"""The most that the slopes are taken to be out by, over such a step."""


class Trial(NamedTuple):
    residual: Array
    """(equation, trial)."""
    tolerance: Array
    is_sound: Mask
    """Whether its outcome may be interpolated."""
    keep: Callable[[Index, Index, Array], None]
    """Called with the designs that end, the places of their trials and then of their probes as (1 + probe, design),
    and the share of the way to each probe at which their answers lie."""


class Probing(NamedTuple):
    """Of many unknowns only some are probed. Each equation's slope is 1 against its own unknown, plus a response."""

    probed: Index
    weights: Array
    """(equation, unknown, probe): the responses to all unknowns, from those to the probed ones."""


class Limits(NamedTuple):
    probe: float
    iterations: int
    patience: int
    """The setbacks after which a design is given up."""
    farthest: float = np.inf
    """So is one whose residual is larger than this after a step."""
    is_hasty: bool = False
    """If so, then also one that stays unsound and gets no nearer."""


class Convergence(NamedTuple):
    converged: Mask
    is_close: Mask
    """Whether it came within a hundred tolerances, where only a small jump in the residual can stop it."""
    last_slope: Array
    """Of the last equation against the last unknown, with the other equations held."""


@dataclass
class _Tried(Batch):
    """The equations at and around a point. Arrays are (…, design)."""

    point: Array
    residual: Array
    norm: Array
    slopes: Array
    """(equation, unknown, design)."""
    tolerance: Array
    is_sound: Mask


@dataclass
class _Iteration(Batch):
    """The designs that are still open."""

    designs: Index
    point: Array
    """The next to try."""
    low: Array
    high: Array
    best: _Tried
    retreats: Index
    setbacks: Index


def solve_system(
    try_out: Callable[[Array, Index], Trial],
    guess: Array,
    bounds: tuple[Array, Array],
    largest_move: Array,
    limits: Limits,
    ends_falling: bool = False,
    probing: Probing | None = None,
) -> Convergence:
    """Newton's method with retreats. Arrays are (unknown, design); `try_out` also gets the design of each trial.

    With `ends_falling`, the last equation is known to be positive at low values of the last unknown and negative at
    high ones, so the search walks on over any hump between.
    """
    count, size = guess.shape
    probed = probing.probed if probing else np.arange(count)
    start, none = clip(guess, *bounds), np.zeros(size, np.intp)
    untried = _Tried(start, 0 * start, none + np.inf, np.eye(count)[..., None] + none, none + 0.0, none > 0)
    search = _Iteration(np.arange(size), start, *bounds, untried, none, none)
    convergence = Convergence(np.zeros(size, bool), np.zeros(size, bool), np.zeros(size))

    for iteration in range(limits.iterations):
        tried, keep = _try(try_out, search, limits.probe, probed)
        if probing:
            own = np.eye(count)[..., None]
            tried.slopes = own + np.einsum("eup,epd->eud", probing.weights, tried.slopes - own[:, probed])
        converged, last_step = _finish(search, tried, limits.probe, probed)
        is_close = search.best.norm < _CLOSE * tried.tolerance
        is_lost = _is_lost(search.best, tried, limits)
        moves = _judge(search, tried, is_close, ends_falling)

        is_out_of_patience = (search.setbacks > limits.patience) | (iteration == limits.iterations - 1)
        ends = converged | is_lost | is_out_of_patience
        if ends.any():
            ended, places = search.designs[ends], np.arange((1 + len(probed)) * len(ends)).reshape(-1, len(ends))
            keep(ended, places[:, ends], last_step[:, ends] / limits.probe)
            convergence.converged[ended], convergence.is_close[ended] = converged[ends], is_close[ends]
            convergence.last_slope[ended] = _last_slope(search.best.slopes[..., ends]) if count else 0.0
        if ends.all():
            break
        retreat = search.best.point + _RETREAT * (search.point - search.best.point)
        search.point = np.where(moves, _onward(search, largest_move, ends_falling), retreat)
        search = search.take(~ends)
    return convergence


def _try(
    try_out: Callable[[Array, Index], Trial], search: _Iteration, probe: float, probed: Index
) -> tuple[_Tried, Callable[[Index, Index, Array], None]]:
    count, size = search.point.shape
    probes = [search.point + probe * unit[:, None] for unit in np.eye(count)[probed]]
    trial = try_out(np.hstack([search.point, *probes]), np.tile(search.designs, 1 + len(probed)))
    residuals = trial.residual.reshape(count, 1 + len(probed), size)
    residual = residuals[:, 0]
    norm = np.nan_to_num(np.linalg.norm(residual, axis=0), nan=np.inf, posinf=np.inf)
    slopes = np.nan_to_num((residuals[:, 1:] - residual[:, None]) / probe)
    is_sound = np.logical_and.reduce(trial.is_sound.reshape(1 + len(probed), size))
    return _Tried(search.point, residual, norm, slopes, trial.tolerance[:size], is_sound), trial.keep


def _finish(search: _Iteration, tried: _Tried, probe: float, probed: Index) -> tuple[Mask, Array]:
    """Which designs have converged, and the step to interpolate for each of them."""
    worst, progress = np.abs(tried.residual).max(axis=0, initial=0), tried.norm / search.best.norm
    is_met = worst <= tried.tolerance * np.where(progress < 0.5, 1, _LIMIT)

    step = -_solve(tried.slopes, tried.residual)
    is_short = (
        (np.abs(step) <= _REACH * probe) & (tried.point + step >= search.low) & (tried.point + step <= search.high)
    )
    # The step before shows how good the slopes are: a shorter one cuts the residual at least as much.
    slope_error = np.where(np.isfinite(search.best.norm), np.minimum(progress, _SLOPE_ERROR), _SLOPE_ERROR)
    lands = tried.is_sound & is_short.all(axis=0) & (slope_error * worst <= _LIMIT * tried.tolerance)
    lands &= len(probed) == len(step)
    return is_met | lands, np.where(lands, step[probed], 0.0)


def _is_lost(best: _Tried, tried: _Tried, limits: Limits) -> Mask:
    is_first = np.isinf(best.norm)
    is_far = np.minimum(best.norm, tried.norm) > limits.farthest
    sinks = limits.is_hasty & ~(best.is_sound | tried.is_sound) & (tried.norm >= best.norm)
    return np.where(is_first, np.isinf(tried.norm), is_far | sinks)


def _judge(search: _Iteration, tried: _Tried, is_close: Mask, ends_falling: bool) -> Mask:
    """Count retreats and setbacks, and make the trial the best point of the designs that move on from it."""
    best = search.best
    is_better = tried.norm < best.norm
    # A point that stays worse through every retreat is taken all the same: the slopes beyond a kink may lead on.
    is_forced = ~is_better & (search.retreats >= _RETREATS)
    crawls = is_better & (tried.norm > 0.97 * best.norm)
    stalls = is_close & (tried.norm > 0.5 * best.norm) & ~is_forced
    walks = _is_on_a_hump(best, tried) if ends_falling else np.zeros_like(is_better)
    moves = (is_better | is_forced | walks) & np.isfinite(tried.norm)

    search.setbacks = search.setbacks + ((is_forced | crawls) & ~walks) + stalls
    search.retreats = np.where(moves, 0, search.retreats + 1)
    search.best = tried.where(moves, best)
    return moves


def _is_on_a_hump(best: _Tried, tried: _Tried) -> Mask:
    """Whether a long move of the last unknown has left the last equation's sign as it was."""
    return (tried.residual[-1] * best.residual[-1] > 0) & (np.abs(tried.point[-1] - best.point[-1]) > 0.05)


def _onward(search: _Iteration, largest_move: Array, ends_falling: bool) -> Array:
    """Newton's step from the best point, cut short where it is too long."""
    best, slopes = search.best, search.best.slopes.copy()
    if ends_falling:
        slopes[-1, -1] -= np.maximum(_last_slope(slopes) + _FLATTEST, 0)
    step = -_solve(slopes, best.residual)
    # An unknown without an upper bound may go on doubling.
    allowed = largest_move * np.where(np.isinf(search.high), np.maximum(best.point, 1), 1)
    step /= np.maximum((np.abs(step) / allowed).max(axis=0), 1)
    return clip(best.point + step, search.low, search.high)


def _last_slope(slopes: Array) -> Array:
    return 1 / _solve(slopes, np.eye(len(slopes))[:, -1:] + np.zeros(slopes.shape[-1]))[-1]


def _solve(slopes: Array, right: Array) -> Array:
    matrices = slopes.transpose(2, 0, 1)
    regular = np.where((np.abs(np.linalg.det(matrices)) > 1e-200)[:, None, None], matrices, np.eye(len(right)))
    return np.linalg.solve(regular, right.T[:, :, None])[:, :, 0].T
