"""Where along each tube of a run its regimes, its tape and its extrapolations lie."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import xarray as xr

from evapsim.arrays import Array
from evapsim.everyday_units import Shown
from evapsim.output.display import shown
from evapsim.output.reading import circuitry_of, tubes_in_a_circuit
from evapsim.solver.status import NOT_REACHED, Regime
from evapsim.studies.common.provenance import document

REGIME_COLOURS = {
    "liquid": "#7FB8E0",
    "boiling": "#CFE8DD",
    "dryout": "#F2BE5C",
    "mist": "#DDA9C8",
    "vapour": "#C4C4C4",
}
PAPER_REGIME_COLOURS = {
    "liquid": "#BFDCF0",
    "boiling": "#EEF8F3",
    "dryout": "#E8AE40",
    "mist": "#BF7BA6",
    "vapour": "#6E6E6E",
}
"""These also differ in grey."""
_METRES = Shown("", "m")


class Stretch(NamedTuple):
    start: float
    end: float


@dataclass(frozen=True)
class TubeStretches:
    """One tube, by the distance from its inlet."""

    tube: str
    z: Array
    regimes: list[tuple[str, Stretch]]
    patterns: list[tuple[int, Stretch]]
    """Codes of `FlowPattern`; none in a result that has no flow patterns."""
    out_of_range: list[Stretch]
    tape: Stretch | None
    failure: float | None
    """Where the profile ends, if the tube failed."""
    unit: str

    @property
    def length(self) -> float:
        return float(self.z[-1])

    @property
    def fate(self) -> str:
        """Empty for a tube that runs to its outlet."""
        if self.failure is None:
            return ""
        return f"fails at {self.failure:.4g} {self.unit}" if self.failure else "fails"


def stretches_by_tube(result: xr.Dataset, how: Shown = _METRES) -> list[TubeStretches]:
    return [_layout(result.sel(tube=tube), how) for tube in result["tube"].values]


def shown_distance(result: xr.Dataset) -> Shown:
    return shown(result["z" if "z" in result.dims else "length"])


def distance_label(result: xr.Dataset) -> str:
    circuitry = circuitry_of(result)
    along = " along a circuit" if circuitry and circuitry.path != "parallel" else ""
    return f"distance from the inlet{along}, {shown_distance(result).unit}"


def _layout(tube: xr.Dataset, how: Shown) -> TubeStretches:
    along = tube["z"] if "z" in tube.dims else tube["z_fraction"] * tube["length"] * tubes_in_a_circuit(tube)
    z = along.values / how.scale
    regime = tube["regime"].values
    reached = int(np.count_nonzero(regime != NOT_REACHED))
    # A change between two nodes is drawn halfway, unless the result says where it is.
    edges = np.concatenate([z[:1], (z[1:] + z[:-1]) / 2, z[-1:]])
    dryout = tube["dryout_position"].item() / how.scale
    if z[0] < dryout < z[-1]:
        edges[np.searchsorted(z, dryout)] = dryout
    failure = None
    if tube["status"].item():
        position = tube["failure_position"].item() / how.scale
        failure = edges[reached] = position if np.isfinite(position) else z[max(reached - 1, 0)]
    tape = document(tube, "case")["tape"] if tube["tube"].item() == "tape" else None
    tape_start = tape["start"] / how.scale if tape else 0.0
    tape_end = min(tape.get("end", np.inf) / how.scale, z[-1]) if tape else 0.0
    return TubeStretches(
        tube["tube"].item(),
        z,
        [(Regime(code).name.lower(), stretch) for code, stretch in _runs(regime[:reached], edges)],
        _runs(tube["flow_pattern"].values[:reached], edges) if "flow_pattern" in tube else [],
        [stretch for inside, stretch in _runs(tube["in_range"].values[:reached], edges) if not inside],
        Stretch(tape_start, float(tape_end)) if tape_start < tape_end else None,
        None if failure is None else float(failure),
        how.unit,
    )


def _runs(values: Array, edges: Array) -> list[tuple[int, Stretch]]:
    """Each run of equal values, and its extent."""
    changes = [0, *(np.flatnonzero(values[1:] != values[:-1]) + 1), len(values)] if len(values) else []
    return [(int(values[first]), Stretch(float(edges[first]), float(edges[end]))) for first, end in pairwise(changes)]
