"""The space that an optimisation searches, and the record of every design that it has tried."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from evapsim.arrays import Array, Mask, Record
from evapsim.case.axes import share_unit
from evapsim.case.keys import quantity_of, read_number
from evapsim.comparison import Comparison
from evapsim.correlations.registry import Model
from evapsim.errors import InfeasibleError, InputError
from evapsim.solver.physics import Physics
from evapsim.solver.problem import LENGTH
from evapsim.solver.rating import Requirement, longest_length
from evapsim.solver.status import Status
from evapsim.studies.common.batch import DesignBatch
from evapsim.studies.common.comparing import solve_designs
from evapsim.studies.execution.grid import is_batched
from evapsim.studies.size import headroom

# The keys that a tape model's range limits directly.
_RANGED = {"tape.twist_ratio": "twist_ratio", "inlet.mass_flux": "mass_flux", "heating.heat_flux": "heat_flux"}


@dataclass(frozen=True)
class Bound:
    value: float
    model: Model | None = None
    """The model whose range sets it, if the user's own bound lies further out."""


def read_bounds(given: Mapping[str, Any]) -> dict[str, tuple[Bound, Bound]]:
    bounds = {}
    for key, span in given.items():
        if not is_batched(key) or getattr(quantity_of(key), "whole", False):
            raise InputError(f"{key}: only continuous dimensions and conditions can be optimised. Sweep this key.")
        ends = share_unit(span.split(":")) if isinstance(span, str) else span
        if not isinstance(ends, list | tuple | np.ndarray) or len(ends) != 2:
            raise InputError(f"{key}: give its bounds as LOW:HIGH, such as 3:14.")
        low, high = (read_number(key, end) for end in ends)
        if low >= high:
            raise InputError(f"{key}: the lower bound must be below the upper one.")
        bounds[key] = Bound(low), Bound(high)
    return bounds


def within_ranges(bounds: dict[str, tuple[Bound, Bound]], physics: Physics) -> dict[str, tuple[Bound, Bound]]:
    """Narrow the bounds to the models' ranges, so that an optimum can lie exactly on the edge of one."""
    narrowed, pair = dict(bounds), next(iter(physics.inserts.values()))
    for model in (pair.heat_transfer, pair.friction):
        for key, (low, high) in narrowed.items():
            if (name := _RANGED.get(key, "")) not in model.fitted.limits:
                continue
            least, most = model.fitted.limits[name]
            if least == most:
                least, most = model.fitted.allowed(name)
            if least > high.value or most < low.value:
                raise InfeasibleError(
                    f"{key}: {model.name} was fitted on {least:g} to {most:g}, which the bounds do not reach. "
                    "Move them, choose another model, or allow extrapolation."
                )
            narrowed[key] = (
                Bound(least, model) if least > low.value else low,
                Bound(most, model) if most < high.value else high,
            )
    return narrowed


@dataclass
class Search:
    """Points are (variable, design), from 0 at each lower bound to 1 at each upper one."""

    batch: DesignBatch
    comparison: Comparison
    bounds: dict[str, tuple[Bound, Bound]]
    target: Requirement | None
    ranges: Literal["all", "own", "none"]
    """Whose ranges bind: those of all models, or of the first tube's own two and the gas side."""
    tried: Record = field(default_factory=dict)

    def columns(self, points: Array) -> dict[str, Array]:
        ends = self.bounds.items()
        return {
            key: (1 - share) * low.value + share * high.value
            for (key, (low, high)), share in zip(ends, points, strict=True)
        }

    def try_out(self, points: Array) -> Record:
        """The first tube's totals and the overall factors. "stray" says how far from usable each design is."""
        batch = DesignBatch.of(self.batch.case, self.columns(points))
        found = self._sized(batch) if self.target else solve_designs(batch, self.comparison).variables
        status = found["status"]
        totals = {
            name: values[:, 0] if values.ndim == 2 else values for name, values in found.items() if values.ndim < 3
        }
        totals |= {
            "stray": np.where((status != 0).any(axis=1), 10.0, self._outside(found)),
            "status": status.max(axis=1),
            "point": points.T,
        }
        count = len(self.tried.get("stray", ()))
        for name in {*self.tried, *totals}:
            earlier = self.tried.get(name, np.full((count, *np.shape(totals.get(name, ()))[1:]), np.nan))
            self.tried[name] = np.concatenate([earlier, totals.get(name, np.full(len(status), np.nan))])
        return totals

    def _outside(self, found: Record) -> Array | float:
        if self.ranges == "none" or "duty" not in found:
            return 0.0
        gas = ~found.get("gas_in_range", np.ones(found["status"].shape, bool)).all(axis=1)
        if self.ranges == "own":
            return 1 - np.minimum(found["heat_transfer_coverage"], found["friction_coverage"])[:, 0] + gas
        is_inside = found["overall_in_range"] if "overall_in_range" in found else found["all_in_range"][:, 0]
        return (1 - found["in_range_fraction"]).max(axis=1) + 1e-3 * np.logical_not(is_inside) + gas

    def has_varied(self) -> bool:
        """Whether the usable designs that were tried are more than one."""
        columns = self.columns(self.tried["point"][self.tried["stray"] == 0].T)
        return any(np.ptp(column) > 0 for column in columns.values())

    def _sized(self, batch: DesignBatch) -> Record:
        assert self.target is not None
        # The case's own length is only a first guess, so it must not rule out a tape's start.
        status, _ = batch.with_columns({LENGTH: np.full(batch.size, longest_length(batch.case))}).screen()
        status[(status == 0) & (self.target.value >= headroom(batch, self.target))] = Status.TARGET_UNREACHABLE
        found: Record = {"status": status[:, None]}
        if (valid := np.flatnonzero(status == 0)).size:
            sized = batch.take(valid).solve(batch.tubes[0], target=self.target)
            for name, values in sized.totals.items():
                found.setdefault(name, np.zeros((batch.size, 1), values.dtype))[valid, 0] = values
            # A tape that starts beyond the sized tube's end is no design that could be built.
            built = batch.with_columns({LENGTH: np.nan_to_num(found["length"][:, 0])}).designs()
            tapeless = (built.insert_start >= built.length) & (status == 0)
            found["status"][tapeless] = Status.INVALID_GEOMETRY
        return found


def non_dominated(gain: Array, cost: Array, usable: Mask) -> Array:
    """The designs that no other beats in both, in rising order of cost."""
    index = np.flatnonzero(usable)
    index = index[np.lexsort((-gain[index], cost[index]))]
    best_before = np.maximum.accumulate(np.concatenate([[-np.inf], gain[index]]))[:-1]
    return index[gain[index] > best_before]
