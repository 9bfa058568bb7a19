"""Fitted constants, the gain of swirl and the range of the data, from synthetic points to a case."""

import tomllib

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats
from states import flow_at

from evapsim import InputError, calibrate, register, simulate, sweep, validate
from evapsim.correlations.registry import find
from evapsim.studies.common.provenance import document

STATE = {"fluid": "R134a", "D_mm": 15.9, "Tsat_C": 5, "q_kW_m2": 10}
CASE = {
    "fluid": "R134a",
    "tube": {"inner_diameter": 0.0159, "length": 0.2},
    "inlet": {"saturation_temperature": 278.15, "quality": 0.3, "mass_flux": 150},
    "heating": {"heat_flux": 1e4},
    "solver": {"cells": 4},
}


def models_of(result):
    return tomllib.loads(result.attrs["snippet"])["models"]


@pytest.fixture
def points():
    random = np.random.default_rng(3)
    return random.uniform(0.1, 0.7, 60), random.uniform(80, 200, 60), random.lognormal(0, 0.05, 60)


@pytest.fixture
def my_rig(own_models, points):
    """A model that starts far from the truth, in size and in an exponent's sign, and points that follow the truth."""

    @register("plain_heat_transfer", source="A test")
    def my_rig(flow, c=1.0, n=0.5, *, m=0.2, label="mine"):
        return c * flow.mass_flux**n * flow.quality**m

    x, mass_flux, noise = points
    return pd.DataFrame(STATE | {"x": x, "G_kg_m2s": mass_flux, "h_W_m2K": 40 * mass_flux**0.8 * x**-0.3 * noise})


def test_the_constants_of_a_power_law_and_their_intervals_are_those_of_a_regression(my_rig):
    result = calibrate(my_rig, model="my_rig", fit=["c", "n", "m"])
    design = np.column_stack([np.ones(60), np.log(my_rig["G_kg_m2s"]), np.log(my_rig["x"])])
    best, (squares,), *_ = np.linalg.lstsq(design, np.log(my_rig["h_W_m2K"]))
    half = stats.t.ppf(0.975, 57) * np.sqrt(squares / 57 * np.diag(np.linalg.inv(design.T @ design)))
    for name, (log_c, n, m) in {
        "interval_low": best - half,
        "fitted_value": best,
        "interval_high": best + half,
    }.items():
        assert result[name].values == approx([np.exp(log_c), n, m], rel=1e-4)


@pytest.mark.parametrize(("start", "truth"), [(1.0, 3000.0), (1e-5, -2e-5), (0.0, 0.7)])
def test_a_constant_of_any_size_is_recovered(own_models, points, start, truth):
    @register("plain_friction", source="A test")
    def offset(flow, b=start):
        return 1000 * (3 + b / abs(truth) * flow.quality)

    x, mass_flux, noise = points
    frame = pd.DataFrame(STATE | {"x": x, "G_kg_m2s": mass_flux, "dpdz_Pa_m": 1000 * (3 + np.sign(truth) * x) * noise})
    result = calibrate(frame, model="offset", fit="b")
    assert result["interval_low"].item() < truth < result["interval_high"].item()
    assert result["fitted_value"].item() == approx(truth, rel=0.15) and not document(result, "warnings")


def test_fitted_constants_reach_a_run_and_the_workers_of_a_sweep(my_rig):
    result = calibrate(my_rig, model="my_rig", fit="c,n,m")
    c, n, m = result["fitted_value"].values
    case = CASE | {"models": models_of(result)}
    run = simulate(case)
    assert run["htc"].isel(z=0).item() == approx(c * 150**n * 0.3**m, rel=1e-6)
    swept = sweep(case, {"inlet.mass_flux": [100, 150]}, workers=2, chunk_size=1)
    assert swept["mean_htc"].values.ravel()[1] == approx(run["mean_htc"].item())


def test_only_numbers_are_offered_and_those_that_act_alike_are_refused(my_rig):
    assert (
        "add --fit c,n,m." in calibrate(my_rig.assign(h_W_m2K=my_rig["h_W_m2K"] / 100), model="my_rig").attrs["notes"]
    )
    with pytest.raises(InputError, match="no number named 'label'"):
        calibrate(my_rig, model="my_rig", fit=["label"])
    with pytest.raises(InputError, match="cannot determine multiplier and c"):
        calibrate(my_rig, model="my_rig", fit=["multiplier", "c"])


def test_a_calibrated_model_has_the_range_of_its_data(my_rig):
    result = calibrate(my_rig, model="liu_winterton")
    models = models_of(result)
    spans = models["calibration"]["ranges"]["heat_transfer"]["liu_winterton"]
    assert spans == document(result, "range") and spans["fluids"] == ["R134a"]
    assert spans["mass_flux"] == approx([my_rig["G_kg_m2s"].min(), my_rig["G_kg_m2s"].max()], rel=1e-4)
    assert spans["saturation_temperature"] == approx([278.15] * 2)
    both = pd.concat([my_rig, my_rig.assign(G_kg_m2s=400)])
    before, after = (
        validate(both, models=each)["htc_in_range"].sel(htc_model="liu_winterton") for each in ({}, models)
    )
    assert before[60:].any() and after.values.tolist() == [True] * 60 + [False] * 60


def test_the_gain_of_swirl_is_recovered_and_scales_a_runs_gain(points):
    x, mass_flux, noise = points
    flow = flow_at(quality=x, mass_flux=mass_flux, twist_ratio=4, tape_thickness=1e-3)
    plain = find("plain_heat_transfer", "wojtan_wetted").function(flow.through(flow.passage.without_tape))
    measured = plain * (1 + 0.6 * (find("tape_heat_transfer", "swirl").function(flow) - 1)) * noise
    frame = pd.DataFrame(STATE | {"x": x, "G_kg_m2s": mass_flux, "y": 4, "t_mm": 1, "h_W_m2K": measured})
    result = calibrate(frame, model="swirl", fit=["swirl_gain"])
    assert 0.5 < result["interval_low"].item() < 0.6 < result["interval_high"].item() < 0.7

    taped = CASE | {"tape": {"twist_ratio": 4, "thickness": 1e-3}}
    tables = ({"heat_transfer": "swirl"}, models_of(result))
    before, after = (simulate(taped | {"models": each})["pf1"].isel(z=0).item() for each in tables)
    assert after - 1 == approx(result["fitted_value"].item() * (before - 1), rel=1e-6)
