"""Commands that run many designs or many models."""

import logging
import sys
from pathlib import Path
from typing import Annotated

import typer

from evapsim.cli import options
from evapsim.cli.delivery import Delivery
from evapsim.cli.terminal import showing_progress
from evapsim.errors import InputError


def sweep(
    case: options.CaseFile,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUES",
            help="An axis, as a list (tape.twist_ratio=3,4,9) or as START:STOP:COUNT (inlet.mass_flux=75:200:26). "
            "Repeatable. These take the place of the case's [sweep] table.",
        ),
    ] = None,
    profiles: Annotated[bool, typer.Option("--profiles", help="Keep every design's profile.")] = False,
    band: Annotated[bool, typer.Option("--band", help="Add the band, and so each design's outcome.")] = False,
    workers: options.Workers = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Send the work to this Dask scheduler.")
    ] = None,
    settings: options.Settings = None,
    units: options.Units = "si",
    *,
    outputs: options.Outputs,
) -> None:
    """Run a grid of designs. An interrupted sweep resumes when it is run again."""
    from evapsim.studies.execution.checkpoint import Checkpoint
    from evapsim.studies.execution.grid import Grid
    from evapsim.studies.sweep import HOW_TO_RESUME, run_grid

    grid = Grid(options.case_tables(case, settings), options.assignments("--vary", vary) or None, profiles, None, band)
    for key in options.overrides(settings):
        if key in grid.axes:
            raise InputError(
                f"{key}: is swept, so --set would change nothing. Give the axes that you want with --vary."
            )
    rows = grid.size * (grid.variants[0].case.solver.cells + 1 if profiles else 1)
    delivery = Delivery.prepare("sweep", case, outputs, rows)
    store = Checkpoint(Path(f"{delivery.main_file}.partial"), grid.fingerprint())
    if store.has_chunks():
        print("Resuming from the designs that an earlier run finished.", file=sys.stderr)
    elif store.has_chunks_of_other_code():
        print("Starting afresh: evapsim or its property libraries have changed since the earlier run.", file=sys.stderr)
    if scheduler:
        # Dask logs pages of tracebacks on a lost cluster, which the error says in a sentence.
        logging.disable()
    try:
        with showing_progress("Designs") as progress:
            progress(0, grid.size)
            result = run_grid(grid, workers, scheduler, store, progress)
    except KeyboardInterrupt:
        print(f"Interrupted. {HOW_TO_RESUME}", file=sys.stderr)
        raise typer.Exit(130) from None
    delivery.deliver(result)
    store.remove()
    if (result["status"] != 0).any("tube").all():
        raise typer.Exit(3)


def compare(
    case: options.CaseFile,
    criterion: Annotated[
        str, typer.Option(help="What decides: pf3, ns, or by default pf3_cube_root (with [outlet], capacity or COP).")
    ] = "pf3_cube_root",
    workers: options.Workers = None,
    settings: options.Settings = None,
    units: options.Units = "si",
    *,
    outputs: options.Outputs,
) -> None:
    """Judge one design under every tape model."""
    from evapsim.studies.compare import compare as compare_models

    checked = options.checked_case(case, settings)
    delivery = Delivery.prepare("comparison", case, outputs)
    with showing_progress("Pairs of models") as progress:
        result = compare_models(checked, criterion=criterion, workers=workers, progress=progress)
    delivery.deliver(result)


def size(
    case: options.CaseFile,
    outlet_quality: options.OutletQuality = None,
    superheat: options.Superheat = None,
    duty: options.Duty = None,
    settings: options.Settings = None,
    units: options.Units = "si",
    *,
    outputs: options.Outputs,
) -> None:
    """Find the length that meets a target, with the tape and without."""
    from evapsim.studies.size import size as size_tube

    checked = options.checked_case(case, settings)
    delivery = Delivery.prepare("size", case, outputs)
    with showing_progress("Sizing"):
        result = size_tube(checked, outlet_quality=outlet_quality, superheat=superheat, duty=duty)
    delivery.deliver(result)
    if result["status"].any():
        raise typer.Exit(3)


def optimize(
    case: options.CaseFile,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=LOW:HIGH", help="A key and its bounds. Repeatable. [default: tape.twist_ratio=2.5:15]"
        ),
    ] = None,
    objective: Annotated[
        str,
        typer.Option(
            help="gain (in the case's own measure), pf1, pf2, pf3, pf3_cube_root, ns, duty, cop, condenser_duty, "
            "heating_cop, charge, or length (which needs a target)."
        ),
    ] = "pf3_cube_root",
    max_pressure_drop: Annotated[str | None, typer.Option(metavar="DP", help='Such as "20 kPa".')] = None,
    max_saturation_temperature_drop: Annotated[str | None, typer.Option(metavar="DT", help='Such as "1 K".')] = None,
    outlet_quality: options.OutletQuality = None,
    superheat: options.Superheat = None,
    duty: options.Duty = None,
    extrapolate: Annotated[
        bool, typer.Option("--extrapolate", help="Also take designs outside the models' ranges.")
    ] = False,
    settings: options.Settings = None,
    units: options.Units = "si",
    *,
    outputs: options.Outputs,
) -> None:
    """Find the best design within bounds, and the Pareto front."""
    from evapsim.studies.optimize import optimize as find_best

    tables = options.case_tables(case, settings)
    delivery = Delivery.prepare("optimization", case, outputs)
    with showing_progress("Rounds of the search") as progress:
        result = find_best(
            tables,
            options.assignments("--vary", vary),
            objective=objective,
            max_pressure_drop=max_pressure_drop,
            max_saturation_temperature_drop=max_saturation_temperature_drop,
            outlet_quality=outlet_quality,
            superheat=superheat,
            duty=duty,
            extrapolate=extrapolate,
            progress=progress,
        )
    delivery.deliver(result)


def bank(
    case: Annotated[
        Path, typer.Argument(metavar="CASE", help="A case file; only [tube] and [heating.finned_bank] are read.")
    ],
    inner_htc: Annotated[
        str | None, typer.Option(metavar="H", help="The coefficient inside the tubes, in W/(m² K).")
    ] = None,
    gas_temperature: Annotated[
        str | None, typer.Option(metavar="T", help="The mean gas temperature. [default: the inlet's]")
    ] = None,
    fin_temperature: Annotated[
        str | None, typer.Option(metavar="T", help="The mean fin temperature. [default: the gas's]")
    ] = None,
    measured_k: Annotated[
        str | None, typer.Option(metavar="K", help="An overall coefficient to reduce to the fin side.")
    ] = None,
    settings: options.Settings = None,
    units: options.Units = "si",
    *,
    outputs: options.Outputs,
) -> None:
    """Rate the gas side of a finned bank under every model."""
    from evapsim.studies.bank import rate_bank

    tables = options.case_tables(case, settings)
    delivery = Delivery.prepare("bank", case, outputs)
    delivery.deliver(
        rate_bank(
            tables,
            inner_htc=inner_htc,
            gas_temperature=gas_temperature,
            fin_temperature=fin_temperature,
            measured_k=measured_k,
        ),
    )
