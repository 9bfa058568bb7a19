"""The command that reads a compressor maker's file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from evapsim.cli import options
from evapsim.cli.delivery import check_snippet_replaceable, refuse_to_replace, write_snippet
from evapsim.cli.terminal import print_json, print_text


@dataclass(frozen=True)
class MapKeys:
    """Each takes the place of what the file states."""

    temperature_unit: Annotated[str | None, typer.Option(metavar="UNIT", help="degC or degF.")] = None
    mass_flow_unit: Annotated[str | None, typer.Option(metavar="UNIT", help="Such as kg/h or lb/h.")] = None
    capacity_unit: Annotated[str | None, typer.Option(metavar="UNIT", help="Such as kW or Btu/h.")] = None
    power_unit: Annotated[str | None, typer.Option(metavar="UNIT", help="W or kW.")] = None
    speed_unit: Annotated[str | None, typer.Option(metavar="UNIT", help="rpm or rev/s.")] = None
    speed_range: Annotated[str | None, typer.Option(metavar="LOW:HIGH", help='As in "1500 rpm:6000 rpm".')] = None
    superheat: Annotated[str | None, typer.Option(metavar="DT", help='At which it is rated, such as "10 K".')] = None
    return_gas_temperature: Annotated[
        str | None, typer.Option(metavar="T", help='Of the suction gas at which it is rated, such as "20 degC".')
    ] = None
    subcooling: Annotated[str | None, typer.Option(metavar="DT", help="At which its capacity is rated.")] = None

    def given(self) -> dict[str, Any]:
        keys = vars(self) | {"speed_range": self.speed_range and self.speed_range.split(":")}
        return {key: value for key, value in keys.items() if value is not None}


def compressor(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Coefficients or a performance table, as CSV or xlsx.")],
    fluid: Annotated[str, typer.Option("--fluid", metavar="NAME", help="The refrigerant that the data are for.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The TOML file to write. [default: only print it]")
    ] = None,
    *,
    keys: MapKeys,
    sheet: options.Sheet = None,
    decimal: options.DecimalMark = None,
    encoding: options.Encoding = None,
    units: options.Units = "si",
    as_json: options.Json = False,
    force: options.Force = False,
) -> None:
    """Turn a maker's coefficients or performance table into a [compressor.map] for a case."""
    from evapsim.measurements.compressor.maps import map_from
    from evapsim.measurements.compressor.sheet import read_sheet
    from evapsim.measurements.snippet import snippet_toml
    from evapsim.properties import load_fluid

    if output:
        refuse_to_replace([file], [output])
        check_snippet_replaceable(output, "compressor", force)
    refrigerant = load_fluid(fluid)
    found = map_from(read_sheet(file, sheet, decimal, encoding), refrigerant, keys.given())
    snippet = snippet_toml({"compressor": {"map": found.keys}})
    if output:
        write_snippet(output, f"For {refrigerant.name}. Put it in a case file, below its [compressor].", snippet)
    if as_json:
        figures = {"isentropic_efficiency": found.efficiency, "typical_point": found.typical_point}
        fits = {name: fit._asdict() for name, fit in found.fits.items()}
        files = {"snippet": str(output)} if output else {}
        print_json({"map": found.keys, "fits": fits, **figures, "warnings": found.warnings, "files": files})
    else:
        print_text("\n".join(found.lines()), prose=True)
    for warning in found.warnings:
        print_text(f"Warning: {warning}", style="yellow", stderr=True, prose=True)
    if not as_json:
        where = "Put it in a case file, below its [compressor]"
        print(f"Wrote {output}. {where}." if output else f"{where}:\n\n{snippet}")
