"""What all figures share: colours that the colour-blind can tell apart, a heading, and plainly written axes."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from evapsim.arrays import Array
from evapsim.catalogue import GAINS
from evapsim.gains import CRITERIA, MEASURES
from evapsim.inserts import INSERTS
from evapsim.output.display import heading, shown
from evapsim.output.plots.fitting import TITLE, FittingLayout
from evapsim.output.plots.rendering import PAPER, render
from evapsim.studies.common.provenance import document

# Okabe and Ito's palette.
BLUE, ORANGE, GREEN, PURPLE, SKY, RED = "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00"
INK, GREY = "#222222", "#6B6B6B"
BAND: dict[str, Any] = {"color": BLUE, "alpha": 0.2, "linewidth": 0, "label": "band, from a poor tape to a good one"}
OUT_OF_RANGE: dict[str, Any] = {"hatch": "///", "facecolor": "none", "edgecolor": "#707070", "linewidth": 0}
FAILED: dict[str, Any] = {"hatch": "xx", "facecolor": "white", "edgecolor": "#D9A0A0", "linewidth": 0}
ALARM = "#A4161A"
TWO_COLUMNS = 190 / 25.4
"""The width of a journal's page in inches, for a figure of too many panels for one column."""
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")

_VERDICT_COLOURS = {"infeasible": ALARM, "not credible": ALARM, "extrapolated": "#7A4B00", "in range": INK}
# In the order of `_tube_rank`.
_TUBE_COLOURS = (BLUE, RED, GREEN, PURPLE, ORANGE, SKY)
_TUBE_DASHES = ("-", "--", "-.", ":")
# The mean width of a letter, in inches for each point of its size.
_LETTER = 0.0076


def is_paper() -> bool:
    """Whether the figure being drawn is for a journal's column, where it must also be read in grey."""
    return rcParams["figure.figsize"][0] == PAPER.width


def literal(text: object, longest: int = 60) -> str:
    """Users' text on one line, which matplotlib will not read as mathematics."""
    return _escaped(_one_line(text, longest))


class NotebookFigure(Figure):
    """A notebook shows an ordinary figure only once pyplot has chosen a backend, which is the user's to choose."""

    def _repr_png_(self) -> bytes:
        return render(self, "png", 100)


def new_figure(
    result: xr.Dataset, title: str, height: float, remark: str = "", is_wide: bool = False
) -> tuple[Figure, SubFigure]:
    """A figure headed by the case's title (or else `title`), the verdict and `remark`; and the part left to draw in.

    Where the verdict is empty, `remark` is the whole heading. On paper there is none, and `is_wide` takes two columns.
    """
    if is_paper():
        return _paper_figure(result, TWO_COLUMNS if is_wide else PAPER.width, height)
    colour = _VERDICT_COLOURS[result.attrs["standing"]]
    verdict = _one_line(result.attrs["verdict"], 900)
    title = _one_line(document(result, "case", {}).get("title") or title, 80) if verdict else ""
    blocks = [
        (title, 12.5, "bold", INK),
        (textwrap.fill(verdict, 104 if colour == ALARM else 118), 9.5, "bold" if colour == ALARM else "normal", colour),
        (textwrap.fill(_one_line(remark, 600), 145), 8, "normal", GREY),
    ]
    depths = np.cumsum(
        [0.08, *(bool(text) * (0.04 + 0.019 * size * (text.count("\n") + 1)) for text, size, *_ in blocks)]
    )
    figure = NotebookFigure((rcParams["figure.figsize"][0], height + depths[-1]), layout=FittingLayout())
    head, body = figure.subfigures(2, 1, height_ratios=[depths[-1], height], hspace=0, squeeze=False)[:, 0]
    head.set_facecolor("#FDECEC" if verdict and colour == ALARM else "white")
    for (text, size, weight, ink), depth in zip(blocks, depths / depths[-1], strict=False):
        head.text(0.012, 1 - depth, _escaped(text), va="top", linespacing=1.3, size=size, weight=weight, color=ink)
    return figure, body


def _paper_figure(result: xr.Dataset, width: float, height: float) -> tuple[Figure, SubFigure]:
    figure = NotebookFigure((width, height), layout=FittingLayout(w_pad=0.03, h_pad=0.03))
    if (standing := result.attrs["standing"]) in ("infeasible", "not credible"):
        # Without the verdict, nothing else would say that these numbers must not be used.
        figure.suptitle(standing.capitalize(), color=ALARM, weight="bold", size=PAPER.title_size)
    return figure, figure.add_subfigure(figure.add_gridspec(1, 1)[0])


