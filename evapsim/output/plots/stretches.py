"""Where along each tube of a run its regimes, its tape and its extrapolations lie."""

from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from evapsim.arrays import Array
from evapsim.output.reading import circuitry_of
from evapsim.solver.status import NOT_REACHED, Regime
from evapsim.studies.common.provenance import document

if TYPE_CHECKING:
    import xarray as xr

REGIME_COLOURS = {
    "liquid": "#7FB8E0",
    "boiling": "#CFE8DD",
    "dryout": "#F2BE5C",
    "mist": "#DDA9C8",
    "vapour": "#C4C4C4",
}


class Stretch(NamedTuple):
    start: float
    end: float


@dataclass(frozen=True)
class Layout:
    """One tube, in metres from its inlet."""

    tube: str
    z: Array
    regimes: list[tuple[str, Stretch]]
    patterns: list[tuple[int, Stretch]]
    """Codes of `FlowPattern`; none in a result that has no flow patterns."""
    out_of_range: list[Stretch]
    tape: Stretch | None
    failure: float | None
    """Where the profile ends, if the tube failed."""

    @property
    def length(self) -> float:
        return float(self.z[-1])

    @property
    def fate(self) -> str:
        """Empty for a tube that runs to its outlet."""
        if self.failure is None:
            return ""
        return f"fails at {self.failure:.4g} m" if self.failure else "fails"


def layouts(result: "xr.Dataset") -> list[Layout]:
    return [_layout(result.sel(tube=tube)) for tube in result["tube"].values]


def distance_label(result: "xr.Dataset") -> str:
    circuitry = circuitry_of(result)
    is_circuit = circuitry and circuitry.path != "parallel"
    return "distance from the inlet along a circuit, m" if is_circuit else "distance from the inlet, m"


def _layout(tube: "xr.Dataset") -> Layout:
    z = tube["z"].values if "z" in tube.dims else tube["z_fraction"].values * tube["length"].item()
    regime = tube["regime"].values
    reached = int(np.count_nonzero(regime != NOT_REACHED))
    # A change between two nodes is drawn halfway, unless the result says where it is.
    edges = np.concatenate([z[:1], (z[1:] + z[:-1]) / 2, z[-1:]])
    dryout = tube["dryout_position"].item()
    if z[0] < dryout < z[-1]:
        edges[np.searchsorted(z, dryout)] = dryout
    failure = None
    if tube["status"].item():
        position = tube["failure_position"].item()
        failure = edges[reached] = position if np.isfinite(position) else z[max(reached - 1, 0)]
    tape = document(tube, "case")["tape"] if tube["tube"].item() == "tape" else None
    tape_end = min(tape.get("end", np.inf), z[-1]) if tape else 0.0
    return Layout(
        tube["tube"].item(),
        z,
        [(Regime(code).name.lower(), stretch) for code, stretch in _runs(regime[:reached], edges)],
        _runs(tube["flow_pattern"].values[:reached], edges) if "flow_pattern" in tube else [],
        [stretch for inside, stretch in _runs(tube["in_range"].values[:reached], edges) if not inside],
        Stretch(tape["start"], float(tape_end)) if tape and tape["start"] < tape_end else None,
        None if failure is None else float(failure),
    )


def _runs(values: Array, edges: Array) -> list[tuple[int, Stretch]]:
    """Each run of equal values, and its extent."""
    changes = [0, *(np.flatnonzero(values[1:] != values[:-1]) + 1), len(values)] if len(values) else []
    return [(int(values[first]), Stretch(float(edges[first]), float(edges[end]))) for first, end in pairwise(changes)]
