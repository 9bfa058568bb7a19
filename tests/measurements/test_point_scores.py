import csv
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from fluids import Muller_Steinhagen_Heck
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from evapsim import InputError, validate
from evapsim.correlations import registry
from evapsim.measurements.labels import statistics
from evapsim.measurements.rows import spans
from evapsim.output.validation_summary import validation_document
from evapsim.studies.common.provenance import document

with (Path(__file__).parents[1] / "data" / "reference_values.csv").open() as file:
    REFERENCE = next(csv.DictReader(file))
# The state of that row, whose values come from a separate calculation.
STATE = {"fluid": "R134a", "D_mm": 15.9, "Tsat_C": 5, "G_kg_m2s": 150, "q_kW_m2": 10, "x": 0.5}
PLAIN, TAPED = float(REFERENCE["h_liu_winterton"]), float(REFERENCE["h_kanizawa"])
PRESSURE = PropsSI("P", "T", 278.15, "Q", 0, "R134a")


def score(result, model, quantity="htc"):
    return next(s for s in validation_document(result)["scores"] if (s["model"], s["quantity"]) == (model, quantity))


def test_statistics_are_those_of_the_errors_put_in(table):
    errors = np.array([0.1, -0.25, 0.5, -0.15])
    found = score(validate(table(**STATE, h_W_m2K=PLAIN / (1 + errors))), "liu_winterton")
    assert found["points"] == 4
    assert [found["mean_absolute_error"], found["bias"]] == approx([0.25, 0.05], abs=2e-3)
    assert [found["within_20"], found["within_30"]] == [0.5, 0.75]


def test_each_row_is_scored_by_the_models_of_its_own_tube(table):
    result = validate(table(**STATE, y=[4, "", 4], t_mm=1, h_W_m2K=[TAPED, PLAIN, TAPED], dpdz_Pa_m=[900, 400, ""]))
    for name in ("shishkin", "jensen", "kedzierski", "he"):
        assert score(result, name)["bias"] == approx(float(REFERENCE[f"h_{name}"]) / TAPED - 1, abs=5e-3)
    assert [score(result, name)["rank"] for name in ("kanizawa", "liu_winterton")] == [1, 1]
    assert [score(result, "jensen", each)["points"] for each in ("htc", "friction_gradient")] == [2, 1]
    assert np.isnan(result["predicted_htc"].sel(htc_model="chen")).values.tolist() == [True, False, True]
    defaults = [each["model"] for each in validation_document(result)["scores"] if each["default"]]
    assert defaults == ["swirl", "wojtan_wetted", "swirl", "muller_steinhagen_heck"]


def test_friction_alone_needs_no_heat_flux_and_fluids_may_mix(table):
    def gradient(fluid):
        properties = (PropsSI(name, "T", 278.15, "Q", phase, fluid) for name in "DV" for phase in (0, 1))
        return Muller_Steinhagen_Heck(150 * math.pi / 4 * 0.0159**2, 0.5, *properties, D=0.0159)

    state = {name: STATE[name] for name in ("D_mm", "Tsat_C", "G_kg_m2s", "x")}
    measured = [gradient(each) for each in ("R134a", "R600a", "R134a")]
    result = validate(table(fluid=["r-134a", "isobutane", "R134a"], **state, dpdz_Pa_m=measured))
    assert result["fluid"].values.tolist() == ["R134a", "R600a", "R134a"]
    assert score(result, "muller_steinhagen_heck", "friction_gradient")["mean_absolute_error"] < 0.01
    assert all(words in result.attrs["notes"] for words in ("horizontal", "smooth", "unheated"))


def test_scores_are_split_by_regime_and_range(table):
    start, end = float(REFERENCE["x_di"]), float(REFERENCE["x_de"])
    qualities = [0, 0.5, start - 0.005, start + 0.005, (end + 1) / 2, 1]
    subsets = score(validate(table(**STATE | {"x": qualities}, y=4, t_mm=1, h_W_m2K=2000)), "kanizawa")["subsets"]
    counts = {name: each["points"] for name, each in subsets.items()}
    assert counts == {"boiling": 3, "dryout": 1, "mist": 2, "in_range": 5, "out_of_range": 1}


