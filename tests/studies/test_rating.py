"""Evaporators stated at their outlet, and the tape judged at equal suction pressure and at the compressor."""

import json

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from random_ratings import check_rating, from_its_inlet, random_rating
from shipped import KANIZAWA, as_shipped, case, run

import evapsim
from evapsim.solver.status import Status

NO_SUCTION = {"outlet__saturation_temperature": None}

STARVING = {"models__plain_heat_transfer": "wojtan"}


def warnings_of(result):
    return " ".join(json.loads(result.attrs["warnings"]))


def test_a_plain_r410a_tube_gives_the_capacity_and_flow_of_a_separate_calculation():
    plain = as_shipped("dx_chiller").sel(tube="plain")
    assert plain["duty"] == pytest.approx(2022, rel=4e-3)
    assert plain["mass_flow"] == pytest.approx(12.55e-3, rel=4e-3)


def test_both_tubes_end_at_the_stated_suction_with_their_own_flow_and_inlet_pressure():
    result = as_shipped("dx_chiller")
    np.testing.assert_allclose(result["outlet_pressure"], PropsSI("P", "T", 275.15, "Q", 1, "R410A.mix"), rtol=2e-4)
    np.testing.assert_allclose(result["outlet_temperature"], 280.15, atol=0.01)
    assert (np.diff(result["inlet_pressure"]) < 0).all()
    assert result["duty_gain_at_equal_outlet"] == result["duty_gain"]
    without_a_compressor = run("dx_chiller", 4, compressor=None).attrs["verdict"]
    assert (
        f"At equal suction the tape adds {100 * result['duty_gain'].item():.1f} % of capacity" in without_a_compressor
    )


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("dx_chiller", {"fluid": "R407C", "outlet__saturation_temperature": "5 degC"}),
        ("dx_chiller", {"outlet__duty": "1.8 kW", **NO_SUCTION}),
        ("dx_chiller", {"outlet__heating_temperature": "8 degC", **NO_SUCTION}),
        ("dx_chiller", {"inlet__mass_flow": 0.012, **NO_SUCTION}),
        ("dx_chiller", {"outlet__duty": "1.8 kW", "outlet__superheat": None}),
        ("dx_chiller", {"inlet__saturation_temperature": "3 degC", **NO_SUCTION}),
        ("dx_chiller", {"heating__wall_temperature": "8 degC"}),
        ("dx_chiller", {"heating__heat_flux": "12 kW/m^2"}),
        ("air_bank_suction", {}),
    ],
)
def test_a_rated_tube_marched_again_from_its_inlet_meets_its_conditions(name, changes):
    assert check_rating(case(name, tape=None, compressor=None, **changes).to_mapping()) == "ok"


@pytest.mark.parametrize("seed", [0, 1, 227, 460])
def test_random_ratings_converge_or_say_why_not(seed):
    assert check_rating(random_rating(seed)) in ("ok", "refused", "target_unreachable", "temperature_cross")


def test_a_circulation_ratio_is_one_over_the_outlet_quality():
    np.testing.assert_allclose(as_shipped("pump_fed_ammonia")["outlet_quality"], 1 / 3, rtol=1e-4)


def test_the_released_chiller_loses_twelve_per_cent_at_equal_outlet_pressure():
    result = run("water_chiller", **KANIZAWA)
    assert result["duty_gain"] == pytest.approx(0.0085, abs=5e-4)
    assert result["duty_gain_at_equal_outlet"] == pytest.approx(-0.120, abs=5e-4)
    assert "loses 12.0 % of capacity" in result.attrs["verdict"]

    stated = {"inlet__enthalpy": float(result["inlet_enthalpy"][0]), "inlet__saturation_temperature": None}
    rated = run("water_chiller", outlet__pressure=float(result["outlet_pressure"][1]), **stated, **KANIZAWA)
    assert rated["duty_gain"] == pytest.approx(float(result["duty_gain_at_equal_outlet"]), abs=1e-4)


def test_size_leads_with_the_length_at_equal_outlet_pressure():
    sized = evapsim.size(case("water_chiller", **KANIZAWA), outlet_quality=0.9)
    assert sized["length_saved_at_equal_outlet"] < 0 < sized["length_saved"]
    assert "At equal suction the tape adds" in sized.attrs["verdict"]


