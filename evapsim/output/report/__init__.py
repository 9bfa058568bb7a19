"""Any result as one HTML page that needs no script and no other file."""

import base64
import os
from pathlib import Path
from typing import Any

import xarray as xr

from evapsim.correlations.registry import KINDS
from evapsim.correlations.sources import NOT_OPENED
from evapsim.errors import InputError
from evapsim.everyday_units import using_units
from evapsim.files import replacing, with_home
from evapsim.output.display import Table, presented
from evapsim.output.listings import model_facts, references
from evapsim.output.ownership import signature
from evapsim.output.parts import what_is_left
from evapsim.output.plots import figures
from evapsim.output.plots.rendering import own_settings, render
from evapsim.output.report.circuit import circuit_drawing
from evapsim.output.report.drawing import tube_drawing
from evapsim.output.report.inputs import input_tables
from evapsim.output.report.shell import shell_drawing
from evapsim.output.summary import summary_tables
from evapsim.output.summary.design import AGAINST_PLAIN
from evapsim.output.summary.lines import inlet_lines, models_caveat, models_shown
from evapsim.output.templates import templates_in
from evapsim.output.views import view_of
from evapsim.studies.common.provenance import document

_HEADLINES = {
    "infeasible": "Infeasible: do not use these numbers",
    "not credible": "Not credible: do not use these numbers",
    "extrapolated": "Verdict, by extrapolation",
    "in range": "Verdict",
}
_LIBRARIES = {"evapsim_version": "evapsim", "coolprop_version": "CoolProp", "thermo_version": "thermo"}


def report(result: xr.Dataset, path: str | os.PathLike[str], *, units: str = "si") -> None:
    """Write a result as one self-contained HTML page, whole or not at all. A file at `path` is replaced.

    `units="us"` gives it in °F, psi, inches, lb/h and Btu/h.
    """
    view_of(result)
    check_report_name(Path(path))
    with using_units(units):
        save_report(result, with_home(path))


def check_report_name(path: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report is an HTML page. End the name in .html; a browser can print it to PDF.")


def save_report(result: xr.Dataset, path: str | os.PathLike[str], source: str = "") -> None:
    """Write the page whole or not at all. `source` names the file that it is a report of."""
    # The drawing of the tubes runs from end to end.
    with what_is_left(result, also_needed=("z", "z_fraction")) as shown, own_settings():
        content = _page(shown, source).encode(errors="replace")
    with replacing(Path(path)) as scratch:
        scratch.write_bytes(content)


def _page(result: xr.Dataset, source: str) -> str:
    environment = templates_in("evapsim.output", "report")
    kind, state, is_one_design = view_of(result).title, result.attrs["standing"], view_of(result).is_one_design
    title = document(result, "case", {}).get("title") or kind
    tables = summary_tables(result)
    return environment.get_template("page.html").render(
        signature=signature("report"),
        title=title,
        origin=[part for part in (kind, source) if part not in (title, "")],
        inlet=" ".join(inlet_lines(result)),
        standing=state.replace(" ", "-"),
        headline="No verdict" if "part" in result.attrs else _HEADLINES[state],
        verdict=result.attrs["verdict"],
        warnings=document(result, "warnings"),
        drawing=is_one_design and tube_drawing(result),
        figures=_images(result),
        circuit=is_one_design and circuit_drawing(presented(result)),
        shell=is_one_design and shell_drawing(result),
        against_plain=next((table for table in tables if table.title == AGAINST_PLAIN), None),
        has_band="band" in result.dims,
        caveat=models_caveat(result),
        tables=[table for table in tables if table.title != AGAINST_PLAIN],
        snippet=result.attrs.get("snippet"),
        inputs=input_tables(result),
        notes=document(result, "notes"),
        property_sources=_property_sources(result),
        models=_models(result),
        references=references(models_shown(result)),
        not_opened=NOT_OPENED,
        versions=[f"{name} {result.attrs[key]}" for key, name in _LIBRARIES.items() if key in result.attrs],
    )


def _images(result: xr.Dataset) -> dict[str, str]:
    """Each figure as a data URI: in an image, its styles and ids cannot touch the page's."""
    return {
        title: f"data:image/svg+xml;base64,{base64.b64encode(render(figure, 'svg')).decode()}"
        for title, figure in figures(result).items()
    }


def _property_sources(result: xr.Dataset) -> Table:
    sources = document(result, "property_sources", {})
    return Table("", ["property", "source"], [[name.replace("_", " "), str(text)] for name, text in sources.items()])


def _models(result: xr.Dataset) -> list[dict[str, Any]]:
    return [
        {"name": model["name"], "use": KINDS[model["kind"]].title, "facts": model_facts(model)}
        for model in models_shown(result)
    ]
