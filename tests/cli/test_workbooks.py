"""A table named .xlsx is a real workbook."""

import csv
import errno
import math
from pathlib import Path

import openpyxl
import pytest
from shipped import CASES, PLAIN, case

import evapsim
from evapsim.cli.delivery import Delivery
from evapsim.output.workbook import write_workbook

RUN = ("run", CASES / "r134a_tape.toml", *PLAIN)


def test_a_workbook_holds_the_table_of_the_csv_as_numbers(command):
    assert command(*RUN, "--csv", "out.csv").code == command(*RUN, "-o", "OUT.XLSX").code == 0
    with Path("out.csv").open(encoding="utf-8") as file:
        header, *expected = csv.reader(file)
    top, *rows = openpyxl.load_workbook("OUT.XLSX")["run"].values
    assert list(top) == header
    for row, texts in zip(rows, expected, strict=True):
        assert isinstance(row[header.index("pressure [Pa]")], float | int)
        for cell, text in zip(row, texts, strict=True):
            if type(cell) in (float, int):
                assert cell == pytest.approx(float(text), rel=1e-9)
            else:
                assert ("" if cell is None else str(cell)) == text


def test_text_stays_text_and_a_missing_number_is_an_empty_cell(tmp_path):
    sheets = {"first": [["=1+1", "#N/A", "-5", "bell\a"], [math.nan, -math.inf, 1.5, True]], "second": [[2]]}
    write_workbook(tmp_path / "a.xlsx", sheets, "run")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert list(book["first"].values) == [("=1+1", "#N/A", "-5", "bell\ufffd"), (None, "-inf", 1.5, True)]
    assert {cell.data_type for cell in book["first"][1]} == {"s"}
    assert book["second"]["A1"].value == 2


def test_a_rerun_replaces_our_workbook_but_not_one_that_was_worked_in(command):
    assert command(*RUN, "--csv", "out.xlsx").code == command(*RUN, "--csv", "out.xlsx").code == 0
    book = openpyxl.load_workbook("out.xlsx")
    book.create_sheet("mine")
    book.save("out.xlsx")
    ran = command(*RUN, "--csv", "out.xlsx")
    assert ran.code == 2 and "--force" in ran.err
    assert "mine" in openpyxl.load_workbook("out.xlsx")


def test_a_failed_write_leaves_the_earlier_workbook(tmp_path):
    def rows():
        yield ["half"]
        raise OSError(errno.ENOSPC, "No space left on device")

    (path := tmp_path / "a.xlsx").write_bytes(b"earlier")
    with pytest.raises(evapsim.InputError, match="cannot write"):
        write_workbook(path, {"run": rows()}, "run")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"earlier"]


def test_more_rows_than_excel_holds_are_refused(tmp_path):
    arguments = ("sweep", Path("case.toml"), tmp_path / "a.xlsx", None, False, False, False)
    assert Delivery.prepare(*arguments, rows=2**20 - 1).csv == tmp_path / "a.xlsx"
    with pytest.raises(evapsim.InputError, match=r"End the name in \.csv"):
        Delivery.prepare(*arguments, rows=2**20)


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
