"""The band that a calibration leaves swirl, from synthetic points to a decided case."""

import json
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from evapsim import InputError, calibrate, example, load_case, point, simulate, validate
from evapsim.studies.common.provenance import document

H, FRICTION = "h [W/m2K]", "dp/dz [Pa/m]"
AXES = {"inlet.mass_flux": [150, 200, 250], "inlet.quality": np.linspace(0.1, 0.95, 12)}


def models_of(result):
    return tomllib.loads(result.attrs["snippet"])["models"]


def band_of(result):
    return models_of(result)["calibration"].get("band")


@pytest.fixture(scope="module")
def rig():
    states = point(example("r134a_tape"), AXES).sel(heat_transfer_model="swirl", friction_model="swirl")
    names = ["htc", "plain_htc", "friction_gradient", "plain_friction_gradient"]
    states = states[names].to_dataframe().reset_index()
    shared = {"fluid": "R134a", "D [mm]": 15.9, "Tsat [°C]": 10, "q [kW/m2]": 10}
    shared |= {"G [kg/m2s]": states.inlet_mass_flux, "x": states.inlet_quality}

    def rig(scatter=0.013, factor=1.0, tube="tape"):
        noise = np.random.default_rng(1).lognormal(0, scatter, (2, len(states)))
        prefix, tape = ("", {"y": 4, "tape thickness [mm]": 1}) if tube == "tape" else ("plain_", {})
        measured = {H: factor * states[f"{prefix}htc"] * noise[0]}
        return pd.DataFrame(shared | tape | measured | {FRICTION: states[f"{prefix}friction_gradient"] * noise[1]})

    return rig


@pytest.mark.parametrize(("factor", "pays"), [(0.9, False), (1.25, True)])
def test_a_test_with_little_scatter_decides_an_undecided_case(rig, factor, pays):
    case, table = load_case(example("r134a_tape"), {"tube.length": "10 m"}), rig(factor=factor).query("x < 0.85")
    low, high = np.sort(simulate(case)["overall_pf3_cube_root_band"].values)
    assert low < 1 < high
    heat = calibrate(table, quantity="htc")
    both = calibrate(table, quantity="friction_gradient", models=models_of(heat))
    assert band_of(heat) == {"heat_transfer": 0.05} and "±5.0 %" in heat.attrs["verdict"]
    assert band_of(both) == {"heat_transfer": 0.05, "pressure_drop": 0.05}
    band = simulate(load_case(case, {"models": models_of(both)}))["overall_pf3_cube_root_band"]
    assert (band > 1).values.tolist() == [pays, pays]


def test_the_band_is_the_sum_in_squares_of_its_parts(rig):
    table = rig(0.06)
    result = calibrate(table.assign(**{"u_dp/dz [%]": 8}), quantity="friction_gradient", folds=len(table))
    # For one multiplier, the fit is a mean, and leaving a point out stretches its error by n/(n - 1).
    logs, n = np.log(table[FRICTION] / rig(0)[FRICTION]).to_numpy(), len(table)
    t = stats.t.ppf(0.975, n - 1)
    expected = np.expm1(np.linalg.norm([t * logs.std() * n / (n - 1), t * stats.sem(logs), np.log(1.08)]))
    assert band_of(result)["pressure_drop"] == approx(expected + 0.0005, abs=0.00051)


def test_a_stated_uncertainty_does_not_average_away(rig):
    table = pd.concat([rig(0.001)] * 10).assign(**{"u_h [%]": 12})
    assert band_of(calibrate(table, quantity="htc"))["heat_transfer"] == approx(0.12, abs=0.002)


def test_the_plain_tubes_error_is_in_the_band_until_that_is_calibrated(rig):
    table = pd.concat([rig(factor=1.2), rig(factor=1.2, tube="plain")]).query("x < 0.85")
    at_once = calibrate(table, model="swirl", quantity="htc")
    assert band_of(at_once)["heat_transfer"] == approx(0.2, abs=0.015)
    assert "Calibrate the plain tube first" in at_once.attrs["warnings"]
    in_turn = calibrate(table, model="swirl", quantity="htc", models=models_of(calibrate(table, model="wojtan_wetted")))
    assert band_of(in_turn) == {"heat_transfer": 0.05} and "plain tube" not in in_turn.attrs["warnings"]


def test_a_plain_tube_that_was_never_measured_is_said_to_be_assumed(rig):
    result = calibrate(rig(), quantity="htc")
    assert "take wojtan_wetted as exact" in result.attrs["warnings"]
    assert "take wojtan_wetted as exact" in models_of(result)["calibration"]["note"]


def test_a_refit_of_the_plain_tube_takes_away_that_quantitys_band(rig):
    models = {"calibration": {"band": {"heat_transfer": 0.05, "pressure_drop": 0.07}}}
    result = calibrate(rig(tube="plain"), quantity="htc", models=models)
    assert band_of(result) == {"pressure_drop": 0.07} and "Calibrate swirl again" in result.attrs["warnings"]
    assert band_of(calibrate(rig(tube="plain"), quantity="friction_gradient", models=models_of(result))) is None


def test_a_published_tape_model_gets_no_band(rig):
    assert band_of(calibrate(rig(), model="kanizawa")) is None


def test_the_summary_and_the_json_show_the_band(rig, command, tmp_path):
    rig().to_csv(path := tmp_path / "rig.csv", index=False)
    assert "Band of swirl" in command("calibrate", path, "--quantity", "htc")[1]
    assert '"share": 0.05' in command("calibrate", path, "--quantity", "htc", "--json")[1]


@pytest.mark.parametrize(("fluid", "assumed"), [("R134a", 1), ("R717", 0.5)])
def test_the_wet_flux_exponent_is_stated_and_fitted(fluid, assumed):
    state = {"fluid": fluid, "D [mm]": 14, "Tsat [°C]": 4, "q [kW/m2]": 15, "G [kg/m2s]": 30}
    table = pd.DataFrame(state | {"x": np.linspace(0.15, 0.6, 15), H: 1000})
    made = validate(table, models={"wet_flux_exponent": 0.7})
    assert "takes a wet_flux_exponent" not in made.attrs["notes"]
    table[H] = made["predicted_htc"].sel(htc_model="wojtan_wetted").values
    assert f"takes a wet_flux_exponent of {assumed}:" in validate(table).attrs["notes"]
    result = calibrate(table, fit="wet_flux_exponent")
    assert result["start_value"].item() == assumed
    assert models_of(result)["wet_flux_exponent"] == approx(0.7, abs=1e-3) and not document(result, "warnings")
    with pytest.raises(InputError, match="cannot determine wet_flux_exponent"):
        calibrate(table.assign(**{"G [kg/m2s]": 600}), fit="wet_flux_exponent")


def test_the_notebook_shows_an_undecided_case_becoming_decided(tmp_path, monkeypatch):
    notebook = Path(__file__).parents[2] / "docs" / "tutorial-measurements.ipynb"
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in json.loads(notebook.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code" and "after" not in names:
            exec("".join(cell["source"]), names)
    assert [names[each].attrs["outcome"] for each in ("before", "after")] == ["undecided", "does_not_pay"]
