"""A compressor's flow and power from its maker's map."""

from collections.abc import Sequence

from evapsim.arrays import Array
from evapsim.correlations.ranges import Fitted
from evapsim.correlations.registry import register

# Of a change in the density at the shell's inlet, the share that reaches the cylinder.
_DENSITY_EFFECT = 0.75


def cubic(c: Sequence[float], s: Array, d: Array) -> Array:
    """That of AHRI 540 and EN 12900; s and d are the dew temperatures of suction and discharge, in the map's unit."""
    second = c[3] * s**2 + c[4] * s * d + c[5] * d**2
    third = c[6] * s**3 + c[7] * d * s**2 + c[8] * s * d**2 + c[9] * d**3
    return c[0] + c[1] * s + c[2] * d + second + third


@register(
    "supporting",
    source="Dabiri and Rice (1981), on the ten-coefficient map of AHRI 540 and EN 12900",
    fitted=Fitted(),
    readings=["The suction is that of the evaporator's outlet, and the condensing temperature is held."],
)
def dabiri_rice(flow: Array, power: Array, density_ratio: Array, work_ratio: Array) -> tuple[Array, Array]:
    """A compressor at another superheat than its map's (subscript 0): flow = flow0 (1 + 0.75 (ρ/ρ0 − 1)), and
    power = power0 (flow/flow0) (w/w0), with ρ the density drawn and w the isentropic work.
    """
    flow_ratio = 1 + _DENSITY_EFFECT * (density_ratio - 1)
    return flow * flow_ratio, power * flow_ratio * work_ratio
