"""What a run says about itself: its layout, its ranges and its verdict."""

import json

import numpy as np
import pytest
from shipped import KANIZAWA, as_shipped, case, run

import evapsim


def attribute(result, name):
    return json.loads(result.attrs[name])


def roles(result):
    return {model["role"]: model["name"] for model in attribute(result, "models")}


def test_the_result_has_the_documented_layout():
    result = as_shipped("r134a_tape")
    layout = {
        ("tube", "z"): "pressure enthalpy quality temperature wall_temperature heat_flux htc friction_gradient "
        "void_fraction entropy_generation regime in_range",
        ("z",): "pf1 pf2 pf3 pf3_cube_root ns",
        ("tube",): "duty pressure_drop outlet_quality outlet_pressure mean_htc max_wall_temperature dryout_position "
        "charge status",
        (): "overall_pf1 overall_pf2 overall_pf3 overall_pf3_cube_root overall_ns",
    }
    for dims, names in layout.items():
        assert {result[name].dims for name in names.split()} == {dims}
    assert result["tube"].values.tolist() == ["tape", "plain"]
    assert result["regime"].attrs["flag_meanings"] == "liquid boiling dryout mist vapour"
    assert all({"units", "long_name"} <= set(values.attrs) for values in result.variables.values())
    parts = sum(result[f"{part}_pressure_drop"] for part in ("friction", "acceleration", "gravity"))
    np.testing.assert_allclose(parts, result["pressure"][:, 0] - result["pressure"][:, -1])


def test_a_result_holds_enough_to_run_again():
    first = run("water_chiller", cells=8, tube__length=2)
    assert evapsim.simulate(attribute(first, "case")).identical(first)
    assert evapsim.load_case(first.attrs["case"]) == evapsim.load_case(attribute(first, "case"))


@pytest.mark.parametrize("name", ["r134a_tape", "agrawal_r12", "jensen_r113"])
def test_cases_shipped_as_in_range_are(name):
    result = as_shipped(name)
    assert result["in_range"].all()
    assert attribute(result, "warnings") == []


def test_the_default_case_runs_into_dryout_and_shishkins_is_in_its_range():
    assert np.isfinite(as_shipped("r134a_tape")["dryout_position"]).all()
    assert as_shipped("shishkin_high_flux")["heat_transfer_coverage"][0] == 1


def test_a_range_warning_says_what_by_how_much_and_which_model_covers_it():
    result = run(heating__heat_flux="15 kW/m^2", tube__length=5, **KANIZAWA)
    (warning,) = attribute(result, "warnings")
    assert warning.startswith("Kanizawa's boiling model is out of range (heat flux) along 100 % of the taped tube")
    assert "heat flux 15 kW/m² is 50 % above the fitted 5 to 10 kW/m²" in warning
    assert 'Check with models.heat_transfer = "swirl" or "he".' in warning
    assert not result["in_range"][0].any()
    assert "hangs on Kanizawa's boiling model, which is out of range" in result.attrs["verdict"]
    assert roles(result)["heat_transfer"] == "kanizawa"


def test_in_range_follows_the_quality_node_by_node():
    tape = run(cells=100, inlet__subcooling=5, tube__length=2, **KANIZAWA).sel(tube="tape")
    boiling = tape.isel(z=(tape["quality"] >= 0).values)
    # The fitted range starts at 0.05, and 0.03 short of that is a near miss.
    np.testing.assert_array_equal(boiling["in_range"], boiling["quality"] >= 0.02)
    assert tape["in_range_fraction"] == pytest.approx(1 - 0.02 / float(tape["outlet_quality"]), abs=0.01)


def test_a_range_that_is_not_given_is_not_met():
    result = run("agrawal_r12", models__pressure_drop="blatt")
    assert not result["in_range"][0].any()
    assert "unknown" in attribute(result, "warnings")[0]


def test_an_absurd_extrapolation_does_not_read_like_a_result():
    result = run("shishkin_high_flux", models__heat_transfer="agrawal", heating__heat_flux="150 kW/m^2")
    assert result["pf1"].max() > 200
    assert result.attrs["verdict"].startswith("Not credible. Agrawal's boiling model gives")
    assert "pays" not in result.attrs["verdict"]


def test_the_plain_tube_takes_the_parents_unless_told_otherwise():
    parents = roles(run(cells=1, models__heat_transfer="jensen", models__pressure_drop="akhavan_behabadi"))
    assert (parents["plain_heat_transfer"], parents["plain_pressure_drop"]) == ("chen", "friedel")
    told = run(cells=1, models__plain_heat_transfer="shah", **KANIZAWA)
    assert roles(told)["plain_heat_transfer"] == "shah"
    assert any("Kanizawa's boiling model was built on liu_winterton" in note for note in attribute(told, "notes"))


