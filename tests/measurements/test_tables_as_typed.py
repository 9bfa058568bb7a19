"""Small tables as engineers write them, from the file to the score."""

import json

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

from evapsim import InputError, calibrate, load_result, validate
from evapsim.studies.common.provenance import document

CHF = "D (m),L (m),P (kPa),G (kg m-2s-1),Dh_in (kJ/kg),CHF (kW m-2)\n"
DROP = "fluid,D [mm],Tsat [°C],G [kg/m2s],x,L [m],dP [Pa]{}\nR134a,8.62,20,190,0.3,1.1,1900{}\n"
POINTS = {"fluid": "R134a", "D_mm": 10, "Tsat_C": 5, "G_kg_m2s": 300, "q_kW_m2": 10}


@pytest.fixture
def scored(tmp_path):
    def score(text, **options):
        (tmp_path / "rig.csv").write_text(text, encoding="utf-8")
        return validate(tmp_path / "rig.csv", **options)

    return score


def saturated(name, pressure, quality, fluid="Water"):
    return PropsSI(name, "P", pressure, "Q", quality, fluid)


def latent_heat(pressure, fluid="Water"):
    return saturated("H", pressure, 1, fluid) - saturated("H", pressure, 0, fluid)


def test_a_table_in_us_units_and_psig_is_read_over_the_atmosphere(scored):
    text = "fluid,D [in],P [psig],G [lb/hr-ft2],q [Btu/hr-ft2],x,h [Btu/hr-ft2-F]\nR22,0.43,68.5,150000,3000,0.4,520"
    note = "is read over 101.325 kPa"
    for result in (scored(text), scored(text, columns={"pressure": ""}, constants={"pressure": "68.5 psig"})):
        assert result["pressure"].item() == approx(573.6e3, abs=50) and note in result.attrs["notes"]
        assert result["htc"].item() == approx(520 * 5.678263)
    with pytest.raises(InputError, match=r"the header says psig, so write psi\(g\)"):
        scored(text, columns={"pressure": "P [psi]"})
    result = scored(text, columns={"pressure": "P [psia]"})
    assert result["pressure"].item() == approx(472.3e3, abs=50) and note not in result.attrs["notes"]


def test_a_y_of_thousands_is_named_and_not_taken_for_a_twist_ratio(scored):
    text = "G [kg/m2s],P [Pa],q [W/m2],x,h [W/m2K],y\n190,590000,10000,0.3,3800,1900\n190,590000,10000,0.5,4200,3100"
    given = {"fluid": "R134a", "constants": {"diameter": "8.6 mm"}}
    with pytest.raises(InputError, match=r"column 6 'y' would be the twist ratio.*--column twist_ratio="):
        scored(text, **given)
    with pytest.raises(InputError, match="If column 6 'y' is no twist ratio"):
        scored(text.replace("1900\n", "19\n").replace("3100", "31"), **given)
    assert set(scored(text, **given, columns={"twist_ratio": ""})["htc_tube"].values) == {"plain"}


def test_quoted_headers_are_read_and_every_candidate_is_offered(scored):
    text = (
        "fluid,'D [m]','G [kg/m2s]','P_sat','q',x,h_l,h TP rig\n,m,kg/m2s,Pa,W/m2,,,\n"
        "R134a,0.0086,190,590000,10000,0.3,360,3800\nR134a,0.0086,190,590000,10000,0.5,280,4200\n"
    )
    with pytest.raises(InputError, match=r'htc="h_l \[UNIT\]" or --column htc="h TP rig \[UNIT\]"'):
        scored(text)
    first = scored(text, columns={"htc": "h TP rig [W/m2K]"}).isel(point=0)
    names = ("diameter", "mass_flux", "pressure", "heat_flux", "htc")
    assert [first[name].item() for name in names] == [0.0086, 190, 590000, 10000, 3800]


def test_a_missing_heat_flux_lists_the_columns_that_were_not_read(scored):
    text = "fluid,D [mm],Tsat [°C],G [kg/m2s],Q [K W/M2],x,h [W/m2K]\nR134a,10,5,200,10,0.3,3000\n"
    with pytest.raises(InputError, match=r"needs a heat flux.*Columns not read: 'Q \[K W/M2\]'"):
        scored(text)
    assert "not read: 'Q [K W/M2]'" in scored(text.replace("h [W/m2K]", "dpdz [Pa/m]")).attrs["notes"]


def test_a_pressure_drop_over_a_length_is_a_gradient(scored):
    result = scored(DROP.format(",u_dP [Pa]", ",110"))
    assert result["friction_gradient"].item() == approx(1727, abs=0.5)
    assert result["friction_gradient_uncertainty"].item() == approx(100)
    assert "Acceleration and gravity were not taken off" in result.attrs["notes"]
    assert "acceleration" not in result.attrs["warnings"]
    with pytest.raises(InputError, match="needs its length"):
        scored(DROP.format("", ""), columns={"length": ""})


