"""Commands that hold the models against tables of measurements."""

from pathlib import Path
from typing import Annotated, Any

import typer

from evapsim.cli import options
from evapsim.cli.delivery import Delivery, refuse_to_replace
from evapsim.cli.terminal import print_text
from evapsim.errors import InputError

TableFile = Annotated[Path, typer.Argument(metavar="TABLE", help="Measurements as CSV, TSV or xlsx.")]
Fluid = Annotated[str | None, typer.Option("--fluid", metavar="NAME", help="The fluid, if no column gives it.")]
Constants = Annotated[
    list[str] | None,
    typer.Option("--constant", metavar="Q=VALUE", help='What no column gives, as in diameter="10 mm". Repeatable.'),
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="Q=HEADER",
        help='The column of a quantity, as in htc="alpha [kW/m2K]" or htc="#7"; htc= leaves it out. Repeatable.',
    ),
]
Sheet = Annotated[str | None, typer.Option("--sheet", metavar="NAME", help="The sheet of a workbook.")]
Decimal = Annotated[
    str | None, typer.Option("--decimal", metavar="MARK", help="point or comma, if the numbers do not show which.")
]
FillDown = Annotated[
    list[str] | None,
    typer.Option("--fill-down", metavar="Q", help="A quantity whose empty cells repeat the value above. Repeatable."),
]
Encoding = Annotated[
    str | None, typer.Option("--encoding", metavar="NAME", help="The code page of a text file, such as cp1251.")
]
ModelsFile = Annotated[
    Path | None, typer.Option("--models", metavar="FILE", help="Use the [models] table of this case or snippet.")
]
ModelSettings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="models.KEY=VALUE", help="Set a key of [models], as in models.fin_factor=1.1."),
]


def validate(
    table: TableFile,
    fluid: Fluid = None,
    constants: Constants = None,
    columns: Columns = None,
    sheet: Sheet = None,
    decimal: Decimal = None,
    fill_down: FillDown = None,
    encoding: Encoding = None,
    runs: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Each run's conditions, when TABLE holds only their wall temperatures."),
    ] = None,
    runs_sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The sheet that holds the runs.")] = None,
    models: ModelsFile = None,
    settings: ModelSettings = None,
    output: options.Output = None,
    plot: options.Plot = False,
    style: options.Style = None,
    csv: options.Csv = None,
    xlsx: options.Xlsx = None,
    as_json: options.Json = False,
    verbose: options.Verbose = False,
    force: options.Force = False,
) -> None:
    """Score the models against a table of measurements."""
    from evapsim.measurements.validate import validate as score
    from evapsim.output.validation_summary import validation_document

    refuse_to_replace([table, runs, models], [output, csv, xlsx])
    delivery = Delivery.prepare("validation", table, output, csv, xlsx, plot, style, as_json, force)
    reading = _reading(fluid, constants, columns, sheet, decimal, fill_down, encoding)
    result = score(table, **reading, runs=runs, runs_sheet=runs_sheet, models=_models_table(models, settings))
    delivery.deliver(result, validation_document, verbose=verbose)


def calibrate(
    table: TableFile,
    model: Annotated[
        str | None, typer.Option(metavar="NAME", help="The model to fit. [default: the one a case would get]")
    ] = None,
    quantity: Annotated[
        str | None, typer.Option(metavar="Q", help="htc or friction_gradient, if the table and the model allow both.")
    ] = None,
    fit: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAMES",
            help="multiplier, or the model's numeric parameters such as swirl_gain, with commas. "
            "[default: multiplier; for power_law, its C and n]",
        ),
    ] = None,
    folds: Annotated[int, typer.Option(help="Folds of the cross-validation.")] = 5,
    seed: Annotated[int, typer.Option(help="Seed that deals the points into folds.")] = 0,
    fluid: Fluid = None,
    constants: Constants = None,
    columns: Columns = None,
    sheet: Sheet = None,
    decimal: Decimal = None,
    fill_down: FillDown = None,
    encoding: Encoding = None,
    models: ModelsFile = None,
    settings: ModelSettings = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            help="The snippet (.toml) or the HDF5 file; the other goes beside it. [default: in results/]",
        ),
    ] = None,
    plot: options.Plot = False,
    style: options.Style = None,
    csv: options.Csv = None,
    xlsx: options.Xlsx = None,
    as_json: options.Json = False,
    verbose: options.Verbose = False,
    force: options.Force = False,
) -> None:
    """Fit a model to measurements, and write a case snippet."""
    from evapsim.files import replacing
    from evapsim.measurements.calibration import calibrate as fit_model
    from evapsim.output.ownership import signature
    from evapsim.output.validation_summary import calibration_document

    snippet = output if output and output.suffix.lower() == ".toml" else None
    delivery = Delivery.prepare(
        "calibration", table, snippet.with_suffix(".h5") if snippet else output, csv, xlsx, plot, style, as_json, force
    )
    snippet = snippet or delivery.main_file.with_suffix(".toml")
    refuse_to_replace([table], [snippet, *delivery.files.values()])
    _check_snippet_replaceable(snippet, delivery, force)
    result = fit_model(
        table,
        model=model,
        quantity=quantity,
        fit=fit or (),
        folds=folds,
        seed=seed,
        **_reading(fluid, constants, columns, sheet, decimal, fill_down, encoding),
        models=_models_table(models, settings),
    )
    heading = f"# {signature('snippet')}\n# Put these tables in a case file, in place of its [models].\n"
    with replacing(snippet) as scratch:
        scratch.write_text(heading + result.attrs["snippet"], encoding="utf-8")
    delivery.deliver(result, lambda each: calibration_document(each) | {"snippet_file": str(snippet)}, verbose=verbose)
    if not as_json:
        print_text(f"Wrote {snippet}. Put it in a case file, in place of its [models]:\n\n{result.attrs['snippet']}")


def _reading(
    fluid: str | None,
    constants: list[str] | None,
    columns: list[str] | None,
    sheet: str | None,
    decimal: str | None,
    fill_down: list[str] | None,
    encoding: str | None,
) -> dict[str, Any]:
    return {
        "fluid": fluid,
        "constants": options.assignments("--constant", constants),
        "columns": options.assignments("--column", columns),
        "sheet": sheet,
        "decimal": decimal,
        "fill_down": fill_down or (),
        "encoding": encoding,
    }


def _models_table(path: Path | None, settings: list[str] | None) -> Any:
    from evapsim.case.keys import with_values
    from evapsim.case.reading import read_mapping

    changes = options.overrides(settings)
    for key in changes:
        if not key.startswith("models."):
            raise InputError(f"--set {key}: only models.KEY can be set here. Give a condition with --constant.")
    return with_values(read_mapping(path) if path else {}, changes).get("models")


def _check_snippet_replaceable(path: Path, delivery: Delivery, force: bool) -> None:
    from evapsim.case.reading import read_mapping
    from evapsim.output.ownership import check_replaceable

    if path.resolve() in [table.resolve() for table in delivery.tables.values()]:
        raise InputError(f"{path}: two outputs would go to one file. Give them different names.")
    check_replaceable(path, "snippet", force)
    # A case that a snippet was pasted into holds the snippet's signature too.
    if not force and path.exists() and read_mapping(path).keys() - {"models"}:
        raise InputError(f"{path}: exists, and holds more than a snippet. Choose another name, or add --force.")
