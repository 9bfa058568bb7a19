"""What every two-phase model gives at a batch of local states."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Mask, Record
from evapsim.catalogue import BAND
from evapsim.correlations.calibrated import range_misses
from evapsim.correlations.flow import Flow, Parameters
from evapsim.correlations.plain.pattern_map import flow_pattern
from evapsim.correlations.registry import KINDS, Model, models
from evapsim.correlations.two_phase import (
    dryout_limits,
    in_range,
    missing_parameters,
    parent_of,
    predict,
)
from evapsim.gains import factors
from evapsim.solver.local import entropy_generation
from evapsim.solver.status import two_phase_regime
from evapsim.studies.common.batch import DesignBatch


class Side(NamedTuple):
    """Heat transfer or friction."""

    role: str
    """What an insert calls its model, and the end of that model's kind."""
    quantity: str
    factor: str

    @property
    def dim(self) -> str:
        return f"{self.role}_model"


HEAT, FRICTION = SIDES = Side("heat_transfer", "htc", "pf1"), Side("friction", "friction_gradient", "pf2")
PAIRED = ("pf3", "pf3_cube_root", "ns")
"""These set each heat-transfer model beside the friction model that the case has for the same tube."""


def tube_of(model: Model) -> str:
    return model.kind.partition("_")[0]


class LocalStates:
    """The inlet states of a batch's designs, which can all be built and are two-phase."""

    def __init__(self, batch: DesignBatch) -> None:
        self._inserts, fluid = batch.physics.inserts, batch.physics.fluid
        heating, designs = batch.build("plain")
        sat = fluid.two_phase(designs.inlet_pressure, designs.inlet_enthalpy)
        heat_flux = np.full(batch.size, heating.case.heating.heat_flux)
        # A kind of tube from outside the package has no list of models to set side by side.
        self.left_out = [tube for tube in batch.tubes if f"{tube}_{HEAT.role}" not in KINDS]
        tubes = [tube for tube in batch.tubes if tube not in self.left_out]
        self._flows = {
            tube: Flow.of(fluid, sat, batch.build(tube)[1].passage, heat_flux, designs.parameters) for tube in tubes
        }
        self.flow, self._size = self._flows[tubes[0]], batch.size

    def models(self, side: Side) -> list[Model]:
        """Those for the case's tubes that have the parameters that they need."""
        every = (model for tube in self._flows for model in models(f"{tube}_{side.role}"))  # type: ignore[arg-type]
        return [model for model in every if not missing_parameters(model, self.flow.parameters)]

    def chosen(self, side: Side, tube: str) -> Model:
        return getattr(self._inserts[tube], side.role)

    def plain_of(self, side: Side, model: Model) -> Model:
        """The plain tube that a model is set against: a tape model's own, or for another insert the case's."""
        if model.parent:
            return parent_of(model, self.flow.parameters)
        return model if tube_of(model) == "plain" else self.chosen(side, "plain")

    def record(self) -> Record:
        """Arrays of (state), (state, model) or (state, end of the band)."""
        flow, limits = self.flow, dryout_limits(self.flow)
        record = {
            "quality": flow.sat.quality,
            "regime": two_phase_regime(flow.quality, *limits).astype(np.int8),
            "flow_pattern": flow_pattern(flow),
            "dryout_start": limits.start,
            "dryout_end": limits.end,
        }
        record = {name: np.broadcast_to(values, self._size) for name, values in record.items()}
        for side in SIDES:
            record |= self._stacked([self._under(side, model, self._flows) for model in self.models(side)])
            for model in self.models(side):
                if model.multiplies_plain:
                    record |= self._band(side, model)
        return record

    def range_phrases(self, side: Side, model: Model) -> tuple[list[str], list[str]]:
        """What is far from the model's range at any state, and what is near it."""
        far, near = (list(self._phrases(side, model, is_far)) for is_far in (True, False))
        if not far and not predict(model, self._flows[tube_of(model)])[1].all():
            far = ["the mist formula fails at this density ratio"]
        return far, near

    def _phrases(self, side: Side, model: Model, far: bool) -> Iterator[str]:
        yield from (miss.phrase for miss in range_misses(model, self._flows[tube_of(model)], far))
        if model.multiplies_plain:
            plain = self.plain_of(side, model)
            yield from (f"for {plain.name}, {miss.phrase}" for miss in range_misses(plain, self._flows["plain"], far))

    def _under(self, side: Side, model: Model, flows: Mapping[str, Flow]) -> Record:
        tube, name = tube_of(model), side.quantity
        values, plain, covered = self._against_plain(side, model, flows)
        record = {name: values, f"plain_{name}": plain, side.factor: values / plain, f"{name}_in_range": covered}
        record[f"{name}_default"] = np.array(model is self.chosen(side, tube))
        if side is HEAT:
            gradient, plain_gradient, _ = self._against_plain(FRICTION, self.chosen(FRICTION, tube), flows)
            ns = self._entropy(values, gradient) / self._entropy(plain, plain_gradient)
            found = factors(values / plain, gradient / plain_gradient, ns)
            record |= {factor: found[factor] for factor in PAIRED}
        return record

    def _against_plain(self, side: Side, model: Model, flows: Mapping[str, Flow]) -> tuple[Array, Array, Mask]:
        values, covered = predict(model, flows[tube_of(model)])
        plain = self.plain_of(side, model)
        if model.multiplies_plain:
            covered = covered & in_range(plain, flows["plain"])
        return values, values if plain is model else predict(plain, flows["plain"])[0], covered

    def _band(self, side: Side, model: Model) -> Record:
        def at(end: float) -> Record:
            parameters = Parameters(None, **vars(self.flow.parameters) | {"band": end})
            return self._under(side, model, {**self._flows, "tape": replace(self.flow, parameters=parameters)})

        ends = self._stacked([at(end) for end in BAND.values()])
        return {f"{name}_band": ends[name] for name in (side.quantity, side.factor, *PAIRED) if name in ends}

    def _entropy(self, htc: Array, gradient: Array) -> Array:
        flow = self.flow
        return entropy_generation(
            flow.passage, flow.sat.temperature, flow.homogeneous_density, flow.heat_flux, htc, gradient
        )

    def _stacked(self, records: list[Record]) -> Record:
        return {name: np.stack([np.broadcast_to(each[name], self._size) for each in records], 1) for name in records[0]}
