"""A result as an Excel workbook."""

import csv
import errno
import json
import math
import shutil
import subprocess
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from shipped import CASES, PLAIN, case

import evapsim
from evapsim.output.display import presented, shown
from evapsim.output.workbook import save_workbook
from evapsim.output.workbook.xlsx import Header, Number, Prose, Sheet, check_fits, write_sheets

RUN = ("run", CASES / "r134a_tape.toml", *PLAIN)
STORED = Path(__file__).parents[1] / "data" / "release_0_2" / "results"
FORMULA = '=HYPERLINK("a", 1+1)'


def columns(sheet):
    header, *rows = sheet.values
    return dict(zip(header, zip(*rows, strict=True), strict=True))


def by_label(sheet):
    return {row[0]: row[1:] for row in sheet.values}


def book_of(result, tmp_path):
    save_workbook(result, tmp_path / "a.xlsx")
    return openpyxl.load_workbook(tmp_path / "a.xlsx")


def test_a_run_has_its_five_sheets_in_everyday_units_unrounded(command):
    ran = command("run", CASES / "r134a_tape.toml", "--set", "solver.cells=4", "--xlsx", "out.xlsx", "--json")
    files = json.loads(ran.out)["files"]
    book, result = openpyxl.load_workbook(files["xlsx"]), evapsim.load_result(files["hdf5"])
    assert book.sheetnames == ["Summary", "Inputs", "Results", "Profiles", "Warnings"]
    assert book["Summary"]["A2"].value == result.attrs["verdict"]
    for sheet in ("Summary", "Results"):
        rows = by_label(book[sheet])
        assert rows["quantity"][:4] == ("tape tube", "plain tube", "poor tape", "good tape")
        assert rows["duty, kW"][:2] == pytest.approx(result["duty"].values / 1e3, rel=1e-14)
        pf2 = [result["overall_pf2"].item(), None, *result["overall_pf2_band"].values]
        assert rows["overall friction penalty PF2"][:4] == pytest.approx(pf2)
    assert {("tube", "inner diameter", 15.9, "mm"), ("inlet", "saturation temperature", 10, "°C")} <= {
        tuple(round(cell, 12) if isinstance(cell, float) else cell for cell in row) for row in book["Inputs"].values
    }
    profiles = columns(book["Profiles"])
    assert profiles["distance from the inlet, m"] == pytest.approx([0, 3.1, 6.2, 9.3, 12.4])
    # R134a saturates at 414.6 kPa at 10 °C.
    assert profiles["pressure, kPa\nplain"][0] == pytest.approx(414.6, abs=0.1)
    assert profiles["refrigerant temperature, °C\ntape"] == pytest.approx(result["temperature"].values[0] - 273.15)
    assert profiles["flow regime\ntape"][0] == "boiling"
    assert {*json.loads(result.attrs["warnings"]), *json.loads(result.attrs["notes"])} <= set(
        by_label(book["Warnings"])
    )


@pytest.mark.parametrize("path", sorted(STORED.glob("*.h5")), ids=lambda path: path.stem)
def test_every_variable_of_every_kind_of_result_is_in_its_workbook(path, tmp_path):
    result = evapsim.load_result(path)
    book = book_of(result, tmp_path)
    assert book.sheetnames[:3] == ["Summary", "Inputs", "Results"] and book.sheetnames[-1] == "Warnings"
    numbers = np.array([cell for sheet in book for row in sheet.values for cell in row if type(cell) in (int, float)])
    for name, values in presented(result).items():
        if values.dtype.kind == "f" and np.isfinite(values).any():
            largest = (values.max().item() - shown(values).offset) / shown(values).scale
            # Relative scores are in per cent.
            factors = (1, 100) if result.attrs["kind"] in ("validation", "calibration") else (1,)
            assert any(np.isclose(numbers, factor * largest, rtol=1e-9).any() for factor in factors), name


def test_an_error_in_temperature_is_a_difference_and_a_relative_one_is_in_per_cent(tmp_path):
    runs, points = (evapsim.load_result(STORED / f"{name}.h5") for name in ("validation_runs", "validation"))
    errors = columns(book_of(runs, tmp_path)["Scores, wall temperature"])["mean absolute error, K"]
    assert errors[0] == pytest.approx(runs["wall_temperature_mean_absolute_error"].values[0, 0])
    bias = columns(book_of(points, tmp_path)["Scores, htc"])["mean error, as a share of the measured value, %"]
    assert bias[0] == pytest.approx(100 * points["htc_bias"].values[0, 0])


def test_a_sweep_has_a_row_for_each_design_and_its_profiles_one_for_each_node(tmp_path):
    axes = {"tape.twist_ratio": [3, 9], "inlet.mass_flux": [100, 150, 6000]}
    result = evapsim.sweep(case(cells=2), axes, profiles=True, workers=1)
    book = book_of(result, tmp_path)
    designs = columns(book["Results"])
    assert designs["tape twist ratio"] == (3, 3, 3, 9, 9, 9)
    assert designs["overall friction penalty PF2"][4] == pytest.approx(result["overall_pf2"].values[1, 1])
    assert designs["overall friction penalty PF2"][2] is None
    assert designs["how the design ended\ntape"][2] != "ok"
    assert book["Profiles"].max_row == 1 + 6 * 3


