"""Inputs that were once misread, refused or met with a misleading hint. Expected values are CoolProp's, or by hand."""

import json

import pytest
from CoolProp.CoolProp import HAPropsSI, PropsSI

import evapsim
from evapsim.case.axes import read_axes
from evapsim.case.reading import read_case
from evapsim.studies.common.batch import DesignBatch

CYCLE = {
    "fluid": "R410A",
    "tube": {"inner_diameter": "9 mm", "length": "6 m"},
    "inlet": {"liquid_temperature": "30 degC"},
    "outlet": {"saturation_temperature": "2 degC", "superheat": "5 K"},
    "heating": {"duty": "2 kW"},
    "compressor": {"condensing_temperature": "45 degC"},
    "solver": {"cells": 10},
}
PUMPED = {
    "fluid": "R717",
    "tube.inner_diameter": "14 mm",
    "tube.length": "8 m",
    "outlet.saturation_temperature": "-12 degC",
    "outlet.circulation_ratio": "3:1",
    "heating.duty": "3 kW",
    "compressor.condensing_temperature": "35 degC",
}
COIL = {
    "fluid": "R32",
    "tube": {"outer_diameter": "7 mm", "wall_thickness": "0.25 mm", "wall_conductivity": 390, "length": "0.6 m"},
    "inlet": {"liquid_temperature": "38 degC"},
    "outlet": {"saturation_temperature": "9 degC", "superheat": "5 K"},
    "heating": {
        "coil": {
            **{"rows": 3, "tubes_per_row": 24, "circuits": 6, "transverse_pitch": "21 mm"},
            **{"longitudinal_pitch": "18.2 mm", "fin_type": "plain", "fin_pitch": "14 fpi"},
            **{"fin_thickness": "0.11 mm", "fin_conductivity": 205, "air_temperature": "26.7 degC"},
            **{"air_relative_humidity": "50 %", "air_volume_flow": "1000 cfm"},
        }
    },
    "solver": {"cells": 10},
}
QUICK = {"outlet": None, "inlet.saturation_temperature": "9 degC", "inlet.mass_flow": 0.05, "heating.coil.rows": 1}
AIR = "heating.coil."


def run(source, changes=None):
    return evapsim.simulate(evapsim.load_case(source, changes))


def said(result, kind="warnings"):
    return " ".join(json.loads(result.attrs[kind]))


def ammonia(celsius, quality):
    return PropsSI("H", "T", celsius + 273.15, "Q", quality, "R717")


def test_a_pump_fed_tube_gets_the_separators_liquid():
    warm, cold = run(CYCLE, PUMPED), run(CYCLE, PUMPED | {"compressor.subcooling": "10 K"})
    assert warm["mass_flow"].item() == cold["mass_flow"].item() == pytest.approx(6.91e-3, rel=2e-3)
    effects = [ammonia(-12, 1) - ammonia(liquid, 0) for liquid in (25, 30)]
    assert (cold["cop"] / warm["cop"]).item() == pytest.approx(effects[0] / effects[1], rel=1e-4)


@pytest.mark.parametrize("table", ["inlet", "outlet"])
def test_the_saturation_reference_applies_at_the_outlet(table):
    result = run(
        CYCLE, {"fluid": "R455A", f"{table}.saturation_reference": "Mean", "models.plain_heat_transfer": "wojtan"}
    )
    assert result["outlet_pressure"].item() == pytest.approx(620e3, rel=2e-3)
    assert result["cop"].item() == pytest.approx(4.49, abs=0.01)
    assert "outlet.saturation_temperature is the blend's mean temperature" in said(result, "notes")


def test_a_local_state_is_read_as_the_run_reads_it():
    local = {"outlet.superheat": None, "inlet.mass_flux": 200, "heating.heat_flux": 1e4}
    blend = read_case(CYCLE, local | {"fluid": "R455A", "outlet.saturation_reference": "mean"})
    assert "R455A at 620" in evapsim.point(blend).attrs["inlet_state"]
    subcooled, liquid = ({"compressor.subcooling": 5}, {"inlet.liquid_temperature": "40 degC"})
    qualities = [
        evapsim.point(read_case(CYCLE, local | {"fluid": "R134a"} | each))["quality"] for each in (subcooled, liquid)
    ]
    assert qualities[0].item() == pytest.approx(qualities[1].item(), abs=1e-5)


