"""A compressor's flow and power from its maker's map. No original was opened."""

from collections.abc import Sequence

from evapsim.arrays import Array

# Of a change in the density at the shell's inlet, the share that reaches the cylinder.
_DENSITY_EFFECT = 0.75


def cubic(c: Sequence[float], s: Array, d: Array) -> Array:
    """That of AHRI 540 and EN 12900; s and d are the dew temperatures of suction and discharge, in the map's unit."""
    second = c[3] * s**2 + c[4] * s * d + c[5] * d**2
    third = c[6] * s**3 + c[7] * d * s**2 + c[8] * s * d**2 + c[9] * d**3
    return c[0] + c[1] * s + c[2] * d + second + third


def dabiri_rice(flow: Array, power: Array, density_ratio: Array, work_ratio: Array) -> tuple[Array, Array]:
    """A map's flow and power at another superheat, by Dabiri and Rice (1981).

    The ratios are of the suction's density and of the isentropic work, over those at the map's own superheat.
    """
    flow_ratio = 1 + _DENSITY_EFFECT * (density_ratio - 1)
    return flow * flow_ratio, power * flow_ratio * work_ratio