def test_a_table_among_the_inputs_has_a_row_for_each_number(tmp_path):
    table = {"heating.heat_flux": {"z": [0, 12.4], "value": [2000, 4000]}, "solver.cells": 2, "tape": None}
    inputs = set(book_of(evapsim.simulate(evapsim.load_case(RUN[1], table)), tmp_path)["Inputs"].values)
    assert {("heating", "heat flux at 0 m", 2, "kW/m²"), ("heating", "heat flux at 12.4 m", 4, "kW/m²")} <= inputs


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_shows_the_results_numbers_and_a_title_as_typed(tmp_path):
    result = evapsim.simulate(evapsim.load_case(RUN[1], {"title": FORMULA, "solver.cells": 4}))
    save_workbook(result, tmp_path / "a.xlsx")
    # Every sheet in UTF-8, with its cells as they are shown.
    every_sheet = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,true,false,false,-1"
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", every_sheet, "a.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    with (tmp_path / "a-Summary.csv").open(encoding="utf-8") as file:
        summary = {row[0]: row[1:] for row in csv.reader(file)}
    assert FORMULA in summary
    assert summary["duty, kW"][0] == f"{result['duty'].values[0] / 1e3:.3f}"
    assert summary["overall friction penalty PF2"][0] == f"{result['overall_pf2'].item():.2f}"
    with (tmp_path / "a-Profiles.csv").open(encoding="utf-8", newline="") as file:
        pressures = [row["pressure, kPa\ntape"] for row in csv.DictReader(file)]
    assert pressures == [f"{pressure / 1e3:.1f}" for pressure in result["pressure"].values[0]]


@pytest.mark.parametrize("flag", ["-o", "--csv"])
def test_any_table_named_xlsx_is_that_workbook(command, flag):
    assert command(*RUN, "--xlsx", "one.xlsx").code == command(*RUN, flag, "OTHER.XLSX").code == 0
    one, other = ([list(sheet.values) for sheet in openpyxl.load_workbook(name)] for name in ("one.xlsx", "OTHER.XLSX"))
    assert one == other


@pytest.mark.parametrize(
    "study", ["run", "point", "sweep", "compare", "size", "optimize", "bank", "validate", "calibrate"]
)
def test_every_study_has_the_flags(command, study):
    assert {"--xlsx", "--style"} <= set(command(study, "--help").out.split())


def test_text_stays_text_and_a_missing_number_is_an_empty_cell(tmp_path):
    numbers = [Number(math.nan, "0"), Number(-math.inf, "0"), Number(1.25, "0.0"), True]
    rows = [["=1+1", "#N/A", "-5", "bell\a"], numbers, Header([FORMULA]), Prose(FORMULA)]
    write_sheets(tmp_path / "a.xlsx", [Sheet("first", rows, [9] * 4)], "run")
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["first"]
    assert list(sheet.values)[:2] == [("=1+1", "#N/A", "-5", "bell\ufffd"), (None, "-inf", 1.25, True)]
    assert {cell.data_type for cell in (*sheet[1], sheet["A3"], sheet["A4"])} == {"s"}
    assert sheet["C2"].number_format == "0.0"


def test_a_rerun_replaces_our_workbook_but_not_one_that_was_worked_in(command):
    assert command(*RUN, "--xlsx", "out.xlsx").code == command(*RUN, "--xlsx", "out.xlsx").code == 0
    book = openpyxl.load_workbook("out.xlsx")
    book.create_sheet("mine")
    book.save("out.xlsx")
    ran = command(*RUN, "--xlsx", "out.xlsx")
    assert ran.code == 2 and "--force" in ran.err
    assert "mine" in openpyxl.load_workbook("out.xlsx")


def test_a_failed_write_leaves_the_earlier_workbook(tmp_path):
    def rows():
        yield ["half"]
        raise OSError(errno.ENOSPC, "No space left on device")

    (path := tmp_path / "a.xlsx").write_bytes(b"earlier")
    with pytest.raises(evapsim.InputError, match="cannot write"):
        write_sheets(path, [Sheet("run", rows(), [9])], "run")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"earlier"]


@pytest.mark.parametrize("options", [("inlet.mass_flux=75:200:1024",), ("inlet.mass_flux=75:200:6", "--profiles")])
def test_more_rows_than_excel_holds_are_refused_before_the_work(command, options):
    ran = command("sweep", RUN[1], "--xlsx", "a.xlsx", "--vary", "tape.twist_ratio=3:9:1024", "--vary", *options)
    assert ran.code == 2 and "1,048,576" in ran.err and ".csv" in ran.err
    assert not list(Path().iterdir())
    check_fits(Path("a.xlsx"), 2**20 - 1)


@pytest.mark.parametrize(
    ("flags", "message"),
    [(("--xlsx", "out.csv"), "End it in .xlsx"), (("--xlsx", "a.xlsx", "-o", "b.xlsx"), "Keep one")],
)
def test_a_wrong_name_for_a_workbook_is_refused_before_the_work(command, flags, message):
    ran = command(*RUN, *flags)
    assert ran.code == 2 and message in ran.err
    assert not list(Path().iterdir())


@pytest.mark.parametrize("flag", ["-o", "--csv"])
@pytest.mark.parametrize("name", ["out.xls", "out.ODS"])
def test_other_spreadsheets_are_refused_with_the_fix(command, flag, name):
    ran = command(*RUN, flag, name)
    assert ran.code == 2 and "End the name in .xlsx or .csv" in ran.err
    assert not list(Path().iterdir())


def test_a_result_file_cannot_pose_as_a_workbook(tmp_path):
    with pytest.raises(evapsim.InputError, match=r"End the name in \.h5"):
        evapsim.save_result(evapsim.simulate(case(cells=1)), tmp_path / "x.xlsx")
    assert not list(tmp_path.iterdir())
