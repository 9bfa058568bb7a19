"""The arguments and flags that several commands share."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from evapsim.errors import InputError
from evapsim.everyday_units import using_units

if TYPE_CHECKING:
    from evapsim.case.schema import Case

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="A case file (TOML), or a result file to run again.")]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", help="The HDF5 file, or a .csv or .xlsx in its place. [default: in results/]"),
]
Csv = Annotated[Path | None, typer.Option("--csv", help="Also write this table, in SI.")]
Xlsx = Annotated[Path | None, typer.Option("--xlsx", help="Also write this Excel workbook, in everyday units.")]
Plot = Annotated[bool, typer.Option("--plot", help="Also write a PNG figure beside the result.")]
Style = Annotated[
    str | None,
    typer.Option("--style", metavar="NAME", help="Draw for the screen, or for a paper: a PDF at a column's width."),
]
At = Annotated[
    list[str] | None,
    typer.Option("--at", metavar="KEY=VALUE", help="Draw with an axis held at its nearest value to this. Repeatable."),
]


def _use_units(context: typer.Context, system: str) -> str:
    """For the rest of the command."""
    context.with_resource(using_units(system))
    return system


Units = Annotated[
    str,
    typer.Option(
        "--units", metavar="si|us", callback=_use_units, help="Of screen, figure, report and workbook. Files stay SI."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document in SI, and nothing else, on stdout.")]
Verbose = Annotated[bool, typer.Option("--verbose", "-v", help="Print every table, note and source.")]
Force = Annotated[bool, typer.Option("--force", help="Replace a file that is not an earlier output of this command.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help='Override a case key, as in --set "tube.length=8 m". Repeatable.'),
]
Sheet = Annotated[str | None, typer.Option("--sheet", metavar="NAME", help="The sheet of a workbook.")]
DecimalMark = Annotated[
    str | None, typer.Option("--decimal", metavar="MARK", help="point or comma, if the numbers do not show which.")
]
Encoding = Annotated[
    str | None, typer.Option("--encoding", metavar="NAME", help="The code page of a text file, such as cp1251.")
]
Workers = Annotated[int | None, typer.Option(min=1, help="Processes to use. [default: all cores]")]
OutletQuality = Annotated[str | None, typer.Option(metavar="X", help="Size the tube to this outlet quality.")]
Superheat = Annotated[str | None, typer.Option(metavar="DT", help='Size the tube to this superheat, such as "5 K".')]
Duty = Annotated[str | None, typer.Option(metavar="Q", help='Size the tube to this duty, such as "4 kW".')]


@dataclass(frozen=True)
class Outputs:
    """A command's parameter of a dataclass stands for one flag for each of its fields."""

    output: Output = None
    plot: Plot = False
    style: Style = None
    csv: Csv = None
    xlsx: Xlsx = None
    as_json: Json = False
    verbose: Verbose = False
    force: Force = False


def assignments(flag: str, items: list[str] | None) -> dict[str, str]:
    """The KEY=VALUE pairs of a repeatable flag."""
    pairs = {}
    for item in items or ():
        key, equals, value = item.partition("=")
        if not equals or not key.strip():
            raise InputError(f"{flag}: cannot read {item!r}. Write KEY=VALUE, in quotes if it holds a space.")
        if key.strip() in pairs and flag != "--set":
            raise InputError(f"{flag}: {key.strip()} is given twice. Give it once.")
        pairs[key.strip()] = value
    return pairs


def overrides(settings: list[str] | None) -> dict[str, Any]:
    """The values of --set; an empty one removes its key."""
    from evapsim.case.reading import parse_value

    return {key: parse_value(value) if value.strip() else None for key, value in assignments("--set", settings).items()}


def held_axes(at: list[str] | None) -> dict[str, Any]:
    """The values of --at."""
    from evapsim.case.reading import parse_value

    return {key: parse_value(value) for key, value in assignments("--at", at).items()}


def case_tables(path: Path, settings: list[str] | None) -> dict[str, Any]:
    """A case as the user gave it, for the commands that check it in their own way."""
    from evapsim.case.keys import with_values
    from evapsim.case.reading import read_mapping

    return with_values(read_mapping(path), overrides(settings))


def checked_case(path: Path, settings: list[str] | None) -> "Case":
    from evapsim.studies.common.batch import load_case

    return load_case(path, overrides(settings))
