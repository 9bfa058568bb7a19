"""Commands for one design."""

from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any

import typer

from evapsim.cli import options
from evapsim.cli.delivery import Delivery
from evapsim.cli.terminal import print_json, print_tables
from evapsim.errors import InputError


def example(
    name: Annotated[
        str | None,
        typer.Argument(metavar="[NAME]", help="An example of --list, or only a FILE. [default: the starter]"),
    ] = None,
    path: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="Where to write it; - prints it. [default: NAME.toml, or case.toml]"),
    ] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="The same as FILE.")] = None,
    listing: Annotated[bool, typer.Option("--list", help="List the examples with their titles.")] = False,
    as_json: options.Json = False,
    force: options.Force = False,
) -> None:
    """Write a commented starter case, or another example."""
    from evapsim.case.examples import STARTER, example_file, example_files, example_tables
    from evapsim.files import replacing

    if listing or name == "list":
        _list_examples(as_json)
        return
    # A lone word is the starter's file, unless it is an example's name or a slip for one.
    if name is not None and not path and not (name.isidentifier() and get_close_matches(name, example_files())):
        path, name = Path(name), None
    path, name = output or path or Path(f"{name or 'case'}.toml"), name or STARTER
    content = example_file(name).read_bytes()
    if str(path) == "-":
        print_json({"text": content.decode()}) if as_json else print(content.decode(), end="")
        return
    if (
        not force
        and path.is_file()
        and path.stat().st_size
        and (path.stat().st_size != len(content) or path.read_bytes() != content)
    ):
        raise InputError(f"{path}: exists, and may hold your own work. Choose another name, or add --force.")
    with replacing(path) as scratch:
        scratch.write_bytes(content)
    if as_json:
        print_json({"files": {"case": str(path)}})
        return
    print(f"Wrote {path}. Run it with: evapsim {'sweep' if 'sweep' in example_tables(name) else 'run'} {path} --plot")
    if name == STARTER:
        print("This is the starter case. For the other examples: evapsim example --list")


def _list_examples(as_json: bool) -> None:
    from evapsim.case.examples import example_files, example_tables
    from evapsim.output.display import Table

    titles = {name: example_tables(name).get("title", "") for name in example_files()}
    if as_json:
        print_json({"examples": titles})
    else:
        print_tables([Table("Write one with: evapsim example NAME", ["name", "title"], list(titles.items()))])


def run(
    case: options.CaseFile,
    settings: options.Settings = None,
    units: options.Units = "si",
    *,
    outputs: options.Outputs,
) -> None:
    """Simulate a tube with its tape and without."""
    from evapsim.studies.run import simulate

    checked = options.checked_case(case, settings)
    delivery = Delivery.prepare("run", case, outputs)
    result = simulate(checked, published=True)
    delivery.deliver(result)
    if result["status"].any():
        raise typer.Exit(3)


def _value(help_: str) -> Any:
    return typer.Option(metavar="VALUE", help=help_)


def point(
    case: Annotated[
        Path | None, typer.Argument(metavar="[CASE]", help="A case whose inlet gives what the flags do not.")
    ] = None,
    fluid: Annotated[str | None, _value("Such as R134a.")] = None,
    diameter: Annotated[str | None, _value('The bore, such as "15.9 mm".')] = None,
    saturation_temperature: Annotated[str | None, _value('Such as "5 degC".')] = None,
    pressure: Annotated[str | None, _value("In place of the saturation temperature.")] = None,
    quality: Annotated[str | None, _value("From 0 to 1.")] = None,
    mass_flux: Annotated[str | None, _value("In kg/(m² s), on the empty tube.")] = None,
    heat_flux: Annotated[str | None, _value('Such as "10 kW/m^2".')] = None,
    twist_ratio: Annotated[str | None, _value("Leave out for a plain tube.")] = None,
    tape_thickness: Annotated[str | None, _value('Such as "1 mm".')] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUES",
            help="An axis, as a list (tape.twist_ratio=3,4,9) or as START:STOP:COUNT (inlet.quality=0.05:0.95:19). "
            "Repeatable.",
        ),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write this HDF5 file, or a .csv or .xlsx in its place.")
    ] = None,
    settings: options.Settings = None,
    at: options.At = None,
    units: options.Units = "si",
    *,
    outputs: options.Outputs,
) -> None:
    """Evaluate every model at one local state, or over several."""
    from evapsim.case.keys import with_values
    from evapsim.case.reading import read_mapping
    from evapsim.result_file import is_hdf5, stored_attribute
    from evapsim.studies.point import point as evaluate_point

    flags = {
        "fluid": ("--fluid", fluid),
        "tube.inner_diameter": ("--diameter", diameter),
        "inlet.saturation_temperature": ("--saturation-temperature", saturation_temperature),
        "inlet.pressure": ("--pressure", pressure),
        "inlet.quality": ("--quality", quality),
        "inlet.mass_flux": ("--mass-flux", mass_flux),
        "heating.heat_flux": ("--heat-flux", heat_flux),
        "tape.twist_ratio": ("--twist-ratio", twist_ratio),
        "tape.thickness": ("--tape-thickness", tape_thickness),
    }
    given = options.overrides([*(f"{key}={value}" for key, (_, value) in flags.items() if value), *(settings or ())])
    axes, tables = options.assignments("--vary", vary), read_mapping(case or {})
    if case and not axes and is_hdf5(case) and stored_attribute(case, "kind") == "point":
        axes = tables.get("sweep", {})
    if both := [key for key in given if key in axes]:
        raise InputError(f"{both[0]}: is both given and varied. Keep one.")
    if case is None and not settings:
        stated = {*given, *axes}
        optional = {"inlet.saturation_temperature" if "inlet.pressure" in stated else "inlet.pressure"}
        optional |= set() if any(key.startswith("tape.") for key in stated) else {"tape.twist_ratio", "tape.thickness"}
        if missing := [flag for key, (flag, _) in flags.items() if key not in stated | optional]:
            raise InputError(f"point: give a case file, or add {', '.join(missing)}.")
    held, delivery = options.held_axes(at), Delivery(outputs)
    if unknown := [key for key in held if key not in axes]:
        raise InputError(f"--at: {unknown[0]} is not varied. Add it with --vary, or give its value with --set.")
    outputs = replace(outputs, plot=outputs.plot or bool(held))
    if output or outputs.csv or outputs.xlsx or outputs.plot or outputs.style:
        delivery = Delivery.prepare("point", case or Path("state"), outputs)
    delivery.deliver(evaluate_point(with_values(tables, given), axes), at=held)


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
