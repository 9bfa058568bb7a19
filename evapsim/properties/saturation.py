"""Saturation pressure from temperature: the tables read backwards, and extended beyond their ends."""

from math import log

import numpy as np

from evapsim.arrays import Array, clip
from evapsim.properties.grid import Axis, PressureGrid
from evapsim.properties.two_phase import BlendTwoPhase, Dome

_NEWTON_STEPS = 5


class SaturationLine:
    """The bubble or the dew line. Beyond its ends, ln p runs on linearly in 1/T."""

    def __init__(self, grid: PressureGrid, temperatures: Array) -> None:
        self.coldest, self.hottest = temperatures.item(0), temperatures.item(-1)
        self.position = Axis(temperatures).position
        self._grid = grid
        pressures = grid.node_pressures()
        self._cold_slope = _slope(pressures[:2], temperatures[:2])
        self._hot_slope = _slope(pressures[-2:], temperatures[-2:])

    def pressure(self, temperature: Array) -> Array:
        pressure = self._grid.pressure(self.position(temperature))
        inside = clip(temperature, self.coldest, self.hottest)
        return pressure if (inside == temperature).all() else pressure * np.exp(self.extension(inside, temperature))

    def extension(self, edge: Array, temperature: Array) -> Array:
        """The rise of ln p from the temperature at an end of the tables to one beyond it."""
        # The floor keeps a nonsensical temperature from dividing by zero.
        beyond = 1.0 / np.maximum(temperature, 1e-3) - 1.0 / edge
        return beyond * np.where(beyond > 0.0, self._cold_slope, self._hot_slope)


def _slope(pressures: Array, temperatures: Array) -> float:
    """d ln p / d(1/T) between two points."""
    return log(pressures[1] / pressures[0]) / (1 / temperatures[1] - 1 / temperatures[0])


def blend_pressure(
    dome: Dome, bubble: SaturationLine, dew: SaturationLine, temperature: Array, quality: Array
) -> Array:
    """The pressure at which a blend of this quality has this temperature."""
    at_an_end = (quality <= 0.0) | (quality >= 1.0)
    on_a_line = np.where(quality <= 0.0, bubble.pressure(temperature), dew.pressure(temperature))
    if at_an_end.all():
        return on_a_line
    share = clip(quality, 0.0, 1.0)

    def between(at_bubble: Array, at_dew: Array) -> Array:
        return at_bubble + share * (at_dew - at_bubble)

    position = between(bubble.position(temperature), dew.position(temperature))
    # A fixed number of steps, so that no element depends on its neighbours.
    for _ in range(_NEWTON_STEPS):
        pressure = dome.grid.pressure(position)
        state = BlendTwoPhase(dome, pressure, share, given_is_quality=True)
        position = clip(position + (temperature - state.temperature) / state.temperature_step, 0.0, dome.grid.cells)
    rise = between(bubble.extension(state.temperature, temperature), dew.extension(state.temperature, temperature))
    return np.where(at_an_end, on_a_line, pressure * np.exp(rise))
