"""A result's labels, and the attributes that say where it came from, so that its file is enough to run it again."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from evapsim.arrays import Record
from evapsim.case.schema import Case
from evapsim.catalogue import BAND, IN_THE_MEASURE, attributes, flag_attributes, origin, own_dims
from evapsim.checks import Severity
from evapsim.comparison import Comparison
from evapsim.correlations.flow import Parameters
from evapsim.correlations.registry import Model, find
from evapsim.correlations.two_phase import dryout_model, mist_model, needs_mixture_correction, parent_of
from evapsim.everyday_units import split_quantities
from evapsim.heating import heating_kind
from evapsim.inserts.tape import MODEL_KINDS
from evapsim.judging.idle_keys import faint_key_notes
from evapsim.judging.judge import checks_made
from evapsim.judging.ranking import NO_WINNER, Outcome
from evapsim.judging.statements import Statement
from evapsim.properties import library_versions
from evapsim.result_file import FORMAT_VERSION
from evapsim.solver.inlet import inlet_notes
from evapsim.solver.physics import Physics
from evapsim.solver.problem import Problem
from evapsim.version import __version__


def stamp(
    kind: str,
    *,
    verdict: str,
    standing: str = "in range",
    inlet_state: str = "",
    heating_state: str = "",
    **documents: Any,
) -> dict[str, Any]:
    """The attributes of a result. Each of `documents` (case, models, warnings, notes, …) is stored as JSON.

    Sentences are stored in SI. The attribute `quantities` lets a reader have them in other units.
    """
    documents = {"models": [], "warnings": [], "notes": [], **documents}
    texts = {"verdict": verdict, "standing": standing, "inlet_state": inlet_state, "heating_state": heating_state}
    texts = {name: text for name, text in texts.items() if text}
    texts |= {name: json.dumps(document, ensure_ascii=False) for name, document in documents.items()}
    split = {name: split_quantities(text) for name, text in texts.items()}
    return {
        "format_version": FORMAT_VERSION,
        "kind": kind,
        "evapsim_version": __version__,
        **{f"{library.lower()}_version": version for library, version in library_versions().items()},
        **{name: text for name, (text, _) in split.items()},
        "quantities": json.dumps({name: quantities for name, (_, quantities) in split.items() if quantities}),
    }


def study_attributes(
    kind: str,
    case: dict[str, Any],
    variants: Sequence[Problem],
    standing: str,
    statements: list[Statement],
    told: Statement | None = None,
    phases: Iterable[str] = ("liquid", "dry", "vapour"),
    **more: Any,
) -> dict[str, Any]:
    """Of a study whose `variants` differ in their models. The statement `told` in the verdict is no warning besides.

    `more` goes to `stamp`. Its `notes` follow the remarks among the statements.
    """
    remarks = [each.in_full for each in statements if each.severity == Severity.REMARK]
    roles = (role for each in variants for role in models_in_use(each.case, each.physics, phases))
    more["notes"] = list(dict.fromkeys([*remarks, *more["notes"]]))
    return stamp(
        kind,
        standing=standing,
        case=case,
        models=describe_models(roles),
        property_sources=variants[0].physics.fluid.sources,
        warnings=[each.in_full for each in statements if each.severity > Severity.REMARK and each != told],
        remarks=remarks,
        finding_records=[each.stored() for each in statements],
        **more,
    )


def dataset(
    variables: Record,
    problem: Problem,
    comparison: Comparison,
    attrs: dict[str, Any],
    coords: Mapping[str, Any],
    *,
    is_run: bool = False,
    dims: tuple[str, ...] = (),
    along: str = "z",
) -> xr.Dataset:
    """Label result variables, each of which has `dims` before its own."""
    tubes, medium = list(problem.physics.inserts), problem.heating_kind.medium
    labels: dict[str, Any] = {"tube": tubes}
    if "row_duty" in variables:
        labels["row"] = np.arange(1, variables["row_duty"].shape[-1] + 1)
    if any(name.endswith("_band") for name in variables):
        labels["band"] = list(BAND)
    coords = {**coords, **{dim: (dim, np.array(values), attributes(dim, medium)) for dim, values in labels.items()}}
    masks = {each.code: 1 << each.bit for each in checks_made(comparison, is_run) if each.bit is not None}
    flags = {
        "findings": {"flag_masks": np.array(list(masks.values()), np.int64), "flag_meanings": " ".join(masks)},
        "outcome": flag_attributes({each.name.lower(): int(each) for each in Outcome}),
        "winner": flag_attributes({"none": NO_WINNER} | {tube: place for place, tube in enumerate(tubes)}),
    }
    # An axis such as inlet.pressure has the name of the total that it fixes, and so stands for it.
    labelled = {
        name: ((*dims, *own_dims(name, along)), values, attributes(name, medium) | flags.get(name, {}))
        for name, values in variables.items()
        if name not in dims
    }
    measure = comparison.measure
    for name, (_, _, described) in labelled.items():
        if origin(name)[0] in IN_THE_MEASURE:
            described |= attributes(measure.name) | {"long_name": f"{described['long_name']}, in {measure.words}"}
    return xr.Dataset(labelled, coords, attrs | ({"measure": measure.name} if len(tubes) > 1 else {}))


def with_models_named(case: Case, each_physics: Sequence[Physics]) -> dict[str, Any]:
    """The case as a result records it: naming the models that all `each_physics` share, to run again alike."""
    mapping, parameters = case.to_mapping(), Parameters(case.models)
    used = [
        {role: insert.roles[role].name for insert in each.inserts.values() for role in insert.model_keys()}
        | {"void_fraction": each.void_fraction.name}
        for each in each_physics
    ]
    shared = {role: name for role, name in used[0].items() if all(each[role] == name for each in used)}
    shared |= {"dryout": dryout_model(parameters).name, "mist": mist_model(parameters).name}
    for key in MODEL_KINDS:
        named = (
            shared.get(key) if each_physics[0].tape else shared.setdefault(key, getattr(case.models, key) or "swirl")
        )
        # Any other name brings its plain model with it, and goes on doing so when a user changes the name.
        if named != "swirl":
            shared.pop(f"plain_{key}", None)
    mapping["models"] = shared | mapping["models"]
    return mapping


def reliability_by_range(result: xr.Dataset) -> str:
    """Of a result without `findings`: "in range" if any design is, "infeasible" if none ran, else "extrapolated"."""
    if "status" in result and "tube" in result.dims and (result["status"] != 0).any("tube").all():
        return "infeasible"
    if "selected" in result:
        is_covered = (result["in_range"] & result["selected"] & result["fouling_in_range"]).any().item()
    else:
        is_covered = next(
            (result[name].any().item() for name in ("covered", "overall_in_range") if name in result), True
        )
    return "in range" if is_covered else "extrapolated"


def document(result: xr.Dataset, name: str, default: Any = ()) -> Any:
    """One of the JSON attributes of a result."""
    return json.loads(result.attrs[name]) if name in result.attrs else default


def describe_models(roles: Iterable[tuple[str, Model]]) -> list[dict[str, Any]]:
    """Each model once, with the first role in which it is used."""
    described: dict[tuple[str, str], dict[str, Any]] = {}
    for role, model in roles:
        described.setdefault((model.kind, model.name), {"role": role, **model.describe()})
    return list(described.values())


def models_in_use(
    case: Case, physics: Physics, phases: Iterable[str] = ("liquid", "dry", "vapour")
) -> list[tuple[str, Model]]:
    """The models of a case with their roles. `phases` says which stretches other than boiling the tubes have."""
    parameters, phases = Parameters(case.models), set(phases)
    roles = [role for insert in physics.inserts.values() for role in insert.roles.items()]
    roles += [("parent", parent_of(model, parameters)) for _, model in roles if model.parent]
    roles += [("void_fraction", physics.void_fraction), *heating_kind(case)(case, physics.fluid).models()]
    roles.append(("dryout", dryout_model(parameters)))
    if "dry" in phases:
        roles.append(("mist", mist_model(parameters)))
    supporting: Mapping[str, Any] = {
        **{insert.single_phase_name: phases - {"dry"} for insert in physics.inserts.values()},
        "dabiri_rice": case.compressor and case.compressor.map,
        "subcooled_boiling": "liquid" in phases and case.models.subcooled_boiling,
        "silver_bell_ghaly": needs_mixture_correction(physics.plain.heat_transfer, physics.fluid, parameters),
    }
    return roles + [("supporting", find("supporting", name)) for name, used in supporting.items() if used]


def case_notes(case: Case, physics: Physics) -> list[str]:
    """What was assumed, or taken from a second source, for this case."""
    fluid, models = physics.fluid, case.models
    notes = [*inlet_notes(case, fluid), *faint_key_notes(case, physics), *fluid.notes]
    for key in ("heat_transfer", "pressure_drop"):
        for name, multiplier in getattr(models.calibration, key, {}).items():
            notes.append(f"Calibration: the {key.replace('_', '-')} model {name} is multiplied by {multiplier:.4g}.")
    if models.calibration and models.calibration.note:
        notes.append(f"Calibration: {models.calibration.note}")
    notes += [note for insert in physics.inserts.values() for note in insert.notes(case, physics.plain)]
    return [*notes, *heating_kind(case)(case, fluid).notes()]
