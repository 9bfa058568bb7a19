"""Score the dryout models on the quality at which runs dried out."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from evapsim.arrays import Array, Mask
from evapsim.case.models import Models
from evapsim.correlations.calibrated import range_misses
from evapsim.correlations.flow import Parameters
from evapsim.correlations.registry import Model, models
from evapsim.correlations.two_phase import dryout_limits, dryout_model, in_range
from evapsim.measurements import labels
from evapsim.measurements.conditions import groups
from evapsim.measurements.labels import Candidate, Variables, labelled
from evapsim.measurements.points import flows
from evapsim.measurements.rows import Rows, first_given
from evapsim.measurements.runs import check_heat_balance, one_row_each, quality_gain
from evapsim.measurements.scores import statistics, subsets_of
from evapsim.studies.common.provenance import stamp

LIMITS = ("x_di", "x_de")


def score_exits(conditions: Rows, settings: Models) -> xr.Dataset:
    """Runs at their critical heat flux. The heat balance gives the state at the exit, so nothing is marched."""
    quality = _dryout_quality(conditions)
    conditions.skip(~(quality > 0), "the liquid is still subcooled at the critical heat flux, so this is not dryout")
    conditions.skip(_dryout_quality(conditions) > 1, "the quality at dryout is above 1")
    runs = one_row_each(conditions)
    check_heat_balance(runs, runs["inlet_quality"] + quality_gain(runs))
    runs.notes.append(
        "A critical heat flux is taken as uniform, with dryout at the exit and the table's pressure there. The quality "
        "at the exit is the table's, or else that of the heat balance."
    )
    variables, used, finding = dryout_scores(runs, runs["pressure"], _dryout_quality(runs), settings)
    documents = labels.documents([conditions], list(groups(runs)), settings, used)
    return xr.Dataset(labels.run_variables(runs) | variables, attrs=stamp("validation", verdict=finding, **documents))


def dryout_scores(
    runs: Rows, pressure: Array, quality: Array, settings: Models
) -> tuple[Variables, list[tuple[str, Model]], str]:
    """The variables, models and finding, from the pressure and quality at each measured dryout (NaN without one)."""
    dries = ~np.isnan(quality)
    at_dryout = {"pressure": first_given(pressure, runs["pressure"]), "quality": np.nan_to_num(quality).clip(0, 1)}
    states = runs.holding(runs.values | at_dryout)
    default = dryout_model(Parameters(settings))
    chosen = [Candidate("any", model, model is default) for model in models("dryout")]
    own = np.where(dries, _limits(states, settings, default)[0], np.nan)
    variables = {
        "limit": labelled(("limit",), LIMITS, "quality at which dryout starts (x_di) or is complete (x_de)"),
        "dryout_quality": labelled(("run",), quality, "quality at the measured dryout"),
        "predicted_dryout_quality": labelled(("run", "limit"), own.T, "the limit at the measured dryout"),
    }
    if not dries.any():
        return variables, [], ""

    if settings.dryout_start is not None:
        runs.notes.append("The dryout models are scored without dryout_start and dryout_end, which set x_di and x_de.")
    free = settings.model_copy(update={"dryout_start": None, "dryout_end": None})
    limits, covered = map(np.array, zip(*(_limits(states, free, each.model) for each in chosen), strict=True))
    start, end = np.where(dries, limits, np.nan).swapaxes(0, 1)
    subsets = subsets_of(quality, (), covered)
    scores = statistics(start - quality, subsets, bands={})
    scores["end_error"] = statistics(end - quality, subsets, bands={})["mean_absolute_error"]
    dims = ("run", "dryout_quality_model")
    variables |= {
        "predicted_x_di": labelled(dims, start.T, "predicted quality at the start of dryout"),
        "predicted_x_de": labelled(dims, end.T, "predicted quality at the end of dryout"),
        "dryout_quality_in_range": labelled(dims, (covered & dries).T, "inside the model's fitted range"),
        "dryout_subset": labelled(("dryout_subset",), list(subsets), "runs that a score is taken over"),
        **labels.score_variables("dryout_quality", (dims[1], "dryout_subset"), scores, "1"),
        **labels.ranking_variables("dryout_quality", chosen, scores),
    }
    return variables, [("scored", each.model) for each in chosen], _finding(states, settings, chosen, scores)


def _dryout_quality(rows: Rows) -> Array:
    share = rows["dryout_position"] / rows["length"]
    stated = np.where(share == 1, rows["outlet_quality"], np.nan)
    return first_given(stated, rows["inlet_quality"] + share * quality_gain(rows))


def _limits(states: Rows, settings: Models, model: Model) -> tuple[Array, Mask]:
    """x_di and x_de as (limit, run), and where the model is in its range."""
    limits, covered = np.empty((len(LIMITS), len(states))), np.empty(len(states), bool)
    settings = settings.model_copy(update={"dryout": model.name})
    for _, index, flow in flows(states, settings):
        with np.errstate(all="ignore"):
            limits[0, index], limits[1, index] = dryout_limits(flow)
        covered[index] = in_range(model, flow)
    return limits, covered


def _finding(runs: Rows, settings: Models, chosen: Sequence[Candidate], scores: dict[str, Array]) -> str:
    errors, (count, _, outside) = scores["mean_absolute_error"][:, 0], scores["points"].T
    best, default = int(np.nanargmin(errors)), next(place for place, each in enumerate(chosen) if each.is_default)
    names = [each.model.title for each in chosen]
    for place in dict.fromkeys((best, default)):
        if outside[place]:
            excesses = (
                [miss.phrase for miss in range_misses(chosen[place].model, flow)]
                for _, _, flow in flows(runs, settings)
            )
            causes = next(filter(None, excesses), [])
            runs.warnings.append(
                f"{chosen[place].model.subject} is outside its fitted range in {outside[place]} of {count[place]} "
                f"runs: {'; '.join(causes)}."
            )
    which, rival = names[best], f"; the default, {names[default]}, has {errors[default]:.3f}"
    if best == default:
        which, rival = f"{which} (default)", ""
    where = f"in {count[best]} runs" if count[best] > 1 else "in 1 run"
    return f"For the quality at dryout {where}, {which} has the least mean absolute error, {errors[best]:.3f}{rival}."