def test_the_drop_of_a_heated_tube_is_scored_on_request_with_its_share_of_acceleration(scored):
    text = DROP.format(",q [kW/m2],h [W/m2K]", ",10,3800")
    assert "friction_gradient" not in (result := scored(text)) and "--column pressure_drop=" in result.attrs["notes"]
    pressure = PropsSI("P", "T", 293.15, "Q", 0, "R134a")
    expansion = 1 / saturated("D", pressure, 1, "R134a") - 1 / saturated("D", pressure, 0, "R134a")
    quality_gain = 1e4 * np.pi * 0.00862 * 1.1 / (190 * np.pi / 4 * 0.00862**2 * latent_heat(pressure, "R134a"))
    share = 190**2 * expansion * quality_gain / 1900
    assert f"up to {100 * share:.0f} %" in scored(text, columns={"pressure_drop": "dP"}).attrs["warnings"]


def test_a_critical_heat_flux_is_dryout_at_the_exit(scored):
    result = scored(CHF + "0.01,2,7000,1000,300,1600\n0.01,0.1,7000,1000,900,1600\n", fluid="water")
    quality = (4 * 1.6e6 * 2 / (1000 * 0.01) - 3e5) / latent_heat(7e6)
    assert (result["run_dryout_position"].item(), result["dryout_quality"].item()) == (2, approx(quality, abs=1e-4))
    assert "still subcooled" in document(result, "skipped")[0]["reason"]

    # Wojtan's x_di, by hand.
    liquid, vapour, tension = saturated("D", 7e6, 0), saturated("D", 7e6, 1), saturated("I", 7e6, 0)
    critical = 0.131 * vapour**0.5 * latent_heat(7e6) * (9.80665 * (liquid - vapour) * tension) ** 0.25
    weber, froude = 1e6 * 0.01 / (vapour * tension), 1e6 / (vapour * (liquid - vapour) * 9.80665 * 0.01)
    power = 0.235 * weber**0.17 * froude**0.37 * (vapour / liquid) ** 0.25 * (1.6e6 / critical) ** 0.7
    default = result.isel(dryout_quality_model=result["dryout_quality_default"].values.argmax())
    bias = default["dryout_quality_bias"].sel(dryout_subset="all").item()
    assert bias == approx(0.58 * np.exp(0.52 - power) - quality, abs=2e-3)


def test_every_dryout_model_is_scored_and_the_chosen_one_gives_the_limits(scored):
    result = scored(CHF + "0.01,2,7000,1000,300,1600\n", fluid="water", models={"dryout": "biasi"})
    assert {"wojtan", "kim_mudawar", "biasi"} <= set(result["dryout_quality_model"].values)
    # Biasi's branch for high qualities, in W/cm², g/(cm² s), cm and bar.
    factor = -1.159 + 0.149 * 70 * np.exp(-0.019 * 70) + 8.99 * 70 / (10 + 70**2)
    biasi = result.sel(dryout_quality_model="biasi")
    assert biasi["dryout_quality_default"] and biasi["predicted_x_di"].item() == approx(
        1 - 160 * 100**0.6 / 3780 / factor
    )
    assert result["predicted_dryout_quality"].values.ravel() == approx(biasi["predicted_x_di"].item())


def test_a_stated_exit_quality_is_the_measured_one_and_checks_the_heat_balance(scored):
    result = scored(CHF.replace("\n", ",x_out\n") + "0.01,2,7000,1000,300,1600,0.5\n", fluid="water")
    assert result["dryout_quality"].item() == 0.5 and "Check the heat flux" in result.attrs["warnings"]


def test_a_negative_subcooling_is_a_two_phase_inlet(scored):
    header = "D (m),L (m),P (kPa),G (kg m-2s-1),Dh_in (kJ/kg),q (kW m-2),z_dryout (m),x_out\n"
    result = scored(header + "0.015,2.5,5000,1100,-800,500,2.5,0.673\n", fluid="water")
    assert result["run_inlet_quality"].item() == approx(8e5 / latent_heat(5e6), abs=1e-4) == approx(0.488, abs=1e-3)
    assert result["dryout_quality"].item() == approx(0.673, abs=0.003)


def test_25000_critical_heat_fluxes_are_scored(command, tmp_path):
    subcooling = np.arange(25_000) % 900 - 400
    (tmp_path / "chf.csv").write_text(CHF + "".join(f"0.01,1,7000,1000,{each},1600\n" for each in subcooling))
    code, out, _ = command("validate", tmp_path / "chf.csv", "--fluid", "water", "--json", "-o", "chf.h5")
    summary = json.loads(out)
    assert code == 0 and {each["points"] for each in summary["dryout_quality_scores"]} == {25_000}
    expected = (6.4e5 - 1e3 * subcooling) / latent_heat(7e6)
    np.testing.assert_allclose([run["dryout_quality"] for run in summary["runs"]], expected, atol=1e-4)
    assert load_result(tmp_path / "chf.h5").sizes["run"] == 25_000


