"""The march in pressure and enthalpy.

Each pass of the loop moves every design on by a step of its own length, whose error sets the next. A step ends on
every change of regime, and there the order starts again from the lowest. At a jump (a change of phase, an insert's end,
a step in the heating) a design takes a step of no length, which evaluates it on the far side.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Batch, Index, Mask, clip, pick
from evapsim.solver import tracked as row
from evapsim.solver.adams import History
from evapsim.solver.designs import Designs
from evapsim.solver.local import phase_of
from evapsim.solver.physics import Physics
from evapsim.solver.sources import Supply
from evapsim.solver.status import Phase, Status
from evapsim.solver.step import HEAD_START, MarchSetup, Point, Segment, Step, try_step

TOLERANCE = 1e-4
"""Of the prediction's error in one step, relative to each total. The totals come out about as exact as this."""

# Lengths, as shares of the circuit.
_FIRST, _LONGEST = 0.02, 0.15
_SHORTEST = 0.1
"""In tolerances of the distance covered: how closely a model's own steps and failures are located."""
_TRANSFER_UNITS_PER_STEP = 0.8
_FIRST_HTC_GUESS = 3000.0
# Quality must fall this far back before the phase does, or rounding would flip it to and fro.
_HYSTERESIS = 1e-4
_MOST_PASSES = 20_000


class MarchedPath(NamedTuple):
    """Every point that was reached, design after design and then along z. The last axis runs over those points."""

    design: Index
    z: Array
    pressure: Array
    enthalpy: Array
    phase: Array
    stretch: Index
    has_insert: Mask
    integrals: Array
    values: Array


def march(physics: Physics, designs: Designs, supply: Supply, tolerance: float) -> tuple[MarchedPath, Array]:
    """Step every design from its inlet to its outlet, or to where it fails; the second result is the status."""
    front, statuses = _Front.at_inlet(MarchSetup(physics, designs, supply, tolerance))
    points = [front.snapshot(np.ones(designs.size, bool))]
    for _ in range(_MOST_PASSES):
        if not (count := np.count_nonzero(front.running)):
            break
        if 4 * count < 3 * len(front.running):
            front = front.take(front.running)
        step = try_step(front.setup, front.point, front.segment, front.history, front.step_length(), front.jumps)
        verdict = front.judge(step)
        if verdict.fails.any():
            statuses[front.places[verdict.fails]] = front.cause_of_failure(step)[verdict.fails]
        front.advance(step, verdict)
        points.append(front.snapshot(verdict.is_accepted))
        front.meet_jumps(verdict.is_accepted)
    statuses[front.places[front.running]] = Status.NOT_CONVERGED

    order = np.argsort(np.concatenate([each.design for each in points]), kind="stable")
    fields = (np.concatenate(field, axis=-1).take(order, axis=-1) for field in zip(*points, strict=True))
    return MarchedPath(*fields), statuses


class _Verdict(NamedTuple):
    """On one step."""

    is_accepted: Mask
    fails: Mask
    """The shortest step ended where the tube cannot run."""
    reach: Array
    """The share of the step at which a regime changed; above 1 if none did."""
    overshoots: Mask