@pytest.mark.parametrize(("fluid", "name"), [("R410A", "R410A.mix"), ("R134a", "R134a"), ("R717", "Ammonia")])
def test_cop_agrees_with_coolprop(fluid, name):
    changes = {"inlet__liquid_temperature": "30 degC", "compressor__condensing_temperature": "35 degC"}
    tube = run("dx_chiller", fluid=fluid, tape=None, heating__heat_flux="8 kW/m^2", **changes).isel(tube=0)
    suction = "P", float(tube["outlet_pressure"]), "T", float(tube["outlet_temperature"]), name
    entropy, discharge = PropsSI("S", *suction), PropsSI("P", "T", 308.15, "Q", 1, name)
    # CoolProp finds no mixture from its pressure and entropy, so the isentrope's end is interpolated.
    temperatures = np.linspace(309, 400, 60)
    states = [[PropsSI(each, "P|gas", discharge, "T", hot, name) for hot in temperatures] for each in "SH"]
    work = (np.interp(entropy, *states) - PropsSI("H", *suction)) / 0.7
    effect = PropsSI("H", *suction) - PropsSI("H", "T", 303.15, "Q", 0, name)
    assert tube["cop"] == pytest.approx(effect / work, rel=1e-3)
    assert tube["compressor_power"] == pytest.approx(float(tube["mass_flow"]) * work, rel=1e-3)


def test_a_pump_fed_tube_has_the_cop_of_a_cycle_with_a_separator():
    vapour = "T", 261.15, "Q", 1, "Ammonia"
    discharge = PropsSI("P", "T", 308.15, "Q", 1, "Ammonia")
    work = (PropsSI("H", "P", discharge, "S", PropsSI("S", *vapour), "Ammonia") - PropsSI("H", *vapour)) / 0.75
    cop = (PropsSI("H", *vapour) - PropsSI("H", "T", 308.15, "Q", 0, "Ammonia")) / work
    np.testing.assert_allclose(as_shipped("pump_fed_ammonia")["cop"], cop, rtol=1e-3)
    assert run("pump_fed_ammonia", tape=None, inlet__quality=0.01)["cop"] == pytest.approx(cop, rel=1e-3)


def test_at_part_load_the_suction_is_warmer_and_a_sweep_point_equals_its_run():
    swept = evapsim.sweep(case("part_load"), {"outlet.duty": [1000, 2000]})
    assert (swept["cop"].diff("outlet_duty") < 0).all()
    assert "By COP the tape is ahead in 2" in swept.attrs["verdict"]
    single = as_shipped("part_load")
    assert single["cop_gain"] == pytest.approx(float(swept["cop_gain"][1]), rel=1e-6)
    assert single["cop_gain"] == pytest.approx(float(single["cop"][0] / single["cop"][1]) - 1)
    assert "At equal duty the tape adds" in single.attrs["verdict"]


def test_of_several_flows_the_largest_is_taken_and_the_others_are_named():
    design = case("water_chiller_suction", tape=None, outlet__saturation_temperature="3 degC", **STARVING)
    result = evapsim.simulate(design)
    flows = float(result["mass_flux"][0]) * np.geomspace(0.3, 2, 40)
    along = evapsim.sweep(
        evapsim.load_case(design, {"outlet.superheat": None, "inlet.mass_flux": 1}), {"inlet.mass_flux": flows}
    )
    enough = flows[along["outlet_superheat"].values.ravel() > 5]
    assert flows[0] < enough.min() < enough.max() <= result["mass_flux"][0] < 1.06 * enough.max()
    assert "also meets the outlet state at" in warnings_of(result)


def test_a_gain_that_comes_from_a_collapsed_plain_tube_is_not_credible():
    design = case("dx_chiller", heating__wall_temperature="8 degC", tube__length=2, **STARVING)
    result = evapsim.simulate(design)
    assert result.attrs["standing"] == "not credible"
    assert "smaller bore" in result.attrs["verdict"]
    swept = evapsim.sweep(design, {"tube.length": [2, 6]})
    assert swept["plain_tube_starved"].values.tolist() == [True, False]
    assert "In 1 of 2 designs: This is no fair test" in warnings_of(swept)


