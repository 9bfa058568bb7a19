"""Commands that turn a result into a figure or a report."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from evapsim.cli import options
from evapsim.cli.delivery import RESULTS_FOLDER, figure_suffix, print_warnings
from evapsim.cli.terminal import Report, print_json, print_text, showing_progress
from evapsim.errors import InputError
from evapsim.everyday_units import units_in_use, using_units
from evapsim.files import real_path

if TYPE_CHECKING:
    import xarray as xr


def plot(
    source: Annotated[Path, typer.Argument(metavar="RESULT", help="A result file (HDF5).")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A PNG, SVG or PDF file. [default: beside the result]")
    ] = None,
    at: options.At = None,
    view: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Of one design: patterns (of the flow), rows (of finned tubes) or balance."),
    ] = None,
    style: options.Style = None,
    units: options.Units = "si",
    as_json: options.Json = False,
    force: options.Force = False,
) -> None:
    """Draw the figure of a result."""
    from evapsim.output.hdf5 import load_result
    from evapsim.output.plots import save_plot

    held, style = options.held_axes(at), style or "screen"
    result = load_result(source)
    stem = f"{source.stem}_{view}" if view and view.isalpha() else source.stem
    beside = source.with_name(stem + figure_suffix(style))
    output = _checked_output(output or beside, source, "figure", force)
    save_plot(result, output, held, view, style)
    _announce(result, "figure", output, as_json)


def report(
    source: Annotated[
        Path, typer.Argument(metavar="CASE_OR_RESULT", help="A result file (HDF5), or a case file to run first.")
    ],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The HTML file. [default: beside a result, or in results/ for a case]"),
    ] = None,
    settings: options.Settings = None,
    units: options.Units = "si",
    as_json: options.Json = False,
    force: options.Force = False,
) -> None:
    """Write one self-contained HTML page on a case or a result."""
    from evapsim.output.hdf5 import load_result
    from evapsim.output.report import check_report_name, save_report
    from evapsim.result_file import is_hdf5

    if output:
        check_report_name(output)
    if is_hdf5(source) or source.suffix.lower() in (".h5", ".hdf5", ".nc"):
        if settings:
            raise InputError(f"--set: {source} is a finished result. Run it again with --set, and report on that.")
        result = load_result(source)
        output = _checked_output(output or source.with_suffix(".html"), source, "report", force)
    else:
        tables = options.case_tables(source, settings)
        output = _checked_output(output or RESULTS_FOLDER / f"{source.stem}.html", source, "report", force)
        with showing_progress("Designs") as progress:
            result = _study(tables, progress)
    save_report(result, output, source.name)
    _announce(result, "report", output, as_json)
    if result.attrs["standing"] == "infeasible":
        raise typer.Exit(3)


def _study(tables: Mapping[str, Any], progress: Report) -> "xr.Dataset":
    """The study that a case asks for by the tables that it has."""
    import evapsim

    if tables.get("sweep"):
        return evapsim.sweep(tables, progress=progress)
    heating = tables.get("heating")
    if isinstance(heating, Mapping) and "finned_bank" in heating and "inlet" not in tables:
        return evapsim.rate_bank(tables)
    return evapsim.simulate(tables, published=True)


def _checked_output(output: Path, source: Path, kind: str, force: bool) -> Path:
    from evapsim.output.ownership import check_replaceable

    if real_path(output) == real_path(source):
        raise InputError(f"{output}: is the file being read. Name another file with -o.")
    check_replaceable(output, kind, force)
    return output


def _announce(whole: "xr.Dataset", kind: str, output: Path, as_json: bool) -> None:
    from evapsim.output.parts import what_is_left
    from evapsim.studies.common.provenance import document

    with using_units("si" if as_json else units_in_use()), what_is_left(whole) as result:
        verdict, warnings = result.attrs["verdict"], document(result, "warnings")
    if as_json:
        print_json(
            {"kind": result.attrs["kind"], "verdict": verdict, "warnings": warnings, "files": {kind: str(output)}}
        )
    else:
        print_text(f"Wrote {output}")
    print_warnings(result)
    if not as_json:
        print_text(verdict, style="bold", prose=True)
