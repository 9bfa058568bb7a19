"""A compressor of fixed size, and the balance point that each tube finds with it."""

import json
from functools import cache

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from shipped import ACHP_MAP, as_shipped, case, found, run

import evapsim
from evapsim.correlations.compressor_map import polynomial
from evapsim.output.csv_export import write_csv

ANY_SUCTION = {"outlet__saturation_temperature": None}
# What the plain tube of dx_chiller needs.
SIZED = ANY_SUCTION | {"compressor__displacement": "1.4361 m3/h", "compressor__volumetric_efficiency": 1}
# A tube that takes the flow of the 3-ton map.
LARGER = {"tube__length": 12, "tube__outer_diameter": "5/8 in", "tape": None}
LARGER |= {"heating__stream__mass_flow": 0.6, "heating__stream__annulus_diameter": 0.025}


@cache
def balanced():
    return run("dx_chiller", 6, **SIZED)


def on_the_map(conditions=ANY_SUCTION, **changes):
    return case("dx_chiller", 4, **LARGER, **conditions, compressor__map=ACHP_MAP | changes)


def assert_balance(result, suctions, duties, cops):
    assert result["outlet_saturation_temperature"].values - 273.15 == pytest.approx(suctions, abs=0.03)
    assert result["duty"].values == pytest.approx(duties, rel=3e-3)
    assert result["cop"].values == pytest.approx(cops, rel=3e-3)


# The balance points come from interpolating sweeps of release 0.2.0 over the suction temperature. It took
# the liquid as saturated, which is worth 0.02 K and 0.3 %.
def test_each_tube_finds_its_balance_with_a_displacement():
    assert_balance(balanced(), [2.447, 2.0], [2053.7, 2023.1], [3.473, 3.424])
    assert balanced()["duty_gain_at_equal_compressor"] == balanced()["duty_gain"]
    assert "duty_gain_at_equal_outlet" not in balanced()


def test_each_tube_finds_its_balance_with_a_map():
    changes = {"fluid": "R410A", "compressor__map": ACHP_MAP, "models__plain_heat_transfer": "wojtan"}
    swept = evapsim.sweep(case("residential_coil", 4, **ANY_SUCTION, **changes), {"tube.roughness": [0]})
    assert_balance(swept.squeeze(), [8.091, 8.367, 8.820], [10545, 10648, 10817], [4.418, 4.463, 4.539])


def test_the_flow_is_what_the_displacement_sweeps():
    tube = run("dx_chiller", 4, **ANY_SUCTION, tape=None, fluid="R134a", compressor__displacement="2 m3/h")
    density = PropsSI("D", "P", tube["outlet_pressure"].item(), "T", tube["outlet_temperature"].item(), "R134a")
    assert tube["mass_flow"].item() == pytest.approx(0.85 * 2 / 3600 * density, rel=1e-3)


def test_a_pump_fed_tubes_compressor_draws_the_vapour_of_its_separator():
    changes = {"compressor": {"condensing_temperature": 308, "displacement": "3 m3/h"}, "tape": None}
    tube = run("pump_fed_ammonia", 4, **ANY_SUCTION, **changes)
    suction = ("P", tube["outlet_pressure"].item(), "Q", 1, "Ammonia")
    effect = PropsSI("H", *suction) - PropsSI("H", "T", 308, "Q", 0, "Ammonia")
    assert tube["duty"].item() == pytest.approx(0.85 * 3 / 3600 * PropsSI("D", *suction) * effect, rel=1e-3)


