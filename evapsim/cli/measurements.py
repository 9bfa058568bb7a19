"""Commands that hold the models against tables of measurements."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

import typer

from evapsim.cli import options
from evapsim.cli.delivery import Delivery, check_snippet_replaceable, refuse_to_replace, write_snippet
from evapsim.cli.terminal import print_text
from evapsim.errors import InputError

TableFile = Annotated[Path, typer.Argument(metavar="TABLE", help="Measurements as CSV, TSV or xlsx.")]
ModelsFile = Annotated[
    Path | None, typer.Option("--models", metavar="FILE", help="Use the [models] table of this case or snippet.")
]
ModelSettings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="models.KEY=VALUE", help="Set a key of [models], as in models.fin_factor=1.1."),
]


@dataclass(frozen=True)
class TableReading:
    fluid: Annotated[str | None, typer.Option("--fluid", metavar="NAME", help="The fluid, if no column gives it.")] = (
        None
    )
    constants: Annotated[
        list[str] | None,
        typer.Option("--constant", metavar="Q=VALUE", help='What no column gives, as in diameter="10 mm". Repeatable.'),
    ] = None
    columns: Annotated[
        list[str] | None,
        typer.Option(
            "--column",
            metavar="Q=HEADER",
            help='The column of a quantity, as in htc="alpha [kW/m2K]" or htc="#7"; htc= leaves it out. Repeatable.',
        ),
    ] = None
    sheet: options.Sheet = None
    decimal: options.DecimalMark = None
    fill_down: Annotated[
        list[str] | None,
        typer.Option(
            "--fill-down", metavar="Q", help="A quantity whose empty cells repeat the value above. Repeatable."
        ),
    ] = None
    encoding: options.Encoding = None

    def arguments(self) -> dict[str, Any]:
        return vars(self) | {
            "constants": options.assignments("--constant", self.constants),
            "columns": options.assignments("--column", self.columns),
            "fill_down": self.fill_down or (),
        }


def validate(
    table: TableFile,
    runs: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Each run's conditions, when TABLE holds only their wall temperatures."),
    ] = None,
    runs_sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The sheet that holds the runs.")] = None,
    models: ModelsFile = None,
    settings: ModelSettings = None,
    *,
    reading: TableReading,
    outputs: options.Outputs,
) -> None:
    """Score the models against a table of measurements."""
    from evapsim.measurements.validate import validate as score

    refuse_to_replace([table, runs, models], [outputs.output, outputs.csv, outputs.xlsx])
    delivery = Delivery.prepare("validation", table, outputs)
    result = score(
        table, **reading.arguments(), runs=runs, runs_sheet=runs_sheet, models=_models_table(models, settings)
    )
    delivery.deliver(result)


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
    *,
    reading: TableReading,
    outputs: options.Outputs,
) -> None:
    """Fit a model to measurements, and write a case snippet."""
    from evapsim.measurements.calibration import calibrate as fit_model

    snippet = output if output and output.suffix.lower() == ".toml" else None
    delivery = Delivery.prepare(
        "calibration", table, replace(outputs, output=snippet.with_suffix(".h5")) if snippet else outputs
    )
    snippet = snippet or delivery.main_file.with_suffix(".toml")
    refuse_to_replace([table], [snippet, *delivery.files.values()])
    if snippet.resolve() in [each.resolve() for each in delivery.tables.values()]:
        raise InputError(f"{snippet}: two outputs would go to one file. Give them different names.")
    check_snippet_replaceable(snippet, "models", outputs.force)
    result = fit_model(
        table,
        model=model,
        quantity=quantity,
        fit=fit or (),
        folds=folds,
        seed=seed,
        **reading.arguments(),
        models=_models_table(models, settings),
    )
    write_snippet(snippet, "Put these tables in a case file, in place of its [models].", result.attrs["snippet"])
    delivery.deliver(result, more={"snippet_file": str(snippet)})
    if not outputs.as_json:
        print_text(f"Wrote {snippet}. Put it in a case file, in place of its [models]:\n\n{result.attrs['snippet']}")


def _models_table(path: Path | None, settings: list[str] | None) -> Any:
    from evapsim.case.keys import with_values
    from evapsim.case.reading import read_mapping

    changes = options.overrides(settings)
    for key in changes:
        if not key.startswith("models."):
            raise InputError(f"--set {key}: only models.KEY can be set here. Give a condition with --constant.")
    return with_values(read_mapping(path) if path else {}, changes).get("models")
