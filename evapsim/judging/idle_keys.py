"""Find the keys that a case gives, but that nothing in it reads."""

from collections.abc import Container, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from evapsim.case.fields import value_at
from evapsim.case.keys import has_free_name, locate
from evapsim.case.models import PUBLISHED_PARAMETERS
from evapsim.case.schema import Case
from evapsim.checks import Severity
from evapsim.comparison import Comparison
from evapsim.correlations.flow import Parameters
from evapsim.correlations.plain.flow_pattern import wet_flux_exponent
from evapsim.correlations.registry import Model, models, user_models
from evapsim.correlations.two_phase import DEFAULTS, dryout_model, mist_model, parent_of
from evapsim.everyday_units import listed
from evapsim.inserts import INSERTS
from evapsim.inserts.tape import MODEL_KINDS, is_plain_only
from evapsim.judging.statements import Statement
from evapsim.solver.compressor import is_pump_fed
from evapsim.solver.heating import Heating
from evapsim.solver.physics import Physics
from evapsim.solver.problem import Problem

# A result's case names these models whether it used them or not.
_NAMED_IN_RESULTS = {
    "models.heat_transfer": "swirl",
    "models.pressure_drop": "swirl",
    "models.dryout": DEFAULTS["dryout"],
    "models.mist": DEFAULTS["mist"],
}

Reasons = Iterator[tuple[str, str]]


class IdleKey(NamedTuple):
    key: str
    reason: str


def idle_keys(batch: Problem) -> list[IdleKey]:
    """The given keys that have no effect on any of these designs.

    A key at its default does not count as given, since a result's case repeats every default.
    """
    case, physics = batch.stated_case, batch.physics
    heating = batch.heating_kind(case, physics.fluid)
    unread = [
        *_of_the_states(case, physics),
        *_of_the_compressor(case),
        *_of_the_wall(case, physics),
        *heating.idle_keys(),
        *_of_the_decision(case, heating),
        *_of_the_models(case, physics),
        *_of_the_calibration(case, physics),
    ]
    return [IdleKey(key, reason) for key, reason in dict(unread).items() if _is_given(case, key)]


def idle_statements(
    batches: Iterable[Problem], swept: Container[str] = (), tables: tuple[str, ...] = ("",)
) -> Iterator[Statement]:
    """For the keys that are idle in all of a study's batches, in those `tables` that it reads as a run does.

    A sweep judges its own axes by their results.
    """
    first, *others = (dict(idle_keys(batch)) for batch in batches)
    by_reason: dict[str, list[str]] = {}
    for key, reason in first.items():
        if key.startswith(tables) and key not in swept and all(key in other for other in others):
            by_reason.setdefault(reason, []).append(key)
    for reason, keys in by_reason.items():
        text = f"{listed(keys)} {'has' if len(keys) == 1 else 'have'} no effect: {reason}."
        yield Statement("idle_key", Severity.SERIOUS, text, subject=keys[0], figures={"keys": keys})


def faint_key_notes(case: Case, physics: Physics) -> Iterator[str]:
    """For keys that are read, but all but vanish from the models in use."""
    names = [model.name for model in _two_phase_models(physics)]
    for key in ("models.surface_factor", "models.surface_roughness"):
        if "kanizawa" in names and _is_given(case, key):
            yield f"{key} has next to no effect: kanizawa, as published, has almost no nucleate boiling."


def _is_given(case: Case, key: str) -> bool:
    if has_free_name(key):
        return True
    (section, name), value = locate(key), value_at(case, key)
    usual = None, section.model_fields[name].default, _NAMED_IN_RESULTS.get(key)
    return not any(np.all(value == each) for each in usual)


def _of_the_decision(case: Case, heating: Heating) -> Reasons:
    if heating.circuiting() is None:
        yield "decision.circuits", "only a coil or a shell has circuits to choose"
    if case.heating.gives_flux and Comparison.of(case).measure.is_factor:
        yield "decision.least_gain", "under a given heat flux PF3 decides, to which it does not apply"


def _of_the_states(case: Case, physics: Physics) -> Reasons:
    inlet, fluid = case.inlet, physics.fluid
    for key in ("inlet.saturation_reference", "outlet.saturation_reference"):
        if not fluid.is_blend:
            yield key, f"{fluid.name} has no glide"
        elif not case.conditions().get("pressure", [""])[0].endswith("saturation_temperature"):
            yield key, "no saturation_temperature is given"
        elif value_at(case, key) != case.saturation_reference:
            yield key, f'the one beside saturation_temperature says "{case.saturation_reference}"'
    if inlet.enthalpy is None:
        yield "inlet.enthalpy_reference", "inlet.enthalpy is not given"
    if case.compressor is None and value_at(case, "outlet.circulation_ratio") is not None:
        yield "inlet.liquid_temperature", "a pump-fed tube gets saturated liquid, and there is no [compressor]"
    if inlet.state_key and not np.any(is_pump_fed(case)):
        yield "compressor.subcooling", f"inlet.{inlet.state_key} already states the feed"
    if inlet.quality is not None:
        yield "models.subcooled_boiling", "the refrigerant enters saturated"
    if not fluid.is_blend:
        yield "models.mixture_correction", f"{fluid.name} is no blend"