def test_the_condensers_subcooling_counts_from_its_bubble_point():
    result = run(
        {key: table for key, table in CYCLE.items() if key != "inlet"}
        | {"compressor": CYCLE["compressor"] | {"subcooling": "5 K"}}
    )
    assert result["mass_flow"].item() == pytest.approx(12.41e-3, rel=5e-3)
    assert "subcool" not in said(result)
    swept = evapsim.sweep(CYCLE, {"compressor.subcooling": "5,20 K"})
    assert swept["mass_flow"].values[0, 0] == pytest.approx(result["mass_flow"].item(), rel=1e-4)
    assert "In 1 of 2 designs" in said(swept) and "subcooled by 20 K" in said(swept)
    assert "give compressor.subcooling" in said(run(CYCLE, {"inlet.subcooling": "5 K"}))


def test_liquid_above_the_bubble_point_is_not_credible():
    result = run(CYCLE, {"fluid": "R455A", "inlet.liquid_temperature": "42 degC"})
    assert result.attrs["standing"] == "not credible"
    assert "7.81 K above the condenser's bubble point, 34.2 °C" in result.attrs["verdict"]
    swept = evapsim.sweep(read_case(CYCLE, {"fluid": "R455A"}), {"inlet.liquid_temperature": "30,36,42,50 degC"})
    assert "In 2 of 4 designs, at worst: inlet.liquid_temperature is 7.81 K above" in said(swept)


@pytest.mark.parametrize(("condensing", "is_doubted"), [("25 degC", True), ("17 degC", False)])
def test_deep_subcooling_is_not_free(condensing, is_doubted):
    cabinet = {"fluid": "R744", "inlet.liquid_temperature": "3 degC", "outlet.pressure": "27 barg"}
    result = run(CYCLE, cabinet | {"compressor.condensing_temperature": condensing})
    assert ("subcooled by 22 K at no cost" in said(result)) == is_doubted


def test_a_humidity_ratio_is_read_and_the_air_is_shown():
    result = run(COIL, {AIR + "air_humidity_ratio": "11 g/kg", "models.plain_heat_transfer": "wojtan"})
    assert result["duty"].item() == pytest.approx(8588, rel=2e-3)
    wet_bulb = HAPropsSI("B", "T", 299.85, "W", 0.011, "P", 101325) - 273.15
    air = f"Air enters at 26.7 °C, wet bulb {wet_bulb:.1f} °C (50 % RH, 11 g/kg), 1699 m³/h at 1.56 m/s."
    assert air == result.attrs["heating_state"]


def test_a_gauge_pressure_at_altitude_keeps_its_number_and_warns():
    high = QUICK | {AIR + "air_pressure": "82.4 kPa", "inlet.saturation_temperature": None}
    result = run(COIL, high | {"inlet.pressure": "130 psig"})
    assert result["inlet_pressure"].item() == pytest.approx(997.6e3, abs=100)
    assert "it would be 978.7 kPa" in said(result)
    assert "gauge" not in said(run(COIL, QUICK | {"inlet.saturation_temperature": None, "inlet.pressure": "130 psig"}))
    swept = evapsim.sweep(read_case(COIL, high | {"inlet.pressure": 1e6}), {"inlet.pressure": "130,135 psig"})
    assert "In 2 of 2 designs" in said(swept) and "978.7 kPa" in said(swept)


@pytest.mark.parametrize("key", ["air_volume_flow", "air_mass_flow", "dry_air_flow"])
def test_a_standard_volume_is_a_flow_of_dry_air(key):
    result = run(COIL, QUICK | {AIR + key: "1000 scfm"})
    assert result["gas_mass_flow"].item() == pytest.approx(75 * 0.45359237 / 60)
    assert "1000 scfm is read as dry air" in said(result, "notes")
    axes = read_axes({AIR + key: {"start": "1800 Nm3/h", "stop": "3600 Nm³/h", "step": "30 Nm3/min"}})
    density = PropsSI("D", "T", 273.15, "P", 101325, "Air")
    assert axes[AIR + "dry_air_flow"] == pytest.approx([density / 2, density], rel=2e-4)


