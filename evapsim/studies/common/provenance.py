"""A result's labels, and the attributes that say where it came from, so that its file is enough to run it again."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from evapsim import __version__
from evapsim.arrays import Record
from evapsim.case.schema import Case
from evapsim.catalogue import BAND, attributes, flag_attributes, own_dims
from evapsim.checks import Check, Severity
from evapsim.correlations.flow import Parameters
from evapsim.correlations.registry import Model, find
from evapsim.correlations.two_phase import dryout_model, mist_model, needs_mixture_correction, parent_of
from evapsim.everyday_units import using_units
from evapsim.heating import heating_kind
from evapsim.inserts.tape import MODEL_KINDS
from evapsim.judging.idle_keys import faint_key_notes
from evapsim.judging.ranking import NO_WINNER, Outcome
from evapsim.judging.statements import Statement
from evapsim.properties import library_versions
from evapsim.result_file import FORMAT_VERSION
from evapsim.solver.inlet import inlet_notes
from evapsim.solver.problem import Problem
from evapsim.solver.selection import Selection

if TYPE_CHECKING:
    import xarray as xr


def stamp(
    kind: str,
    *,
    verdict: str,
    standing: str = "in range",
    inlet_state: str = "",
    heating_state: str = "",
    **documents: Any,
) -> dict[str, Any]:
    """The attributes of a result. Each of `documents` (case, models, warnings, notes, …) is stored as JSON."""
    documents = {"models": [], "warnings": [], "notes": [], **documents}
    states = {"inlet_state": inlet_state, "heating_state": heating_state}
    return {
        "format_version": FORMAT_VERSION,
        "kind": kind,
        "evapsim_version": __version__,
        **{f"{library.lower()}_version": version for library, version in library_versions().items()},
        "verdict": verdict,
        "standing": standing,
        **{name: text for name, text in states.items() if text},
        **{name: json.dumps(document, ensure_ascii=False) for name, document in documents.items()},
    }


def in_both_units(wording: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    """Arguments of `stamp` in SI; and as the document "us_wording", those of them that differ in US units."""
    with using_units("si"):
        words = wording()
    with using_units("us"):
        return words | {"us_wording": {name: each for name, each in wording().items() if each != words[name]}}


def said(statements: list[Statement], notes: Iterable[str], told: Statement | None = None) -> dict[str, Any]:
    """The documents that hold a study's statements. The one `told` in its verdict is no warning besides."""
    statements = [each.in_units_in_use() for each in statements]
    remarks = [each.in_full for each in statements if each.severity == Severity.REMARK]
    return {
        "warnings": [each.in_full for each in statements if each.severity > Severity.REMARK and each != told],
        "remarks": remarks,
        "notes": list(dict.fromkeys([*remarks, *notes])),
        "finding_records": [
            {name: value for name, value in each.stored().items() if name != "us"} for each in statements
        ],
    }


def dataset(
    variables: Record,
    problem: Problem,
    attrs: dict[str, Any],
    coords: Mapping[str, Any],
    checks: list[Check],
    dims: tuple[str, ...] = (),
    along: str = "z",
) -> "xr.Dataset":
    """Label result variables, each of which has `dims` before its own. `checks` are those that the study made."""
    import xarray as xr

    tubes, medium = list(problem.selection.inserts), problem.heating_kind.medium
    labels: dict[str, Any] = {"tube": tubes}
    if "row_duty" in variables:
        labels["row"] = np.arange(1, variables["row_duty"].shape[-1] + 1)
    if "duty_band" in variables:
        labels["band"] = list(BAND)
    coords = {**coords, **{dim: (dim, np.array(values), attributes(dim, medium)) for dim, values in labels.items()}}
    masks = {each.code: 1 << each.bit for each in checks if each.bit is not None}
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
    return xr.Dataset(labelled, coords, attrs)


def with_models_named(case: Case, selections: Sequence[Selection]) -> dict[str, Any]:
    """The case as a result records it: naming the models that all `selections` share, to run again alike."""
    mapping, parameters = case.to_mapping(), Parameters(case.models)
    used = [
        {role: insert.roles[role].name for insert in each.inserts.values() for role in insert.model_keys()}
        | {"void_fraction": each.void_fraction.name}
        for each in selections
    ]
    shared = {role: name for role, name in used[0].items() if all(each[role] == name for each in used)}
    shared |= {"dryout": dryout_model(parameters).name, "mist": mist_model(parameters).name}
    for key in MODEL_KINDS:
        named = shared.get(key) if selections[0].tape else shared.setdefault(key, getattr(case.models, key) or "swirl")
        # Any other name brings its plain model with it, and goes on doing so when a user changes the name.
        if named != "swirl":
            shared.pop(f"plain_{key}", None)
    mapping["models"] = shared | mapping["models"]
    return mapping


def standing_by_range(result: "xr.Dataset") -> str:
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


def document(result: "xr.Dataset", name: str, default: Any = ()) -> Any:
    """One of the JSON attributes of a result."""
    return json.loads(result.attrs[name]) if name in result.attrs else default


def describe_models(roles: Iterable[tuple[str, Model]]) -> list[dict[str, Any]]:
    """Each model once, with the first role in which it is used."""
    described: dict[tuple[str, str], dict[str, Any]] = {}
    for role, model in roles:
        described.setdefault((model.kind, model.name), {"role": role, **model.describe()})
    return list(described.values())


def models_in_use(
    case: Case, selection: Selection, phases: Iterable[str] = ("liquid", "dry", "vapour")
) -> list[tuple[str, Model]]:
    """The models of a case with their roles. `phases` says which stretches other than boiling the tubes have."""
    parameters, phases = Parameters(case.models), set(phases)
    roles = [role for insert in selection.inserts.values() for role in insert.roles.items()]
    roles += [("parent", parent_of(model, parameters)) for _, model in roles if model.parent]
    roles += [("void_fraction", selection.void_fraction), *heating_kind(case)(case, selection.fluid).models()]
    roles.append(("dryout", dryout_model(parameters)))
    if "dry" in phases:
        roles.append(("mist", mist_model(parameters)))
    supporting: Mapping[str, Any] = {
        **{insert.single_phase_name: phases - {"dry"} for insert in selection.inserts.values()},
        "dabiri_rice": case.compressor and case.compressor.map,
        "subcooled_boiling": "liquid" in phases and case.models.subcooled_boiling,
        "silver_bell_ghaly": needs_mixture_correction(selection.plain.heat_transfer, selection.fluid, parameters),
    }
    return roles + [("supporting", find("supporting", name)) for name, used in supporting.items() if used]


def case_notes(case: Case, selection: Selection) -> list[str]:
    """What was assumed, or taken from a second source, for this case."""
    fluid, models = selection.fluid, case.models
    notes = [*inlet_notes(case, fluid), *faint_key_notes(case, selection), *fluid.notes]
    for key in ("heat_transfer", "pressure_drop"):
        for name, multiplier in getattr(models.calibration, key, {}).items():
            notes.append(f"Calibration: the {key.replace('_', '-')} model {name} is multiplied by {multiplier:.4g}.")
    if models.calibration and models.calibration.note:
        notes.append(f"Calibration: {models.calibration.note}")
    notes += [note for insert in selection.inserts.values() for note in insert.notes(case, selection.plain)]
    return [*notes, *heating_kind(case)(case, fluid).notes()]