@dataclass
class _Front(Batch):
    """The designs that are under way."""

    setup: MarchSetup
    places: Index
    """In the whole batch."""
    point: Point
    segment: Segment
    history: History
    proposal: Array
    """For the length of the next step."""
    jumps: Mask
    running: Mask
    covered: Array
    """The distance to which errors of position are relative."""

    @classmethod
    def at_inlet(cls, setup: MarchSetup) -> tuple["_Front", Array]:
        """And the status there."""
        designs, zero = setup.designs, np.zeros(setup.designs.size)
        point = Point(zero, designs.inlet_pressure, designs.inlet_enthalpy, np.zeros((row.INTEGRATED.stop, len(zero))))
        phase = phase_of(setup.physics.fluid.two_phase(point.pressure, point.enthalpy).quality)
        segment = setup.segment_after(zero, phase, point.enthalpy)
        local = setup.evaluate(point, segment, zero + _FIRST_HTC_GUESS)
        front = cls(
            setup,
            np.arange(designs.size),
            point,
            segment,
            History.start(row.track(designs, local, phase, segment.climb), row.PREDICTED),
            proposal=_FIRST * designs.length + zero,
            jumps=zero > 0,
            running=local.status == 0,
            covered=HEAD_START * designs.length + zero,
        )
        return front, local.status

    @property
    def shortest(self) -> Array:
        return _SHORTEST * self.setup.tolerance * self.covered

    def step_length(self) -> Array:
        to_event = self.history.distance_to_zero(row.GAPS)
        # From afar, stop just short of a change of regime; from close by, land just beyond it.
        aimed = np.where(to_event < 0.01 * self.covered, to_event + 3 * self.shortest, 0.97 * to_event)
        stable = _TRANSFER_UNITS_PER_STEP / np.abs(self.history.values[row.STIFFNESS])
        length = np.minimum(np.minimum(self.proposal, aimed), np.minimum(stable, self.segment.next_stop - self.point.z))
        return np.where(self.running & ~self.jumps, length, 0.0)

    def judge(self, step: Step) -> _Verdict:
        before, after = self.history.values[row.GAPS], step.values[row.GAPS]
        reach = np.where((before > 0) & (after <= 0), before / (before - after), 2.0).min(axis=0)
        overshoots = (1 - reach) * step.length > 2 * self.setup.tolerance * self.covered
        is_exact = (step.error <= 2 * self.setup.tolerance) & ~overshoots
        is_shortest, runs = step.length <= 1.001 * self.shortest, step.status == 0
        return _Verdict(
            self.running & runs & (is_exact | is_shortest), self.running & is_shortest & ~runs, reach, overshoots
        )

    def cause_of_failure(self, step: Step) -> Array:
        # A pressure that runs out within the shortest step, from far above its limit, has choked.
        was_high = self.point.pressure > 2 * self.setup.physics.fluid.min_pressure
        return np.where((step.status == Status.PRESSURE_COLLAPSE) & was_high, Status.CHOKED, step.status)

    def advance(self, step: Step, verdict: _Verdict) -> None:
        """Move the designs whose step was accepted, and propose a step for each."""
        accepted, circuit, shortest = verdict.is_accepted, self.setup.designs.length, self.shortest
        restarts = accepted & (self.jumps | (verdict.reach <= 1))
        proposal = np.where(restarts, _FIRST * circuit, self._next_length(step, verdict))
        self.proposal = clip(proposal, shortest, _LONGEST * circuit)
        values = step.values if accepted.all() else np.where(accepted, step.values, self.history.values)
        # Differences over a tiny step are mostly noise.
        self.history = self.history.advanced(values, step.length, accepted & (step.length > 0.9 * shortest), restarts)
        self.point = step.end.where(accepted, self.point)
        self.covered = self.point.z + HEAD_START * circuit
        self.running = self.running & ~verdict.fails & (self.point.z < circuit)

    def _next_length(self, step: Step, verdict: _Verdict) -> Array:
        growth = 0.85 * (step.error / self.setup.tolerance + 1e-12) ** (-1 / (2 + self.history.degree))
        onward = np.minimum(step.length * growth, np.maximum(3 * step.length, self.proposal))
        if verdict.is_accepted.all():
            return onward
        cut = np.where(verdict.overshoots, 0.97 * verdict.reach, np.where(step.status == 0, np.fmax(growth, 0.15), 0.3))
        return np.where(verdict.is_accepted, onward, step.length * cut)

    def meet_jumps(self, moved: Mask) -> None:
        """Start a new segment for the designs that have come to a stop or to a change of phase."""
        segment, point = self.segment, self.point
        phase, on_stop = _next_phase(segment.phase, self.history.values[row.TO_PHASE]), point.z >= segment.next_stop
        self.jumps = self.running & moved & (on_stop | (phase != segment.phase))
        if self.jumps.any():
            last_stop = np.where(on_stop, point.z, segment.last_stop)
            new = self.setup.segment_after(last_stop, np.where(self.jumps, phase, segment.phase), point.enthalpy)
            enthalpy_before = np.where(new.stretch > segment.stretch, point.enthalpy, segment.enthalpy_before)
            self.segment = replace(new, enthalpy_before=enthalpy_before)
            is_alike = (new.phase == segment.phase) & (new.has_insert == segment.has_insert)
            self.jumps = self.jumps & ~(is_alike & self.setup.supply.is_smooth_before(new.stretch))

    def snapshot(self, reached: Mask) -> MarchedPath:
        point, segment = self.point, self.segment
        state = point.z, point.pressure, point.enthalpy, segment.phase, segment.stretch, segment.has_insert
        path = MarchedPath(self.places, *state, point.integrals, self.history.values)
        return path if reached.all() else pick(path, reached.nonzero()[0])


def _next_phase(phase: Array, to_next: Array) -> Array:
    onward = (phase != Phase.VAPOUR) & (to_next <= 0)
    return phase + onward - ((phase != Phase.LIQUID) & (to_next > 1 + _HYSTERESIS))
