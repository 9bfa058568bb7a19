"""Score whole-tube runs: the wall temperatures and dryout of a march, and the models of the quality at dryout."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from evapsim.arrays import Array, Index, Mask, Record, overwrite
from evapsim.case.models import Models
from evapsim.catalogue import variable
from evapsim.correlations.calibrated import range_misses
from evapsim.correlations.flow import Flow, Parameters
from evapsim.correlations.registry import Model, models
from evapsim.correlations.two_phase import dryout_limits, dryout_model, in_range
from evapsim.everyday_units import KELVIN_DIFFERENCE
from evapsim.measurements import labels
from evapsim.measurements.conditions import Group, groups
from evapsim.measurements.labels import Candidate, Variables, labelled, statistics, subsets_of
from evapsim.measurements.points import MEASURANDS, flows
from evapsim.measurements.rows import TUBES, Rows, first_given
from evapsim.measurements.runs import WALL, RunTables, check_heat_balance, one_row_each, quality_gain
from evapsim.solver.status import CAUSES, Regime, Status
from evapsim.studies.common.batch import DesignBatch
from evapsim.studies.common.provenance import models_in_use, stamp

_KEYS = {
    "tube.inner_diameter": "diameter",
    "tube.length": "length",
    "tube.inclination": "inclination",
    "tube.roughness": "roughness",
    "inlet.pressure": "pressure",
    "inlet.quality": "inlet_quality",
    "inlet.mass_flux": "mass_flux",
    "heating.heat_flux": "heat_flux",
}
# Bounds on memory: the runs that are marched together, and the nodes of all the profiles in a result.
_RUNS_AT_ONCE, _MOST_NODES = 2000, 500_000

LIMITS = ("x_di", "x_de")


def score_runs(tables: RunTables, settings: Models) -> xr.Dataset:
    conditions, wall = tables
    runs, marched = _march_or_skip(conditions, settings)
    measured = list(groups(runs))
    every_run, share = np.arange(len(runs)), runs["dryout_position"] / runs["length"]
    at_dryout = (_at(marched[name], every_run, share) for name in ("pressure", "quality"))
    variables, used, finding = dryout_scores(runs, next(at_dryout), next(at_dryout), settings)
    variables |= labels.run_variables(runs) | _profile_variables(marched) | _dryout_variables(runs, marched)
    findings = [*_dryout_findings(variables), finding]
    check_heat_balance(runs, marched["quality"][-1])

    used = [role for group in measured for role in _roles(_batch(runs, group, settings))] + used
    if wall.has("wall_temperature").any():
        chosen = labels.candidates(MEASURANDS["htc"], measured, settings)
        variables |= _wall_variables(runs, wall, marched, chosen, settings)
        findings.append(_wall_finding(variables, chosen))
        used += [("scored", each.model) for each in chosen]
    documents = labels.documents(list(dict.fromkeys(tables)), measured, settings, used)
    return xr.Dataset(variables, attrs=stamp("validation", verdict=" ".join(filter(None, findings)), **documents))


def _batch(runs: Rows, group: Group, settings: Models) -> DesignBatch:
    keys = _KEYS | {f"{group.tube}.{key}": name for key, name in TUBES[group.tube].columns.items()}
    return DesignBatch.of(group.case(settings), {key: runs[name][group.places] for key, name in keys.items()})


def _roles(batch: DesignBatch) -> list[tuple[str, Model]]:
    """A run with a tape or fins has no plain stretch."""
    roles = models_in_use(batch.case, batch.physics)
    has_insert = len(batch.tubes) > 1
    return [(role, model) for role, model in roles if not (has_insert and role.startswith("plain_"))]


def _march_or_skip(conditions: Rows, settings: Models) -> tuple[Rows, Record]:
    """The runs that reach their outlet under a case's own models, with their profiles as (node, run)."""
    runs, marched, faults = one_row_each(conditions), Record(), {}
    for group in groups(runs, _RUNS_AT_ONCE):
        batch = _batch(runs, group, settings)
        refused = batch.screen()[0] != 0
        for place in np.flatnonzero(refused):
            faults[group.places[place]] = next(iter(batch.take(np.array([place])).screen()[1].values()))
        if refused.all():
            continue
        batch, index = batch.take(np.flatnonzero(~refused)), group.places[~refused]
        totals, profile, *_ = batch.solve(group.tube, profiles=True)
        for place in np.flatnonzero(totals["status"]):
            (cause, advice), position = CAUSES[Status(totals["status"][place])], totals["failure_position"][place]
            at = f" at z = {position:.4g} m" if np.isfinite(position) else ""
            faults[index[place]] = f"In the tube{at}, {cause}. {advice}"
        kept = {name: profile[name] for name in ("pressure", "quality", "temperature", "wall_temperature", "regime")}
        overwrite(marched, index, kept | _dryout_limits(batch, profile), len(runs))
    by_name = {runs["run"][place]: fault for place, fault in faults.items()}
    names = conditions["run"]
    conditions.skip(np.isin(names, list(by_name)), lambda place: by_name[names[place]])
    sound = ~np.isin(runs["run"], list(by_name))
    marched = {name: values[:, sound] for name, values in marched.items()}
    runs = one_row_each(conditions)
    return runs, marched | {"z": np.linspace(0, 1, len(marched["quality"]))[:, None] * runs["length"]}


