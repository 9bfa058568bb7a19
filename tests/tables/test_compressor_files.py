"""`evapsim compressor`: a maker's coefficients or performance table, as a [compressor.map]."""

import csv
import json
import tomllib
from itertools import product

import numpy as np
import openpyxl
import pytest
from shipped import ROOT

import evapsim

DATA = ROOT / "tests" / "data" / "compressors"
with (DATA / "copeland_zr144.csv").open() as file:
    HEADINGS, *ROWS = csv.reader(file)
COPELAND = {row[0]: [float(cell) for cell in row[1:]] for row in ROWS}
UNITS = ("--temperature-unit", "degC", "--mass-flow-unit", "g/s", "--power-unit", "kW")
NAMES = {"Q": "Cooling capacity [kW]", "W": "Power input (kW)", "m": "Mass flow, g/s"}
SUCTIONS, DISCHARGES = range(-15, 15, 5), range(30, 70, 10)


def value(name, s, d):
    return round(np.dot(COPELAND[name], [1, s, d, s * s, s * d, d * d, s**3, s * s * d, s * d * d, d**3]).item(), 4)


def as_a_list(suctions=SUCTIONS, discharges=DISCHARGES):
    header = ["Evaporating temperature [°C]", "tc [°C]", NAMES["W"], "Current [A]", NAMES["m"]]
    return [header, *([s, d, value("W", s, d), 12, value("m", s, d)] for s, d in product(suctions, discharges))]


def as_grids():
    rows = [["ZR144"], ["Suction superheat", "10 K"]]
    for title, name in ((NAMES["W"], "W"), ("Current [A]", "Q"), (NAMES["m"], "m")):
        rows += [
            [title],
            ["tc \\ to [°C]", *SUCTIONS],
            *([d, *(value(name, s, d) for s in SUCTIONS)] for d in DISCHARGES),
        ]
    return rows


def as_grids_under_one_header():
    first, *rows = as_grids()[2:]
    return [rows[0], first, ["# exported today"], *(row for row in rows if row != rows[0]), ["Total", 1, 2, 3]]


def as_turned_grids():
    rows = []
    for name in "Wm":
        rows += [[NAMES[name]], ["°C", *DISCHARGES], *([s, *(value(name, s, d) for d in DISCHARGES)] for s in SUCTIONS)]
    return rows


def as_one_grid():
    rows = [["tc [°C]", "to [°C]", *SUCTIONS]]
    for d in DISCHARGES:
        for side, name, label in ((d, "Q", "Q [kW]"), ("", "W", "P [kW]"), ("", "Q", "Qc [kW]"), ("", "m", "m [g/s]")):
            rows.append([side, label, *("-" if (s, d) == (-15, 60) else value(name, s, d) for s in SUCTIONS)])
    return rows


@pytest.fixture
def read(command, tmp_path):
    def reading(rows, *flags, separator=",", name="maker.csv"):
        if name.endswith(".xlsx"):
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append(row)
            book.save(tmp_path / name)
        else:
            mark = "," if separator == ";" else "."
            with (tmp_path / name).open("w", encoding="utf-8", newline="") as out:
                csv.writer(out, delimiter=separator).writerows([str(c).replace(".", mark) for c in row] for row in rows)
        return command("compressor", name, "--fluid", "R22", "--json", *flags)

    return reading


@pytest.mark.parametrize("how", [{}, {"separator": ";"}, {"separator": "\t"}, {"name": "maker.xlsx"}])
@pytest.mark.parametrize("layout", [as_a_list, as_grids, as_grids_under_one_header, as_turned_grids, as_one_grid])
def test_a_table_gives_back_the_coefficients_that_made_it(read, layout, how):
    ran = read(layout(), **how)
    assert ran.code == 0, ran.err
    told = json.loads(ran.out)
    assert told["map"]["mass_flow"] == pytest.approx(COPELAND["m"], rel=2e-3)
    assert told["map"]["power"] == pytest.approx(COPELAND["W"], rel=0.02)
    assert [told["map"][f"{name}_unit"] for name in ("temperature", "mass_flow", "power")] == ["degC", "g/s", "kW"]
    assert told["map"]["suction_range"] == ["-15 degC", "10 degC"] and told["fits"]["power"]["largest_error"] < 1e-4
    assert told["map"].get("superheat") == ("10 K" if layout is as_grids else None)