@pytest.mark.parametrize(
    "restated",
    [
        {"Tsat_C": None, "p_bar": PRESSURE / 1e5},
        {"Tsat_C": None, "p_reduced": PRESSURE / PropsSI("Pcrit", "R134a")},
        {"p_bar": PRESSURE / 1e5, "p_reduced": 0.09},
        {"G_kg_m2s": None, "mass flow [kg/s]": 150 * math.pi / 4 * 0.0159**2},
    ],
)
def test_a_state_scores_alike_however_it_is_stated(table, restated):
    columns = {name: value for name, value in (STATE | restated).items() if value is not None}
    assert score(validate(table(**columns, h_W_m2K=PLAIN)), "liu_winterton")["bias"] == approx(0, abs=2e-3)


def test_a_blends_saturation_temperature_is_dew_unless_a_pressure_is_given(table):
    dew = PropsSI("P", "T", 278.15, "Q", 1, "R407C.mix")
    result = validate(table(**STATE | {"fluid": "R407C", "Tsat_C": [5, 2]}, p_Pa=["", dew], h_W_m2K=2000))
    assert result["pressure"].values == approx([dew, dew], rel=2e-3)
    assert "dew temperature" in result.attrs["notes"]


@pytest.mark.parametrize(
    ("column", "good", "bad", "reason"),
    [
        ("fluid", "R134a", "R143x", "unknown fluid"),
        ("Tsat_C", 5, 120, "above the critical point"),
        ("Tsat_C", 5, -120, "triple point"),
        ("p_bar", 3.5, 2.5, "K from that of R134a"),
        ("p_reduced", 0.086, 0.2, "reduced pressure contradicts"),
        ("mass flow [g/s]", 29.8, 40, "mass flux contradicts"),
        ("t_mm", 1, "", "without a tape thickness"),
        ("t_mm", 1, 8, "half the diameter"),
        ("roughness [mm]", 0, 2, "tenth of the diameter"),
        ("q_kW_m2", 10, "", "needs a heat flux"),
        ("q_kW_m2", 10, 0, "needs a heat flux"),
        ("x", 0.5, 1.2, "quality"),
    ],
)
def test_a_row_that_cannot_be_scored_is_listed_with_its_reason(table, column, good, bad, reason):
    columns = STATE | {"y": 4, "t_mm": 1, "h_W_m2K": TAPED}
    result = validate(table(**columns | {column: [good, bad, good]}))
    (skipped,) = document(result, "skipped")
    assert skipped["row"] == 3 and reason in skipped["reason"]
    assert result["row"].values.tolist() == [2, 4]
    assert score(result, "kanizawa")["bias"] == approx(0, abs=5e-3)


def test_a_table_with_nothing_to_score_is_refused_with_the_fix(table):
    with pytest.raises(InputError, match=r"no row can be used\. Row 2: .*--constant tape_thickness"):
        validate(table(**STATE, y=[4, 6], h_W_m2K=TAPED))
    with pytest.raises(InputError, match="at most 200"):
        validate(table(**STATE | {"fluid": [f"sample {each}" for each in range(201)]}, h_W_m2K=TAPED))


def test_friction_is_kept_where_only_h_cannot_be_scored(table):
    result = validate(table(**STATE | {"q_kW_m2": [10, 0]}, h_W_m2K=PLAIN, dpdz_Pa_m=400))
    assert [score(result, "chen")["points"], score(result, "friedel", "friction_gradient")["points"]] == [1, 2]
    assert "Only the friction of rows 3 is used" in result.attrs["warnings"]


def test_a_models_table_sets_parameters_calibration_and_the_default(table):
    path = table(**STATE, y=4, t_mm=1, h_W_m2K=TAPED, dpdz_Pa_m=900)
    models = {"heat_transfer": "he", "power_law_c": 2, "power_law_n": 0.5}
    result = validate(path, models=models | {"calibration": {"heat_transfer": {"kanizawa": 1.2}}})
    assert score(result, "kanizawa")["bias"] == approx(0.2, abs=5e-3)
    assert score(result, "he")["default"] and "multiplied by 1.2" in result.attrs["notes"]
    assert "power_law" in result["friction_gradient_model"]
    assert "power_law" not in validate(path)["friction_gradient_model"]
    with pytest.raises(InputError, match=r"models.*Did you mean 'fin_factor'"):
        validate(path, models={"fin_facter": 1})


