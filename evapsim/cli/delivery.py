"""Write a result to the files that were asked for, and show it."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from evapsim.cli.terminal import print_json, print_tables, print_text
from evapsim.errors import InputError
from evapsim.files import real_path
from evapsim.result_file import is_hdf5

if TYPE_CHECKING:
    import xarray as xr


RESULTS_FOLDER = Path("results")
_OTHER_FORMATS = (".png", ".svg", ".pdf", ".html", ".json", ".toml")
_TABLE_FORMATS = (".csv", ".xlsx")


@dataclass(frozen=True)
class Delivery:
    """Where a command's result goes."""

    hdf5: Path | None
    csv: Path | None
    """The table, which is a workbook if its name says so."""
    figure: Path | None
    as_json: bool

    @classmethod
    def prepare(
        cls,
        kind: str,
        source: Path,
        output: Path | None,
        csv: Path | None,
        plot: bool,
        as_json: bool,
        force: bool,
        rows: int = 0,
    ) -> "Delivery":
        """Check the files before the work starts, so that none of it is lost to a bad name.

        `rows` is the length of the table, from a study that may outgrow a workbook.
        """
        from evapsim.output.ownership import check_replaceable

        is_rerun = is_hdf5(source) and source.stem.endswith(f"_{kind}")
        suffix = "" if kind == "run" or is_rerun else f"_{kind}"
        output = output or RESULTS_FOLDER / f"{source.stem}{suffix}.h5"
        if output.suffix.lower() in _OTHER_FORMATS or Path("-") in (output, csv):
            raise InputError(
                f"{output}: end the name in .h5, or in .csv or .xlsx for a table. See also --plot and --json."
            )
        for path in filter(None, (output, csv)):
            _check_spreadsheet(path, rows)
        if not is_hdf5(source):
            refuse_to_replace([source], [output, csv])
        check_replaceable(output, kind, force)
        is_table = output.suffix.lower() in _TABLE_FORMATS
        if csv and is_table:
            raise InputError(f"{output}: -o and --csv both name a table. Keep one, or end -o in .h5.")
        figure = output.with_suffix(".png") if plot else None
        hdf5, csv = (None, output) if is_table else (output, csv)
        paths = [path for path in (hdf5, csv, figure) if path]
        if len({real_path(path) for path in paths}) < len(paths):
            raise InputError(f"{output}: two outputs would go to one file. Give them different names.")
        if csv:
            check_replaceable(csv, kind, force)
        if figure:
            check_replaceable(figure, "figure", force)
        return cls(hdf5, csv, figure, as_json)

    def deliver(
        self,
        result: "xr.Dataset",
        to_document: Callable[["xr.Dataset"], dict[str, Any]] | None = None,
        *,
        verbose: bool = False,
    ) -> None:
        from evapsim.output.hdf5 import save_result

        if self.hdf5:
            save_result(result, self.hdf5)
        if self.csv:
            _write_table(result, self.csv)
        if self.figure:
            from evapsim.output.plots import save_plot

            save_plot(result, self.figure)
        files = {name: str(path) for name in ("hdf5", "csv", "figure") if (path := getattr(self, name))}
        show(result, self.as_json, files, to_document, verbose=verbose)


def _check_spreadsheet(path: Path, rows: int) -> None:
    from evapsim.output.workbook import SPREADSHEET_SUFFIXES, check_fits, is_workbook

    if is_workbook(path):
        check_fits(path, rows + 1)
    elif path.suffix.lower() in SPREADSHEET_SUFFIXES:
        raise InputError(f"{path}: cannot write a spreadsheet in this format. End the name in .xlsx or .csv.")


def _write_table(result: "xr.Dataset", path: Path) -> None:
    from evapsim.output.csv_export import row_count, table_rows, write_csv
    from evapsim.output.workbook import is_workbook, write_workbook

    _check_spreadsheet(path, row_count(result))
    if is_workbook(path):
        write_workbook(path, {result.attrs["kind"]: table_rows(result)}, result.attrs["kind"])
    else:
        write_csv(result, path)


def refuse_to_replace(inputs: list[Path | None], outputs: list[Path | None]) -> None:
    """An exported CSV passes for earlier output, yet may be the very table that is being read."""
    read = {real_path(path) for path in inputs if path}
    for path in outputs:
        if path and real_path(path) in read:
            raise InputError(f"{path}: is both read and written. Choose another name for the output.")


def show(
    result: "xr.Dataset",
    as_json: bool,
    files: dict[str, str],
    to_document: Callable[["xr.Dataset"], dict[str, Any]] | None = None,
    *,
    verbose: bool = False,
) -> None:
    """The summary goes to stdout and ends with the verdict. The warnings go to stderr, just before it.

    The verdict on an infeasible design is an error, and goes there too.
    """
    from evapsim.output.json_export import result_summary
    from evapsim.output.summary import is_abridged, summary_tables
    from evapsim.output.summary.lines import inlet_lines, note_lines
    from evapsim.studies.common.provenance import document

    verdict, standing = result.attrs["verdict"], result.attrs["standing"]
    if as_json:
        print_json((to_document or result_summary)(result) | {"files": files})
        print_warnings(result)
        if standing in ("infeasible", "not credible"):
            print(verdict, file=sys.stderr)
        return
    brief = is_abridged(result) and not verbose
    print_text(document(result, "case", {}).get("title", ""), style="bold")
    for line in inlet_lines(result):
        print_text(line, prose=True)
    print_tables(summary_tables(result, brief), compact=brief)
    print()
    for line in note_lines(result, brief, with_sources=verbose):
        print_text(line, prose=True)
    written = f"Wrote {', '.join(files.values())}." if files else ""
    print_text(f"{written} For more, add --verbose.".strip() if brief else written)
    print_warnings(result, brief)
    if not brief:
        print()
    print_text(verdict, style="bold", prose=True, stderr=standing == "infeasible")


def print_warnings(result: "xr.Dataset", brief: bool = False) -> None:
    from evapsim.output.summary.lines import warning_lines

    for line in warning_lines(result, brief):
        print_text(line, style="yellow", stderr=True, prose=True)
