"""Case files as people write and save them, and as they get them wrong."""

import codecs
import copy
import math
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shipped import CASES, NAMES

import evapsim
from evapsim.case.axes import read_axes
from evapsim.case.reading import MAX_CASE_BYTES, read_case
from evapsim.case.schema import Case
from evapsim.case.units import EVERYDAY_CONVERSIONS, conversion

PATH = CASES / "r134a_tape.toml"
TEXT = PATH.read_text(encoding="utf-8").replace("10 degC", "10 °C").replace("kW/m^2", "kW/m²")


def load_bytes(folder, content):
    (folder / "case.toml").write_bytes(content)
    return evapsim.load_case(folder / "case.toml")


def test_units_become_si():
    case = evapsim.load_case(PATH, {"tube.inclination": "30 deg", "inlet.subcooling": "5 degC", "tape.start": "1 ft"})
    assert case.tube.inner_diameter == pytest.approx(0.0159)
    assert case.tube.inclination == pytest.approx(math.pi / 6)
    assert (case.inlet.saturation_temperature, case.inlet.subcooling, case.inlet.quality) == (283.15, 5, None)
    assert case.tape.start == pytest.approx(0.3048)


@pytest.mark.parametrize("units", EVERYDAY_CONVERSIONS)
def test_the_everyday_conversions_are_pints(units):
    assert EVERYDAY_CONVERSIONS[units] == pytest.approx(conversion(*units), rel=1e-14)


@pytest.mark.parametrize("name", NAMES)
def test_a_case_survives_being_stored(name):
    case = read_case(CASES / f"{name}.toml")
    assert read_case(case.to_mapping()) == case


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + TEXT.encode(),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-le"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.replace("\n", "\r\n").encode("cp1252"),
        TEXT.replace("\n", "\r").encode(),
        TEXT.replace(" = ", "\u00a0=\u00a0").encode(),
    ],
    ids=["bom", "utf16", "utf16-no-bom", "utf16-be", "cp1252-crlf", "cr", "no-break-space"],
)
def test_a_file_from_a_windows_editor_reads_like_the_clean_one(tmp_path, content):
    assert load_bytes(tmp_path, content) == evapsim.load_case(PATH)


@pytest.mark.parametrize(
    ("changes", "field", "fix"),
    [
        ({"tube.inner_diameter": 12.7}, "tube.inner_diameter", '"12.7 mm"'),
        ({"inlet.saturation_temperature": 5}, "inlet.saturation_temperature", '"5 degC"'),
        ({"inlet.saturation_temperature": -5}, "inlet.saturation_temperature", '"-5 degC"'),
        ({"inlet.temperature": 5}, "inlet.temperature", '"5 degC"'),
        ({"inlet.pressure": 4}, "inlet.pressure", '"4 bar"'),
        ({"tube.inclination": 90}, "tube.inclination", '"90 deg"'),
        ({"inlet.quality": 45}, "inlet.quality", '"45 %"'),
        ({"tube.length": "3 kg"}, "tube.length", "a unit like m"),
        ({"tube.length": "1,5 m"}, "tube.length", "decimal point"),
        ({"tube.length": math.nan}, "tube.length", "finite"),
        ({"tube.length": True}, "tube.length", "number"),
        ({"tube.length": None}, "tube.length", "missing"),
        ({"tape.thickness": "9 mm"}, "tape.thickness", "half the bore"),
        ({"tape.start": 13}, "tape.start", "towards the inlet"),
        ({"tape.end": 13}, "tape.end", "Shorten"),
        ({"inlet.subcooling": 200}, "inlet.subcooling", "frozen"),
        ({"inlet.enthalpy": 9e6}, "inlet.enthalpy", "no data"),
        ({"heating.heat_flux": -5}, "heating.heat_flux", "outside 0"),
        ({"heating.heat_flux": [[0, 1], [2, 3]]}, "heating.heat_flux", "z = [...]"),
        ({"heating.heat_flux": {"z": [0, 5], "value": [1, 2]}}, "heating.heat_flux", "must cover 0 to 12.4"),
        ({"fluid": "R143aa"}, "fluid", "R143a"),
        ({"fluid": {"components": {"R32": 0.5, "R134a": 0.6}, "basis": "mass"}}, "fluid", "sum"),
        ({"fluid": {"components": {"R32": 0.5, "R134a": 0.5}}}, "fluid.basis", "missing"),
        ({"fluid": "R744", "inlet.saturation_temperature": 304.1}, "inlet.saturation_temperature", "critical"),
        ({"fluid": "R744", "inlet.pressure": "7.5 MPa"}, "inlet.pressure", "above the critical point"),
        ({"fluid": "R744", "inlet.pressure": "4 bar"}, "inlet.pressure", "triple point"),
        ({"models.heat_transfer": "kanizava"}, "models.heat_transfer", "'kanizawa'"),
        ({"models.heat_transfer": "chen"}, "models.heat_transfer", "plain_heat_transfer"),
        ({"models.pressure_drop": "power_law"}, "models.pressure_drop", "power_law_c"),
        ({"models.dryout_start": 0.9}, "models", "dryout_end"),
        ({"models.dryout_start": 0.9, "models.dryout_end": 0.8}, "models.dryout_end", "below"),
        ({"models.calibration.heat_transfer.kanizava": 1.1}, "models.calibration.heat_transfer", "kanizawa"),
        ({"solver.cells": 10**9}, "solver.cells", "20000"),
        ({"solver.cells": 2.5}, "solver.cells", "whole"),
        ({"tube.lenght": 2}, "tube.lenght", "'tube.length'"),
    ],
)
def test_a_wrong_value_names_its_field_and_the_fix(changes, field, fix):
    with pytest.raises(evapsim.InputError) as raised:
        evapsim.load_case(PATH, changes)
    assert str(raised.value).startswith(f"{field}: ")
    assert fix in str(raised.value)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("twist_ratio", "twist_ration", "Did you mean 'twist_ratio'"),
        ("[tape]", "[tap]", "Did you mean 'tape'"),
        ("[heating]\n", "", "Did you mean 'heating.heat_flux'"),
        ("quality = 0.1", "quality = 0.1\nsubcooling = 2", "quality and subcooling are given together"),
        ('"15.9 mm"', "15.9 mm", 'need quotes: inner_diameter = "15.9 mm"'),
        ("0.1", "0,1", "decimal point"),
        ('"R134a"', "“R134a”", "straight quotes"),
        ("0.1", "[" * 5000 + "]" * 5000, "nested"),
        ("quality", "a." * 20000 + "a", "nested"),
        ("title", "#" * MAX_CASE_BYTES + "\ntitle", "too large"),
    ],
    ids=lambda text: text[:20],
)
def test_a_slip_in_the_file_is_explained(tmp_path, old, new, words):
    with pytest.raises(evapsim.InputError, match=words):
        load_bytes(tmp_path, TEXT.replace(old, new).encode())


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("5,10 degC", [278.15, 283.15]),
        ("0 degC:10 degC:3", [273.15, 278.15, 283.15]),
        ({"start": "0 degC", "stop": "11 degC", "step": "5 degC"}, [273.15, 278.15, 283.15]),
        ({"start": 100, "stop": 400, "count": 3, "log": True}, [100, 200, 400]),
        ([280, "50 degF"], [280, 283.15]),
    ],
)
def test_the_ways_to_write_an_axis(given, expected):
    axes = read_axes({"inlet": {"saturation_temperature": given}})
    assert axes["inlet.saturation_temperature"] == pytest.approx(expected)


