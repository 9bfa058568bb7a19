"""The plain-tube models on the measured sets. Two sets may not be shipped, so their scores are stored."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

import ht_library
import numpy as np
import xarray as xr
from page_text import DATA, number, read_rows, store_rows, table

import evapsim
from evapsim.correlations.two_phase import DEFAULTS
from evapsim.measurements.labels import statistics
from evapsim.measurements.points import MEASURANDS

Scores: TypeAlias = dict[tuple[str, str], dict[str, float]]
"""By model and subset."""

STORED = DATA / "stored_scores.csv"
KATTAN, KATTAN_R404A, NITROGEN = "kattan_r134a_htc", "kattan_r404a_htc", "muller_steinhagen_n2_friction"
CELEN, KENIAR = "celen_r134a_htc", "keniar_friction"
_STATISTICS = ("points", "mean_absolute_error", "bias", "within_20", "within_30")


@cache
def validated(name: str, folder: Path = DATA) -> xr.Dataset:
    return evapsim.validate(folder / f"{name}.csv")


def refresh_stored(folder: Path) -> None:
    lines = [
        [name, *key, *(f"{scores[each]:.6g}" for each in _STATISTICS)]
        for name in (CELEN, KENIAR)
        for key, scores in _scores_of(validated(name, folder)).items()
    ]
    store_rows(
        STORED, "Errors are fractions of the measured value.", [["set", "model", "subset", *_STATISTICS], *lines]
    )


@cache
def scores(name: str) -> Scores:
    if name in (KATTAN, KATTAN_R404A, NITROGEN):
        return _scores_of(validated(name))
    rows = [row for row in read_rows(STORED) if row["set"] == name]
    return {(row["model"], row["subset"]): {each: float(row[each]) for each in _STATISTICS} for row in rows}


def pooled() -> Scores:
    """Each statistic is a mean over points, so those of the sets combine exactly."""
    if scores(KATTAN).keys() != scores(CELEN).keys():
        raise evapsim.InputError(
            f"{STORED}: its models are not today's. Run validation/regenerate.py --refresh FOLDER."
        )
    combined = {}
    for key in scores(KATTAN):
        parts = [scores(name)[key] for name in (KATTAN, KATTAN_R404A, CELEN)]
        weights = [part["points"] for part in parts]
        combined[key] = {each: np.average([part[each] for part in parts], weights=weights) for each in _STATISTICS}
    return combined


def heat_transfer_table(full: bool = False) -> str:
    """Unless `full`, with only the best correlation of ht, and without the shares of points near the measurement."""
    both, kattan = pooled(), validated(KATTAN)
    slow = kattan.isel(point=(kattan["mass_flux"] == 100).values)
    stratified = (slow["predicted_htc"] / slow["htc"] - 1).mean("point").to_series()
    bands = (20, 30) if full else ()
    ranked = list(_ranked(both))
    left_out = [] if full else [model for model in ranked if model.startswith("ht.")][1:]
    lines = [
        [
            _label(model),
            *(_percent(each[model, "all"]) for each in (scores(KATTAN), scores(KATTAN_R404A), scores(CELEN), both)),
            _percent(both[model, "all"], "bias"),
            *(_percent(both[model, "all"], f"within_{band}") for band in bands),
            _percent(both[model, "wet"]),
            number(100 * stratified[model], 0, signed=True) if model in stratified else "",
            number(100 * scores(KATTAN_R404A)[model, "all"]["bias"], 0, signed=True),
        ]
        for model in ranked
        if model not in left_out
    ]
    header = ["Model", "Kattan, R134a", "Kattan, R404A", "Celen ‡", "Pooled ‡", "Bias ‡"]
    header += [f"Within {band} % ‡" for band in bands]
    return table([*header, "Before dryout ‡", "Bias, R134a at G = 100", "Bias, R404A"], lines)


def friction_table(full: bool = False) -> str:
    shown = {"mean_absolute_error": "", "bias": "Bias"} | ({"within_30": "Within 30 %"} if full else {})
    columns = [(name, each) for name in (NITROGEN, KENIAR) for each in shown]
    lines = [
        [_label(model), *(_percent(scores(name)[model, "all"], each) for name, each in columns)]
        for model in _ranked(scores(NITROGEN))
    ]
    header = [(label or name) + mark for name, mark in (("Nitrogen", ""), ("Keniar", " ‡")) for label in shown.values()]
    return table(["Model", *header], lines)


def _scores_of(result: xr.Dataset) -> Scores:
    quantity = next(name for name in MEASURANDS if name in result)
    predicted = {
        model: result[f"predicted_{quantity}"].values[:, place]
        for place, model in enumerate(result[f"{quantity}_model"].values.tolist())
    }
    subsets: dict[str, Any] = {"all": True}
    if quantity == "htc":
        predicted |= ht_library.predictions(result)
        codes = dict(zip(result["regime"].flag_meanings.split(), result["regime"].flag_values, strict=True))
        subsets["wet"] = result["regime"].values == codes["boiling"]
    found = statistics(np.array(list(predicted.values())) / result[quantity].values - 1, subsets)
    return {
        (model, subset): {each: found[each][row, column] for each in _STATISTICS}
        for row, model in enumerate(predicted)
        for column, subset in enumerate(subsets)
    }


def _ranked(by_model: Scores) -> Iterator[str]:
    ranked = sorted(by_model, key=lambda key: by_model[key]["mean_absolute_error"])
    return (model for model, subset in ranked if subset == "all")


def _label(model: str) -> str:
    return (
        f"`{model}` (default)"
        if model in (DEFAULTS["plain_heat_transfer"], DEFAULTS["plain_friction"])
        else f"`{model}`"
    )


def _percent(of_model: dict[str, float], statistic: str = "mean_absolute_error") -> str:
    return number(100 * of_model[statistic], signed=statistic == "bias")