def _dryout_limits(batch: DesignBatch, profile: Record) -> Record:
    fluid, designs = batch.physics.fluid, batch.designs()
    sat = fluid.two_phase(profile["pressure"], profile["enthalpy"])
    with np.errstate(all="ignore"):
        limits = dryout_limits(Flow.of(fluid, sat, designs.passage, profile["heat_flux"], designs.parameters))
    return {name: np.broadcast_to(limit, sat.quality.shape) for name, limit in zip(LIMITS, limits, strict=True)}


def _at(profile: Array, run: Index, share: Array) -> Array:
    """A profile of (node, run), at a share of each run's length. Codes and flags take the nearest node's."""
    place = np.nan_to_num(share) * (len(profile) - 1)
    if profile.dtype.kind != "f":
        return profile[np.rint(place).astype(int), run]
    node = np.minimum(place.astype(int), len(profile) - 2)
    between = profile[node, run] + (place - node) * (profile[node + 1, run] - profile[node, run])
    return np.where(np.isnan(share), np.nan, between)


def _first_passing(z: Array, excess: Array) -> Array:
    """Where each run's excess first turns positive; NaN if it never does."""
    run, after = np.arange(z.shape[1]), (excess > 0).argmax(axis=0)
    before = np.maximum(after - 1, 0)
    low, high = excess[before, run], excess[after, run]
    share = np.divide(low, low - high, out=np.zeros(len(run)), where=after > 0)
    return np.where(high > 0, z[before, run] + share * (z[after, run] - z[before, run]), np.nan)


