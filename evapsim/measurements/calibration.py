"""Fit a model's multiplier or parameters to a table of local measurements."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from evapsim.arrays import Array, Mask
from evapsim.case.models import Models
from evapsim.catalogue import variable
from evapsim.correlations.flow import Parameters
from evapsim.correlations.plain.flow_pattern import wet_flux_exponent
from evapsim.correlations.ranges import Fitted
from evapsim.correlations.two_phase import predict
from evapsim.errors import InputError
from evapsim.everyday_units import listed
from evapsim.measurements import band, labels
from evapsim.measurements.conditions import groups
from evapsim.measurements.fitting import CONFIDENCE, FitProblem
from evapsim.measurements.labels import Variables, labelled, statistics
from evapsim.measurements.points import flows, read_points, regimes
from evapsim.measurements.rows import TUBES, Rows
from evapsim.measurements.snippet import models_toml, read_models
from evapsim.measurements.tables import Source, TableLike
from evapsim.measurements.target import Target, choose_target
from evapsim.studies.common.provenance import stamp

STAGES = ("before", "fitted", "cross_validated")
POINTS_PER_UNKNOWN = 5
MAX_FOLDS = 100
# Half an interval, in the logarithm of a scale or in an exponent: a factor of 1.4 either way, and one of 10.
_WIDE, _HOPELESS = np.log(2) / 2, np.log(10)


def calibrate(
    table_path: TableLike,
    *,
    model: str | None = None,
    quantity: str | None = None,
    fit: Sequence[str] = (),
    folds: int = 5,
    seed: int = 0,
    fluid: str | None = None,
    constants: Mapping[str, str | float] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    fill_down: Collection[str] = (),
    encoding: str | None = None,
    models: Mapping[str, Any] | None = None,
) -> xr.Dataset:
    """Fit one model. The result's `snippet` attribute is a [models] table for a case file.

    model, quantity: by default the model that a case would get, or the published one whose parameter is in `fit`,
        and the one of htc and friction_gradient measured.
    fit: "multiplier" (the default), the model's numeric keys of [models] such as "swirl_gain", and the keyword
        arguments of a model of your own, whose defaults are the starting values. For power_law, C and n by default.
    folds, seed: of the cross-validation.
    The other arguments are those of `validate`.
    """
    for flag, number, low, high in (("--folds", folds, 2, MAX_FOLDS), ("--seed", seed, 0, 2**32 - 1)):
        if not (isinstance(number, int | np.integer) and low <= number <= high):
            raise InputError(f"{flag}: must be a whole number from {low} to {high}, not {number!r}.")
    settings = read_models(models)
    rows = read_points(Source.of(table_path, fluid, constants, columns, sheet, decimal, fill_down, encoding))
    asked = [each for text in ([fit] if isinstance(fit, str) else fit) for each in text.replace(",", " ").split()]
    target = choose_target(rows, settings, model, quantity, asked)
    if starts := target.with_starts(settings):
        taken = listed([f"{name} = {value:g}" for name, value in starts.items()])
        rows.notes.append(f"Before the fit, {target.model.name} is taken with {taken}.")
    given, settings = settings, target.settings_with(settings, starts)
    plain_ratios = band.plain_ratios(target, rows, settings)
    before = _keep_points_of(target, rows, settings)
    states, name = _States(target, rows, settings), target.measurand.name
    # Left out, this key follows from the fluid, and its fit starts there.
    assumed = {"wet_flux_exponent": float(wet_flux_exponent(next(groups(rows)).fluid, Parameters(given)))}
    unknowns = target.unknowns(asked, given.model_copy(update=assumed), states.fails_at_zero)
    others = [*target.constants(settings), *(key for key in target.numbers() if key == "swirl_gain")]
    if others and not asked:
        rows.notes.append(f"To fit {listed(others)} in place of a multiplier, add --fit {','.join(others)}.")
    if len(rows) < (needed := POINTS_PER_UNKNOWN * len(unknowns)):
        raise InputError(
            f"{rows.source.path}: {len(rows)} points are too few to fit {listed([each.name for each in unknowns])}. "
            f"Give at least {needed}{', or fit less with --fit' if len(unknowns) > 1 else ''}."
        )

    problem = FitProblem(unknowns, lambda values: states.predict(values)[0], rows[name], _weights(rows, name))
    best, half_widths = _determined_fit(problem, target, rows)
    values = {name: float(f"{value:.6g}") for name, value in problem.values(best).items()}
    fitted, covered = states.predict(values)
    folds = min(int(folds), len(rows))
    predicted = np.array([before, fitted, problem.held_out(folds, seed)])
    scores = statistics(predicted / problem.measured - 1, {"all": True}, uncertainty=rows.relative_uncertainty(name))
    scores = {statistic: each[:, 0] for statistic, each in scores.items()}
    is_weighted = "weighted_error" in scores
    was, _, expected = 100 * scores["weighted_error" if is_weighted else "mean_absolute_error"]

    rows.warnings += _doubts(problem, best, half_widths, improves=expected < was)
    rows.notes.append(
        f"The {100 * CONFIDENCE:.0f} % intervals and the {folds}-fold cross-validation take the points' errors as "
        "independent. Points of one series seldom are, so expect more error at other conditions."
    )
    spans = states.spans()
    extent = Fitted(**spans)
    rows.notes.append(f"The range of the calibrated model is that of these points: {extent}.")
    error = "weighted mean absolute error" if is_weighted else "mean absolute error"
    outcome = f"{error} {was:.1f} % before and {expected:.1f} % after, cross-validated"
    note = f"{target}: {listed(list(values))} fitted to {len(rows)} points of {rows.source.name}; {outcome}."
    calibrated, band_finding, band_document = target.settings_with(settings, values), "", {}
    if target.model.multiplies_plain:
        parts = band.Parts.of(problem, best, predicted[-1], rows.relative_uncertainty(name), plain_ratios)
        calibrated = band.with_band(calibrated, target, parts.share)
        band_finding = f" Inside the range of these points, its band is now ±{100 * parts.share:.1f} %."
        band_document = {"band": parts._asdict() | {"share": parts.share}}
        rows.warnings += parts.doubts()
        if not plain_ratios.size and (caveat := band.untested_plain_tube(target, settings)):
            rows.warnings.append(f"{caveat} Calibrate that first, and give its snippet with --models.")
            note += f" {caveat}"
    elif stale := band.stale_warning(target, given):
        calibrated = band.with_band(calibrated, target, None)
        rows.warnings.append(stale)
    calibrated = target.recording(calibrated, spans, note)

    variables = labels.column_variables(rows.values) | {"regime": variable("regime", ("point",), states.regimes())}
    variables |= labels.prediction_variables(name, "stage", predicted, covered)
    variables |= labels.score_variables(name, ("stage",), scores)
    variables |= _parameter_variables(problem, values, best, half_widths)
    variables["stage"] = labelled(("stage",), STAGES, "stage of the calibration")
    documents = labels.documents([rows], list(groups(rows)), settings, [("calibrated", target.model)])
    documents |= {"range": spans, **band_document}
    documents["models"][0]["range"] = str(extent)
    documents["options"] |= {"model": target.model.name, "quantity": name, "folds": folds, "seed": int(seed)}
    found = ", ".join(
        f"{each.name} = {values[each.name]:.4g} {each.limits.symbol}".strip() for each in problem.unknowns
    )
    verdict = f"For {target}, {found} on {len(rows)} points: {outcome}.{band_finding}"
    attrs = stamp("calibration", verdict=verdict, **documents)
    snippet = models_toml(calibrated, keep=[key for key in values if key in target.numbers()])
    return xr.Dataset(variables, attrs=attrs | {"snippet": snippet})


class _States:
    """The flows of the rows, kept so that each trial reuses their properties."""

    def __init__(self, target: Target, rows: Rows, settings: Models) -> None:
        self._target, self._settings, self._size = target, settings, len(rows)
        self._flows = [(index, flow) for _, index, flow in flows(rows, settings)]

    def predict(self, values: Mapping[str, float]) -> tuple[Array, Mask]:
        parameters = Parameters(self._target.settings_with(self._settings, values))
        predicted, covered = np.empty(self._size), np.empty(self._size, bool)
        for index, flow in self._flows:
            predicted[index], covered[index] = predict(self._target.model, replace(flow, parameters=parameters))
        return predicted, covered

    def fails_at_zero(self, constant: str) -> bool:
        try:
            return bool(np.isnan(self.predict({constant: 0.0})[0]).any())
        except (ArithmeticError, ValueError):
            return True

    def spans(self) -> dict[str, Any]:
        """The range of the points, as `Fitted` takes it."""
        names = ["saturation_temperature", "diameter", "mass_flux", "quality"]
        if self._target.measurand.name == "htc":
            names += ["heat_flux", "inclination"]
        names += TUBES[self._target.tube].in_range
        spans: dict[str, Any] = {"fluids": sorted({flow.fluid.name for _, flow in self._flows})}
        for name in names:
            values = np.concatenate([np.ravel(getattr(flow, name)) for _, flow in self._flows])
            spans[name] = [float(f"{end:.5g}") for end in (values.min(), values.max())]
        return spans

    def regimes(self) -> Array:
        regime = np.empty(self._size, np.int8)
        for index, flow in self._flows:
            regime[index] = regimes(flow)
        return regime


def _weights(rows: Rows, quantity: str) -> Array | float:
    if (shares := rows.relative_uncertainty(quantity)) is None:
        return 1.0
    rest = "; a point without one counts as the least certain" if np.isnan(shares).any() else ""
    rows.notes.append(f"The fit weighs each point by 1/u², where u is its uncertainty over its value{rest}.")
    weights = 1 / np.nan_to_num(shares, nan=np.nanmax(shares))
    return weights / np.sqrt(np.mean(weights**2))


def _keep_points_of(target: Target, rows: Rows, settings: Models) -> Array:
    """Skip the rows that say nothing about the target, and return its predictions for the rest."""
    other_tube = rows.tubes != target.tube
    rows.skip(other_tube | ~rows.has(target.measurand.name), f"it holds no measurement for {target}")
    # This checks the names and values in [models].
    next(groups(rows)).case(settings)
    predicted, _ = _States(target, rows, settings).predict({})
    rows.skip(np.isnan(predicted), f"{target} gives no finite, positive value here")
    return predicted[~np.isnan(predicted)]


def _determined_fit(problem: FitProblem, target: Target, rows: Rows) -> tuple[Array, Array]:
    """The best coordinates and the half widths of their intervals, unless the data cannot tell them."""
    best, converged = problem.fit()
    names = problem.undetermined(best)
    half_widths = problem.half_widths(best)
    names = names or [name for name, spread in problem.spreads(best).items() if spread > _HOPELESS]
    if not names and converged:
        return best, half_widths
    if not names:
        cause = "The search does not converge. Fit fewer numbers with --fit."
    elif "power_law_n" in names and np.ptp(rows["twist_ratio"]) <= 0.1 * rows["twist_ratio"].min():
        cause = (
            "The exponent needs at least two well-separated twist ratios. With one, fix it: "
            "--fit power_law_c --set models.power_law_n=VALUE."
        )
    elif len(names) > 1:
        cause = "Here they have no effect, or the same one. Fit only one of them with --fit."
    else:
        cause = "Here it has too little effect on the predictions. Leave it out of --fit, or add other conditions."
    sought = listed(names or [each.name for each in problem.unknowns])
    raise InputError(f"{rows.source.path}: these points cannot determine {sought} of {target}. {cause}")


def _doubts(problem: FitProblem, best: Array, half_widths: Array, improves: bool) -> Iterator[str]:
    values, on_limit = problem.values(best), (np.abs(best - problem.bounds()) < 1e-4).any(axis=0)
    for (name, value), half, is_on_limit in zip(values.items(), problem.spreads(best).values(), on_limit, strict=True):
        if is_on_limit:
            yield f"{name} ended on its limit, {value:.4g}, so its interval means little. Check the table's units."
        elif half > _WIDE:
            yield f"These points determine {name} only poorly: see its interval."
    if not 0.5 <= values.get("multiplier", 1) <= 2:
        yield "A multiplier so far from 1 suggests the wrong model or unit. `evapsim validate` compares the models."
    if not improves:
        yield "The fit does not lower the cross-validated error, so the model is better left as it was."
    elif (np.abs(best - problem.start()) < half_widths).all():
        yield "Every interval holds the value before the fit, so these points do not show that the model needs one."


def _parameter_variables(
    problem: FitProblem, values: Mapping[str, float], best: Array, half_widths: Array
) -> Variables:
    dims, interval = ("parameter",), f"{100 * CONFIDENCE:.0f} % confidence interval"
    low, high = (list(problem.values(best + side * half_widths).values()) for side in (-1, 1))
    return {
        "parameter": labelled(dims, list(values), "fitted number"),
        "parameter_unit": labelled(dims, [each.limits.symbol or "1" for each in problem.unknowns], "its SI unit"),
        "start_value": labelled(dims, [each.start for each in problem.unknowns], "value before the fit"),
        "fitted_value": labelled(dims, list(values.values()), "fitted value"),
        "interval_low": labelled(dims, low, f"lower end of the {interval}"),
        "interval_high": labelled(dims, high, f"upper end of the {interval}"),
    }
