"""All measurements here are synthetic: a model with known parameters, times seeded log-normal noise."""

import tomllib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from states import flow_at

from evapsim import InputError, calibrate, load_case, simulate, validate
from evapsim.case.models import Calibration, Models
from evapsim.case.quantities import MULTIPLIER
from evapsim.correlations.registry import find
from evapsim.measurements.fitting import FitProblem, Unknown
from evapsim.measurements.snippet import models_toml
from evapsim.studies.common.provenance import document

CASE = """
fluid = "R134a"
tube = { inner_diameter = "15.9 mm", length = "2 m" }
tape = { twist_ratio = 4, thickness = "1 mm" }
inlet = { saturation_temperature = "5 degC", quality = 0.3, mass_flux = 150 }
heating = { heat_flux = "10 kW/m^2" }
solver = { cells = 10 }
"""
KANIZAWA = 'models = { heat_transfer = "kanizawa" }'


def boiling(flow):
    return find("tape_heat_transfer", "kanizawa").function(flow)


def power_law(flow):
    plain = find("plain_friction", "muller_steinhagen_heck").function(flow.through(flow.passage.without_tape))
    return 4.0 / flow.twist_ratio**0.4 * plain


@pytest.fixture
def synthetic(table):
    def write(truth, column="h_W_m2K", count=120, noise=0.08, twists=(3, 5, 9, 14), name="synthetic.csv", **settings):
        random = np.random.default_rng(5)
        x, mass_flux, y = random.uniform(0.1, 0.8, count), random.uniform(80, 200, count), random.choice(twists, count)
        flow = flow_at(quality=x, mass_flux=mass_flux, twist_ratio=y, tape_thickness=1e-3, parameters=settings)
        measured = {column: truth(flow) * random.lognormal(0, noise, count)}
        return table(
            name, fluid="R134a", D_mm=15.9, Tsat_C=5, G_kg_m2s=mass_flux, q_kW_m2=10, x=x, y=y, t_mm=1, **measured
        )

    return write


def assert_recovers(result, rel, **truths):
    assert result["parameter"].values.tolist() == list(truths)
    assert result["fitted_value"].values == approx(list(truths.values()), rel=rel)
    assert (result["interval_low"] < list(truths.values())).all() and (
        result["interval_high"] > list(truths.values())
    ).all()


def test_a_multiplier_and_its_interval_are_those_of_a_t_test_on_the_logarithms(synthetic):
    result = calibrate(synthetic(lambda flow: 1.3 * boiling(flow)), model="kanizawa")
    assert_recovers(result, 0.03, multiplier=1.3)
    logs = np.log(result["htc"] / result["predicted_htc"].sel(stage="before")).values
    interval = np.exp(stats.ttest_1samp(logs, 0).confidence_interval(0.95))
    assert [result["interval_low"].item(), result["interval_high"].item()] == approx(interval, rel=1e-5)
    before, _, after = result["htc_mean_absolute_error"].values
    # The mean size of a normal error is √(2/π) of its standard deviation.
    assert [before, after] == approx([1 - 1 / 1.3, 0.08 * np.sqrt(2 / np.pi)], rel=0.15)
    assert document(result, "warnings") == []


def test_the_power_law_is_recovered(synthetic):
    result = calibrate(synthetic(power_law, "dpdz_Pa_m"), model="power_law")
    assert_recovers(result, 0.1, power_law_c=4.0, power_law_n=0.4)


def test_a_reading_is_recovered(synthetic):
    result = calibrate(synthetic(boiling, reference_diameter=0.025), fit=["reference_diameter"])
    assert_recovers(result, 0.05, reference_diameter=0.025)


def test_a_parameter_chooses_the_one_model_that_has_it(synthetic):
    result = calibrate(synthetic(power_law, "dpdz_Pa_m"), fit=["power_law_c", "power_law_n"])
    assert_recovers(result, 0.1, power_law_c=4.0, power_law_n=0.4)


@pytest.mark.parametrize(
    ("models", "default"), [({}, "swirl"), ({"fin_factor": 1.0}, "kanizawa"), ({"heat_transfer": "he"}, "he")]
)
def test_checked_models_choose_as_their_case_does(synthetic, models, default):
    path, checked = synthetic(boiling, count=8), load_case(tomllib.loads(CASE) | {"models": models}).models
    scores = validate(path, models=checked)
    assert scores["htc_model"][scores["htc_default"]].values.tolist() == [default]
    assert document(calibrate(path, models=checked), "options")["model"] == default
    assert tomllib.loads(models_toml(checked, keep=[])).get("models", {}) == models


def test_a_path_may_start_at_the_home_folder(synthetic, monkeypatch):
    path = synthetic(boiling, count=8)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(path.parent))
    path.with_name("case.toml").write_text(CASE, encoding="utf-8")
    assert load_case("~/case.toml") == load_case(tomllib.loads(CASE))
    assert validate(f"~/{path.name}").sizes["point"] == 8


def test_leaving_one_out_predicts_each_point_from_the_others(synthetic):
    result = calibrate(synthetic(boiling, count=8), model="kanizawa", folds=8)
    before, _, held_out = result["predicted_htc"].values.T
    logs = np.log(result["htc"].values / before)
    assert held_out == approx(before * np.exp((logs.sum() - logs) / 7), rel=1e-5)
    assert "better left as it was" in result.attrs["warnings"] or "do not show" in result.attrs["warnings"]