def test_the_map_and_its_correction_for_superheat_meet_a_hand_calculation():
    assert polynomial(ACHP_MAP["mass_flow"], 41.0, 113.0) * 0.45359237 / 3.6 == pytest.approx(55.203, rel=1e-4)
    assert polynomial(ACHP_MAP["power"], 41.0, 113.0) == pytest.approx(2435.6, rel=1e-4)
    # Water at 10 °C behind so long a tube leaves 5 K of superheat at a suction of 5 °C.
    wall = {"heating": {"wall_temperature": "10 degC"}, "outlet__superheat": None, "tube__inner_diameter": 0.04}
    design = case("dx_chiller", 4, **wall, tube__length=120, tape=None, compressor__map=ACHP_MAP)
    tube = evapsim.simulate(evapsim.load_case(design, {"outlet.saturation_temperature": "5 degC"}))
    assert tube["outlet_superheat"].item() == pytest.approx(5, abs=0.05)
    assert tube["mass_flow"].item() == pytest.approx(0.056909, rel=3e-3)
    assert tube["compressor_power"].item() == pytest.approx(2405.2, rel=3e-3)


def test_a_run_without_a_size_takes_the_compressor_that_its_plain_tube_needs():
    result = as_shipped("dx_chiller")
    assert result["duty_gain"] == result["duty_gain_at_equal_outlet"] == pytest.approx(0.072, abs=1e-3)
    assert result["duty_gain_at_equal_compressor"] == pytest.approx(2053.7 / 2023.1 - 1, abs=2e-4)
    assert result["cop_gain_at_equal_compressor"] == pytest.approx(3.473 / 3.424 - 1, abs=4e-4)
    assert result["duty_gain_at_equal_compressor_band"].values == pytest.approx(
        balanced()["duty_gain_band"].values, abs=1e-4
    )
    assert 3600 * result["suction_volume_flow"].sel(tube="plain") == pytest.approx(1.4361, rel=4e-3)
    assert "With the same compressor (1.68 m³/h) the tape adds 1.5 % of capacity" in result.attrs["verdict"]


def test_the_curves_cross_at_the_balance_points():
    for result in (as_shipped("dx_chiller"), balanced()):
        curves = json.loads(result.attrs["balance_curves"])
        assert curves["balance_points"]["tape"] == pytest.approx([275.597, 2053.7], rel=3e-3)
        for tube, (suction, duty) in curves["balance_points"].items():
            for curve in (curves["compressor"], curves["tubes"][tube]):
                assert np.interp(suction, curves["suction_temperature"], curve) == pytest.approx(duty, rel=5e-3)


def test_a_heat_pump_is_judged_by_the_heat_that_it_delivers():
    result = run("dx_chiller", 4, **SIZED, compressor__service="Heating")
    heat = result["duty"] + result["compressor_power"]
    assert result["condenser_duty"].values == pytest.approx(heat.values)
    assert result["heating_cop"].values == pytest.approx((heat / result["compressor_power"]).values)
    gain = result["condenser_duty_gain_at_equal_compressor"].item()
    assert gain == pytest.approx((heat[0] / heat[1]).item() - 1)
    assert f"adds {100 * gain:.1f} % of heat delivered" in result.attrs["verdict"]
    assert "heating COP" in result.attrs["verdict"]


@pytest.mark.parametrize(
    ("other", "leaves_no_gain"),
    [({"inlet__mass_flux": 205.2}, False), ({"outlet__duty": 2023.1}, True), ({"outlet__pressure": 850.4e3}, True)],
)
def test_any_other_condition_goes_with_a_size(other, leaves_no_gain):
    result = run("dx_chiller", 4, **SIZED, outlet__superheat=None, **other)
    assert result["duty"].sel(tube="plain") == pytest.approx(2023.1, rel=4e-3)
    assert ("nothing_to_gain" in found(result)) == leaves_no_gain


def test_every_study_takes_a_size():
    design, plain_duty = case("dx_chiller", 4, **SIZED), balanced()["duty"].sel(tube="plain").item()
    swept = evapsim.sweep(design, {"compressor.displacement": "1.4361,2 m3/h"})
    assert swept["duty"][0].values == pytest.approx(balanced()["duty"].values, rel=1e-4)
    assert evapsim.size(design, duty=plain_duty)["length"].sel(tube="plain") == pytest.approx(6, rel=3e-3)
    assert "capacity changes by" in evapsim.compare(design, workers=1).attrs["verdict"]
    best = evapsim.optimize(design, {"tape.twist_ratio": (4, 8)}, objective="cop")
    assert best["objective"] > balanced()["cop"].sel(tube="tape")
    with pytest.raises(evapsim.InfeasibleError, match="this compressor takes away only"):
        evapsim.size(design, duty="3 kW")