def test_a_standard_volume_is_only_for_air():
    water = evapsim.example("water_chiller")
    air = read_case(water, {"heating.stream.fluid": "Air", "heating.stream.volume_flow": "100 scfm"})
    assert air.heating.stream.mass_flow == pytest.approx(0.0567, abs=1e-4)
    for refused in (
        lambda: read_case(water, {"heating.stream.volume_flow": "100 scfm"}),
        lambda: evapsim.sweep(water, {"heating.stream.volume_flow": "50,100 scfm"}),
        lambda: read_case(evapsim.example("waste_heat_bank"), {"heating.finned_bank.gas_mass_flow": "900 Nm3/h"}),
    ):
        with pytest.raises(evapsim.InputError, match="read only for air"):
            refused()


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        (AIR + "air_volume_flow", "1000 acfm", 0.47195),
        (AIR + "air_relative_humidity", "50 %RH", 0.5),
        (AIR + "air_relative_humidity", "50% r.h.", 0.5),
        (AIR + "air_humidity_ratio", "77 gr/lb", 0.011),
        (AIR + "air_humidity_ratio", "11 g/kg dry air", 0.011),
        (AIR + "air_humidity_ratio", "0.011 lb/lb", 0.011),
        (AIR + "air_pressure", "29.92 in Hg", 101321),
        (AIR + "air_pressure", "760 mm Hg abs", 101325),
        (AIR + "fin_conductivity", "aluminum", 205),
        ("tube.wall_conductivity", "Stainless Steel", 15),
        ("outlet.circulation_ratio", "3:1", 3),
    ],
)
def test_the_trades_spellings_in_a_case_and_on_an_axis(key, typed, value):
    table = read_case(COIL, {key: typed}).to_mapping()
    for name in key.split("."):
        table = table[name]
    assert table == read_axes({key: typed})[key].item() == pytest.approx(value, rel=1e-4)


def test_ratios_on_an_axis_are_no_range():
    key = "outlet.circulation_ratio"
    assert read_axes({key: "2:1,3:1,4:1"})[key].tolist() == read_axes({key: "2:4:3"})[key].tolist() == [2, 3, 4]


def test_choices_in_any_letter_case_are_stored_by_their_own_names():
    def case(fins, arrangement, model):
        changes = {AIR + "fin_type": fins, AIR + "louver_height": 1e-3, AIR + "louver_pitch": 2e-3}
        changes |= {AIR + "arrangement": arrangement, "models.plain_heat_transfer": model}
        return evapsim.load_case(COIL, changes | {f"models.calibration.heat_transfer.{model}": 1.1}).to_mapping()

    assert case("LOUVERED", "With air", "Wojtan") == case("louvred", "with-air", "WOJTAN")
    assert case("LOUVERED", "With air", "Wojtan") == case("louvered", "with_air", "wojtan")
    bank = {"heating.finned_bank.gas": "Air", "heating.finned_bank.model": "ESCOA"}
    stored = evapsim.load_case(evapsim.example("air_bank"), bank).heating.finned_bank
    assert (stored.gas, stored.model) == ("air", "escoa")
    stream = read_case(evapsim.example("water_chiller"), {"heating.stream.arrangement": "Counterflow"}).heating.stream
    assert stream.arrangement == "counterflow"


@pytest.mark.usefixtures("own_models")
@pytest.mark.parametrize("typed", ["MyRig", "myrig"])
def test_a_users_model_keeps_its_capitals(typed):
    @evapsim.register("plain_heat_transfer", source="a test")
    def MyRig(flow):
        return 3000 + 0 * flow.quality

    case = evapsim.load_case(CYCLE, {"models.plain_heat_transfer": typed})
    assert case.models.plain_heat_transfer == DesignBatch.of(case).physics.plain.heat_transfer.name == "MyRig"