def test_a_model_that_fails_at_some_points_is_flagged_and_ranked_last(table, monkeypatch):
    def patchy(flow):
        return np.where(flow.quality > 0.6, -1.0, PLAIN)

    kind = "plain_heat_transfer"
    monkeypatch.setitem(registry._MODELS, kind, dict(registry._MODELS[kind]))
    registry.register(kind, source="a test")(patchy)
    result = validate(table(**STATE | {"x": [0.5, 0.7]}, h_W_m2K=PLAIN))
    assert score(result, "patchy")["rank"] == result.sizes["htc_model"]
    assert "no finite, positive value at 1 of 2" in result.attrs["warnings"]


def test_a_long_table_gives_each_row_the_prediction_that_it_has_alone(table):
    qualities = np.tile([0.2, 0.5, 0.97], 3400)
    predicted = validate(table(**STATE | {"x": qualities}, h_W_m2K=PLAIN))["predicted_htc"].values
    alone = validate(table(**STATE | {"x": qualities[:3]}, h_W_m2K=PLAIN))["predicted_htc"].values
    np.testing.assert_allclose(predicted, np.tile(alone, (3400, 1)), rtol=1e-9)


@given(st.lists(st.tuples(st.floats(-1, 10), st.booleans()), min_size=1, max_size=30))
def test_the_scores_of_two_halves_add_up_to_the_whole(points):
    errors, inside = map(np.array, zip(*points, strict=True))
    scores = statistics(errors[None], {"all": True, "inside": inside, "outside": ~inside})
    for name in ("mean_absolute_error", "bias", "within_20", "within_30"):
        whole, *halves = scores[name][0] * scores["points"][0]
        assert whole == approx(np.nansum(halves), abs=1e-9)


def test_row_numbers_are_listed_in_short():
    assert spans([2, 3, 4, 7, 9, 10]) == "2–4, 7, 9–10"
    assert spans([1, 3, 5, 7, 8], most=2) == "1, 3 and 3 more"


def _decades(low, high):
    return st.floats(math.log10(low), math.log10(high)).map(lambda power: 10**power)


@settings(max_examples=25)
@given(
    st.fixed_dictionaries(
        {
            "fluid": st.sampled_from(["R134a", "Water", "R407C"]),
            "D_m": _decades(1e-5, 1),
            "p_Pa": _decades(1e3, 1e7),
            "G_kg_m2s": _decades(0.01, 1e5),
            "q_W_m2": _decades(1e-3, 5e8),
            "x": st.floats(0, 1),
            "twist_ratio": st.just("") | _decades(0.1, 1e6),
        }
    )
)
def test_any_possible_row_is_scored_or_skipped_and_leaves_its_neighbour_alone(tmp_path_factory, row):
    usual = {"fluid": "R134a", "D_m": 0.0159, "p_Pa": PRESSURE, "G_kg_m2s": 150, "q_W_m2": 1e4, "x": 0.5}
    usual |= {"twist_ratio": ""}
    neighbour = [usual[name] for name in row]
    lines = [[*row, "t_m", "h_W_m2K", "dpdz_Pa_m"], *([*each, 0, PLAIN, 400] for each in (neighbour, row.values()))]
    path = tmp_path_factory.mktemp("rows") / "synthetic.csv"
    path.write_text("\n".join(",".join(map(str, line)) for line in lines))
    result = validate(path)
    assert result.sizes["point"] + len(document(result, "skipped")) == 2
    assert result["predicted_htc"].sel(htc_model="liu_winterton")[0] == approx(PLAIN, rel=2e-3)
    assert not (result["predicted_htc"] <= 0).any() and not (result["predicted_friction_gradient"] <= 0).any()


def test_the_verdict_names_authors_and_gives_a_tie_to_the_default():
    state = {"fluid": "R134a", "D [mm]": 10, "Tsat [°C]": 5, "G [kg/m2s]": 300, "q [kW/m2]": 10, "x": 0.3}

    def measured_as(model, **columns):
        table = pd.DataFrame([state | columns | {"h [W/m2K]": 3000.0}])
        table["h [W/m2K]"] = validate(table)["predicted_htc"].sel(htc_model=model).values
        return validate(table).attrs["verdict"]

    assert "He Yan's boiling model has the least" in measured_as("he", **{"y": 4, "t [mm]": 1})
    # The wall is wholly wet, where the two are one model.
    assert "Wojtan's wetted boiling model (default) has the least" in measured_as("wojtan")
