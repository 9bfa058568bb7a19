"""Read totals, extremes and the local quantities at the nodes off the path of a march."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from evapsim.arrays import Array, Index, Mask, Record, clip, pick
from evapsim.correlations.plain.pattern_map import FlowPattern, flow_pattern
from evapsim.solver import tracked as row
from evapsim.solver.coverage import ROLES, uncovered
from evapsim.solver.designs import Designs
from evapsim.solver.local import Site, evaluate, phase_of
from evapsim.solver.march import MarchedPath, march
from evapsim.solver.physics import Physics
from evapsim.solver.sources import CROSS_TOLERANCE, Flux, Supply, part_after
from evapsim.solver.status import Phase, blank_value

_SAMPLES_ON_AN_EDGE = 32
_SUMS = {
    "flux": row.FLUX,
    "latent_flux": row.LATENT_FLUX,
    "wall_superheat": row.WALL_SUPERHEAT,
    "entropy": row.ENTROPY,
    "outer_entropy": row.OUTER_ENTROPY,
    "charge": row.CHARGE,
    "friction_drop": row.FRICTION,
    "gravity_drop": row.CLIMB,
    "bend_drop": row.BENDS,
}
_FROM_LOCAL = ("quality", "temperature", "wall_temperature", "heat_flux", "htc", "friction_gradient", "void_fraction")


class Marched:
    """One march of a batch. Sums are of one circuit and over z; "stretch_…" and "node_…" have a first axis."""

    def __init__(self, physics: Physics, designs: Designs, supply: Supply, path: MarchedPath, status: Array) -> None:
        self._physics, self._designs, self._supply = physics, designs, supply
        self._path, self._status = path, status
        self._first = np.searchsorted(path.design, np.arange(designs.size))
        self._last = np.append(self._first[1:], len(path.z)) - 1

    @classmethod
    def of(cls, physics: Physics, designs: Designs, supply: Supply, tolerance: float) -> "Marched":
        return cls(physics, designs, supply, *march(physics, designs, supply, tolerance))

    def take(self, index: Index) -> "Marched":
        """The march of some of the designs."""
        if np.array_equal(index, np.arange(self._designs.size)):
            return self
        counts = (self._last - self._first + 1)[index]
        design = np.repeat(np.arange(len(index)), counts)
        points = np.arange(len(design)) + (self._first[index] - counts.cumsum() + counts)[design]
        path = pick(self._path, points)._replace(design=design)
        return Marched(self._physics, self._designs.take(index), self._supply.take(index), path, self._status[index])

    @cached_property
    def ends(self) -> Record:
        """All that an iteration needs: where each design and each of its stretches ended."""
        path, last = self._path, self._last
        ends = {name: getattr(path, name)[last] for name in ("z", "pressure", "enthalpy")} | {"status": self._status}
        for name in ("flux", "latent_flux", "wall_superheat"):
            by_stretch = np.diff(path.integrals[_SUMS[name]][self._stretch_ends], axis=0, prepend=0)
            ends[f"stretch_{name}"] = self._supply.gathered(by_stretch)
        return ends

    def record(self, cells: int | None, freezing_point: float) -> Record:
        """With `cells`, it has the state at the nodes too."""
        path, values = self._path, self._path.values
        record = self.ends | {name: path.integrals[place][self._last] for name, place in _SUMS.items()}
        coldest = np.full((len(self._stretch_ends), self._designs.size), np.inf)
        np.minimum.at(coldest, (path.stretch, path.design), values[row.OUTER_WALL])
        dryout = np.where(path.phase == Phase.VAPOUR, -1.0, values[row.TO_DRYOUT])
        hottest = np.maximum.reduceat(values[row.WALL], self._first)
        is_hottest = values[row.WALL] == hottest[path.design]
        cross = self._first_zero(values[row.SOURCE] - values[row.TEMPERATURE] + CROSS_TOLERANCE)
        if not np.ndim(self._supply.stretches):
            record |= {f"stretch_{name}": getattr(path, name)[self._stretch_ends] for name in ("pressure", "enthalpy")}
            record["stretch_min_outer_wall_temperature"] = coldest
        record |= {
            "min_outer_wall_temperature": coldest.min(axis=0),
            "max_wall_temperature": hottest,
            "wall_peak_position": np.minimum.reduceat(np.where(is_hottest, path.z, np.inf), self._first),
            "lowest_charge": record["charge"] + self._by_trapezia(values[row.LESS_CHARGE]),
            "highest_charge": record["charge"] + self._by_trapezia(values[row.MORE_CHARGE]),
            "min_heat_flux": np.minimum.reduceat(values[row.FLUX], self._first),
            "dryout_position": self._first_zero(dryout),
            "cross_position": np.where(cross <= self._supply.must_heat_until, cross, np.inf),
            "freezing_position": self._first_zero(values[row.SOURCE] - freezing_point),
        }
        return record | (self._nodes(cells) if cells else {})

    @cached_property
    def _stretch_ends(self) -> Index:
        count = np.max(self._supply.stretches)
        wanted = np.arange(self._designs.size) * count + np.arange(count)[:, None]
        return np.searchsorted(self._path.design * count + self._path.stretch, wanted, side="right") - 1

    @cached_property
    def _lengths(self) -> Array:
        """Of the step that led to each point."""
        return np.maximum(np.diff(self._path.z, prepend=0), 0)

    def _by_trapezia(self, values: Array) -> Array:
        return np.add.reduceat((values + np.roll(values, 1)) / 2 * self._lengths, self._first)

    def _first_zero(self, gap: Array) -> Array:
        """Where each design's gap first closes, or infinity."""
        before = np.roll(gap, 1)
        overshoot = np.where(before > 0, gap / (gap - before), 0.0)
        return np.minimum.reduceat(np.where(gap <= 0, self._path.z - overshoot * self._lengths, np.inf), self._first)

    def uncovered_lengths(self) -> Record:
        """The lengths of two-phase flow, in all and beside the insert, and how much of them is out of range."""
        path, lengths = self._path, self._lengths
        outside = self._outside(np.arange(len(lengths)), 0.0)
        shares = outside.astype(float)
        edges = np.flatnonzero((outside != np.roll(outside, 1, axis=1)).any(axis=0) & (lengths > 0))
        if edges.size:
            back = np.tile(np.linspace(0, 1, _SAMPLES_ON_AN_EDGE), edges.size)
            sampled = self._outside(np.repeat(edges, _SAMPLES_ON_AN_EDGE), back)
            shares[:, edges] = sampled.reshape(len(shares), edges.size, -1).mean(axis=2)
        two_phase = lengths * (path.phase == Phase.TWO_PHASE)
        beside_insert = two_phase * path.has_insert
        parts = {
            "two_phase_length": two_phase,
            "two_phase_uncovered": two_phase * shares[0],
            "uncovered": lengths * shares[0],
            "insert_length": beside_insert,
            **{f"{role} uncovered": lengths * share for role, share in zip(ROLES, shares[1:], strict=True)},
        }
        return {name: np.add.reduceat(part, self._first) for name, part in parts.items()}

    def _outside(self, points: Index, back: Array | float) -> Mask:
        """`uncovered` at a share `back` of the step before each point, below a row for all roles together."""
        path = self._path
        pressure, enthalpy, heat_flux = (
            each[points] + back * (each[points - 1] - each[points]) if np.ndim(back) else each
            for each in (path.pressure, path.enthalpy, path.values[row.FLUX])
        )
        designs, phase = self._designs.take(path.design[points]), path.phase[points]
        site = Site(designs, pressure, enthalpy, phase, path.has_insert[points], Flux(heat_flux), heat_flux)
        by_role = uncovered(self._physics, site)
        return np.vstack([by_role.any(axis=0), by_role])

    def _nodes(self, cells: int) -> Record:
        """The state at evenly spaced nodes, by Hermite's cubic inside each step. NaN beyond a failure."""
        path, designs = self._path, self._designs
        length = np.broadcast_to(designs.length, designs.size)
        shares = np.linspace(0, 1, cells + 1)[:, None]
        after = np.searchsorted(2 * path.design + path.z / length[path.design], 2 * np.arange(designs.size) + shares)
        after = clip(after, self._first, self._last)
        before, step = np.maximum(after - 1, self._first), self._lengths[after]
        share = np.where(step > 0, clip((shares * length - path.z[before]) / step, 0.0, 1.0), 1.0)

        def between(values: Array) -> Array:
            return values[before] + share * (values[after] - values[before])

        def bow(rows: int | slice) -> Array:
            """What the cubic adds to the straight line, for the integral of these rows."""
            rates, sums = (np.atleast_2d(each[rows]).sum(axis=0) for each in (path.values, path.integrals))
            gain = sums[after] - sums[before]
            ends = (1 - share) * (step * rates[before] - gain) - share * (step * rates[after] - gain)
            return np.where(step > 0, share * (1 - share) * ends, 0.0)

        nodes = {
            "node_pressure": between(path.pressure) - bow(row.DROPS),
            "node_enthalpy": between(path.enthalpy) + bow(row.FLUX) * (designs.perimeter / designs.mass_flow),
            "node_htc": np.exp(between(path.values[row.LOG_HTC])),
        }
        reached = shares * length <= path.z[self._last]
        return {name: np.where(reached, values, np.nan) for name, values in nodes.items()}


