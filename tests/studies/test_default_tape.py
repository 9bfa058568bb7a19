"""What a run says of a tape under the default model, and how cases that ask for published models resolve."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shipped import KANIZAWA, ROOT, as_shipped, case, run

import evapsim

RELEASED = ("kanizawa", "kanizawa2012", "liu_winterton", "gronnerud")
DEFAULT = ("swirl", "swirl", "wojtan_wetted", "muller_steinhagen_heck")
ROLES = ("heat_transfer", "pressure_drop", "plain_heat_transfer", "plain_pressure_drop")


def said(result, name):
    return " ".join(json.loads(result.attrs[name]))


def used(result):
    roles = {model["role"]: model["name"] for model in json.loads(result.attrs["models"])}
    return tuple(roles[role] for role in ROLES)


@settings(max_examples=6)
@given(st.sampled_from(["R134a", "R290", "R407C"]), st.floats(60, 400), st.floats(2.5, 15), st.booleans())
def test_the_tape_raises_h_on_a_wet_wall_and_leaves_the_plain_tube_alone(fluid, mass_flux, twist, is_driven):
    changes = {"fluid": fluid, "inlet__mass_flux": mass_flux, "tube__length": 3}
    changes |= {"heating__wall_temperature": "15 degC"} if is_driven else {}
    taped, alone = run(tape__twist_ratio=twist, **changes), run(tape=None, **changes)
    assert (taped["pf1"][taped["regime"][0] == 1] >= 1 - 1e-5).all()
    for name in ("duty", "pressure_drop", "htc"):
        np.testing.assert_array_equal(taped[name].sel(tube="plain"), alone[name].sel(tube="plain"))


@pytest.mark.parametrize(
    ("changes", "models"),
    [
        ({}, DEFAULT),
        ({"models__plain_heat_transfer": "shah"}, ("swirl", "swirl", "shah", "muller_steinhagen_heck")),
        ({"models__heat_transfer": "kanizawa"}, RELEASED),
        ({"models__pressure_drop": "jensen"}, ("kanizawa", "jensen", "liu_winterton", "muller_steinhagen_heck")),
        ({"models__fin_factor": 1}, RELEASED),
        ({"models__calibration__pressure_drop__kanizawa2012": 1.1}, RELEASED),
    ],
)
def test_a_case_that_asks_for_a_published_model_resolves_as_released_and_reruns_alike(changes, models):
    design = case(cells=1, tube__length=1, **changes)
    result = evapsim.simulate(evapsim.load_case(design, {"title": "passed through its mapping"}))
    assert used(result) == models
    assert json.loads(result.attrs["case"])["models"]["heat_transfer"] == models[0]
    assert used(evapsim.simulate(result.attrs["case"])) == models


def test_a_cases_mapping_has_every_parameter_and_changing_one_asks_for_its_model():
    mapping = case(cells=1, tube__length=1).to_mapping()
    assert used(evapsim.simulate(mapping)) == DEFAULT
    mapping["models"]["fin_factor"] *= 1.2
    assert used(evapsim.simulate(mapping)) == RELEASED
    assert np.ptp(evapsim.sweep(case(), {"models.fin_factor": [1, 1.2]})["overall_pf1"].values) > 0.1


@pytest.mark.usefixtures("own_models")
def test_a_users_model_may_still_be_called_swirl():
    @evapsim.register("tape_friction", source="My rig", parent="friedel")
    def swirl(flow):
        return 2.0

    np.testing.assert_allclose(run(cells=1, models__pressure_drop="swirl")["pf2"], 2)
    assert used(run(cells=1)) == RELEASED


@pytest.mark.parametrize("name", ["run", "run_stream", "size"])
def test_a_stored_result_of_the_release_reruns_with_the_models_that_it_recorded(name):
    path = ROOT / "tests" / "data" / "format_1" / f"{name}.h5"
    stored = evapsim.load_result(path)
    for source in (path, stored.attrs["case"]):
        assert used(evapsim.simulate(source)) == used(stored)


def test_the_bands_ends_are_the_stated_multiples_of_the_tape():
    inlet = as_shipped("r134a_tape").isel(z=0)
    tape, plain = inlet["htc"].values
    np.testing.assert_allclose(inlet["htc_band"].sel(band=["poor", "good"]), [max(0.7 * tape, plain), 1.3 * tape])
    np.testing.assert_allclose(inlet["pf2_band"] / inlet["pf2"], [1.2, 0.85])


def test_a_band_across_the_line_cannot_decide_and_says_what_a_test_must_show():
    result = as_shipped("r134a_tape")
    assert result["overall_pf3_cube_root_band"].min() < 1 < result["overall_pf3_cube_root_band"].max()
    verdict = result.attrs["verdict"]
    assert result.attrs["outcome"] == "undecided" and verdict.startswith("Too close to call")
    gain, friction = (float(verdict.split(words)[1].split()[0]) for words in ("must show ", "at most "))
    assert (1 + gain / 100) / friction ** (1 / 3) == pytest.approx(1, abs=0.03)


def test_a_sweep_has_the_band_on_request_and_a_published_model_has_none():
    axes = {"tape.twist_ratio": [4, 8]}
    assert "overall_pf1_band" not in evapsim.sweep(case(), axes)
    swept = evapsim.sweep(case(), axes, band=True)
    np.testing.assert_allclose(swept["overall_pf1_band"][0], as_shipped("r134a_tape")["overall_pf1_band"], rtol=1e-6)
    assert "no band" in said(evapsim.sweep(case(**KANIZAWA), axes, band=True), "warnings")


def test_published_models_in_range_stand_beside_the_answer_with_their_own_numbers():
    result = evapsim.simulate(case(), published=True)
    pairs = list(zip(*(result[f"published_{key}_model"].values for key in ROLES[:2]), strict=True))
    assert {pair[0] for pair in pairs} == {"kanizawa", "he"}
    assert result["published_overall_pf1"][pairs.index(RELEASED[:2])] == run(**KANIZAWA)["overall_pf1"]


def test_a_parent_far_from_the_default_plain_tube_is_remarked_on():
    assert "builds on Liu and Winterton's boiling model" in said(
        run(inlet__mass_flux=130, tube__length=4, **KANIZAWA), "remarks"
    )


def test_a_gain_above_the_highest_measured_one_is_a_warning():
    assert "highest measured one, 1.68" in said(
        run(inlet__mass_flux=150, tube__length=4, tape__twist_ratio=2.5), "warnings"
    )


def test_friction_below_the_plain_tubes_is_not_credible():
    result = run(models__pressure_drop="power_law", models__power_law_c=0.9, models__power_law_n=0)
    assert result.attrs["standing"] == "not credible"
    assert "no tape lowers it" in result.attrs["verdict"]


def test_an_overall_gain_outside_the_local_ones_is_explained():
    result = as_shipped("pump_fed_ammonia")
    assert result["overall_pf1"] > result["pf1"].max()
    assert "lies outside the local values" in said(result, "remarks")


def test_a_near_miss_is_a_remark_and_a_far_one_names_the_model_that_covers_it():
    near = as_shipped("r134a_tape")
    assert near.attrs["standing"] == "in range"
    assert "15.9 mm" in said(near, "remarks")
    small = {"fluid": "R123", "tape": None, "tube__inner_diameter": "5.5 mm", "tube__length": 0.5, "inlet__quality": 0}
    far = run(inlet__saturation_temperature="48 degC", inlet__mass_flux=835, heating__heat_flux=150e3, **small)
    assert far.attrs["standing"] == "extrapolated"
    assert 'models.dryout = "kim_mudawar"' in said(far, "warnings")


def test_optimize_still_answers_where_only_the_plain_tubes_model_is_out_of_range():
    result = evapsim.optimize(case(cells=2, tube__length=2, tube__inclination="90 deg"), objective="pf1")
    assert "only the ranges of the tube's own" in said(result, "warnings")


def test_the_flow_pattern_runs_from_liquid_to_vapour():
    patterns = as_shipped("five_regimes")["flow_pattern"]
    names = np.array(patterns.attrs["flag_meanings"].split())[patterns.sel(tube="plain").values]
    assert (names[0], names[-1]) == ("liquid", "vapour")
    assert "annular" in names
