"""Size a tube roughly, zone by zone: the length in which a flow reaches the outlet state that is asked of it.

The enthalpy at both ends is known, so every cell can be evaluated at once, where a march needs fifty passes in turn.
The length is good to about a per cent. It gives first guesses and shows other solutions, but never a total.
"""

from dataclasses import dataclass, replace

import numpy as np

from evapsim.arrays import Array, Batch, Mask, clip, overwrite
from evapsim.correlations.flow import GRAVITY
from evapsim.solver.designs import Designs
from evapsim.solver.heating import Heating
from evapsim.solver.local import Local, Site, evaluate, phase_of
from evapsim.solver.outlet_loss import outlet_loss
from evapsim.solver.problem import FLOW, PRESSURE, Problem, enthalpy_rise
from evapsim.solver.sources import part_after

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

_WET_HTC = 5000.0
_FLUX_ERROR = 1e-3
_LEAST_FLUX = 1.0
_ITERATIONS = 12
_LARGEST_MOVE = 0.35
_SETTLED = 3e-3
_FLATTEST, _STEEPEST = 0.1, 30.0


@dataclass
class Sketch(Batch):
    """What one drawing hands to the next. Arrays are (cell, design) unless they are of one value for each design."""

    mass_flux: Array
    surplus: Array
    """The logarithm of the tube's length over that which this flow needs."""
    duty: Array
    shares: Array
    """The duties that the heating assumes, as shares of the whole."""
    dryout: Array
    """The qualities at which it starts and ends."""
    lengths: Array
    """As shares of the circuit."""
    drops: Array
    """Of the pressure, from the inlet to the middle of each cell and then to the outlet."""
    htc: Array

    def at(self, mass_flux: Array) -> "Sketch":
        return replace(self, mass_flux=mass_flux, drops=self.drops * (mass_flux / self.mass_flux) ** 1.8)


def can_sketch(problem: Problem) -> bool:
    """Whether the flow is sought from an outlet state under heating by a temperature, with all circuits alike."""
    if not problem.goals or problem.goals[-1].key != FLOW or not problem.goals[-1].falls:
        return False
    heating, _ = problem.take(np.zeros(1, np.intp)).build()
    return bool(heating.temperature_key) and heating.circuits_are_alike


def first_sketch(problem: Problem, mass_flux: Array) -> Sketch:
    heating, designs = problem.with_columns({FLOW: mass_flux}).build()
    one = np.ones(problem.size)
    shares = heating.first_guess(designs, int(np.max(heating.assumed_count(designs, 0))), one)
    dryout, cells = np.array([0.9 * one, 0.97 * one]), np.ones((_CELLS, problem.size))
    no_drops = np.zeros((_CELLS + 1, problem.size))
    return Sketch(mass_flux, np.nan * one, one, shares, dryout, cells / _CELLS, no_drops, _WET_HTC * cells)


def largest_flow(problem: Problem) -> tuple[Sketch, Mask]:
    """The flow that just fills the tube, by secants down from the problem's guess; and whether it was found."""
    sketch = redrawn(problem, first_sketch(problem, problem.columns[FLOW].copy()))
    open_, slope = np.arange(problem.size), np.ones(problem.size)
    for _ in range(_ITERATIONS):
        rest, before = problem.take(open_), sketch.take(open_)
        move = clip(np.nan_to_num(before.surplus / slope), -_LARGEST_MOVE, _LARGEST_MOVE)
        after = redrawn(rest, before.at(clip(before.mass_flux * np.exp(move), rest.goals[-1].low, rest.goals[-1].high)))
        overwrite(vars(sketch), open_, vars(after), problem.size)
        # A small change shows only how the last drawing lagged.
        fall = before.surplus - after.surplus
        slope = np.where(np.hypot(move, fall) > 0.02, clip(fall / move, _FLATTEST, _STEEPEST), slope)
        is_found = (np.abs(after.surplus) < _SETTLED) & (np.abs(move) < 0.05)
        if is_found.all():
            break
        open_, slope = open_[~is_found], slope[~is_found]
    return sketch, np.abs(sketch.surplus) < 10 * _SETTLED


def inlet_pressure(problem: Problem, sketch: Sketch) -> Array:
    suction = problem.suction_pressure
    assert suction is not None
    return clip(suction + sketch.drops[-1], suction / 2, problem.goals[0].high)


