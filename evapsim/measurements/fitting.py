"""Least squares on the logarithm of predicted over measured, with its intervals and its cross-validation."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Index
from evapsim.case.fields import Quantity

CONFIDENCE = 0.95
# Far above the noise of a finite difference, and far below any effect that a measurement could show.
_NO_EFFECT = 1e-5
_STEP = 1e-4
# The residual of a point at which trial values make the model fail: a factor of 1000.
_FAILURE = np.log(1e3)


class Unknown(NamedTuple):
    """A number to fit. One that must be positive is fitted by its logarithm."""

    name: str
    start: float
    limits: Quantity
    size: float = 1.0
    """A large change in a number that may pass zero."""

    @property
    def is_scale(self) -> bool:
        return self.limits.low > 0

    def coordinate(self, value: float) -> float:
        return float(np.log(value)) if self.is_scale else value / self.size

    def value(self, coordinate: float) -> float:
        """Within the limits."""
        low, high = self.coordinate(self.limits.low), self.coordinate(self.limits.high)
        if not low < coordinate < high:
            return self.limits.low if coordinate <= low else self.limits.high
        return float(np.exp(coordinate)) if self.is_scale else float(coordinate * self.size)

    def spread(self, coordinate: float, half_width: float) -> float:
        """Half an interval, on the scale of the fitted value."""
        return half_width if self.is_scale else half_width / max(1.0, abs(coordinate))


class FitProblem(NamedTuple):
    unknowns: Sequence[Unknown]
    predict: Callable[[dict[str, float]], Array]
    measured: Array
    weights: Array | float = 1.0
    """Of the residuals, with a mean square of 1."""

    def values(self, coordinates: Array) -> dict[str, float]:
        return {each.name: each.value(place) for each, place in zip(self.unknowns, coordinates, strict=True)}

    def residuals(self, coordinates: Array) -> Array:
        ratios = self.predict(self.values(coordinates)) / self.measured
        return self.weights * np.nan_to_num(np.log(ratios), nan=_FAILURE)

    def start(self) -> Array:
        return np.array([each.coordinate(each.start) for each in self.unknowns])

    def bounds(self) -> Array:
        return np.array(
            [[each.coordinate(each.limits.low), each.coordinate(each.limits.high)] for each in self.unknowns]
        ).T

    def jacobian(self, coordinates: Array) -> Array:
        """By central differences that stay within the bounds, and are wide enough for a model that iterates."""
        columns = []
        for step in _STEP * np.eye(len(coordinates)):
            below, above = (np.clip(coordinates + side * step, *self.bounds()) for side in (-1, 1))
            columns.append((self.residuals(above) - self.residuals(below)) / np.sum(above - below))
        return np.column_stack(columns)

    def fit(self, points: Index | slice = slice(None)) -> tuple[Array, bool]:
        """The best coordinates for some of the points, and whether the search converged."""
        from scipy.optimize import least_squares

        found = least_squares(
            lambda at: self.residuals(at)[points],
            self.start(),
            lambda at: self.jacobian(at)[points],
            bounds=tuple(self.bounds()),
            max_nfev=200,
        )
        return found.x, found.success

    def undetermined(self, coordinates: Array) -> list[str]:
        """The unknowns that can change, alone or together, without changing any prediction."""
        jacobian = self.jacobian(coordinates) / np.sqrt(len(self.measured))
        _, effects, directions = np.linalg.svd(jacobian, full_matrices=False)
        involved = (np.abs(directions[effects < _NO_EFFECT]) > 0.01).any(axis=0)
        return [each.name for each, is_in in zip(self.unknowns, involved, strict=True) if is_in]

    def student(self) -> float:
        """The half width of an interval, in standard deviations."""
        from scipy.special import stdtrit

        return float(stdtrit(len(self.measured) - len(self.unknowns), (1 + CONFIDENCE) / 2))

    def half_widths(self, coordinates: Array) -> Array:
        """Of Student's intervals, from the linearised covariance."""
        return np.sqrt(np.diag(self._squared_widths(coordinates)))

    def prediction_half_widths(self, coordinates: Array) -> Array:
        """What those intervals leave open in the logarithm of each prediction."""
        slopes = self.jacobian(coordinates) / np.reshape(self.weights, (-1, 1))
        return np.sqrt(np.sum(slopes @ self._squared_widths(coordinates) * slopes, axis=1))

    def _squared_widths(self, coordinates: Array) -> Array:
        """The covariance of the coordinates, times the square of Student's factor."""
        variance = np.sum(self.residuals(coordinates) ** 2) / (len(self.measured) - len(self.unknowns))
        inverse = np.linalg.pinv(self.jacobian(coordinates))
        return self.student() ** 2 * variance * inverse @ inverse.T

    def spreads(self, coordinates: Array) -> dict[str, float]:
        parts = zip(self.unknowns, coordinates, self.half_widths(coordinates), strict=True)
        return {each.name: each.spread(place, half) for each, place, half in parts}

    def held_out(self, folds: int, seed: int) -> Array:
        """Each point as predicted by a fit that did not see it."""
        fold = np.random.default_rng(seed).permutation(len(self.measured)) % folds
        predicted = np.empty(len(fold))
        for each in range(folds):
            coordinates, _ = self.fit(np.flatnonzero(fold != each))
            predicted[fold == each] = self.predict(self.values(coordinates))[fold == each]
        return predicted