def panel_grid(part: SubFigure, count: int, columns: int, **sharing: Any) -> list[Axes]:
    """So many panels, row by row. The last row may be short."""
    grid = part.subplots(math.ceil(count / columns), columns, squeeze=False, **sharing).ravel().tolist()
    for place in range(count, len(grid)):
        grid[place].remove()
        grid[place - columns].tick_params(labelbottom=True)
    return grid[:count]


def caption(body: SubFigure, text: str) -> None:
    """What the reader must know before reading the panels."""
    if text:
        size = rcParams["axes.labelsize"]
        lines = textwrap.fill(_one_line(text, 600), int(0.93 * _letters_across(body, size)))
        body.suptitle(_escaped(lines), x=0.012, ha="left", size=size, color=_VERDICT_COLOURS["extrapolated"])


def _letters_across(part: SubFigure, size: float) -> float:
    return part.bbox.width / part.dpi / (_LETTER * size)


def dress(axes: Axes, xlabel: str = "", ylabel: str = "", title: str = "") -> None:
    """A title or a label that proves too long for the panel is broken into lines."""
    axes.set_xlabel(xlabel)
    axes.set_ylabel(ylabel)
    axes.set_title(title, loc="left").set_label(TITLE)
    dress_ticks(axes)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(GREY)
    axes.grid(color="black", alpha=0.08, linewidth=0.6)
    axes.set_axisbelow(True)


def dress_ticks(axes: Axes) -> None:
    # Ticks are made when the figure is saved, by which time our settings are no longer in force.
    axes.tick_params(labelsize=rcParams["font.size"], color=GREY, pad=1.5 if is_paper() else 3.5)


def thin_lines(figure: Figure) -> None:
    """To suit the small panels of a paper."""
    for line in figure.findobj(Line2D):
        line.set_linewidth(max(0.65 * line.get_linewidth(), 0.4))
        line.set_markersize(0.75 * line.get_markersize())


def legend_below(body: SubFigure, handles: Sequence[Any]) -> None:
    """Of lines, patches or groups of bars, in as few rows as fit."""
    if not handles:
        return
    room = _letters_across(body, rcParams["font.size"])
    labels = [_broken(str(handle.get_label()), 24 if is_paper() else 100) for handle in handles]
    letters = [max(map(len, label.split("\n"))) + 8 for label in labels]
    fitting = (
        count
        for count in range(len(handles), 0, -1)
        if sum(column.max() for column in np.array_split(letters, count)) <= room
    )
    rows = math.ceil(len(handles) / next(fitting, 1))
    look: dict[str, Any] = {"frameon": False, "columnspacing": 1.2, "handlelength": 2.4, "handletextpad": 0.6}
    look |= {"labelspacing": 0.3, "borderpad": 0} if is_paper() else {}
    body.legend(handles, labels, loc="outside lower center", ncols=math.ceil(len(handles) / rows), **look)