@pytest.mark.parametrize(
    ("source", "changes", "message"),
    [
        (COIL, {AIR + "air_relative_humidity": "11 g/kg"}, "Give it as air_humidity_ratio"),
        (COIL, {AIR + "air_humidity_ratio": "50 %"}, "Give it as air_relative_humidity"),
        (COIL, {AIR + "air_humidity_ratio": 11}, '"11 g/kg"'),
        (COIL, {AIR + "air_humidity_ratio": "30 g/kg"}, r"saturated air \(22.3\d g/kg"),
        (COIL, {AIR + "air_volume_flow": 1000}, "air_volume_flow: .*face velocity of 3310 m/s, outside 0.01 to 30"),
        (COIL, {AIR + "air_mass_flow": 1000}, "air_mass_flow: .*face velocity"),
        (COIL, {AIR + "air_volume_flow": "1000 Sm3/h"}, "ambiguous"),
        (COIL, QUICK | {"inlet.mass_flow": 150}, "inlet.mass_flow: .*mass flux"),
        (COIL, QUICK | {"inlet.mass_flow": "10 scfm"}, "inlet.mass_flow: .*dry air"),
        (CYCLE, {"heating.duty": "500 MW"}, "heating.duty: .*heat flux"),
        ("air_bank", {"heating.finned_bank.gas_mass_flow": 5000}, "gas_mass_flow: .*face velocity"),
        ("water_chiller", {"heating.stream.volume_flow": 40}, "volume_flow: .*mass flow"),
        (COIL, {AIR + "fin_pitch": 14}, 'did you mean "14 fpi"'),
        (COIL, {AIR + "fin_conductivity": "wood"}, r"W/\(m K\), or one of copper"),
        (COIL, {AIR + "air_pressure": "high"}, "a unit like Pa"),
        (COIL, {AIR + "air_dry_bulb": 300}, r"Did you mean 'heating.coil.air_temperature'\?"),
        (COIL, {"heating.ambient_temperature": 300}, "Did you mean 'heating.coil.air_temperature'"),
        (COIL, {"tube.count": 30}, "Did you mean 'heating.coil.tubes_per_row'"),
        (COIL, {"tube.thickness": 1e-3}, r"Did you mean 'tube.wall_thickness'\?"),
        (COIL, {"tube.height": 1}, "Choose from: inner_diameter"),
        (COIL, {"tube.lenght": 1, "inlet.qualty": 1}, "'tube.length'.*\ninlet.qualty.*'inlet.quality'"),
        (COIL | {"flud": 1, "inlet": {"qualty": 1, "superheat": 5}}, {}, "'quality'.*\n.*'outlet.superheat'.*\nflud"),
        (CYCLE, {"inlet.liquid_temperature": None}, "^inlet: give exactly one of .*compressor.subcooling"),
        (CYCLE, {"compressor.subcooling": 60}, "compressor.subcooling: liquid at .* is colder"),
        (CYCLE | {"compressor": {"condensing_temperature": 318, "subcooling": 5}}, {}, "the same liquid"),
    ],
)
def test_a_slip_gets_the_hint_that_mends_it(source, changes, message):
    with pytest.raises(evapsim.InputError, match=message):
        evapsim.load_case(evapsim.example(source) if isinstance(source, str) else source, changes)


def test_the_flags_read_as_a_case_does(command):
    command("example", "residential_coil")
    swept = ("sweep", "residential_coil.toml", "--vary")
    assert "Give it as air_humidity_ratio" in command(*swept, AIR + "air_relative_humidity=9,11 g/kg").err
    assert "face velocity" in command(*swept, AIR + "air_volume_flow=800,1000").err
    assert command(*swept, "tube.count=1,2", "--vary", "tube.od=1,2").err.count("unknown key") == 2
    state = ("--fluid=R134a", "--diameter=0.01", "--quality=0.5", "--mass-flux=200", "--heat-flux=1e4")
    local = command("point", *state, "--pressure=29.92 in Hg", "--set=models.plain_heat_transfer=Shah")
    assert local.code == 0 and "R134a at 101.3 kPa" in local.out


def test_a_stream_that_would_freeze_is_the_cause_and_is_named_once():
    water = {"fluid": "water", "inlet_temperature": "12 degC", "mass_flow": 0.003, "outer_htc": 6000}
    water["arrangement"] = "parallel"
    tube = {"outer_diameter": "5/8 in", "wall_thickness": "0.028 in", "wall_conductivity": 390, "length": 1.5}
    changes = {"fluid": "R134a", "tape.twist_ratio": 4, "tape.thickness": 5e-4, "outlet.saturation_temperature": 263}
    result = run(CYCLE | {"tube": tube, "heating": {"stream": water}}, changes)
    assert result["status"].all()
    assert result.attrs["verdict"].startswith("Infeasible.") and result.attrs["verdict"].count("freez") == 1
    assert "evaporate warmer" in result.attrs["verdict"] and "freez" not in said(result)
