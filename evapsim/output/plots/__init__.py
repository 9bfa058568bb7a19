"""The figures of every kind of result."""

import os
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from evapsim.errors import InputError, suggest
from evapsim.everyday_units import units_in_use, using_units
from evapsim.files import replacing
from evapsim.output.display import presented
from evapsim.output.parts import what_is_left
from evapsim.output.plots.rendering import PAPER, SCREEN, Style, format_of, own_settings, render, style_called

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

# By kind of result, the module here whose `figures(result)` draws it. It is imported on first use.
_MODULES = {
    "run": "run",
    "size": "run",
    "optimization": "run",
    "sweep": "sweep",
    "comparison": "comparison",
    "point": "point",
    "bank": "bank",
    "validation": "validation",
    "calibration": "validation",
}
# The further figures of one design, by their module: what each needs in a result, and which results have that.
_VIEWS = {
    "patterns": ("flow_pattern", "one design that was run by evapsim 0.2 or later"),
    "rows": ("row_duty", "one design of finned rows that did not fail"),
    "balance": ("balance_curves", "one design with a compressor, and a superheat or another outlet state"),
}


def plot(
    result: "xr.Dataset",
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
    module, look = _module(result), style_called(style)
    if at and module not in ("sweep", "point"):
        kind = result.attrs["kind"]
        raise InputError(f"at: only a sweep or a point has axes, and this result is of kind {kind!r}. Leave it out.")
    if view is not None and view not in _VIEWS:
        raise InputError(f"view: there is no figure called {view!r}. {suggest(str(view), _VIEWS)}")
    with using_units(units), what_is_left(result) as shown:
        if view is not None and view not in _views(shown):
            raise InputError(f"view: {view} needs the result of {_VIEWS[view][1]}. Leave it out, or run such a case.")
        return next(iter(_draw(view or module, shown, look, at).values()))


def figures(result: "xr.Dataset") -> dict[str, "Figure"]:
    """Every figure by its caption, without the title and verdict, for a page that gives those itself."""
    # The main figure has the balance already.
    modules = [_module(result), *(view for view in _views(result) if view != "balance")]
    unheaded = result.assign_attrs(verdict="")
    return {caption: figure for module in modules for caption, figure in _draw(module, unheaded, SCREEN).items()}


def save_plot(
    result: "xr.Dataset",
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


def _module(result: "xr.Dataset") -> str:
    kind = getattr(result, "attrs", {}).get("kind")
    if kind is None:
        raise InputError(
            "result: not a result of evapsim. Give what a study, such as simulate, or load_result returns."
        )
    if kind not in _MODULES:
        raise InputError(
            f"result: there is no figure for a result of kind {kind!r}. Plot one of: {', '.join(_MODULES)}."
        )
    return _MODULES[kind]


def _views(result: "xr.Dataset") -> list[str]:
    if _module(result) != "run":
        return []
    views = [view for view, (needed, _) in _VIEWS.items() if needed in result or needed in result.attrs]
    return [view for view in views if view != "rows" or not result["status"].all()]


def _draw(
    module: str, result: "xr.Dataset", look: Style, at: Mapping[str, object] | None = None
) -> dict[str, "Figure"]:
    with own_settings(look):
        # Imported here, where a matplotlib that cannot start is explained.
        from evapsim.output.plots.style import thin_lines

        draw = import_module(f"{__name__}.{module}").figures
        drawn = draw(presented(result), at) if at else draw(presented(result))
        if look is PAPER:
            for figure in drawn.values():
                thin_lines(figure)
        return drawn
