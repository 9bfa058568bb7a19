"""The `evapsim` command and its exit codes."""

import functools
import gc
import inspect
import json
import sys
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from evapsim.cli import catalogue, compressor, design, measurements, presenting, studies
from evapsim.cli.terminal import spell_on_consoles
from evapsim.errors import EvapsimError, InfeasibleError, InputError
from evapsim.files import with_home
from evapsim.version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


def _with_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Give each field of a parameter's dataclass a flag of its own, and expand ~ in every path.

    A shell leaves ~ as it is in quotes and in --output=~/a.h5, and Windows' shells do so everywhere.
    """
    parameters = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        name: each.annotation for name, each in parameters.items() if is_dataclass(each.annotation)
    }
    flags = {name: each for name, each in parameters.items() if name not in groups}
    for group in groups.values():
        flags |= {name: each for name, each in inspect.signature(group).parameters.items() if name not in flags}

    def call(**given: Any) -> None:
        given = {name: with_home(value) if isinstance(value, Path) else value for name, value in given.items()}
        for name, group in groups.items():
            given[name] = group(**{field.name: given[field.name] for field in fields(group)})
        command(**{name: given[name] for name in parameters})

    functools.update_wrapper(call, command).__annotations__ = {name: each.annotation for name, each in flags.items()}
    call.__signature__ = inspect.Signature([each.replace(kind=each.KEYWORD_ONLY) for each in flags.values()])  # type: ignore[attr-defined]
    return call


for _command in (
    design.example,
    design.run,
    design.explore,
    design.point,
    studies.sweep,
    studies.compare,
    studies.size,
    studies.optimize,
    studies.bank,
    measurements.validate,
    measurements.calibrate,
    compressor.compressor,
    presenting.plot,
    presenting.report,
    catalogue.models,
    catalogue.fluids,
):
    app.command()(_with_flags(_command))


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
