"""Linear interpolation in tables: a look-up is index arithmetic and a few gathers.

A position is a fractional node number. NaN passes through every look-up without a warning.
"""

from functools import cached_property
from math import ceil, log
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Index, clip


class PressureGrid:
    """Nodes uniform in ln(p / (pole − p)), which is ln p at low pressure and crowds towards the critical point."""

    def __init__(self, low: float, high: float, pole: float, cells: int) -> None:
        self.low, self.high, self.pole, self.cells = low, high, pole, cells
        self._start = log(low / (pole - low))
        self.extent = log(high / (pole - high)) - self._start
        self._cells_per_unit = cells / self.extent

    @classmethod
    def with_step(cls, low: float, high: float, pole: float, step: float) -> "PressureGrid":
        return cls(low, high, pole, ceil(cls(low, high, pole, 1).extent / step))

    def position(self, pressure: Array) -> Array:
        inside = clip(pressure, self.low, self.high)
        return (np.log(inside / (self.pole - inside)) - self._start) * self._cells_per_unit

    def pressure(self, position: Array) -> Array:
        return self.pole / (1.0 + np.exp(-self._start - position / self._cells_per_unit))

    def node_pressures(self) -> Array:
        return self.pressure(np.arange(self.cells + 1.0))


class Nodes:
    """Rising nodes at any spacing."""

    def __init__(self, nodes: Array) -> None:
        self._nodes = nodes
        self._positions = np.arange(float(len(nodes)))

    def position(self, value: Array) -> Array:
        return np.interp(value, self._nodes, self._positions)

    def value(self, position: Array) -> Array:
        return np.interp(position, self._positions, self._nodes)


class Place(NamedTuple):
    """A position split into the node below it and the fraction of the way to the next."""

    node: Index
    fraction: Array

    @classmethod
    def of(cls, position: Array) -> "Place":
        # fmax turns NaN into node 0; the fraction keeps the NaN.
        node = np.floor(np.fmax(position, 0.0))
        return cls(node.astype(np.intp), position - node)


class Line:
    """Values along one grid."""

    def __init__(self, values: Array) -> None:
        self.values = values

    @cached_property
    def _steps(self) -> Array:
        return np.diff(self.values, append=self.values[-1])

    def at(self, place: Place) -> Array:
        result = self._steps[place.node]
        result *= place.fraction
        result += self.values[place.node]
        return result


class Cell(NamedTuple):
    """A point on a sheet: the flat index of its cell, and its fractions along the two grids."""

    corner: Index
    down: Array
    across: Array


class Surface:
    """Values over two grids, pressure down the rows. Sheets of one shape share their cells."""

    def __init__(self, values: Array) -> None:
        self.values = values
        self.columns = values.shape[1]

    @cached_property
    def _coefficients(self) -> tuple[Array, Array, Array, Array]:
        values = self.values.astype(float)
        across = np.diff(values, axis=1, append=values[:, -1:])
        down, twist = (np.diff(part, axis=0, append=part[-1:]) for part in (values, across))
        return values.ravel(), down.ravel(), across.ravel(), twist.ravel()

    def cell(self, row: Place, column: Place) -> Cell:
        return Cell(row.node * self.columns + column.node, row.fraction, column.fraction)

    def at(self, cell: Cell) -> Array:
        values, down, across, twist = self._coefficients
        corner = cell.corner
        result = twist[corner]
        result *= cell.down
        result += across[corner]
        result *= cell.across
        result += values[corner]
        descent = down[corner]
        descent *= cell.down
        result += descent
        return result

    def step_down(self, cell: Cell) -> Array:
        """The change from one row to the next; on the last row, that from the row before."""
        _, down, _, twist = self._coefficients
        corner = np.where(cell.corner < down.size - self.columns, cell.corner, cell.corner - self.columns)
        return down[corner] + cell.across * twist[corner]

    def column_of(self, row: Place, target: Array) -> Array:
        """The column position where values that rise along each row meet `target`; the edge if they never do."""
        values, down, across, twist = self._coefficients
        first = row.node * self.columns
        last_cell = first + (self.columns - 2)
        corner = first
        for bit in reversed(range((self.columns - 2).bit_length())):
            trial = np.minimum(corner + (1 << bit), last_cell)
            corner = np.where(values[trial] + row.fraction * down[trial] <= target, trial, corner)
        start = values[corner] + row.fraction * down[corner]
        rise = across[corner] + row.fraction * twist[corner]
        return (corner - first) + np.minimum(np.maximum(target - start, 0.0), rise) / rise
