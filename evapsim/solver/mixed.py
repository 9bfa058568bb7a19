"""Apply to each place the models of its own kind of tube.

For a few places, a numpy call costs the same however many they are. So every model is applied to all places, and each
keeps its own tube's value. The tubes then share the properties, the search for the flux, and the plain tube's formulas.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from evapsim.arrays import Array, Index
from evapsim.correlations.dry_wall import dryout
from evapsim.correlations.dry_wall.dryout import DryoutLimits
from evapsim.correlations.flow import Flow, SinglePhaseFlow
from evapsim.correlations.registry import Model
from evapsim.correlations.two_phase import (
    across_dryout,
    boiling_htc,
    dryout_limits,
    dryout_model,
    friction_gradient,
    mist_htc,
)
from evapsim.inserts import Insert
from evapsim.solver.designs import Designs

MOST_MIXED = 1000
"""Of more places than this, each kind of tube is quicker alone."""


class Mixed:
    """The kinds of tube at some places. Its methods take the flow beside the `first` of them."""

    def __init__(self, designs: Designs, kinds: Index) -> None:
        present = np.bincount(kinds).nonzero()[0].tolist()
        self._passages = designs.passages
        self._others = [(designs.kinds.inserts[kind], kinds == kind) for kind in present[1:]]
        self.first = designs.kinds.inserts[present[0]]
        self.are_alike = not self._others
        self.blockage = self._passages[self.first.name].blockage
        for insert, places in self._others:
            self.blockage = np.where(places, self._passages[insert.name].blockage, self.blockage)

    def htc(self, flow: Flow) -> Array:
        return across_dryout(
            flow,
            self.dryout_limits(flow),
            lambda wet: self._each(lambda insert: insert.heat_transfer, boiling_htc, wet),
            lambda dry: self._each(lambda insert: insert.heat_transfer, mist_htc, dry),
        )

    def dryout_limits(self, flow: Flow) -> DryoutLimits:
        model = dryout_model(flow.parameters)
        # Our own models give the plain tube's limits, but a user's may know of the insert.
        if model.function.__module__ == dryout.__name__ or flow.parameters.dryout_start is not None:
            return dryout_limits(flow)
        return DryoutLimits(*self._each(lambda _: model, _limits_at, flow))

    def friction_gradient(self, flow: Flow) -> Array:
        return self._each(lambda insert: insert.friction, friction_gradient, flow)

    def void_fraction(self, model: Model, flow: Flow) -> Array:
        return self._each(lambda _: model, _applied, flow)

    def single_phase(self, flow: SinglePhaseFlow) -> tuple[Array, Array]:
        """The coefficient and the frictional gradient."""
        htc, gradient = self._each(lambda insert: insert.single_phase, _applied, flow)
        return htc, gradient

    def _each(self, model_of: Callable[[Insert], Model], apply: Callable[[Model, Any], Array], flow: Any) -> Array:
        values = apply(model_of(self.first), flow)
        known = {(self.first.name, model_of(self.first).name): values}
        for insert, places in self._others:
            model = model_of(insert)
            if (insert.name, model.name) not in known:
                known[insert.name, model.name] = apply(model, self._beside(insert, flow))
            values = np.where(places, known[insert.name, model.name], values)
        return values

    def _beside(self, insert: Insert, flow: Flow | SinglePhaseFlow) -> Flow | SinglePhaseFlow:
        if insert.name == self.first.name:
            return flow
        if isinstance(flow, SinglePhaseFlow):
            return SinglePhaseFlow(passage=self._passages[insert.name], state=flow.state)
        return flow.without_tape if insert.name == "plain" else flow.through(self._passages[insert.name])


def _limits_at(_: Model, flow: Flow) -> Array:
    return np.array(np.broadcast_arrays(*dryout_limits(flow))).reshape(2, -1)


def _applied(model: Model, flow: Flow | SinglePhaseFlow) -> Any:
    return model.function(flow)
