"""A result as an Excel workbook: `sheets` and `summary` say what it holds, and `xlsx` writes the file."""

from pathlib import Path

import xarray as xr

SPREADSHEET_SUFFIXES = (".xlsx", ".xls", ".xlsb", ".xlsm", ".xlt", ".xltx", ".ods", ".fods", ".numbers")


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def save_workbook(result: xr.Dataset, path: Path) -> None:
    """Whole or not at all, in the units of the screen."""
    # Imported here, so that a command without a workbook does not wait for them.
    from evapsim.output.workbook.sheets import sheets_of
    from evapsim.output.workbook.xlsx import write_sheets

    write_sheets(path, sheets_of(result), result.attrs["kind"])
