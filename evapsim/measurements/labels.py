"""The statistics of a model's errors, and the variables and attributes in which a result reports them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from evapsim.arrays import Array, Mask
from evapsim.case.models import Models
from evapsim.catalogue import PROFILE, attributes, cf_attributes
from evapsim.correlations.calibrated import range_of
from evapsim.correlations.flow import Parameters
from evapsim.correlations.plain.flow_pattern import wet_flux_exponent
from evapsim.correlations.registry import Model, find
from evapsim.correlations.two_phase import (
    dryout_model,
    missing_parameters,
    mist_model,
    needs_mixture_correction,
    parent_of,
)
from evapsim.everyday_units import KELVIN_DIFFERENCE, Variable
from evapsim.measurements.conditions import Group
from evapsim.measurements.points import Measurand
from evapsim.measurements.rows import TUBES, Rows, account
from evapsim.measurements.snippet import stated_keys
from evapsim.solver.physics import Physics
from evapsim.solver.status import Regime
from evapsim.studies.common.provenance import case_notes, describe_models

BANDS = {"within_20": 0.2, "within_30": 0.3}

Variables: TypeAlias = dict[str, tuple[tuple[str, ...], Array, dict[str, Any]]]

_COLUMNS = {
    "row": ("1", "row of the table"),
    "label": ("1", "label"),
    "run": ("1", "run"),
    "fluid": ("1", "fluid"),
    "diameter": ("m", "inner diameter"),
    "length": ("m", "heated length"),
    "mass_flux": ("kg/(m^2 s)", "mass flux"),
    **{name: (PROFILE[name].unit, PROFILE[name].meaning) for name in ("heat_flux", "pressure", "quality")},
    "inlet_quality": ("1", "inlet quality"),
    "twist_ratio": ("1", "twist ratio"),
    "tape_thickness": ("m", "tape thickness"),
    "fin_count": ("1", "fin count"),
    "fin_height": ("m", "fin height"),
    "helix_angle": ("rad", "helix angle"),
    "apex_angle": ("rad", "apex angle"),
    "fin_tip_width": ("m", "width of a fin's tip"),
    "inclination": ("rad", "inclination"),
    "roughness": ("m", "roughness"),
    "position": ("m", "distance from the inlet"),
    **{name: (PROFILE[name].unit, f"measured {PROFILE[name].meaning}") for name in ("htc", "friction_gradient")},
    "wall_temperature": ("K", "measured inner wall temperature"),
    "dryout_position": ("m", "measured position of dryout"),
    **{
        f"{name}_uncertainty": (PROFILE[name].unit, f"uncertainty of the measured {PROFILE[name].meaning}")
        for name in ("htc", "friction_gradient")
    },
    "wall_temperature_uncertainty": (KELVIN_DIFFERENCE, "uncertainty of the measured inner wall temperature"),
}
_STATISTICS = {
    "points": "points scored",
    "mean_absolute_error": "mean absolute error",
    "bias": "mean error",
    "within_20": "share of the points within 20 %",
    "within_30": "share of the points within 30 %",
    "within_uncertainty": "share of the points within their uncertainty",
    "weighted_error": "mean absolute error, weighted by 1/uncertainty²",
    "end_error": "mean absolute error of x_de",
}


def statistics(
    errors: Array,
    subsets: Mapping[str, Mask | bool],
    bands: Mapping[str, float] = BANDS,
    uncertainty: Array | None = None,
) -> dict[str, Array]:
    """Arrays of (model, subset) from errors of (model, point). NaN marks a point that a model has no error at.

    `uncertainty` is in the errors' own terms. A point without one is left out of the statistics that need it.
    """
    scored, sizes = ~np.isnan(errors), np.abs(errors)
    terms = {"mean_absolute_error": sizes, "bias": errors} | {name: sizes <= band for name, band in bands.items()}
    weights: dict[str, Array] = {}
    if uncertainty is not None:
        terms |= {"within_uncertainty": sizes <= uncertainty, "weighted_error": sizes}
        weights = {"within_uncertainty": ~np.isnan(uncertainty), "weighted_error": np.nan_to_num(uncertainty**-2)}
    columns = []
    for subset in subsets.values():
        chosen = scored & subset
        column = {"points": chosen.sum(axis=1)}
        for name, term in terms.items():
            weight = chosen * weights.get(name, 1)
            with np.errstate(invalid="ignore"):
                column[name] = np.sum(weight * term, axis=1, where=chosen) / weight.sum(axis=1)
        columns.append(column)
    return {name: np.stack([column[name] for column in columns], axis=1) for name in columns[0]}


def subsets_of(regime: Array, regimes: tuple[Regime, ...], in_range: Mask) -> dict[str, Mask | bool]:
    by_regime = {each.name.lower(): regime == each.value for each in regimes}
    return {"all": True, **by_regime, "in_range": in_range, "out_of_range": ~in_range}


def ranks(tubes: Array, scores: Mapping[str, Array]) -> Array:
    """From 1 for each kind of tube, on all points. A model that fails at some comes after those that do not."""
    order = np.lexsort((scores["mean_absolute_error"][:, 0], -scores["points"][:, 0]))
    rank = np.zeros(len(tubes), int)
    for tube in set(tubes):
        alike = order[tubes[order] == tube]
        rank[alike] = np.arange(1, len(alike) + 1)
    return rank


class Candidate(NamedTuple):
    tube: str
    model: Model
    is_default: bool
    """Whether a case with the same [models] table would get it."""


def candidates(measurand: Measurand, measured: Iterable[Group], settings: Models) -> list[Candidate]:
    """Every model that can run for the kinds of tube that were measured."""
    defaults = {group.tube: measurand.chosen(Physics.of(group.case(settings))) for group in measured}
    return [
        Candidate(tube, model, model is defaults[tube])
        for tube in TUBES
        if tube in defaults
        for model in measurand.models(tube)
        if not missing_parameters(model, Parameters(settings))
    ]


def labelled(dims: tuple[str, ...], values: Any, long_name: str, units: str = "1") -> tuple[Any, Array, dict[str, Any]]:
    return dims, np.asarray(values), cf_attributes(Variable(units, long_name))


def run_variables(runs: Rows) -> Variables:
    conditions = column_variables({name: runs[name] for name in runs.values if name != "run"}, "run", "run_")
    return conditions | {"run": labelled(("run",), runs["run"], "run")}


def column_variables(values: Mapping[str, Array], dim: str = "point", prefix: str = "") -> Variables:
    """What the table gave, in SI."""
    return {
        prefix + name: labelled((dim,), values[name], long_name, units)
        for name, (units, long_name) in _COLUMNS.items()
        if name in values
    }


def prediction_variables(quantity: str, dim: str, predicted: Array, in_range: Array) -> Variables:
    """From arrays of (`dim`, point). `in_range` may run over the points alone."""
    units, long_name = PROFILE[quantity].unit, PROFILE[quantity].meaning
    return {
        f"predicted_{quantity}": labelled(("point", dim), predicted.T, f"predicted {long_name}", units),
        f"{quantity}_in_range": (("point", dim)[: in_range.ndim], in_range.T, attributes("in_range")),
    }


def score_variables(quantity: str, dims: tuple[str, ...], scores: Mapping[str, Array], units: str = "") -> Variables:
    """Without `units`, the errors are relative."""
    variables = {}
    for name, values in scores.items():
        is_error = name.endswith(("error", "bias"))
        long_name = _STATISTICS[name] + (", as a share of the measured value" if is_error and not units else "")
        variables[f"{quantity}_{name}"] = labelled(dims, values, long_name, units if is_error and units else "1")
    return variables


def ranking_variables(quantity: str, scored: Sequence[Candidate], scores: Mapping[str, Array]) -> Variables:
    dims, tubes = (f"{quantity}_model",), np.array([each.tube for each in scored])
    return {
        dims[0]: labelled(dims, [each.model.name for each in scored], "model"),
        f"{quantity}_tube": labelled(dims, tubes, "tube that the model is for"),
        f"{quantity}_default": labelled(dims, [each.is_default for each in scored], "a case would get this model"),
        f"{quantity}_rank": labelled(dims, ranks(tubes, scores), "rank among the models for that tube"),
    }


def documents(
    tables: Sequence[Rows], measured: Sequence[Group], settings: Models, used: Sequence[tuple[str, Model]]
) -> dict[str, Any]:
    """The attributes that say what was read, what was assumed, and which models the numbers rest on."""
    notes = [note for rows in tables for note in rows.notes]
    for group in measured:
        case = group.case(settings)
        notes += case_notes(case, Physics.of(case))
    parameters, chosen = Parameters(settings), [model for _, model in used]
    boiling = [model for model in chosen if model.kind.endswith("heat_transfer")]
    roles = [*used, *(("parent", parent_of(model, parameters)) for model in chosen if model.parent)]
    roles.append(("dryout", dryout_model(parameters)))
    if boiling:
        roles.append(("mist", mist_model(parameters)))
    if any(needs_mixture_correction(model, group.fluid, parameters) for model in boiling for group in measured):
        roles.append(("supporting", find("supporting", "silver_bell_ghaly")))
    if settings.wet_flux_exponent is None and any("wet_flux_exponent" in model.parameters for _, model in roles):
        notes += [
            f"For {group.fluid.name}, wojtan_wetted takes a wet_flux_exponent of "
            f"{wet_flux_exponent(group.fluid, Parameters(settings)):g}: 1 is for a copper wall and 0.5 for steel. "
            "--set models.wet_flux_exponent=VALUE changes that."
            for group in measured
        ]
    warnings = [warning for rows in tables for warning in rows.warnings]
    if skipped := sum(len(rows.skipped) for rows in tables):
        warnings.append(f"Skipped {skipped} row{'s' if skipped > 1 else ''}; each is listed with its reason.")
    return account(*tables) | {
        "options": {"models": stated_keys(settings)},
        "models": describe_models((role, replace(each, fitted=range_of(each, parameters))) for role, each in roles),
        "notes": list(dict.fromkeys(notes)),
        "warnings": warnings,
        "property_sources": {
            f"{group.fluid.name} {name}": source for group in measured for name, source in group.fluid.sources.items()
        },
    }
