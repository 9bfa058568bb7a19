"""Score every model against local measurements."""

from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr

from evapsim.arrays import Array, Mask
from evapsim.case.models import Models
from evapsim.catalogue import variable
from evapsim.correlations.two_phase import predict
from evapsim.measurements import labels
from evapsim.measurements.conditions import TUBE_LABELS, groups
from evapsim.measurements.labels import Candidate, statistics, subsets_of
from evapsim.measurements.points import MEASURANDS, Measurand, flows, regimes
from evapsim.measurements.rows import Rows
from evapsim.solver.status import Regime
from evapsim.studies.common.provenance import stamp

_REGIMES = (Regime.BOILING, Regime.DRYOUT, Regime.MIST)
_FEWEST_TO_RANK = 10
# Sound data are seldom this far from the best of the models.
_SUSPECT_ERROR = 0.6


def score_points(rows: Rows, settings: Models) -> xr.Dataset:
    measured = list(groups(rows))
    scored = {
        name: labels.candidates(measurand, (each for each in measured if rows.has(name)[each.places].any()), settings)
        for name, measurand in MEASURANDS.items()
        if rows.has(name).any()
    }
    regime, predicted, covered = _predictions(rows, settings, scored)
    variables = labels.column_variables(rows.values) | {"regime": variable("regime", ("point",), regime)}
    findings: list[str] = []
    for name, chosen in scored.items():
        subsets = subsets_of(regime, _REGIMES, covered[name])
        scores = statistics(predicted[name] / rows[name] - 1, subsets, uncertainty=rows.relative_uncertainty(name))
        variables |= labels.prediction_variables(name, f"{name}_model", predicted[name], covered[name])
        variables |= labels.score_variables(name, (f"{name}_model", "subset"), scores)
        variables |= labels.ranking_variables(name, chosen, scores)
        variables["subset"] = labels.labelled(("subset",), list(subsets), "points that a score is taken over")
        findings += _findings(rows, MEASURANDS[name], chosen, scores, list(subsets).index("out_of_range"))
    used = [("scored", each.model) for chosen in scored.values() for each in chosen]
    attrs = stamp("validation", verdict=" ".join(findings), **labels.documents([rows], measured, settings, used))
    return xr.Dataset(variables, attrs=attrs)


def _predictions(
    rows: Rows, settings: Models, scored: dict[str, list[Candidate]]
) -> tuple[Array, dict[str, Array], dict[str, Mask]]:
    """The regimes, and by quantity the values and ranges as (model, point). A model skips the other kind of tube."""
    regime = np.zeros(len(rows), np.int8)
    predicted = {name: np.full((len(chosen), len(rows)), np.nan) for name, chosen in scored.items()}
    covered = {name: np.zeros(values.shape, bool) for name, values in predicted.items()}
    for tube, index, flow in flows(rows, settings):
        regime[index] = regimes(flow)
        for name, chosen in scored.items():
            for place, candidate in enumerate(chosen):
                if candidate.tube == tube:
                    predicted[name][place, index], covered[name][place, index] = predict(candidate.model, flow)
    return regime, predicted, covered


def _findings(
    rows: Rows, measurand: Measurand, chosen: Sequence[Candidate], scores: dict[str, Array], outside: int
) -> Iterator[str]:
    """A sentence for each kind of tube. What a reader must be wary of goes to the rows' warnings."""
    tubes = np.array([each.tube for each in chosen])
    points, errors = scores["points"], scores["mean_absolute_error"][:, 0]
    for tube in dict.fromkeys(tubes.tolist()):
        what = f"{measurand.label} {TUBE_LABELS[tube]}"
        count = int(np.sum(rows.has(measurand.name) & (rows.tubes == tube)))
        places = np.flatnonzero(tubes == tube).tolist()
        default = next(each for each in places if chosen[each].is_default)
        # Of equals, such as wojtan and wojtan_wetted on a wet wall, the default is the best.
        best = min([default, *places], key=lambda place: (-points[place, 0], errors[place]))
        for place in places:
            whose = f"{chosen[place].model.subject}, {TUBE_LABELS[tube]},"
            if failed := count - points[place, 0]:
                rows.warnings.append(
                    f"{whose} gives no finite, positive value at {failed} of {count} points. It is scored "
                    "without them, and ranked after the models that do."
                )
            if place in (best, default) and (beyond := points[place, outside]):
                rows.warnings.append(f"{whose} is outside its fitted range at {beyond} of {count} points.")
        if count < _FEWEST_TO_RANK:
            rows.warnings.append(f"The ranking for {what} rests on fewer than {_FEWEST_TO_RANK} points.")
        if errors[best] > _SUSPECT_ERROR:
            rows.warnings.append(f"No model comes near the measured {what}. Check how the columns were read.")
        remarks = ["default"] if best == default else []
        if points[best, outside] > count / 2:
            remarks.append("mostly out of range")
        name = chosen[best].model.title + (f" ({', '.join(remarks)})" if remarks else "")
        rival = ""
        if best != default:
            rival = f"; the default, {chosen[default].model.title}, has {100 * errors[default]:.1f} %"
        yield f"For {what}, {name} has the least mean absolute error, {100 * errors[best]:.1f} %{rival}."
        if "within_uncertainty" in scores and np.isfinite(within := scores["within_uncertainty"][best, 0]):
            yield f"It meets {100 * within:.0f} % of the points within their uncertainty."
