"""Bennett's whole-tube runs beside the march."""

from functools import cache

import numpy as np
import xarray as xr
from page_text import DATA, number, table

import evapsim
from evapsim.correlations.dry_wall.mist import wall_over_superheated_mist
from evapsim.correlations.flow import Flow, Parameters, Passage
from evapsim.properties import load_fluid

FOR_WATER = {"dryout": "biasi", "mist": "groeneveld_delorme"}

_LIMITS = ("`wojtan` x_di", "`wojtan` x_de", "`biasi`")
_STRETCHES = {
    "all": "All",
    "liquid": "Marched as subcooled",
    "boiling": "Marched as boiling",
    "dryout": "Marched as drying, x_di to x_de",
    "mist": "Marched as mist",
    "vapour": "Marched as vapour",
    "measured_wet": "Before the measured dryout",
    "measured_dry": "After the measured dryout",
}


@cache
def validated(**models: str) -> xr.Dataset:
    return evapsim.validate(DATA / "bennett_water_wall.csv", runs=DATA / "bennett_water_runs.csv", models=models)


def _dryout_errors() -> np.ndarray:
    """As (run, limit), in metres. NaN where the marched tube stays wet."""
    default, for_water = validated(), validated(**FOR_WATER)
    marched = [default["predicted_dryout_position"], for_water["predicted_dryout_position"].sel(limit=["x_di"])]
    return np.hstack(marched) - default["run_dryout_position"].values[:, None]


def dryout_summary() -> str:
    cells = [
        f"{number(np.nanmean(np.abs(each)), 2)} ({number(np.nanmean(each), 2, signed=True)})"
        for each in _dryout_errors().T
    ]
    return table(["", *_LIMITS], [["Place of dryout, m", *cells]])


def dryout_table() -> str:
    default, errors = validated(), _dryout_errors()
    lines = [
        [
            str(name),
            number(default["run_mass_flux"].values[run], 0),
            *(number(default[each].values[run], 2) for each in ("dryout_quality", "run_dryout_position")),
            *("stays wet" if np.isnan(error) else number(error, 2, signed=True) for error in errors[run]),
        ]
        for run, name in enumerate(default["run"].values)
    ]
    means = (f"**{number(error, 2)}**" for error in np.nanmean(np.abs(errors), axis=0))
    header = ["Run", "G, kg/(m² s)", "x at dryout", "Measured dryout, m", *_LIMITS]
    return table(header, [*lines, ["Mean absolute", "", "", "", *means]])


def wall_table(full: bool = False) -> str:
    """Unless `full`, only either side of the measured dryout."""
    results = [_under_default_boiling(each) for each in (validated(), validated(**FOR_WATER))]
    lines = [
        [label, *(_scores(each.sel(subset=subset)) for each in results)]
        for subset, label in _STRETCHES.items()
        if full or subset.startswith("measured_")
    ]
    errors = errors_of_the_mist_formula()
    alone = ["After it, by the mist formula alone", "", _cell(errors.size, np.abs(errors).mean(), errors.mean())]
    return table(["Wall temperature, K", "Defaults", "`biasi` and `groeneveld_delorme`"], [*lines, alone])


def errors_of_the_mist_formula() -> np.ndarray:
    """At each reading after the measured dryout, with the formula carried on beyond an equilibrium quality of 1."""
    result = validated()
    runs = result[[name for name in result.data_vars if str(name).startswith("run_")]].sel(run=result["point_run"])
    dry = (result["position"] > runs["run_dryout_position"]).values
    pressure, inlet, diameter, mass_flux, heat_flux = (
        runs[f"run_{name}"].values[dry] for name in ("pressure", "inlet_quality", "diameter", "mass_flux", "heat_flux")
    )
    water = load_fluid("Water")
    gain = 4 * heat_flux * result["position"].values[dry] / (mass_flux * diameter)
    sat = water.two_phase(pressure, water.saturated(pressure, inlet).enthalpy + gain)
    flow = Flow.of(water, sat, Passage(diameter=diameter, mass_flux=mass_flux), heat_flux, Parameters())
    return wall_over_superheated_mist(flow) - result["wall_temperature"].values[dry]


def _under_default_boiling(result: xr.Dataset) -> xr.Dataset:
    return result.isel(wall_temperature_model=result["wall_temperature_default"].values.argmax())


def _scores(stretch: xr.Dataset) -> str:
    return _cell(*(stretch[f"wall_temperature_{name}"].item() for name in ("points", "mean_absolute_error", "bias")))


def _cell(points: int, error: float, bias: float) -> str:
    return f"{number(error)} ({number(bias, signed=True)}), {points} points" if points else ""