def test_without_a_tape_there_is_one_tube_with_the_plain_defaults():
    result = run(cells=4, tape=None)
    assert result["tube"].values.tolist() == ["plain"]
    assert "overall_pf1" not in result
    assert (roles(result)["plain_heat_transfer"], roles(result)["plain_pressure_drop"]) == (
        "wojtan_wetted",
        "muller_steinhagen_heck",
    )


def test_a_fallback_property_is_recorded_and_mentioned():
    result = as_shipped("jensen_r113")
    assert "thermo" in attribute(result, "property_sources")["liquid_viscosity"]
    assert any("thermo" in note for note in attribute(result, "notes"))


def test_an_override_reaches_the_models():
    """kanizawa is all but wholly convective, so h goes as kl^0.6 Prl^(1/3), or kl^0.267."""
    first, second = (
        run(cells=1, inlet__quality=0.7, tube__length=1, properties__liquid_conductivity=k, **KANIZAWA)
        for k in (0.08, 0.16)
    )
    assert second["htc"][0, 0] / first["htc"][0, 0] == pytest.approx(2 ** (0.6 - 1 / 3), rel=0.005)
    table = {"temperature": ["-20 degC", "40 degC"], "value": [0.08, 0.08]}
    tabulated = run(cells=1, inlet__quality=0.7, tube__length=1, properties__liquid_conductivity=table, **KANIZAWA)
    np.testing.assert_allclose(tabulated["htc"], first["htc"])


def test_silver_bell_ghaly_adds_its_resistance_and_can_be_turned_off():
    corrected, ideal = (
        run("r407c_glide", cells=1, tube__length=0.1, tape=None, inlet__quality=0.5, models__mixture_correction=flag)
        for flag in (True, False)
    )
    # By hand for R407C at 5.8 bar: cp 990, dT/dh 6.1/213000, and Dittus-Boelter for the vapour alone.
    resistance = 0.5 * 990 * (6.1 / 213e3) / (0.023 * (100 * 0.0127 / 11.6e-6) ** 0.8 * 0.93**0.4 * 0.0123 / 0.0127)
    assert 1 / corrected["htc"][0, 0] - 1 / ideal["htc"][0, 0] == pytest.approx(resistance, rel=0.15)
    assert "silver_bell_ghaly" in corrected.attrs["models"]
    assert "silver_bell_ghaly" not in ideal.attrs["models"]


def test_kedzierski_uses_its_own_factor_on_a_binary():
    blend = {"components": {"R32": 0.3, "R134a": 0.7}, "basis": "mass"}
    changes = {
        "fluid": blend,
        "models__heat_transfer": "kedzierski",
        "tube__inner_diameter": "9.64 mm",
        "tape__twist_ratio": 4.15,
    }
    corrected, ideal = (
        run(cells=4, tube__length=2.5, inlet__quality=0.2, models__mixture_correction=flag, **changes)
        for flag in (True, False)
    )
    factor = (corrected["htc"] / ideal["htc"])[0]
    assert ((factor > 0.7) & (factor < 1.5) & (factor != 1)).all()
    assert corrected["heat_transfer_coverage"][0] == 1


@pytest.mark.usefixtures("own_models")
def test_a_users_model_runs_and_has_its_range_checked():
    @evapsim.register("tape_friction", source="My rig", parent="friedel", fitted=evapsim.Fitted(mass_flux=(50, 100)))
    def doubled(flow):
        """2."""
        return 2.0

    result = run(cells=4, models__pressure_drop="doubled")
    np.testing.assert_allclose(result["pf2"], 2)
    assert attribute(result, "warnings")[0].startswith('The friction model "doubled" is out of range')


@pytest.mark.usefixtures("own_models")
def test_a_model_that_returns_nonsense_is_flagged():
    @evapsim.register("tape_heat_transfer", source="My rig", parent="chen")
    def broken(flow):
        return np.sqrt(0.5 - flow.quality) * 4000

    result = evapsim.simulate(case(models__heat_transfer="broken"))
    assert "not finite and positive" in result.attrs["verdict"]
    assert result["quality"][0].max() == pytest.approx(0.5, abs=0.04)


@pytest.mark.parametrize("mass_flux", [100, 115])
def test_a_design_near_the_plain_tubes_step_is_told_so(mass_flux):
    (warning,) = attribute(run(cells=2, tube__length=2, inlet__mass_flux=mass_flux, **KANIZAWA), "warnings")
    assert "below 111 kg/(m² s)" in warning
