import json

import numpy as np
import pytest
import xarray
from bank_examples import BANK_5, TUBE
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from evapsim.errors import InputError
from evapsim.studies.bank import rate_bank


def case(tube=TUBE, **changes):
    return {"tube": tube, "heating": {"finned_bank": BANK_5 | changes}}


def test_k_is_the_papers_sum_of_resistances():
    ma = rate_bank(case(fouling=0.002), inner_htc="3 kW/(m^2 K)").sel(model="ma")
    tube_area, fin_area = 0.09085, 1.1972
    outer = tube_area + fin_area
    film = outer / (ma.htc * (tube_area + ma.fin_efficiency * fin_area))
    clean = float(film + 0.003 / 40 * outer / (np.pi * 0.0351) + outer / (3000 * np.pi * 0.0321))
    assert [ma.clean_k, ma.fouled_k] == approx([1 / clean, 1 / (clean + 0.002)], rel=1e-3)
    assert ma.pressure_drop == approx(10 * 0.3569 * 6.874**2 / 0.7458, rel=2e-3)


def test_effectiveness_scales_k():
    rating = rate_bank(case(ash_fouling="general_effectiveness"))
    assert (rating.fouled_k / rating.clean_k).values == approx(0.7079 * np.exp(0.0345 * 9.217), rel=1e-3)
    assert not rating.fouling_in_range
    assert "ash fouling out of its range" in rating.verdict
    assert "serrated fins" in json.loads(rating.warnings)[0]


@settings(max_examples=20)
@given(
    flow=st.floats(0.01, 15),
    inner_htc=st.floats(50, 1e5),
    fin_type=st.sampled_from(["serrated", "solid"]),
    ash=st.sampled_from([None, "general", "open_effectiveness"]),
    model=st.sampled_from([None, "nir", "zukauskas"]),
)
def test_a_rated_k_reduces_to_the_coefficient_that_made_it(flow, inner_htc, fin_type, ash, model):
    design = case(gas_mass_flow=flow, fin_type=fin_type, ash_fouling=ash, model=model, fouling=1e-4)
    ma = rate_bank(design, inner_htc=inner_htc).sel(model="ma")
    reduced = rate_bank(design, inner_htc=inner_htc, measured_k=float(ma.fouled_k))
    assert reduced.measured_htc == approx(float(ma.htc), rel=1e-7)
    assert reduced.measured_fin_efficiency == approx(float(ma.fin_efficiency), rel=1e-7)
    assert reduced.conductance_over_measured.sel(model="ma") == approx(1)


def test_a_k_that_the_other_resistances_forbid_is_refused():
    # 1/(1.288 · (0.000682 + 0.009916)) = 73.25 W/(m² K).
    with pytest.raises(InputError, match=r"measured_k: 80 .* too high.* at most 73\.2"):
        rate_bank(case(), inner_htc=1000, measured_k=80)
    assert "very sensitive" in rate_bank(case(), inner_htc=1000, measured_k=73).warnings


def test_the_result_is_labelled_and_reruns_from_its_file(tmp_path):
    design = case(gas={"N2": 0.74, "CO2": 0.13, "H2O": 0.08, "O2": 0.05}) | {"title": "Économiseur"}
    rating = rate_bank(design, gas_temperature="150 degC", fin_temperature="90 degC", measured_k=50)
    assert rating.kind == "bank"
    assert len(rating.model) == 9
    assert rating.model[rating.selected].values.tolist() == ["escoa"]
    assert all({"units", "long_name"} <= set(variable.attrs) for variable in rating.data_vars.values())
    assert (rating.in_range == (rating.out_of_range == "")).all()
    assert set(rating.model.values) < {model["name"] for model in json.loads(rating.models)}
    rating.to_netcdf(tmp_path / "bank.h5", engine="h5netcdf")
    xarray.testing.assert_identical(rate_bank(tmp_path / "bank.h5", **json.loads(rating.options)), rating)


def test_each_assumption_is_stated_only_when_made():
    assumed = rate_bank(case(tube=TUBE | {"wall_conductivity": None})).notes
    told = rate_bank(case(fouling=1e-4), inner_htc=3000, gas_temperature=450, fin_temperature=380).notes
    for subject in (
        "mean gas temperature",
        "fin temperature",
        "inner coefficient",
        "tube.wall_conductivity",
        "fouling",
    ):
        assert f"No {subject} given" in assumed
        assert f"No {subject} given" not in told


def test_the_verdict_says_when_no_model_holds():
    rating = rate_bank(case(gas_mass_flow=10.0, dew_point="50 degC"), fin_temperature="40 degC")
    assert "OUT OF range" in rating.verdict
    assert "No model covers" in rating.verdict
    for words in ("ESCOA's gas-side model is out of range: mass flux", "dew point", "of the gas pressure"):
        assert words in rating.warnings


@pytest.mark.parametrize(
    ("design", "options", "message"),
    [
        ({"tube": TUBE, "heating": {"heat_flux": 1e4}}, {}, r"heating\.finned_bank: missing"),
        ({"tube": TUBE, "heating": 3}, {}, r"heating\.finned_bank: missing"),
        (case(tube=None), {}, "tube: missing"),
        (case(fin_height=16), {}, r'heating\.finned_bank\.fin_height: .*"16 mm"'),
        (case(transverse_pitch="60 mm"), {}, r"heating\.finned_bank\.transverse_pitch: .*overlap"),
        (case(model="brigs_robinson"), {}, "Did you mean 'briggs_robinson'"),
        (case(gas={"N2": 0.5}), {}, r"heating\.finned_bank\.gas: .*sum to 1"),
        (case(gas_temperature=20), {}, r"heating\.finned_bank\.gas_temperature: .*kelvin"),
        (case(), {"gas_temperature": 20}, "^gas_temperature: .*kelvin"),
        (case(), {"fin_temperature": 90}, 'fin_temperature: .*"90 degC"'),
        (case(), {"inner_htc": "3 kg"}, "inner_htc: .*wrong kind of unit"),
        (case(), {"measured_k": 0}, "measured_k: .*outside"),
        (case(), {"measured_k": float("nan")}, "measured_k: .*finite"),
    ],
)
def test_bad_input_names_the_field(design, options, message):
    with pytest.raises(InputError, match=message):
        rate_bank(design, **options)
