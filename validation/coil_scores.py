"""Whole coils: CETIAT's runs, which may not be shipped, so their errors are stored; and a peer program's example."""

from functools import cache
from pathlib import Path

import numpy as np
import xarray as xr
from page_text import DATA, number, read_rows, store_rows, table

import evapsim

STORED = DATA / "stored_coil_scores.csv"
CETIAT = "cetiat_coil_runs"
# For each total: its column, that column's unit in SI, and whether its error is a share of the measured value.
_TOTALS = {
    "outlet_superheat": ("superheat_K", 1, False),
    "duty": ("capacity_kW", 1e3, True),
    "pressure_drop": ("dp_kPa", 1e3, True),
}
_WHOSE = ("ours", "fitted", "peer")
_PEER_ANSWERS = (
    ("Duty, kW", 5.915, lambda ours: ours["duty"] / 1e3),
    ("Refrigerant flow, kg/h", 142.1, lambda ours: ours["mass_flow"] * 3600),
    ("Leaving air, °C", 13.1, lambda ours: ours["heating_outlet_temperature"] - 273.15),
    ("Leaving humidity ratio, g/kg", 8.128, lambda ours: ours["gas_outlet_humidity"] * 1e3),
    ("Sensible share", 0.782, lambda ours: ours["sensible_duty"] / ours["duty"]),
    ("Air's pressure drop, Pa", 46, lambda ours: ours["gas_pressure_drop"]),
)
_PEER_READINGS = ((3, "inlet"), (3, "outlet"), (5, "inlet"))


def cetiat_case(run: dict[str, str], loss_coefficient: float = 0) -> dict:
    return {
        "fluid": run["fluid"],
        "tube": {"outer_diameter": 8.37e-3, "wall_thickness": 0.28e-3, "wall_conductivity": 385, "length": 0.813},
        "inlet": {"liquid_temperature": "30 degC", "mass_flow": f"{run['mass_flow_kg_h']} kg/h"},
        "outlet": {"saturation_temperature": f"{run['outlet_dew_C']} degC", "loss_coefficient": loss_coefficient},
        "heating": {
            "coil": {
                **{"rows": 3, "tubes_per_row": 32, "circuits": 8},
                **{"transverse_pitch": 25.5e-3, "longitudinal_pitch": 20e-3},
                **{"fin_type": "louvered", "louver_height": 1.37e-3, "louver_pitch": 2.35e-3},
                **{"fin_pitch": 2.5e-3, "fin_thickness": 0.08e-3, "fin_conductivity": 205, "face_velocity": 2.25},
                "air_temperature": f"{run['air_dry_bulb_C']} degC",
                "air_wet_bulb": f"{run['air_wet_bulb_C']} degC",
            }
        },
    }


def fitted_loss_coefficient(runs: list[dict[str, str]]) -> int:
    """The whole number with the least squared relative error in the pressure drop."""
    tried, squares = np.arange(101), 0
    for run in runs:
        drops = evapsim.sweep(cetiat_case(run), {"outlet.loss_coefficient": tried})["pressure_drop"].values.ravel()
        squares += (drops / (1e3 * float(run["dp_kPa"])) - 1) ** 2
    return int(tried[np.argmin(squares)])


def refresh_stored(folder: Path) -> None:
    lines, runs = [], read_rows(folder / f"{CETIAT}.csv")
    loss_coefficient = fitted_loss_coefficient(runs)
    for run in runs:
        result = evapsim.sweep(cetiat_case(run), {"outlet.loss_coefficient": [0, loss_coefficient]})
        for total, (column, unit, is_share) in _TOTALS.items():
            measured = float(run[column])
            errors = np.append(result[total].values / unit, float(run[f"peer_{column}"])) - measured
            cells = (f"{error:.4g}" for error in errors / (measured if is_share else 1))
            lines.append([run["run"], total, *cells, loss_coefficient])
    remark = "Errors are in kelvin for the superheat, and else fractions of the measured value."
    store_rows(STORED, remark, [["run", "total", *_WHOSE, "loss_coefficient"], *lines])


def errors(whose: str) -> np.ndarray:
    """As (run, total), in kelvin or per cent. `whose` is one of "ours", "fitted" and "peer"."""
    found = np.array([float(row[whose]) for row in read_rows(STORED)]).reshape(-1, len(_TOTALS))
    return found * [100 if is_share else 1 for *_, is_share in _TOTALS.values()]


def cetiat_table() -> str:
    fit = f"With a fitted `outlet.loss_coefficient` of {read_rows(STORED)[0]['loss_coefficient']}"
    lines = []
    for whose, label in zip(_WHOSE, ("Nothing fitted", fit, "Peer"), strict=True):
        cells = [
            f"**{number(np.abs(each).mean())}** ({', '.join(number(error, signed=True) for error in each)})"
            for each in errors(whose).T
        ]
        lines.append([label, *cells])
    return table(["‡", "Superheat, K", "Duty, %", "Pressure drop, %"], lines)


@cache
def peer_example(circuits: int, place: str) -> xr.Dataset:
    """Its face, 0.244 m high, is 9.6 pitches; we take 10 tubes to a row, shortened to keep the face area."""
    case = {
        "fluid": "R134a",
        "tube": {"outer_diameter": 10.2e-3, "wall_thickness": 0.889e-3, "wall_conductivity": 390},
        "inlet": {"enthalpy": "263.9 kJ/kg", "enthalpy_reference": "IIR"},
        "outlet": {"superheat": "10 K"},
        "heating": {
            "coil": {
                **{"rows": 6, "tubes_per_row": 10, "circuits": circuits},
                **{"transverse_pitch": 25.4e-3, "longitudinal_pitch": 22e-3},
                **{"fin_type": "plain", "fin_pitch": 3.175e-3, "fin_thickness": 0.3302e-3, "fin_conductivity": 237},
                **{"air_temperature": "24 degC", "air_relative_humidity": 0.5, "air_mass_flow": "1500 kg/h"},
            }
        },
    }
    case["tube"]["length"] = 0.731 * 0.244 / 0.254
    case[place]["saturation_temperature"] = "10 degC"
    return evapsim.simulate(case).sel(tube="plain")


def peer_table() -> str:
    lines = [
        [label, f"{theirs:g}", *(f"{read(peer_example(*reading)).item():.3g}" for reading in _PEER_READINGS)]
        for label, theirs, read in _PEER_ANSWERS
    ]
    return table(["", "python-hvac", *(f"{count} circuits, {place}" for count, place in _PEER_READINGS)], lines)
