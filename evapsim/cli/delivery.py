"""Write a result to the files that were asked for, and show it."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from evapsim.cli.options import Outputs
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

    asked: Outputs
    hdf5: Path | None = None
    tables: Mapping[str, Path] = field(default_factory=dict)
    """By format, "csv" or "xlsx". The name of a file decides which it is, whichever flag gave it."""
    figure: Path | None = None

    @classmethod
    def prepare(cls, kind: str, source: Path, asked: Outputs, rows: int = 0) -> "Delivery":
        """Check the files before the work starts, so that none of it is lost to a bad name.

        `rows` is the length of the longest table, from a study that may outgrow a workbook.
        """
        from evapsim.output.ownership import check_replaceable

        is_rerun = is_hdf5(source) and source.stem.endswith(f"_{kind}")
        suffix = "" if kind == "run" or is_rerun else f"_{kind}"
        csv, xlsx, style, force = asked.csv, asked.xlsx, asked.style, asked.force
        output = asked.output or RESULTS_FOLDER / f"{source.stem}{suffix}.h5"
        if output.suffix.lower() in _OTHER_FORMATS or Path("-") in (output, csv):
            raise InputError(
                f"{output}: end the name in .h5, or in .csv or .xlsx for a table. See also --plot and --json."
            )
        for path in filter(None, (output, csv, xlsx)):
            _check_spreadsheet(path, rows)
        if not is_hdf5(source):
            refuse_to_replace([source], [output, csv, xlsx])
        check_replaceable(output, kind, force)
        hdf5 = None if output.suffix.lower() in _TABLE_FORMATS else output
        tables = _tables(None if hdf5 else output, csv, xlsx)
        figure = output.with_suffix(figure_suffix(style or "screen")) if asked.plot or style is not None else None
        paths = [path for path in (hdf5, *tables.values(), figure) if path]
        if len({real_path(path) for path in paths}) < len(paths):
            raise InputError(f"{output}: two outputs would go to one file. Give them different names.")
        for path in tables.values():
            check_replaceable(path, kind, force)
        if figure:
            check_replaceable(figure, "figure", force)
        return cls(asked, hdf5, tables, figure)

    @property
    def files(self) -> dict[str, Path]:
        """The first is the one that -o names."""
        files = {"hdf5": self.hdf5, **self.tables, "figure": self.figure}
        return {name: path for name, path in files.items() if path}

    @property
    def main_file(self) -> Path:
        return next(iter(self.files.values()))

    def deliver(
        self, result: "xr.Dataset", at: Mapping[str, object] | None = None, more: dict[str, str] | None = None
    ) -> None:
        """`more` goes into the JSON document."""
        from evapsim.output.csv_export import write_csv
        from evapsim.output.hdf5 import save_result
        from evapsim.output.workbook import save_workbook

        def save_figure(result: "xr.Dataset", path: Path) -> None:
            from evapsim.output.plots import save_plot

            save_plot(result, path, at, style=self.asked.style or "screen")

        writers: dict[str, Callable[[xr.Dataset, Path], None]]
        writers = {"hdf5": save_result, "csv": write_csv, "xlsx": save_workbook, "figure": save_figure}
        files: dict[str, str] = {}
        for name, path in self.files.items():
            try:
                writers[name](result, path)
            except InputError as error:
                written = f" These were written: {', '.join(files.values())}." if files else ""
                raise InputError(f"{error}{written}") from None
            files[name] = str(path)
        show(result, self.asked, files, more or {})


def figure_suffix(style: str) -> str:
    """Of a figure whose file is not named."""
    from evapsim.output.plots.rendering import style_called

    return style_called(style).suffix


def _check_spreadsheet(path: Path, rows: int) -> None:
    from evapsim.output.workbook import SPREADSHEET_SUFFIXES, is_workbook

    if is_workbook(path):
        from evapsim.output.workbook.xlsx import check_fits

        check_fits(path, rows)
    elif path.suffix.lower() in SPREADSHEET_SUFFIXES:
        raise InputError(f"{path}: cannot write a spreadsheet in this format. End the name in .xlsx or .csv.")


def _tables(output: Path | None, csv: Path | None, xlsx: Path | None) -> dict[str, Path]:
    from evapsim.output.workbook import is_workbook

    if xlsx and not is_workbook(xlsx):
        raise InputError(f"--xlsx: {xlsx} is no name for a workbook. End it in .xlsx.")
    tables: dict[str, Path] = {}
    for path in filter(None, (output, csv, xlsx)):
        table_format = "xlsx" if is_workbook(path) else "csv"
        if table_format in tables:
            raise InputError(
                f"{tables[table_format]} and {path}: both name a table in one format. Keep one, or end -o in .h5."
            )
        tables[table_format] = path
    return tables


def refuse_to_replace(inputs: list[Path | None], outputs: list[Path | None]) -> None:
    """An exported CSV passes for earlier output, yet may be the very table that is being read."""
    read = {real_path(path) for path in inputs if path}
    for path in outputs:
        if path and real_path(path) in read:
            raise InputError(f"{path}: is both read and written. Choose another name for the output.")


def check_snippet_replaceable(path: Path, table: str, force: bool) -> None:
    """A snippet is a TOML file with one `table` of a case."""
    from evapsim.case.reading import read_mapping
    from evapsim.output.ownership import check_replaceable

    check_replaceable(path, "snippet", force)
    # A case that a snippet was pasted into holds the snippet's signature too.
    if not force and path.exists() and read_mapping(path).keys() - {table}:
        raise InputError(f"{path}: exists, and holds more than a snippet. Choose another name, or add --force.")


def write_snippet(path: Path, advice: str, tables: str) -> None:
    """Under the signature that lets a rerun replace it."""
    from evapsim.files import replacing
    from evapsim.output.ownership import signature

    with replacing(path) as scratch:
        scratch.write_text(f"# {signature('snippet')}\n# {advice}\n{tables}", encoding="utf-8")


def show(result: "xr.Dataset", asked: Outputs, files: dict[str, str], more: dict[str, str]) -> None:
    """The summary goes to stdout and ends with the verdict. The warnings go to stderr, just before it.

    The verdict on an infeasible design is an error, and goes there too.
    """
    from evapsim.output.reading import in_units_in_use
    from evapsim.output.summary import summary_tables
    from evapsim.output.summary.lines import inlet_lines, note_lines
    from evapsim.output.views import view_of
    from evapsim.studies.common.provenance import document

    view, as_json, verbose = view_of(result), asked.as_json, asked.verbose
    result = result if as_json else in_units_in_use(result)
    verdict, standing = result.attrs["verdict"], result.attrs["standing"]
    if as_json:
        print_json(view.call(view.document, result) | more | {"files": files})
        print_warnings(result)
        if standing in ("infeasible", "not credible"):
            print(verdict, file=sys.stderr)
        return
    brief = view.is_abridged and not verbose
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
