"""The sentences that go with a result's tables."""

from collections.abc import Iterator
from typing import Any

import xarray as xr

from evapsim.correlations.registry import KINDS, models
from evapsim.correlations.sources import NOT_OPENED
from evapsim.inserts import INSERTS
from evapsim.inserts.tape import MODEL_KINDS
from evapsim.output.listings import references
from evapsim.output.reading import has_one_inlet_pressure, statements_of
from evapsim.studies.common.provenance import document

_WARNINGS_ON_A_SCREEN = 3


def inlet_lines(result: xr.Dataset) -> Iterator[str]:
    """What enters the tube, and what heats it."""
    if "inlet_state" in result.attrs:
        differs = "inlet_pressure" in result and result["inlet_pressure"].dims == ("tube",) and result.sizes["tube"] > 1
        whose = f" ({result['tube'].values[0]})" if differs and not has_one_inlet_pressure(result) else ""
        yield f"Inlet{whose}: {result.attrs['inlet_state']}."
    if "heating_state" in result.attrs:
        yield result.attrs["heating_state"]


def models_line(result: xr.Dataset, brief: bool = False) -> str:
    """The models that the numbers rest on: of each tube, heat transfer and then friction."""
    tubes = {role: kind.name for kind in INSERTS for role in kind.role_names()}
    groups: dict[str, dict[str, None]] = {}
    for model in document(result, "models"):
        role, name = model.get("role"), model["name"]
        if role in tubes:
            groups.setdefault(tubes[role], {})[f"{name} (ours, not validated)" if name == "swirl" else name] = None
        elif role in KINDS and role != "supporting" and not (brief and KINDS[role].default):
            groups.setdefault(KINDS[role].noun, {})[name] = None
    if not groups:
        return ""
    opening = "Models, with a calibration" if _is_calibrated(result) else "Models"
    return f"{opening}: {'; '.join(f'{label} ' + ', '.join(names) for label, names in groups.items())}."


def models_shown(result: xr.Dataset) -> list[dict[str, Any]]:
    """The described models of a result, and then the published ones whose answers stand beside its own."""
    own = {(model["kind"], model["name"]): model for model in document(result, "models")}
    for key, (kind, _) in MODEL_KINDS.items() if "published" in result.dims else ():
        for model in models(kind):
            if model.name in result[f"published_{key}_model"].values:
                own.setdefault((kind, model.name), model.describe())
    return list(own.values())


def models_caveat(result: xr.Dataset) -> str:
    said = ["A calibration is in use."] if _is_calibrated(result) else []
    if any(model["name"] == "swirl" for model in document(result, "models")):
        said.append("swirl is our own construction, compared and not validated.")
    return " ".join(said)


def _is_calibrated(result: xr.Dataset) -> bool:
    return bool(document(result, "case", {}).get("models", {}).get("calibration"))


def note_lines(result: xr.Dataset, brief: bool, with_sources: bool) -> Iterator[str]:
    """The models, and then every note; with `brief`, only that the published models disagree."""
    if "pair" not in result.dims:
        yield models_line(result, brief)
    if brief:
        yield from (each.text for each in statements_of(result) if each.code == "published_models_disagree")
        return
    yield models_caveat(result)
    if with_sources and (sources := references(models_shown(result))):
        yield from (*(f"Source: {source}" for source in sources), NOT_OPENED)
    yield from (f"Note: {note}" for note in document(result, "notes"))


def warning_lines(result: xr.Dataset, brief: bool) -> list[str]:
    """With `brief`, the gravest in their short form, and a count of the others."""
    warnings, statements = document(result, "warnings"), statements_of(result)
    if brief and statements:
        warnings = [each.text for each in statements if each.in_full in warnings]
    if brief and (others := warnings[_WARNINGS_ON_A_SCREEN:]):
        warnings = warnings[:_WARNINGS_ON_A_SCREEN]
        warnings[-1] += f" ({len(others)} more with --verbose)"
    return [f"Warning: {warning}" for warning in warnings]
