"""One step of the march: Adams's prediction of fourth order, one evaluation, and his correction of fifth."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Batch, Index, Mask, clip
from evapsim.solver import tracked as row
from evapsim.solver.adams import History
from evapsim.solver.designs import Designs
from evapsim.solver.local import FLUX_ERROR, Local, Site, evaluate
from evapsim.solver.physics import Physics
from evapsim.solver.sources import Supply, part_after
from evapsim.solver.status import Status

HEAD_START = 0.1
"""Errors are relative to the totals so far, as if this share of the circuit had been covered before its inlet."""
# The share of a correction that counts as error, by the degree of the prediction; found by trial on many tubes.
_PESSIMISM = np.array([0.15, 0.5, 0.7, 0.5])


@dataclass
class Point(Batch):
    """Where each design has got to."""

    z: Array
    pressure: Array
    enthalpy: Array
    integrals: Array


@dataclass
class Segment(Batch):
    """What holds from one jump to the next."""

    phase: Array
    last_stop: Array
    next_stop: Array
    stretch: Index
    enthalpy_before: Array
    """Where the stretch began."""
    has_insert: Mask
    climb: Array


@dataclass
class MarchSetup(Batch):
    """The tubes that are marched, and what heats them."""

    physics: Physics
    designs: Designs
    supply: Supply
    tolerance: float

    def segment_after(self, last_stop: Array, phase: Array, enthalpy: Array) -> Segment:
        designs, supply = self.designs, self.supply
        stretch = part_after(last_stop, designs.length / supply.stretches, supply.stretches)
        stop = np.minimum(designs.length * ((stretch + 1) / supply.stretches), supply.next_stop(last_stop))
        stop = np.minimum(stop, designs.next_stop(last_stop))
        climb = np.sin(designs.passage.inclination) * supply.heading(last_stop)
        return Segment(phase, last_stop, stop, stretch, enthalpy, designs.has_insert_after(last_stop), climb)

    def evaluate(self, at: Point, segment: Segment, htc_guess: Array) -> Local:
        absorbed = self.designs.mass_flow * (at.enthalpy - segment.enthalpy_before)
        source = self.supply.at(at.z, segment.last_stop, segment.stretch, absorbed)
        site = Site(self.designs, at.pressure, at.enthalpy, segment.phase, segment.has_insert, source, htc_guess)
        return evaluate(self.physics, site, max(self.tolerance / 100, FLUX_ERROR))


class Step(NamedTuple):
    length: Array
    end: Point
    values: Array
    """Those that are tracked, at its end."""
    error: Array
    """Relative."""
    status: Array


def try_step(setup: MarchSetup, start: Point, segment: Segment, history: History, length: Array, jumps: Mask) -> Step:
    designs, before = setup.designs, history.values
    rise_per_flux = designs.perimeter / designs.mass_flow
    expected, gains = history.predict(length, row.INTEGRATED)
    predicted = Point(
        z=np.where(length >= segment.next_stop - start.z, segment.next_stop, start.z + length),
        pressure=start.pressure - gains[row.DROPS].sum(axis=0) - (expected[row.MOMENTUM] - before[row.MOMENTUM]),
        enthalpy=start.enthalpy + rise_per_flux * gains[row.FLUX],
        integrals=start.integrals,
    )
    guess = np.exp(clip(expected[row.LOG_HTC], before[row.LOG_HTC] - 0.5, before[row.LOG_HTC] + 0.5))
    local = setup.evaluate(predicted, segment, guess)
    values = row.track(designs, local, segment.phase, segment.climb)

    weight = history.weight(length)
    least_heat = np.where(np.minimum(values[row.FLUX], before[row.FLUX]) >= 0, 0.0, -np.inf)
    # The flux depends on the enthalpy that is being sought: a Newton step.
    more = weight * (values[row.FLUX] - expected[row.FLUX]) / (1 + weight * values[row.STIFFNESS])
    values[row.FLUX] = np.maximum(values[row.FLUX] - values[row.STIFFNESS] * more, least_heat)
    values[row.WALL_SUPERHEAT] = (values[row.FLUX] + row.TRACE_OF_FLUX) / local.htc
    # What else the enthalpy sets moves on with it, at the rate that it had over the step.
    further = clip(more / (np.abs(gains[row.FLUX]) + length + 1e-30), -0.05, 0.05)
    values[row.WITH_ENTHALPY] += further * (values[row.WITH_ENTHALPY] - before[row.WITH_ENTHALPY])
    corrections = weight * (values[row.INTEGRATED] - expected[row.INTEGRATED])

    # The momentum flux depends on the pressure: another. The change of area at an insert's end costs nothing.
    speeding = np.where(jumps, 0.0, values[row.MOMENTUM] - expected[row.MOMENTUM])
    lowering = (corrections[row.DROPS].sum(axis=0) + speeding) / (1 - local.compressibility)
    values[row.MOMENTUM] += local.compressibility * lowering

    gains += corrections
    gains[: row.LATENT_FLUX + 1] = np.maximum(gains[: row.LATENT_FLUX + 1], least_heat)
    enthalpy = start.enthalpy + rise_per_flux * gains[row.FLUX]
    end = Point(predicted.z, predicted.pressure - lowering, enthalpy, start.integrals + gains)

    totals = _scales(designs.length, start, before, local.htc, values[row.FLUX] != 0)
    error = np.maximum(
        (np.abs(corrections[row.CONTROLLED]) / totals).max(axis=0),
        0.05 * np.abs(lowering) / (totals[row.FRICTION] + before[row.MOMENTUM]),
    )
    collapses = (local.status == 0) & ~(end.pressure >= setup.physics.fluid.min_pressure)
    status = np.where(collapses, int(Status.PRESSURE_COLLAPSE), local.status)
    return Step(length, end, values, error * _PESSIMISM[history.degree], status)


def _scales(circuit: Array, start: Point, before: Array, htc: Array, is_heated: Mask) -> Array:
    """The size of each controlled total, to which its error is relative."""
    totals = np.abs(start.integrals[row.CONTROLLED]) + (HEAD_START * circuit) * np.abs(before[row.CONTROLLED]) + 1e-30
    # A flux that has all but died out, or not yet begun, needs no following.
    totals[row.FLUX] += circuit
    totals[row.LATENT_FLUX] = totals[row.FLUX]
    totals[row.WALL_SUPERHEAT] += np.where(is_heated, circuit / htc, 0.0)
    return totals