def _profile_variables(marched: Record) -> Variables:
    names = ("z", "quality", "temperature", "wall_temperature")
    nodes, runs = marched["z"].shape
    kept = np.linspace(0, nodes - 1, min(nodes, max(2, _MOST_NODES // runs))).round().astype(int)
    return {f"marched_{name}": variable(name, ("run", "node"), marched[name][kept].T) for name in names}


def _dryout_variables(runs: Rows, marched: Record) -> Variables:
    positions = np.array([_first_passing(marched["z"], marched["quality"] - marched[limit]) for limit in LIMITS])
    scores = statistics(positions - runs["dryout_position"], {"all": True}, bands={})
    dims = ("run", "limit")
    return {
        "predicted_dryout_position": labelled(dims, positions.T, "where the march reaches the limit; NaN if not", "m"),
        **labels.score_variables("dryout_position", ("limit",), {key: each[:, 0] for key, each in scores.items()}, "m"),
    }


def _wall_variables(
    runs: Rows, wall: Rows, marched: Record, chosen: Sequence[Candidate], settings: Models
) -> Variables:
    places = {name: place for place, name in enumerate(runs["run"].tolist())}

    def run_of_rows() -> Index:
        return np.array([places.get(name, -1) for name in wall["run"].tolist()])

    wall.skip(run_of_rows() < 0, f"its run is not among the usable ones of {runs.source.name}")
    wall.skip(wall["position"] > runs["length"][run_of_rows()] * (1 + 1e-9), "the position is beyond the length")
    read = wall.has("wall_temperature")
    run, position, temperature = run_of_rows()[read], wall["position"][read], wall["wall_temperature"][read]
    share = position / runs["length"][run]

    predicted, covered = np.full((len(chosen), len(run)), np.nan), np.zeros((len(chosen), len(run)), bool)
    for place, candidate in enumerate(chosen):
        profiles = _profiles_under(candidate, runs, settings)
        own = runs.tubes[run] == candidate.tube
        predicted[place, own] = _at(profiles["wall_temperature"], run, share)[own]
        covered[place, own] = _at(profiles["in_range"], run, share)[own]
        name, count = candidate.model.title, own.sum()
        if failed := np.isnan(predicted[place, own]).sum():
            wall.warnings.append(f"Under {name} the march fails before {failed} of {count} wall temperatures.")
        if candidate.is_default and (beyond := count - covered[place].sum()):
            wall.warnings.append(f"Under {name} a model is outside its fitted range at {beyond} of {count} points.")

    regime, dries_at = _at(marched["regime"], run, share), runs["dryout_position"][run]
    subsets = subsets_of(regime, tuple(Regime), covered)
    subsets |= {"measured_wet": position < dries_at, "measured_dry": position >= dries_at}
    names = ("row", *WALL, "wall_temperature_uncertainty")
    columns = {name: wall[name][read] for name in names if wall.has(name)[read].any()}
    scores = statistics(predicted - temperature, subsets, bands={}, uncertainty=columns.get(names[-1]))
    return {
        "point_run": labelled(("point",), runs["run"][run], "run"),
        **labels.column_variables(columns),
        "regime": variable("regime", ("point",), regime),
        "subset": labelled(("subset",), list(subsets), "points that a score is taken over"),
        **labels.prediction_variables("wall_temperature", "wall_temperature_model", predicted, covered),
        **labels.score_variables("wall_temperature", ("wall_temperature_model", "subset"), scores, KELVIN_DIFFERENCE),
        **labels.ranking_variables("wall_temperature", chosen, scores),
    }


def _profiles_under(candidate: Candidate, runs: Rows, settings: Models) -> Record:
    profiles = Record()
    for group in groups(runs, _RUNS_AT_ONCE):
        if group.tube == candidate.tube:
            batch = _batch(runs, group, settings)
            physics = batch.physics.with_models(group.tube, heat_transfer=candidate.model)
            batch = replace(batch, physics=physics)
            profile = batch.solve(group.tube, profiles=True).profile
            overwrite(
                profiles, group.places, {name: profile[name] for name in ("wall_temperature", "in_range")}, len(runs)
            )
    return profiles


def _dryout_findings(variables: Variables) -> Iterator[str]:
    measured = np.count_nonzero(~np.isnan(variables["run_dryout_position"][1]))
    columns = (variables[f"dryout_position_{name}"][1] for name in ("points", "mean_absolute_error"))
    for limit, reached, error in zip(LIMITS, *columns, strict=True):
        if measured:
            distance = f", on average {error:.2f} m from the measured dryout" if reached else ""
            yield f"The march reaches {limit} in {reached} of the {measured} runs that dry out{distance}."


def _wall_finding(variables: Variables, chosen: Sequence[Candidate]) -> str:
    errors, points = (variables[f"wall_temperature_{name}"][1][:, 0] for name in ("mean_absolute_error", "points"))
    return " ".join(
        f"Under {each.model.title} the {count} wall temperatures have a mean absolute error of {error:.3g} K."
        for each, count, error in zip(chosen, points, errors, strict=True)
        if each.is_default and count
    )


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