def test_new_columns_come_after_the_released_ones(tmp_path):
    write_csv(evapsim.sweep(case("dx_chiller"), {"tube.length": [6]}), tmp_path / "sweep.csv")
    header = [name.split()[0] for name in (tmp_path / "sweep.csv").read_text().splitlines()[0].split(",")]
    assert header.index("condenser_duty_tape") > header.index("duty_gain_at_equal_outlet") > header.index("cop_tape")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"power": [1, 2, 3]}, r"compressor\.map\.power: give a list of ten numbers.* this has 3"),
        ({"mass_flow": [*range(9), "many"]}, r"compressor\.map\.mass_flow: cannot read 'many'"),
        (
            {"power_unit": None, "temperature_unit": None},
            r"compressor\.map: .*no default.*temperature_unit.*power_unit",
        ),
        ({"power_unit": "lb"}, r"compressor\.map\.power_unit: 'lb' is no such unit"),
        ({"power_unit": "kW"}, r"compressor\.map: .*isentropic efficiency of 0\.000"),
        ({"mass_flow_unit": "kg/h"}, r"compressor\.map: .*isentropic efficiency of 1\.5"),
        ({"temperature_unit": "degC"}, r"compressor\.map: .*Check its units"),
        ({"suction_range": [-10, 15]}, r'compressor\.map\.suction_range: .*"-10 degC"'),
        ({"discharge_range": ["60 degC", "20 degC"]}, r"compressor\.map\.discharge_range: give the lowest"),
    ],
)
def test_a_bad_map_gets_one_message(changes, words):
    with pytest.raises(evapsim.InputError, match=words) as refusal:
        on_the_map(**changes)
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"compressor__displacement": "2 m3/h"}, "outlet.superheat and compressor.displacement. Keep two"),
        (ANY_SUCTION | {"compressor__displacement": 38}, 'did you mean "38 m3/h"'),
        (SIZED | {"heating": {"heat_flux": 1e4}}, "compressor.displacement sets the duty"),
    ],
)
def test_a_size_that_cannot_be_meant_is_refused(changes, words):
    with pytest.raises(evapsim.InputError, match=words):
        case("dx_chiller", **changes)


def test_a_compressor_without_a_balance_point_is_named_once():
    result = run("dx_chiller", 4, **ANY_SUCTION, tape=None, compressor__displacement="5000 m3/h")
    assert result.attrs["verdict"].startswith("Infeasible. compressor.displacement: this compressor has no balance")
    assert "too large" in result.attrs["verdict"] and "balance" not in result.attrs["warnings"]


def test_a_balance_outside_the_envelope_and_an_assumed_superheat_are_warned_of():
    inside = evapsim.simulate(on_the_map(suction_range=["-20 degC", "15 degC"], superheat=None))
    outside = evapsim.simulate(on_the_map(suction_range=["10 degC", "15 degC"]))
    assert ["outside_the_envelope" in found(each) for each in (inside, outside)] == [False, True]
    assert inside["duty"].item() == pytest.approx(outside["duty"].item())
    assert ["11.1 K of superheat" in each.attrs["warnings"] for each in (inside, outside)] == [True, False]


def test_a_result_with_a_map_runs_again_and_is_reported(tmp_path):
    result = evapsim.simulate(on_the_map(suction_range=["-20 degC", "15 degC"]))
    evapsim.save_result(result, tmp_path / "map.h5")
    assert evapsim.simulate(tmp_path / "map.h5")["duty"] == result["duty"]
    evapsim.report(result, tmp_path / "map.html")
    assert "Dabiri" in (tmp_path / "map.html").read_text(encoding="utf-8")
