"""How much water air holds, as its tables and their builder both state it."""

from evapsim.arrays import Array

TRIPLE_POINT = 273.16
"""Of water. Below it, air saturates over ice."""

_WATER_OVER_AIR = 0.621945


def humidity_ratio_of(mole_fraction: Array) -> Array:
    return _WATER_OVER_AIR * mole_fraction / (1 - mole_fraction)


def mole_fraction_of(humidity_ratio: Array) -> Array:
    return humidity_ratio / (_WATER_OVER_AIR + humidity_ratio)
