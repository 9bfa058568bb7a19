"""The figures of every kind of result."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import xarray as xr

from evapsim.errors import InputError, suggest
from evapsim.everyday_units import units_in_use, using_units
from evapsim.files import replacing
from evapsim.output.display import presented
from evapsim.output.parts import what_is_left
from evapsim.output.plots.rendering import PAPER, SCREEN, Style, format_of, own_settings, render, style_called
from evapsim.output.views import view_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The further figures of one design, by their module: what each needs in a result, and which results have that.
_FURTHER_FIGURES = {
    "patterns": ("flow_pattern", "one design that was run by evapsim 0.2 or later"),
    "rows": ("row_duty", "one design of finned rows that did not fail"),
    "balance": ("balance_curves", "one design with a compressor, and a superheat or another outlet state"),
}


def plot(
    result: xr.Dataset,
    *,
    view: str | None = None,
    at: Mapping[str, object] | None = None,
    style: str = "screen",
    units: str = "si",
) -> "Figure":
    """The figure of a result, headed by its title and verdict. A notebook shows it; `savefig` writes it.

    For one design, `view` chooses another: "patterns" is the flow-pattern map, "rows" the rows of finned tubes, and
    "balance" the curves of the compressor and the tubes.
    `at` holds axes of a sweep or of local states, as in {"inlet.mass_flux": 150}.
    `style="paper"` draws it at a journal's column width, without the heading, and legible in grey.
    `units="us"` gives it in °F, psi, inches, lb/h and Btu/h.
    """
    own, look = view_of(result), style_called(style)
    if at and own.rows:
        raise InputError("at: only a sweep or a point has axes, and this result is neither. Leave it out.")
    if view is not None and view not in _FURTHER_FIGURES:
        raise InputError(f"view: there is no figure called {view!r}. {suggest(str(view), _FURTHER_FIGURES)}")
    with using_units(units), what_is_left(result) as shown:
        if view is not None and view not in _further_figures(shown):
            raise InputError(
                f"view: {view} needs the result of {_FURTHER_FIGURES[view][1]}. Leave it out, or run such a case."
            )
        return next(iter(_draw(f"plots.{view}:figures" if view else own.figures, shown, look, at).values()))


def figures(result: xr.Dataset) -> dict[str, "Figure"]:
    """Every figure by its caption, without the title and verdict, for a page that gives those itself."""
    # The main figure has the balance already.
    drawers = [
        view_of(result).figures,
        *(f"plots.{view}:figures" for view in _further_figures(result) if view != "balance"),
    ]
    unheaded = result.assign_attrs(verdict="")
    return {caption: figure for drawer in drawers for caption, figure in _draw(drawer, unheaded, SCREEN).items()}


def save_plot(
    result: xr.Dataset,
    path: str | os.PathLike[str],
    at: Mapping[str, object] | None = None,
    view: str | None = None,
    style: str = "screen",
) -> None:
    """Write the figure, whole or not at all, as PNG, SVG or PDF by the suffix of `path`."""
    path = Path(path)
    file_format = format_of(path)
    figure = plot(result, view=view, at=at, style=style, units=units_in_use())
    content = render(figure, file_format, style_called(style).dots_per_inch)
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def _further_figures(result: xr.Dataset) -> list[str]:
    if not view_of(result).is_one_design:
        return []
    views = [view for view, (needed, _) in _FURTHER_FIGURES.items() if needed in result or needed in result.attrs]
    return [view for view in views if view != "rows" or not result["status"].all()]


def _draw(drawer: str, result: xr.Dataset, look: Style, at: Mapping[str, object] | None = None) -> dict[str, "Figure"]:
    with own_settings(look):
        # Imported here, where a matplotlib that cannot start is explained.
        from evapsim.output.plots.style import thin_lines

        drawn: dict[str, Figure] = view_of(result).call(drawer, presented(result), *([at] if at else []))
        if look is PAPER:
            for figure in drawn.values():
                thin_lines(figure)
        return drawn