def test_the_seed_alone_decides_the_folds(synthetic):
    path = synthetic(boiling, count=20)
    first, again, other = (calibrate(path, seed=seed)["predicted_htc"] for seed in (1, 1, 2))
    assert first.equals(again) and not first.equals(other)


def test_the_intervals_hold_the_truth_about_95_times_in_100():
    random, held = np.random.default_rng(0), []
    for _ in range(200):
        problem = FitProblem(
            [Unknown("c", 1.0, MULTIPLIER)], lambda at: np.full(6, at["c"]), 2 * random.lognormal(0, 0.2, 6)
        )
        best, _ = problem.fit()
        held.append(abs(best - np.log(2)) < problem.half_widths(best))
    assert 0.92 <= np.mean(held) <= 0.98


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ({"count": 4}, {}, "4 points are too few"),
        ({}, {"fit": ["multiplier", "fin_factor"]}, "cannot determine multiplier and fin_factor"),
        ({}, {"fit": ["surface_factor"]}, "cannot determine surface_factor"),
        ({}, {"model": "kanizawa", "fit": ["reference_diamter"]}, "Did you mean 'reference_diameter'"),
        ({}, {"model": "kanizava"}, "Did you mean 'kanizawa'"),
        ({}, {"model": "wojtan"}, 'no measurement for "wojtan"'),
        ({}, {"quantity": "friction_gradient"}, "no usable friction_gradient"),
        ({}, {"folds": 1}, "--folds"),
        ({"column": "dpdz_Pa_m", "twists": [4]}, {"model": "power_law"}, "two well-separated twist ratios"),
        ({"column": "dpdz_Pa_m"}, {"model": "power_law", "fit": ["power_law_c"]}, "power_law_n has no value"),
    ],
)
def test_what_cannot_be_fitted_is_refused(synthetic, data, options, message):
    with pytest.raises(InputError, match=message):
        calibrate(synthetic(boiling, **data), **options)


def test_one_twist_ratio_gives_c_once_n_is_fixed(synthetic):
    path = synthetic(power_law, "dpdz_Pa_m", twists=[4])
    result = calibrate(path, fit=["power_law_c"], models={"pressure_drop": "power_law", "power_law_n": 0.4})
    assert_recovers(result, 0.03, power_law_c=4.0)


@pytest.mark.parametrize(
    ("truth", "data", "options", "warning"),
    [
        (power_law, {"column": "dpdz_Pa_m", "twists": [4, 4.5], "count": 12}, {"model": "power_law"}, "only poorly"),
        (lambda flow: 30 * boiling(flow), {}, {"fit": ["fin_factor"]}, "ended on its limit, 10"),
        (lambda flow: 5 * boiling(flow), {}, {}, "wrong model or unit"),
    ],
)
def test_a_doubtful_fit_is_flagged(synthetic, truth, data, options, warning):
    assert warning in calibrate(synthetic(truth, **data), **options).attrs["warnings"]


def test_a_name_that_two_models_share_needs_the_quantity(table):
    state = {"fluid": "R134a", "D_mm": 15.9, "Tsat_C": 5, "G_kg_m2s": 150, "q_kW_m2": 10, "y": 4, "t_mm": 1}
    path = table(**state, x=np.linspace(0.2, 0.7, 6), h_W_m2K=2000, dpdz_Pa_m=900)
    with pytest.raises(InputError, match="--quantity htc or --model he --quantity friction_gradient"):
        calibrate(path, model="he")
    models = tomllib.loads(calibrate(path, model="he", quantity="friction_gradient").attrs["snippet"])["models"]
    assert models["pressure_drop"] == "he"
    assert models["calibration"].keys() == {"pressure_drop", "ranges", "note"}


def test_a_case_with_the_snippets_runs_changes_and_records_them(synthetic, command, tmp_path):
    heat = synthetic(lambda flow: 1.3 * boiling(flow), noise=1e-6, name="synthetic 'h' µ.csv")
    friction = synthetic(power_law, "dpdz_Pa_m", noise=1e-6)
    assert command("calibrate", heat, "--model", "kanizawa", "-o", "first.toml")[0] == 0
    assert command("calibrate", friction, "--model", "power_law", "--models", "first.toml", "-o", "both.toml")[0] == 0
    snippet = (tmp_path / "both.toml").read_text(encoding="utf-8")
    assert snippet.startswith("# Generated by evapsim (snippet)\n")

    before, after = (simulate(tomllib.loads(text)).isel(z=0) for text in (CASE + KANIZAWA, CASE + snippet))
    assert (after["htc"] / before["htc"]).values == approx([1.3, 1], rel=1e-4)
    assert after["pf2"].item() == approx(4 / 4**0.4, rel=1e-4)
    recorded = document(after, "case")["models"]["calibration"]
    assert recorded["heat_transfer"] == {"kanizawa": approx(1.3, rel=1e-4)}
    assert heat.name in recorded["note"] and heat.name in after.attrs["notes"]


@given(st.text(st.characters(codec="utf-8") | st.sampled_from('"\\\n[]=#\x7f')))
def test_any_text_stays_text_in_a_snippet(text):
    calibration = Calibration.model_construct(heat_transfer={"my model.β": 1.5}, pressure_drop={}, note=f"<{text}>")
    snippet = models_toml(Models().model_copy(update={"calibration": calibration}), keep=["swirl_gain"])
    expected = {"swirl_gain": 1.0, "calibration": {"heat_transfer": {"my model.β": 1.5}, "note": calibration.note}}
    assert tomllib.loads(snippet.encode().decode()) == {"models": expected}