def test_a_cop_from_hardly_any_lift_is_a_warning():
    changes = {"tape": None, "heating__heat_flux": 8e3, "inlet__quality": 0.1}
    swept = evapsim.sweep(case("dx_chiller", **changes), {"compressor.condensing_temperature": ["4 degC", "40 degC"]})
    assert "lift of a few kelvin" in warnings_of(swept)


def test_size_takes_a_rated_case():
    design = case("dx_chiller", heating__wall_temperature="8 degC")
    sized = evapsim.size(design, duty="2 kW")
    np.testing.assert_allclose(sized["duty"], 2000, rtol=1e-4)
    again = evapsim.simulate(from_its_inlet(json.loads(sized.attrs["case"]), sized.sel(tube="tape")))
    assert again["outlet_superheat"][0] == pytest.approx(5, abs=0.01)
    with pytest.raises(evapsim.InputError, match="give a third"):
        evapsim.size(design, superheat=5)


def test_from_one_inlet_pressure_a_sweep_compares_at_equal_suction_and_a_search_for_duty_warns():
    design = case(cells=2, tube__length=1, heating__wall_temperature="14 degC")
    swept = evapsim.sweep(design, {"tape.twist_ratio": [3, 6]})
    assert swept.attrs["measure"] == "duty_gain_at_equal_outlet"
    assert (swept["duty_gain_at_equal_outlet"] < swept["duty_gain"]).all()
    assert "[outlet]" in warnings_of(evapsim.optimize(design, objective="duty"))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"outlet__superheat": None}, "gives only outlet.saturation_temperature. Add one, from: .*outlet.duty"),
        ({"inlet__mass_flux": 200}, "Keep two"),
        ({"inlet__pressure": "9 bar", "outlet__superheat": None}, "Keep two of different kinds"),
        ({"outlet__superheat": 12}, "superheat must be below 10 K"),
        ({"outlet__saturation_temperature": "14 degC"}, "not colder than heating.stream.inlet_temperature.*below 7 °C"),
        ({"outlet__saturation_temperature": 2}, '"2 degC"'),
        ({"inlet__liquid_temperature": "-5 degC"}, r"colder than the liquid at the suction.*at least 1\.\d+ °C"),
        ({"outlet__quality": 0.1}, "already meets this"),
        ({"outlet__heating_temperature": "13 degC", **NO_SUCTION}, "must leave below 12 °C"),
        ({"outlet__heating_temperature": "-2 degC", **NO_SUCTION}, "would freeze"),
        ({"heating__heat_flux": 1e4, "outlet__duty": 1e3, **NO_SUCTION}, "outlet.duty is set by the heating"),
        ({"heating__heat_flux": 1e4, "inlet__mass_flux": 200, **NO_SUCTION}, "nothing sets the pressure"),
        ({"compressor__condensing_temperature": "80 degC"}, "critical point"),
        ({"compressor__condensing_temperature": "0 degC", "inlet__quality": 0.2}, "nothing to compress"),
        ({"compressor__condensing_temperature": "30 degC"}, "no liquid leaves a condenser warmer"),
    ],
)
def test_conditions_that_cannot_be_met_are_refused_with_the_nearest_value(changes, words):
    with pytest.raises(evapsim.InputError, match=words):
        case("dx_chiller", **changes)


def test_a_duty_that_the_wall_cannot_give_is_no_answer_and_names_one_that_it_can():
    changes = {"tape": None, "heating__wall_temperature": "5 degC", "outlet__superheat": None}
    result = run("dx_chiller", outlet__duty="9 kW", **changes)
    assert result["status"] == Status.TARGET_UNREACHABLE
    assert result["duty"].isnull().all() and result["htc"].isnull().all()
    nearest = float(result.attrs["verdict"].split("The nearest is a duty of ")[1].split()[0])
    assert run("dx_chiller", outlet__duty=f"{0.98 * nearest} kW", **changes)["status"] == Status.OK
