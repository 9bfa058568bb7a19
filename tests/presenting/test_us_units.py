"""US units on the screen, in figures, reports and workbooks. Files stay SI."""

import json
import re
from pathlib import Path

import openpyxl
import pytest
from CoolProp.HumidAirProp import HAPropsSI
from matplotlib.text import Text
from scipy import constants
from shipped import CASES, ROOT, as_shipped, run

import evapsim
from evapsim.everyday_units import (
    ABSOLUTE_PRESSURE,
    GAS_PRESSURE_DROP,
    KELVIN_DIFFERENCE,
    in_degrees,
    in_words,
    using_units,
)

QUICK = ("--set", "solver.cells=4")
METRIC = r"°C|kPa|\bkW\b|g/s|kg/|W/\(|W/m|\bmm\b|\d m\b|\d K\b|m³"


@pytest.mark.parametrize(
    ("value", "unit", "words"),
    [
        (5, KELVIN_DIFFERENCE, "9 °F"),
        (101325, ABSOLUTE_PRESSURE, "14.7 psia"),
        (25e3, "Pa", "3.626 psi"),
        (50, GAS_PRESSURE_DROP, "0.2007 in H₂O"),
        (1000, "W", "3412 Btu/h"),
        (0.01, "kg/s", "79.37 lb/h"),
        (0.009525, "m", "0.375 in"),
        (6, "m", "19.69 ft"),
        (1, "m^3/s", "2119 cfm"),
        (2.54, "m/s", "500 ft/min"),
        (1000, "W/(m^2 K)", "176.1 Btu/(h ft² °F)"),
        (1000, "W/m^2", "317 Btu/(h ft²)"),
        (100, "kg/(m^2 s)", "73730 lb/(h ft²)"),
        (390, "W/(m K)", "225.3 Btu/(h ft °F)"),
        (1e5, "J/kg", "42.99 Btu/lb"),
        (0.01, "kg/kg", "70 gr/lb"),
        (1e-4, "m^2 K/W", "0.0005678 h ft² °F/Btu"),
        (1000, "Pa/m", "0.04421 psi/ft"),
    ],
)
def test_a_quantity_meets_its_hand_conversion(value, unit, words):
    with using_units("us"):
        assert in_words(value, unit) == words


def test_the_units_hold_only_inside():
    with using_units("US"):
        assert [in_degrees(233.15), in_degrees(283.15)] == ["-40 °F", "50 °F"]
    assert in_degrees(283.15) == "10 °C"
    with pytest.raises(evapsim.InputError, match=r'units: .*"si" or "us"'):
        evapsim.plot(as_shipped("r134a_tape"), units="imperial")


def test_a_coils_screen_is_in_us_units_and_gives_its_air(command):
    ran = command("run", CASES / "cold_store_coil.toml", *QUICK, "--set", "tape=", "--units", "us", "-o", "coil.h5")
    result = evapsim.load_result("coil.h5").sel(tube="plain")
    assert not re.search(METRIC, ran.out + ran.err)
    assert re.search(r"Air enters at -?[\d.]+ °F, wet bulb -?[\d.]+ °F", ran.out) and "lb/h of water" in ran.err
    numbers = [float(cell) for cell in re.search(r"(?m)^plain (.*)", ran.out)[1].split() if "–" not in cell]
    btu_per_hour = result["duty"].item() * 3600 / constants.Btu_IT
    assert numbers[:3] == pytest.approx(
        [btu_per_hour, btu_per_hour / 12000, result["mass_flow"].item() * 3600 / constants.pound], rel=4e-3
    )
    wet_bulb = constants.convert_temperature(result["gas_outlet_wet_bulb"].item(), "K", "F")
    assert numbers[-2:] == pytest.approx([wet_bulb, (result["sensible_duty"] / result["duty"]).item()], abs=0.051)


