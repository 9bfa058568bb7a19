"""Every two-phase model at one local state, or over a grid of them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

from evapsim.arrays import Array, Record
from evapsim.case.axes import axis_counts, read_axes
from evapsim.case.keys import variable_name, with_values
from evapsim.case.outlet import CONDITIONS
from evapsim.case.reading import CaseSource, read_case, read_mapping
from evapsim.case.schema import INLET_STATES
from evapsim.catalogue import BAND, attributes, key_variable, variable
from evapsim.errors import InputError
from evapsim.everyday_units import for_any_reader, using_units
from evapsim.judging.idle_keys import idle_statements
from evapsim.solver.inlet import describe_inlet
from evapsim.solver.status import Regime, Status, blank_value
from evapsim.studies.common.batch import DesignBatch
from evapsim.studies.common.provenance import case_notes, describe_models, stamp, with_models_named
from evapsim.studies.execution.grid import Grid
from evapsim.studies.local.findings import point_notes, point_reliability, point_verdict, point_warnings
from evapsim.studies.local.states import FRICTION, PAIRED, SIDES, LocalStates, tube_of

MAX_STATES = 200_000
_NOT_TWO_PHASE = "inlet.quality: the state is not two-phase. Give a quality from 0 to 1, as in --quality 0.5."
_OF_THE_CONDENSER = ("condensing_temperature", "subcooling")
# Of each model: the name of the text, after that of the quantity, and its meaning.
_TEXTS = {
    "tube": "tube that the model is for",
    "plain_model": "plain-tube model that it is set against",
    "out_of_range": "what is out of range",
    "remarks": "what is just out of range",
}


# The reasons why a state has no values, or is out of range, are stored.
@using_units("si")
def point(case: CaseSource, axes: Mapping[str, Any] | None = None) -> xr.Dataset:
    """h, the frictional gradient and their factors under every model, at the state of a case's inlet.

    `axes` varies any keys as in `sweep`, as in {"inlet.quality": [0.2, 0.5], "tape.twist_ratio": [3, 9]}.
    The case or the axes must give a heat flux, a pressure and a flow. The tube needs no length.
    A state that cannot be built, or is not two-phase, has a `status` other than 0 and no values.
    """
    counts = {} if axes is None or (isinstance(axes, Mapping) and not axes) else axis_counts(axes)
    shape, dims = tuple(counts.values()), tuple(map(variable_name, counts))
    if math.prod(shape) > MAX_STATES:
        raise InputError(f"point: {math.prod(shape):,} states are more than {MAX_STATES:,}. Use fewer values.")
    values = read_axes(axes) if axes else {}
    tables = _local_tables(case, values)
    grid = Grid(tables, axes, False, MAX_STATES) if values else None
    found = _Gathered(shape)
    if grid is None:
        found.add(DesignBatch.of(read_case(tables)), np.zeros(1, int))
    else:
        for chunk in grid.chunks:
            job, places = grid.job(chunk), np.ravel_multi_index(np.broadcast_arrays(*grid.places(chunk)), shape)
            found.add(DesignBatch.of(job.case, job.columns), places)
    if not found.batches:
        cause = next(iter(found.faults))
        raise InputError(f"point: none of the states has values. {cause}" if grid else cause)

    batch, states = found.batches[0]
    coords = {dim: key_variable(key, (dim,), values[key]) for dim, key in zip(dims, values, strict=True)}
    result = xr.Dataset(found.variables(dims), coords)
    batches = grid.variants if grid else [batch]
    notes = [note for each in batches for note in case_notes(each.case, each.physics)]
    documents: dict[str, Any] = {
        "case": with_models_named(grid.case if grid else batch.case, [each.physics for each in batches]),
        "models": describe_models((side.dim, model) for side in SIDES for model in states.models(side)),
        "warnings": [
            *found.warnings(),
            *(f"The {tube} tube is left out: only a run can rate it. Use `evapsim run`." for tube in states.left_out),
            *(each.text for each in idle_statements(batches, values, tables=("inlet", "outlet"))),
            *point_warnings(result),
        ],
        "notes": list(dict.fromkeys([*point_notes(result, batch.case), *(grid.notes if grid else ()), *notes])),
        "property_sources": batch.physics.fluid.sources,
        **({"axes": list(values)} if grid else {}),
    }
    fluid, sat, which = states.flow.fluid, states.flow.sat, " (first state)" if grid else ""
    with for_any_reader():
        documents["inlet_state"] = describe_inlet(fluid, sat.pressure, sat.enthalpy) + which
    verdict, standing = point_verdict(result), point_reliability(result)
    return result.assign_attrs(stamp("point", verdict=verdict, standing=standing, **documents))


def _local_tables(case: CaseSource, axes: Mapping[str, Array]) -> dict[str, Any]:
    """The case at the axes' first values, without what only a whole tube has."""
    tables = with_values(read_mapping(case), {key: values[0].item() for key, values in axes.items()})

    def given(key: str) -> Any:
        table, name = key.split(".")
        return tables[table].get(name) if isinstance(tables.get(table), dict) else None

    if given("heating.heat_flux") is None or isinstance(given("heating.heat_flux"), dict):
        raise InputError(
            'heating.heat_flux: a local state needs one heat flux. Give it, as in --heat-flux "10 kW/m^2", or vary it.'
        )
    for kind, flag in (("pressure", '--saturation-temperature "5 degC"'), ("flow", "--mass-flux 150")):
        if all(given(key) is None for key in CONDITIONS[kind]):
            raise InputError(f"{CONDITIONS[kind][0]}: a local state needs a {kind}. Give it, as in {flag}, or vary it.")
    pressures = [key for key in CONDITIONS["pressure"] if given(key) is not None]
    # The outlet's pressure serves where the inlet has none.
    kept = {key: given(key) for key in pressures if pressures[0].startswith("outlet.")}
    kept |= {"tube.length": 1.0} if given("tube.length") is None else {}
    if reference := given("outlet.saturation_reference"):
        kept |= {"outlet.saturation_reference": reference}
    is_from_condenser = all(given(f"inlet.{key}") is None for key in INLET_STATES if key != "liquid_temperature")
    if is_from_condenser and given("outlet.circulation_ratio") is not None:
        kept |= {"inlet.quality": 0, "compressor": None}
    elif is_from_condenser and given("compressor.condensing_temperature") is not None:
        # Only the condenser matters: it gives the liquid its state.
        kept |= {f"compressor.{key}": None for key in tables["compressor"] if key not in _OF_THE_CONDENSER}
    else:
        kept |= {"compressor": None}
    return with_values(tables, {"sweep": None, "outlet": None} | kept)


