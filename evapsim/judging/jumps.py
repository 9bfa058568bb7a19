"""Find where a published model steps, which a real tube does not."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from evapsim.arrays import Array, Mask
from evapsim.checks import Finding, Severity, check
from evapsim.correlations.flow import Flow
from evapsim.correlations.two_phase import boiling_htc, friction_gradient
from evapsim.solver.solved import SolvedTube

STEP_CAUSE = "a step in a published model (such as Liu and Winterton's at Fr = 0.05), which a real tube does not have"
# The neighbours of a design, as shares of each quantity. A step is sought in the five intervals in the middle.
_AROUND = 1 + np.linspace(-0.035, 0.035, 8)
_QUANTITIES = {"mass_flux": "mass flux", "twist_ratio": "twist ratio", "inclination": "inclination"}


def jumps(values: Array, positions: Array, axis: int = 0) -> Mask:
    """For each interval along `axis`: whether the change across it is over 2 % and far steeper than beside it."""
    with np.errstate(all="ignore"):
        change = np.abs(np.diff(np.log(np.moveaxis(values, axis, -1))))
        slope = change / np.abs(np.diff(positions))
    found = np.zeros(change.shape, bool)
    found[..., 1:-1] = (change[..., 1:-1] > 0.02) & (slope[..., 1:-1] > 3 * np.maximum(slope[..., :-2], slope[..., 2:]))
    return np.moveaxis(found, -1, axis)


@check(
    Severity.CAUTION,
    "{model} jumps within 3 % of the {quantity} in {tubes}, which a real tube does not. So a small change can move "
    "the answer by a step: check it with another model.",
    of="tube",
)
def on_a_jump(tube: SolvedTube) -> Iterator[Finding]:
    """A step at one quality only moves along the tube. One that is met at several makes a total jump."""
    stations = tube.boiling
    flow = stations.take(np.tile(np.arange(stations.quality.size), len(_AROUND)))
    for name, quantity in _QUANTITIES.items():
        varied = getattr(flow.passage, name) * np.repeat(_AROUND, stations.quality.size)
        near = Flow.of(flow.fluid, flow.sat, replace(flow.passage, **{name: varied}), flow.heat_flux, flow.parameters)
        for model, apply in ((tube.insert.heat_transfer, boiling_htc), (tube.insert.friction, friction_gradient)):
            steps = jumps(apply(model, near).reshape(len(_AROUND), -1), _AROUND)
            yield Finding((steps.sum(axis=1) > 1).any(), {"model": model, "quantity": quantity}, subject=quantity)
