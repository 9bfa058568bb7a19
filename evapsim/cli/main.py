"""The `evapsim` command and its exit codes."""

import functools
import gc
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from evapsim import __version__
from evapsim.cli import catalogue, design, explore, measurements, presenting, studies
from evapsim.cli.spelling import spell_on_consoles
from evapsim.errors import EvapsimError, InfeasibleError, InputError
from evapsim.files import with_home

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


def _expanding_home(command: Callable[..., None]) -> Callable[..., None]:
    """A shell leaves ~ as it is in quotes and in --output=~/a.h5, and Windows' shells do so everywhere."""

    @functools.wraps(command)
    def expanded(**arguments: Any) -> None:
        command(**{name: with_home(value) if isinstance(value, Path) else value for name, value in arguments.items()})

    return expanded


for _command in (
    design.example,
    design.run,
    explore.explore,
    design.point,
    studies.sweep,
    studies.compare,
    studies.size,
    studies.optimize,
    studies.bank,
    measurements.validate,
    measurements.calibrate,
    presenting.plot,
    presenting.report,
    catalogue.models,
    catalogue.fluids,
):
    app.command()(_expanding_home(_command))


def _show_version(asked: bool) -> None:
    if asked:
        print(f"evapsim {__version__}")
        raise typer.Exit


@app.callback()
def _evapsim(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Simulate refrigerant evaporator tubes with twisted-tape inserts.

    Start with `evapsim example`, then `evapsim run case.toml --plot`.
    Exit codes: 0 success, 2 bad input, 3 an infeasible design.
    """


def main() -> None:
    spell_on_consoles()
    # Most objects come from imports and live to the end, so searching them for garbage only delays the answer.
    gc.set_threshold(100_000)
    code = run(sys.argv[1:])
    gc.freeze()
    sys.exit(code)


def run(arguments: list[str]) -> int:
    """Carry out one command, and return its exit code."""
    try:
        app(arguments, prog_name="evapsim")
    except SystemExit as ended:
        code, message = int(ended.code or 0), "The command line is wrong; see stderr, or --help."
        if code != 2:
            return code
    except EvapsimError as error:
        code, message = (
            2 if isinstance(error, InputError) else 3 if isinstance(error, InfeasibleError) else 1,
            str(error),
        )
        print(f"Error: {message}", file=sys.stderr)
    if "--json" in arguments:
        print(json.dumps({"error": message, "exit_code": code}))
    return code