def _of_the_compressor(case: Case) -> Reasons:
    if not (compressor := case.compressor):
        return
    if compressor.displacement is None and compressor.displacement_per_revolution is None:
        yield "compressor.volumetric_efficiency", "compressor.displacement is not given"
    if not compressor.has_variable_speed:
        for key in ("compressor.speed", "compressor.map.speed_unit", "compressor.map.speed_range"):
            yield key, "only a displacement for each revolution, or a map of 20 or 30 terms, follows the speed"
    if not compressor.has_variable_speed and "compressor" not in case.conditions():
        yield "compressor.count", "the compressor has no size"
    if compressor.map:
        yield "compressor.isentropic_efficiency", "compressor.map gives the power"
    if compressor.map and compressor.map.capacity is None:
        yield "compressor.map.subcooling", "the map gives the mass flow, and no capacity"


def _of_the_wall(case: Case, physics: Physics) -> Reasons:
    if not case.heating.gives_flux and case.heating.wall_temperature is None:
        return
    reason = "the heating is stated at the inner wall"
    if "outer_diameter" not in case.tube.model_fields_set:
        yield "tube.wall_thickness", reason
    if case.tube.wall_conductivity is not None and not _metal_matters(case, physics):
        yield "tube.wall_conductivity", reason


def _metal_matters(case: Case, physics: Physics) -> bool:
    """Whether the wall's metal changes how the heat gets round to the wet part of it."""
    if "wet_flux_exponent" not in _parameters_read(physics):
        return False
    fluid, models = physics.fluid, case.models
    with_metal = Parameters(models, wall_conductivity=case.tube.wall_conductivity)
    return bool(np.any(wet_flux_exponent(fluid, with_metal) != wet_flux_exponent(fluid, Parameters(models))))


def _of_the_models(case: Case, physics: Physics) -> Reasons:
    chosen = case.models
    for kind in INSERTS:
        if kind.role_prefix and kind.name not in physics.inserts:
            yield from ((f"models.{role}", f"there is no [{kind.name}]") for role in kind.model_keys())
    for key in MODEL_KINDS:
        if not case.tape and getattr(chosen, f"plain_{key}") and not is_plain_only(key, getattr(chosen, key)):
            yield f"models.{key}", "there is no [tape]"
    if chosen.dryout_start is not None:
        yield "models.dryout", "dryout_start and dryout_end are given"
    # A user's own function may read any parameter.
    if any(model in user_models() for model in _two_phase_models(physics)):
        return
    read = _parameters_read(physics)
    for name in ("swirl_gain", "wet_flux_exponent", *PUBLISHED_PARAMETERS):
        if name not in read:
            readers = (model.name for model in models() if name in model.parameters and model.kind != "mist")
            reason = f"it is for {' or '.join(dict.fromkeys(readers))}, which is not in use"
            if name in PUBLISHED_PARAMETERS and None in (chosen.heat_transfer, chosen.pressure_drop):
                reason += "; giving it only makes the published tape models the default"
            yield f"models.{name}", reason if case.tape or name == "wet_flux_exponent" else "there is no [tape]"


def _two_phase_models(physics: Physics) -> list[Model]:
    return [model for insert in physics.inserts.values() for model in insert.roles.values()]


def _parameters_read(physics: Physics) -> set[str]:
    read = {name for model in _two_phase_models(physics) for name in model.parameters}
    if (tape := physics.tape) and not tape.heat_transfer.multiplies_plain:
        # Beside a published tape model, the mist models read it too.
        read.add("fin_factor")
    elif tape and physics.plain.heat_transfer.name != "wojtan":
        read.add("wet_flux_exponent")
    return read


def _of_the_calibration(case: Case, physics: Physics) -> Reasons:
    if (calibration := case.models.calibration) is None:
        return
    parameters, tape, reason = Parameters(case.models), physics.tape, "that model is not in use"
    ranges = {str(key): names for key, names in calibration.ranges.items()}
    for key, role in (("heat_transfer", "heat_transfer"), ("pressure_drop", "friction")):
        used = {getattr(insert, role).name for insert in physics.inserts.values()}
        for table, names in ((key, getattr(calibration, key)), (f"ranges.{key}", ranges.get(key))):
            yield from ((f"models.calibration.{table}.{name}", reason) for name in names or () if name not in used)
        if not (tape and getattr(tape, role).multiplies_plain):
            yield f"models.calibration.band.{key}", "only a tape under swirl has a band"
    evaluated = [*_two_phase_models(physics), mist_model(parameters)]
    if tape:
        evaluated.append(parent_of(tape.friction, parameters))
    if case.models.dryout_start is None:
        evaluated.append(dryout_model(parameters))
    for name in calibration.constants:
        if all(model.name != name for model in evaluated):
            yield f"models.calibration.constants.{name}", reason
