"""A figure as the bytes of a file that evapsim knows again as its own."""

import io
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from evapsim.errors import InputError, suggest
from evapsim.output.ownership import signature

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SIGNATURE = signature("figure")
# rcParams are global: a second thread would take our settings for the user's, and put them back at its end.
_ONE_AT_A_TIME = threading.RLock()
# Without dates, the same result gives the same file.
_METADATA: dict[str, dict[str, Any]] = {
    "png": {"Software": _SIGNATURE},
    "svg": {"Creator": _SIGNATURE, "Date": None},
    "pdf": {"Creator": _SIGNATURE, "CreationDate": None},
}


class Style(NamedTuple):
    width: float
    """In inches."""
    title_size: float
    label_size: float
    small_size: float
    """Of ticks, keys and the words within a panel; like the other two, in points."""
    suffix: str
    """Of a file that is not named."""
    dots_per_inch: int

    def settings(self) -> dict[str, Any]:
        return {
            "figure.figsize": (self.width, self.width),
            "axes.titlesize": self.title_size,
            "axes.labelsize": self.label_size,
            "font.size": self.small_size,
        }


SCREEN = Style(9.0, 9.5, 9, 8.5, ".png", 150)
PAPER = Style(90 / 25.4, 7, 7, 7, ".pdf", 600)
_STYLES = {"screen": SCREEN, "paper": PAPER}


def style_called(name: str) -> Style:
    if not isinstance(name, str) or name not in _STYLES:
        raise InputError(f"style: there is no style called {name!r}. {suggest(str(name), _STYLES)}")
    return _STYLES[name]


def format_of(path: Path) -> str:
    file_format = path.suffix.lower().removeprefix(".")
    if file_format not in _METADATA:
        raise InputError(f"{path}: cannot write a figure in this format. End the name in .png, .svg or .pdf.")
    return file_format


@contextmanager
def own_settings(style: Style | None = None) -> Iterator[None]:
    """Draw the same figure whatever the user's matplotlibrc or style says, and leave those as they were."""
    try:
        import matplotlib.style
    except ValueError as error:
        raise InputError(
            f"matplotlib cannot start: {error}. Save your matplotlibrc as UTF-8, and check the variable MPLBACKEND."
        ) from None

    # Text stays text. matplotlib takes these settings only through its rcParams.
    settings: dict[Any, Any] = {"svg.fonttype": "none", "svg.hashsalt": "evapsim", "pdf.fonttype": 42}
    # Ticks are ordinary numbers, with no offset or power of ten in a corner.
    settings |= {"axes.formatter.useoffset": False, "axes.formatter.limits": (-9, 12)}
    # No panel has ticks on top, so matplotlib need not measure them all to place a title.
    settings["axes.titley"] = 1.0
    with _ONE_AT_A_TIME, matplotlib.style.context(["default", settings, style.settings() if style else {}]):
        yield


@contextmanager
def _laid_out(figure: "Figure", file_format: str, dots_per_inch: int) -> Iterator[None]:
    """Left to itself, savefig draws the whole figure a second time only to lay it out."""
    from matplotlib.backend_bases import get_registered_canvas_class

    engine, canvas, dpi = figure.get_layout_engine(), figure.canvas, figure.dpi
    try:
        if engine:
            get_registered_canvas_class(file_format)(figure)
            # SVG and PDF measure in points.
            figure.set_dpi(dots_per_inch if file_format == "png" else 72)
            engine.execute(figure)
            figure.set_layout_engine(None)
        yield
    finally:
        figure.set_layout_engine(engine)
        figure.set_dpi(dpi)
        figure.set_canvas(canvas)


def render(figure: "Figure", file_format: str, dots_per_inch: int = 150) -> bytes:
    buffer = io.BytesIO()
    with own_settings(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        with _laid_out(figure, file_format, dots_per_inch):
            figure.savefig(buffer, format=file_format, dpi=dots_per_inch, metadata=_METADATA[file_format])
    content = buffer.getvalue()
    if file_format == "svg":
        # These names are hashes of the layout, whose last bits differ from one drawing to the next.
        for number, name in enumerate(re.findall(rb'<clipPath id="(\w+)"', content)):
            content = content.replace(name, b"clip%d" % number)
    if file_format != "pdf":
        return content
    # A PDF escapes its metadata and keeps it far from either end. A comment here moves no object.
    body, keyword, end = content.rpartition(b"startxref")
    return body + f"% {_SIGNATURE}\n".encode() + keyword + end