def test_the_leaving_wet_bulb_is_coolprops():
    coil = run("residential_coil", 4, tape=None, microfin=None, compressor=None).sel(tube="plain")
    leaving = "T", coil["heating_outlet_temperature"].item(), "W", coil["gas_outlet_humidity"].item(), "P", 101325
    assert coil["gas_outlet_wet_bulb"].item() == pytest.approx(HAPropsSI("B", *leaving), abs=0.03)


@pytest.mark.parametrize(
    "arguments",
    [
        ("run", CASES / "water_chiller.toml", *QUICK, "--set", "inlet.saturation_temperature=-8 degC"),
        ("size", CASES / "r134a_tape.toml", *QUICK, "--outlet-quality", "0.5"),
        ("sweep", CASES / "water_chiller.toml", "--vary", "heating.stream.inlet_temperature=-5,12 degC"),
        ("point", CASES / "ammonia.toml"),
        ("bank", CASES / "waste_heat_bank.toml"),
    ],
    ids=lambda arguments: arguments[0],
)
def test_files_and_json_stay_si(command, arguments):
    printed = {}
    for units in ("si", "us"):
        ran = command(*arguments, "--units", units, "--json", "-o", "result.h5", "--csv", f"{units}.csv")
        printed[units] = json.loads(ran.out) | {"files": None}, evapsim.load_result("result.h5").load()
    assert printed["si"][0] == printed["us"][0] and "°F" not in str(printed["us"][0])
    assert printed["si"][1].identical(printed["us"][1])
    assert Path("si.csv").read_bytes() == Path("us.csv").read_bytes()


def test_a_refusal_is_in_us_units(command):
    ran = command(
        "run", CASES / "dx_chiller.toml", "--set", "heating.stream.inlet_temperature=34 degF", "--units", "us"
    )
    assert ran.code == 2 and "35.6 °F" in ran.err


def test_a_stored_result_is_drawn_reported_and_worded_in_us_units(command):
    evapsim.save_result(as_shipped("dx_chiller"), "chiller.h5")
    result = evapsim.load_result("chiller.h5")
    figure = evapsim.plot(result, units="us")
    assert not re.search(METRIC, " ".join(text.get_text() for text in figure.findobj(Text)))
    (point,) = figure.findobj(lambda artist: artist.get_gid() == "balance-plain")
    assert point.get_xydata().ravel() == pytest.approx([35.6, 2023.3 * 3600 / constants.Btu_IT], rel=1e-3)

    assert command("report", "chiller.h5", "--units", "us").code == 0
    page = re.sub(r"data:image[^\"]*", "", Path("chiller.html").read_text(encoding="utf-8"))
    assert all(words in page for words in ("psia", "19.69 ft", "0.375", "Btu/h", "tons"))
    assert re.search(r"(?s)compressor power.{0,200}>W<", page)


def test_a_workbook_is_in_us_units(command):
    command("run", CASES / "r134a_tape.toml", *QUICK, "--units", "us", "--xlsx", "demo.xlsx", "-o", "demo.h5")
    rows = {row[0]: row[1] for row in openpyxl.load_workbook("demo.xlsx")["Summary"].iter_rows(values_only=True)}
    duty = evapsim.load_result("demo.h5")["duty"][0].item()
    assert rows["duty, Btu/h"] == pytest.approx(duty * 3600 / constants.Btu_IT)


def test_an_older_files_sentences_are_said_to_be_si(tmp_path):
    evapsim.report(evapsim.load_result(ROOT / "tests/data/format_1/run.h5"), tmp_path / "old.html", units="us")
    page = (tmp_path / "old.html").read_text(encoding="utf-8")
    assert "stored in SI only" in page and "Btu/h" in page


def test_the_balance_is_drawn_for_a_paper():
    figure = evapsim.plot(as_shipped("dx_chiller"), view="balance", style="paper")
    assert figure.get_figwidth() == pytest.approx(90 / 25.4)
    assert len({line.get_linestyle() for line in figure.axes[0].lines if len(line.get_xdata()) > 1}) == 3
