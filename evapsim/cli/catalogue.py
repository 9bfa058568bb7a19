"""Commands that list what evapsim knows."""

import shutil
import textwrap
from typing import Annotated

import typer

from evapsim.cli import options
from evapsim.cli.terminal import print_json, print_tables, print_text
from evapsim.errors import InputError, suggest


def models(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Show only this model, or this kind of model.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """List the models with their formulas, ranges and sources."""
    from evapsim.correlations import registry
    from evapsim.correlations.sources import NOT_OPENED
    from evapsim.output.listings import by_kind, described, model_facts, references

    chosen = [model for model in registry.models() if name in (None, model.name, model.kind)]
    if not chosen:
        known = [*registry.KINDS, *(model.name for model in registry.models())]
        raise InputError(f"models: no model is named {name!r}. {suggest(name or '', known)}")
    sources = references(map(described, chosen))
    if as_json:
        print_json({"models": [described(model) for model in chosen], "references": sources, "note": NOT_OPENED})
        return
    width = min(max(shutil.get_terminal_size().columns, 60), 120)
    for title, group in by_kind(chosen).items():
        print_text(title, style="bold underline")
        for model in group:
            print_text(f"\n  {model['name']}{' (default)' if model['default'] else ''}", style="bold")
            for label, text in model_facts(model):
                print(textwrap.fill(text, width, initial_indent=f"    {label:<12}", subsequent_indent=" " * 16))
        print()
    if sources:
        print_text("Sources", style="bold underline")
        for text in (*sources, NOT_OPENED):
            print(textwrap.fill(text, width, initial_indent="  ", subsequent_indent="    "))


def fluids(
    name: Annotated[
        str | None, typer.Argument(metavar="[FLUID]", help="Show this fluid's saturated properties.")
    ] = None,
    temperature: Annotated[
        str,
        typer.Option("--temperature", "-t", metavar="T", help="The saturation temperature; a blend's dew temperature."),
    ] = "5 degC",
    as_json: options.Json = False,
) -> None:
    """List the fluids, or show the saturated properties of one."""
    if name is None:
        _list_fluids(as_json)
        return
    from evapsim.output.listings import saturated_properties, saturation_table
    from evapsim.properties import load_fluid

    fluid = load_fluid(name)
    properties = saturated_properties(fluid, temperature)
    if as_json:
        print_json({"fluid": fluid.name, "properties": properties, "notes": fluid.notes})
        return
    phases = (
        ": the liquid at its bubble point and the vapour at its dew point, at one pressure" if fluid.is_blend else ""
    )
    print_tables([saturation_table(f"Saturated {fluid.name}{phases}", properties)])
    for note in fluid.notes:
        print_text(f"Note: {note}")


def _list_fluids(as_json: bool) -> None:
    from evapsim.output.display import Table
    from evapsim.properties import list_fluids

    records = list_fluids()
    if as_json:
        print_json({"fluids": [record._asdict() for record in records]})
        return
    pure = [[record.name, ", ".join(record.aliases)] for record in records if record.kind == "pure"]
    blends = [
        [record.name, ", ".join(f"{100 * share:.3g} % {part}" for part, share in record.composition.items())]
        for record in records
        if record.kind == "blend"
    ]
    print_tables([Table("Pure fluids", ["name", "also known as"], pure), Table("Blends", ["name", "by mass"], blends)])