def redrawn(problem: Problem, sketch: Sketch, heat_share: Array | float = 1.0) -> Sketch:
    """A better sketch at the same flow, for a refrigerant that takes up `heat_share` of what its goal asks."""
    columns = {FLOW: sketch.mass_flux}
    if problem.suction_pressure is not None:
        columns[PRESSURE] = inlet_pressure(problem, sketch)
    heating, designs = problem.with_columns(columns).build()
    pressure = np.maximum(designs.inlet_pressure - sketch.drops, designs.inlet_pressure / 10)
    goal = problem.goals[-1]
    rise = heat_share * enthalpy_rise(goal.total, goal.value, heating.fluid, designs, pressure[-1])
    edges = _edges(heating, designs, sketch, pressure, designs.inlet_enthalpy + rise)
    duty = designs.duty(edges[-1])
    local, stretches = _evaluate_cells(problem, heating, designs, sketch, sketch.shares * duty, pressure[:-1], edges)

    heat = designs.mass_flow * np.diff(edges, axis=0) / designs.perimeter
    flux = np.fmax(local.heat_flux, _LEAST_FLUX)
    needed = (heat / flux).sum(axis=0)
    lengths = heat / flux / needed
    # The part of each cell that lies in each stretch.
    stops = np.linspace(0, 1, stretches + 1)[:, None, None]
    within = np.diff(clip(1 - (lengths.cumsum(axis=0) - stops) / (lengths + 1e-12), 0.0, 1.0), axis=0)
    ends = {
        "stretch_flux": (within * heat).sum(axis=1),
        "stretch_latent_flux": (within * heat * local.latent_flux / flux).sum(axis=1),
    }
    assumed = sketch.shares * duty
    return Sketch(
        mass_flux=sketch.mass_flux,
        surplus=np.log(designs.length / needed),
        duty=duty,
        shares=(assumed - heating.mismatch(designs, assumed, heating.mix(ends))) / duty,
        dryout=_dryout(local, sketch.dryout),
        lengths=lengths,
        drops=_drops(heating, designs, local, lengths * designs.length),
        htc=np.where(local.status == 0, local.htc, _WET_HTC),
    )


def _edges(heating: Heating, designs: Designs, sketch: Sketch, pressure: Array, outlet: Array) -> Array:
    """The enthalpy at the inlet and at the end of each cell."""
    last_cells = np.flatnonzero(np.diff(_ZONE_OF))
    qualities = np.array([0 * outlet, *sketch.dryout, 0 * outlet + 1])
    inner = heating.fluid.saturated(pressure[last_cells], qualities).enthalpy
    bounds = np.vstack([designs.inlet_enthalpy, clip(inner, designs.inlet_enthalpy, outlet), outlet])
    bounds = np.maximum.accumulate(bounds)
    return np.vstack([bounds[0], bounds[_ZONE_OF] + _SHARE_OF * np.diff(bounds, axis=0)[_ZONE_OF]])


def _evaluate_cells(
    problem: Problem, heating: Heating, designs: Designs, sketch: Sketch, assumed: Array, pressure: Array, edges: Array
) -> tuple[Local, int]:
    """At their middles; and the number of the heating's stretches."""
    design = np.tile(np.arange(designs.size), _CELLS)
    each, supply = designs.take(design), heating.supply(designs, assumed).take(design)
    z = ((sketch.lengths.cumsum(axis=0) - sketch.lengths / 2) * designs.length).ravel()
    pressure, enthalpy = pressure.ravel(), ((edges[:-1] + edges[1:]) / 2).ravel()
    stretch = part_after(np.nan_to_num(z), each.length / supply.stretches, supply.stretches)
    source = supply.at(z, z, stretch, each.mass_flow * (enthalpy - each.inlet_enthalpy))
    phase = phase_of(heating.fluid.two_phase(pressure, enthalpy).quality)
    site = Site(each, pressure, enthalpy, phase, each.has_insert_after(z), source, sketch.htc.ravel())
    local = evaluate(problem.selection, site, _FLUX_ERROR)
    by_cell = {name: np.broadcast_to(values, z.shape).reshape(_CELLS, -1) for name, values in vars(local).items()}
    return Local(**by_cell), supply.stretches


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