def _broken(label: str, letters: int) -> str:
    """Into lines of about equal length."""
    lines = []
    for line in filter(None, label.split("\n")):
        count = math.ceil(len(line) / letters)
        lines += textwrap.wrap(line, len(line) // count + 4, break_long_words=False)
    return "\n".join(lines)


def legend_within(axes: Axes, handles: Sequence[Artist]) -> None:
    """In room that is made above the data. Call it once the scale is set."""
    if not handles:
        return
    columns, room_of_a_row = (1, 0.3) if is_paper() else (3, 0.2)
    scale = axes.yaxis.get_transform()
    low, high = scale.transform(axes.get_ylim())
    high += room_of_a_row * math.ceil(len(handles) / columns) * (high - low)
    axes.set_ylim(*scale.inverted().transform([low, high]))
    look: dict[str, Any] = {"frameon": False, "borderaxespad": 0, "columnspacing": 1.2, "labelspacing": 0.1}
    size = rcParams["font.size"] - 0.5
    axes.legend(handles=handles, loc="upper left", ncols=columns, fontsize=size, **look).set_in_layout(False)


def _tube_rank(tube: str) -> int:
    return list(dict.fromkeys(["tape", "plain", *(kind.name for kind in INSERTS)])).index(tube)


def tube_colour(tube: str) -> str:
    return _TUBE_COLOURS[_tube_rank(tube) % len(_TUBE_COLOURS)]


def tube_dashes(tube: str) -> str:
    return _TUBE_DASHES[_tube_rank(tube) % len(_TUBE_DASHES)]


def tube_line(tube: str) -> dict[str, Any]:
    """The tape's line is the wider, so that it shows beneath an equal plain one. In grey, dashes tell them apart."""
    look = {"color": tube_colour(tube), "linewidth": 2.2 if tube == "tape" else 1.3, "label": f"{tube} tube"}
    return look | {"linestyle": tube_dashes(tube) if is_paper() else "-"}


def tube_dot(tube: str) -> dict[str, Any]:
    """For values that no line joins."""
    return tube_line(tube) | {"linestyle": "none", "marker": MARKERS[_tube_rank(tube) % len(MARKERS)]}


def shade_band(axes: Axes, along: Array, result: xr.Dataset, name: str) -> None:
    """Around the taped tube's line of a variable with one dimension of its own, if the result has its band."""
    if f"{name}_band" in result:
        axes.fill_between(along, *band_of(result, name), gid=f"{name}_band", **BAND)


def band_of(result: xr.Dataset, name: str) -> tuple[Array, Array]:
    """The least and the most, in shown units, of a poor tape, a good one and the model's own; NaN if one fails."""
    own, ends = result[name].isel(tube=0, missing_dims="ignore"), result[f"{name}_band"]
    values = np.array([in_shown_units(own), *in_shown_units(ends.transpose("band", *own.dims))])
    return values.min(axis=0), values.max(axis=0)


def in_shown_units(values: Any, like: "xr.DataArray | None" = None) -> Array:
    """The numbers to draw; NaN where there is none. Numbers in SI that share an axis with `like` take its unit."""
    how = shown(values if like is None else like)
    numbers = (np.asarray(values, float) - how.offset) / how.scale
    return np.where(np.isfinite(numbers), numbers, np.nan)


def in_words(value: xr.DataArray) -> str:
    return shown(value).words(value.item(), 3)


def axis_label(values: xr.DataArray, label: str | None = None) -> str:
    return literal(heading(values, label), 80)


def gain_label(values: xr.DataArray, gain: str) -> str:
    """A factor that can decide says on which side of 1 a tube pays."""
    return (
        f"{axis_label(values)} ({pays_where(gain)})"
        if gain.removeprefix("overall_") in CRITERIA
        else axis_label(values)
    )


def pays_where(gain: str) -> str:
    return f"pays {'below' if MEASURES[gain].is_better_low else 'above'} {GAINS[gain].neutral}"


def spans_decades(numbers: Array, ratio: float = 30.0) -> bool:
    """Whether a logarithmic scale shows these numbers better."""
    finite = numbers[np.isfinite(numbers)]
    return bool(finite.size and finite.min() > 0 and finite.max() > ratio * finite.min())


def suits_log(variable: xr.DataArray, numbers: Array, ratio: float = 30.0) -> bool:
    """As `spans_decades`, but never for degrees Celsius, whose ratios mean nothing."""
    return not shown(variable).offset and spans_decades(numbers, ratio)


def log_ticks(axis: Axis, most: int = 7) -> None:
    """At most so many ordinary numbers on a logarithmic axis. Call it once the data are drawn."""
    low, high = sorted(axis.get_view_interval())
    powers = np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)) + 1)
    for steps in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        ticks = np.outer(10**powers, steps).ravel()
        ticks = ticks[(ticks >= low) & (ticks <= high)]
        if len(ticks) <= most:
            break
    if len(ticks) > most:
        ticks = ticks[np.log10(ticks).round() % np.ceil(len(ticks) / most) == 0]
    axis.set_major_locator(FixedLocator(ticks.tolist()) if high > 3 * low else MaxNLocator(most, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(
        FuncFormatter(lambda value, _: np.format_float_positional(value, 8, fractional=False, trim="-"))
    )
    axis.set_minor_locator(NullLocator())


def _one_line(text: object, longest: int) -> str:
    line = "".join(character if character.isprintable() else " " for character in str(text))
    return line if len(line) <= longest else f"{line[: longest - 1]}…"


def _escaped(text: str) -> str:
    return text.replace("$", r"\$")