def node_profile(physics: Physics, designs: Designs, supply: Supply, record: Record, end: Array) -> Record:
    """Arrays of (node, design), blank beyond `end`. Those named "plain_…" are a plain tube's at the same p, x, G, q."""
    nodes, size = record["node_pressure"].shape
    node, design = np.divmod(np.arange(nodes * size), size)
    each, supply = designs.take(design), supply.take(design)
    z = each.length * (node / (nodes - 1))
    reached = np.isfinite(record["node_pressure"].ravel()) & ~(z > end[design])
    pressure = np.where(reached, record["node_pressure"].ravel(), each.inlet_pressure)
    enthalpy = np.where(reached, record["node_enthalpy"].ravel(), each.inlet_enthalpy)

    # A node on a stop shows what follows it, except the outlet and the last node of an insert.
    beyond = np.minimum(z + 1e-9 * each.length, each.length * (1 - 1e-9))
    has_insert = each.has_insert_after(beyond) | each.has_insert_after(np.maximum(z - 1e-9 * each.length, 0))
    phase = phase_of(physics.fluid.two_phase(pressure, enthalpy).quality)
    stretch = part_after(beyond, each.length / supply.stretches, supply.stretches)
    source = supply.at(z, beyond, stretch, each.mass_flow * (enthalpy - each.inlet_enthalpy))
    site = Site(each, pressure, enthalpy, phase, has_insert, source, record["node_htc"].ravel())
    local = evaluate(physics, site)
    site = replace(site, source=Flux(local.heat_flux))
    profile = {name: getattr(local, name) for name in _FROM_LOCAL} | {
        "pressure": pressure,
        "enthalpy": enthalpy,
        "entropy_generation": local.entropy_generation(each.passage),
        "regime": local.regime(phase).astype(np.int8),
        "flow_pattern": _patterns(physics, site),
        "in_range": ~uncovered(physics, site).any(axis=0),
    }
    if not isinstance(source, Flux):
        profile["heating_temperature"] = local.source_temperature
    is_taped = each.kinds.is_named("tape")
    if is_taped.any():
        # Without a tape the two are one and the same, whatever the flux solver's tolerance.
        plain = evaluate(physics, replace(site, has_insert=np.zeros_like(has_insert))).where(has_insert, local)
        profile |= {
            "plain_htc": plain.htc,
            "plain_friction_gradient": plain.friction_gradient,
            "plain_entropy_generation": plain.entropy_generation(each.passage),
        }
    profile = {
        name: np.where(reached, values, blank_value(name, np.result_type(values))) for name, values in profile.items()
    }
    profile["has_tape"] = has_insert & is_taped
    return {name: values.reshape(nodes, size) for name, values in profile.items()}


def _patterns(physics: Physics, site: Site) -> Array:
    two_phase = flow_pattern(site.insert_and_flow(physics)[1])
    return np.choose(site.phase, [FlowPattern.LIQUID, two_phase, FlowPattern.VAPOUR]).astype(np.int8)