def test_a_data_frame_scores_and_calibrates_as_its_file(shipped_data):
    path = shipped_data / "kattan_r134a_htc.csv"
    frame = pd.read_csv(path)
    assert validate(frame)["predicted_htc"].equals(validate(path)["predicted_htc"])
    assert calibrate(frame)["fitted_value"].equals(calibrate(path)["fitted_value"])


def test_a_data_frame_may_have_an_index_units_gaps_and_numbers_that_look_like_thousands():
    columns = {("fluid", ""): "R134a", ("D", "mm"): 10, ("p", "bar"): 3.125, ("G", "kg/m2s"): 300, ("x", "-"): 0.5}
    gradients = pd.array([2.125, None, 3], dtype="Float64")
    frame = pd.DataFrame(columns | {("dp/dz", "kPa/m"): gradients}, index=pd.Index(list("abc"), name="series"))
    result = validate(frame)
    assert result["friction_gradient"].values.tolist() == [2125, 3000] and result["pressure"][0] == 312500
    assert result["label"].values.tolist() == ["a", "c"]
    assert [each["row"] for each in document(result, "skipped")] == [1]


def test_both_tables_of_whole_tube_runs_may_be_data_frames():
    runs = pd.DataFrame([POINTS | {"run": 7, "L_m": 1, "x_in": 0.1}])
    result = validate(pd.DataFrame({"run": 7, "z_m": [0.5], "T_wall_C": 8, "u_Twall [K]": 50}), runs=runs)
    assert result["wall_temperature"].item() == approx(281.15)
    assert (result["wall_temperature_within_uncertainty"].sel(subset="all") == 1).all()


@pytest.mark.parametrize(("given", "cause"), [(pd.DataFrame(), "is empty"), ({"x": [1]}, "DataFrame, not dict")])
def test_what_is_no_table_is_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        validate(given)


@pytest.fixture(scope="module")
def off_by():
    """Points at which Gungor and Winterton's model has the given errors."""

    def frame(errors, **columns):
        state = POINTS | {"x": np.linspace(0.2, 0.6, len(errors))}
        exact = validate(pd.DataFrame(state | {"h": 3000}))["predicted_htc"].sel(htc_model="gungor_winterton").values
        return pd.DataFrame(state | {"h": exact / (1 + np.array(errors))} | columns)

    return frame


def test_an_uncertainty_gives_the_share_within_it_and_a_weighted_error(off_by):
    frame = off_by([0.04, -0.2, 0.15, 0.5], **{"u_h [%]": [5, 10, 20, "n/a"]})
    absolute = frame.drop(columns="u_h [%]").assign(**{"± [W/m2K]": frame["h"] * [0.05, 0.1, 0.2, np.nan]})
    for result in map(validate, (frame, absolute)):
        scores = result.sel(htc_model="gungor_winterton", subset="all")
        assert (scores["htc_points"], scores["htc_within_uncertainty"]) == (4, approx(2 / 3))
        assert scores["htc_weighted_error"].item() == approx((16 * 0.04 + 4 * 0.2 + 0.15) / 21)
        assert "1 of the 4 values of htc have no uncertainty" in result.attrs["warnings"]


def test_one_uncertainty_may_be_given_for_all_rows(off_by):
    result = validate(off_by([0.04, -0.2]), constants={"htc_uncertainty": "10 %"})
    assert result["htc_uncertainty"].values == approx(0.1 * result["htc"].values)


def test_an_uncertainty_that_may_be_of_either_quantity_is_not_used(off_by):
    result = validate(off_by([0, 0], **{"dpdz [Pa/m]": 2000, "uncertainty [%]": 10}))
    assert "htc_uncertainty" not in result and "may be of either" in result.attrs["warnings"]


def test_a_calibration_is_the_weighted_mean_of_the_logarithms(off_by):
    errors, shares = np.array([-0.1, -0.12, -0.08, 0.4, 0.5, 0.3]), np.array([2, 3, 2, 30, 40, 30])
    result = calibrate(off_by(errors, **{"u_h [%]": shares}), model="gungor_winterton")
    logs, weights = -np.log1p(errors), shares**-2.0
    mean = np.average(logs, weights=weights)
    # 2.571 is Student's t at 5 degrees of freedom.
    half = 2.571 * np.sqrt(np.average((logs - mean) ** 2, weights=weights) / 5)
    found = [result[name].item() for name in ("interval_low", "fitted_value", "interval_high")]
    assert found == approx(np.exp([mean - half, mean, mean + half]), rel=1e-4)