class _Gathered:
    """The values of all states, gathered batch by batch."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self._shape, self._record = shape, Record()
        self.batches: list[tuple[DesignBatch, LocalStates]] = []
        self.faults: dict[str, int] = defaultdict(int)

    def add(self, batch: DesignBatch, places: Array) -> None:
        status, messages = batch.screen()
        for code, message in messages.items():
            self.faults[message] += int(np.count_nonzero(status == code))
        self._put(places, {"status": status})
        if status.all():
            return
        batch, places = batch.take(np.flatnonzero(status == 0)), places[status == 0]
        designs = batch.designs()
        quality = batch.physics.fluid.two_phase(designs.inlet_pressure, designs.inlet_enthalpy).quality
        if (single := (quality < -1e-9) | (quality > 1 + 1e-9)).any():
            self.faults[_NOT_TWO_PHASE] += int(np.count_nonzero(single))
            regime = np.where(quality < 0, Regime.LIQUID, Regime.VAPOUR).astype(np.int8)
            marks = {"status": np.array(Status.INVALID_INLET, np.int8), "regime": regime[single]}
            self._put(places[single], marks | {"quality": quality[single]})
        if not single.all():
            states = LocalStates(batch.take(np.flatnonzero(~single)))
            with np.errstate(all="ignore"):
                self._put(places[~single], states.record())
            self.batches.append((batch, states))

    def _put(self, places: Array, record: Record) -> None:
        for name, values in record.items():
            if name not in self._record:
                shape = (math.prod(self._shape), *values.shape[1:])
                self._record[name] = np.full(shape, blank_value(name, values.dtype), values.dtype)
            self._record[name][places] = values

    def warnings(self) -> Iterator[str]:
        return (f"No values at {count:,} of the states. {message}" for message, count in self.faults.items())

    def variables(self, dims: tuple[str, ...]) -> dict[str, Any]:
        variables: dict[str, Any] = {}
        for name, values in self._record.items():
            side = FRICTION if FRICTION.quantity in name or name == FRICTION.factor else SIDES[0]
            own = () if values.ndim == 1 else ("band" if name.endswith("_band") else side.dim,)
            variables[name] = dims + own, values.reshape(self._shape + values.shape[1:]), _attributes(name)
        if "htc_band" in variables:
            variables["band"] = variable("band", ("band",), np.array(list(BAND)))
        for side in SIDES:
            texts: dict[str, dict[int, dict[str, None]]] = defaultdict(lambda: defaultdict(dict))
            for _, states in self.batches:
                for place, model in enumerate(models := states.models(side)):
                    own_texts = (
                        [tube_of(model)],
                        [states.plain_of(side, model).name],
                        *states.range_phrases(side, model),
                    )
                    for name, phrases in zip(_TEXTS, own_texts, strict=True):
                        texts[name][place] |= dict.fromkeys(phrases)
            variables[side.dim] = side.dim, [model.name for model in models], _meaning(side.dim.replace("_", " "))
            for name, meaning in _TEXTS.items():
                joined = np.array(["; ".join(phrases) for phrases in texts[name].values()])
                variables[f"{side.quantity}_{name}"] = side.dim, joined, _meaning(meaning)
        return variables


def _attributes(name: str) -> dict[str, Any]:
    if name.endswith("_default"):
        return _meaning("a run of the case would use this model")
    if name.startswith("plain_"):
        own = attributes(name.removeprefix("plain_"))
        return own | {"long_name": f"{own['long_name']} of the plain tube that the model is set against"}
    if name == "status":
        return attributes(name) | {"long_name": "why the state has no values"}
    paired = {"comment": "with the friction model that the case has for the same tube"} if name in PAIRED else {}
    return attributes("in_range" if name.endswith("_in_range") else name) | paired


def _meaning(long_name: str) -> dict[str, Any]:
    return {"units": "1", "long_name": long_name}