@pytest.mark.parametrize("rows", [[HEADINGS, *ROWS], ROWS, [row[:1] + row[:0:-1] for row in (HEADINGS, *ROWS)]])
@pytest.mark.parametrize("in_columns", [False, True])
def test_coefficients_are_read_in_rows_or_columns_and_by_their_headings(read, rows, in_columns):
    told = json.loads(read(list(zip(*rows, strict=True)) if in_columns else rows, *UNITS).out)
    assert (told["map"]["mass_flow"], told["map"]["power"]) == (COPELAND["m"], COPELAND["W"])


def test_the_written_map_goes_into_a_case(command, tmp_path):
    flags = ("--temperature-unit", "degC", "--capacity-unit", "kW", "--power-unit", "kW", "--superheat", "10 K")
    for _ in range(2):
        ran = command("compressor", DATA / "copeland_zr144.csv", "--fluid", "R22", "-o", "map.toml", *flags)
        assert ran.code == 0 and "isentropic efficiency is 0." in ran.out
    keys = tomllib.loads((tmp_path / "map.toml").read_text())["compressor"]["map"]
    design = evapsim.load_case(DATA / "map_unit_slip.toml", {"compressor.map": keys, "decision.circuits": "fixed"})
    assert evapsim.simulate(design)["duty"].item() == pytest.approx(31.68e3, rel=0.01)


def test_a_map_with_speed_is_read(command):
    flags = ("--temperature-unit=degC", "--mass-flow-unit=kg/h", "--power-unit=kW", "--speed-range=25 rps:100 rps")
    arguments = ("compressor", DATA / "danfoss_vzh088.csv", "--fluid", "R454B", "--json", *flags)
    assert "--speed-unit" in command(*arguments).err
    told = json.loads(command(*arguments, "--speed-unit=rev/s").out)
    assert len(told["map"]["power"]) == 30 and 0.5 < told["isentropic_efficiency"] < 0.75


def with_cell(rows, row, column, cell):
    rows[row][column] = cell
    return rows


@pytest.mark.parametrize(
    ("rows", "flags", "message"),
    [
        (ROWS, (), "--temperature-unit"),
        (ROWS, (*UNITS, "--power-unit", "W"), 'power_unit = "kW"'),
        (ROWS[:1], UNITS, "needs the power"),
        ([HEADINGS, *ROWS, ROWS[1]], UNITS, "two sets"),
        (as_a_list(discharges=(30, 40, 50)), (), "3 condensing temperatures"),
        (as_a_list(suctions=(0, 1, 2, 3)), (), "over 3 K"),
        ([row for row in as_a_list() if row[0] == -15 or row[1] in (30, "tc [°C]")], (), "do not fix ten terms"),
        (with_cell(as_a_list(), 3, 2, "7.1.2"), (), "row 4: power '7.1.2' is not a number"),
        (with_cell(as_grids(), 3, 1, "(15)"), (), "row 5: '5.6072' has no temperature above it"),
        (with_cell(as_grids(), 5, 0, "n/a"), (), "row 6: a row of power has no temperature"),
        ([*as_a_list(), [0, 40, 8, 12, 150]], (), "two values of"),
        (with_cell(as_a_list(), 3, 2, 0), (), "outside the envelope"),
    ],
)
def test_a_file_that_gives_no_map_is_refused_with_the_reason(read, rows, flags, message):
    ran = read(rows, *flags)
    assert ran.code == 2 and message in ran.err


def test_a_mistyped_cell_and_a_low_efficiency_are_warned_of(read):
    assert "-10 °C and condensing at 40 °C" in read(with_cell(as_a_list(), 6, 2, 9.9)).err
    assert 'mass_flow_unit = "g/s"' in read(ROWS, *UNITS, "--mass-flow-unit", "kg/h").err