SCALARS = st.one_of(
    st.booleans(),
    st.integers(),
    st.just(10**400),
    st.floats(),
    st.text(max_size=8),
    st.dates(),
    st.sampled_from(["1 mm", "5 degC", "1e999 m", "1 m**9**9", "parallel", "water", "chen", "1:2:3", "1,2"]),
)
KEYS = st.sampled_from(["z", "value", "temperature", "start", "stop", "count", "step", "components", "basis", "N2", ""])
VALUES = st.recursive(
    SCALARS, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3), max_leaves=6
)
TABLES = [
    tomllib.loads((CASES / f"{name}.toml").read_text(encoding="utf-8"))
    for name in ("r134a_tape", "water_chiller", "air_bank")
]
# Each new pressure of the heating medium would build a property table.
FUZZED_KEYS = [key for key in Case.dotted_keys() if not key.endswith(("stream.pressure", "gas_pressure"))]


@settings(max_examples=600)
@given(st.sampled_from(TABLES), st.sampled_from(FUZZED_KEYS), VALUES)
def test_any_value_under_any_key_is_a_case_or_an_input_error(tables, key, value):
    before = copy.deepcopy(tables)
    for read in (lambda: evapsim.load_case(tables, {key: value}), lambda: read_axes({key: value})):
        try:
            assert read()
        except evapsim.InputError as error:
            assert ": " in str(error)
    assert tables == before


@settings(max_examples=300)
@given(st.integers(0, len(TEXT)), st.integers(0, 12), st.binary(max_size=6))
def test_a_damaged_file_is_a_case_or_an_input_error(tmp_path, place, removed, inserted):
    content = TEXT.encode()
    try:
        assert load_bytes(tmp_path, content[:place] + inserted + content[place + removed :]).tube.length > 0
    except evapsim.InputError as error:
        assert ": " in str(error)


def test_a_japanese_title_whose_bytes_hold_a_backslash(tmp_path):
    text = PATH.read_text(encoding="utf-8").replace("R134a in a 15.9 mm tube with a twisted tape", "蒸発器の性能")
    assert load_bytes(tmp_path, text.encode("cp932")).title == "蒸発器の性能"


@pytest.mark.parametrize("line", ["x = {{ {} = 1 }}", "x = [{{ y = 1, {} = 1 }}]", "\u00a0{} = 1", "[{}]"])
@pytest.mark.parametrize("part", ["a", '"\\""', " 'a' "])
def test_a_huge_dotted_key_is_refused_wherever_it_stands(tmp_path, line, part):
    with pytest.raises(evapsim.InputError, match="nested more than"):
        load_bytes(tmp_path, line.format(".".join([part] * (400_000 // (len(part) + 1)))).encode())
