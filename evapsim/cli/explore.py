"""The command that opens the explorer."""

from pathlib import Path
from typing import Annotated

import typer

from evapsim.cli import options


def explore(
    case: Annotated[
        Path | None, typer.Argument(metavar="[CASE]", help="A case or result file to start from. [default: an example]")
    ] = None,
    port: Annotated[
        int, typer.Option(min=0, max=65535, show_default=False, help="The port on 127.0.0.1. [default: a free one]")
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    units: options.Units = "si",
) -> None:
    """Change a design in the browser, and see whether the tape pays."""
    from evapsim.explorer.server import serve

    serve(case, port, opens_browser=not no_browser)
