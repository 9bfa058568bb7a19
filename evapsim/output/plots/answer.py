"""The answer of one design: each tube against the plain one, and the Pareto front of a search."""

import math
import textwrap
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from evapsim.case.keys import variable_name
from evapsim.catalogue import GAINS
from evapsim.gains import gain_of
from evapsim.output.display import cells
from evapsim.output.plots import style
from evapsim.output.reading import as_compared, better_counts, leading_gains, rivals
from evapsim.output.summary.design import published_pairs
from evapsim.studies.common.provenance import document

_OVERALL = {"overall_pf1": "overall PF1: mean h", "overall_pf2": "overall PF2: friction"}
_MOST_KEYS = 3
# The last may also be the name of a key that was varied.
_GAINS = ("mean_htc", "duty", "outlet_saturation_temperature")


class _AnswerRow(NamedTuple):
    label: str
    look: dict[str, Any]
    gains: dict[str, xr.DataArray]
    wins: bool = False


def answer_height(result: xr.Dataset) -> float:
    """In inches; zero where there is no answer to show."""
    has_answer = rivals(result) and not result["status"].any()
    rows = result.sizes["tube"] + result.sizes.get("published", 0) + len(better_counts(result))
    if not has_answer:
        return 0
    return 0.7 + 0.22 * rows if style.is_paper() else 0.8 + 0.23 * rows


def draw_answer(part: SubFigure, result: xr.Dataset) -> None:
    leading = leading_gains(result)
    names = [*_OVERALL, *leading] if GAINS[leading[0]].neutral else [*leading, *_OVERALL]
    if style.is_paper():
        # A column has room only for what decides.
        names = leading
    rows = _rows(result, names)
    all_axes = style.panel_grid(part, len(names), len(names), sharey=True)
    for axes, name in zip(all_axes, names, strict=True):
        _draw_gain(axes, result, rows, name)
    all_axes[0].set_yticks(range(len(rows)), [f"{row.label} wins" if row.wins else row.label for row in rows])
    all_axes[0].set_ylim(len(rows) - 0.5, -0.6)
    for text, row in zip(all_axes[0].get_yticklabels(), rows, strict=True):
        text.set(color=row.look["color"], weight="bold" if row.wins else "normal")


def _rows(result: xr.Dataset, names: list[str]) -> list[_AnswerRow]:
    """The plain tube comes last, and has no gains."""
    # Of two tubes, the verdict has said it.
    winner = result.attrs.get("winner") if result.sizes["tube"] > 2 else ""
    rows = []
    for tube in (*rivals(result), "plain"):
        gains = {name: result[gain_of(tube, name)] for name in names if tube != "plain"}
        rows.append(_AnswerRow(f"{tube} tube", {"color": style.tube_colour(tube)}, gains, tube == winner))
    for place, pair in enumerate(published_pairs(result)):
        gains = {name: result[f"published_{name}"][place] for name in names}
        look = {"color": style.GREY, "markerfacecolor": "white"}
        label = f"tape by {style.literal(pair, 40)}"
        rows.insert(place + 1, _AnswerRow(textwrap.fill(label, 26) if style.is_paper() else label, look, gains))
    for tube, count in better_counts(result).items():
        look = {"color": style.tube_colour(tube), "markerfacecolor": "white"}
        gain = result["best_plain_gain"] if tube == "plain" else result["best_circuits_gain"].sel(tube=tube)
        rows.insert(-1, _AnswerRow(f"{tube} in {count}", look, {leading_gains(result)[0]: gain}))
    return rows


def _draw_gain(axes: Axes, result: xr.Dataset, rows: list[_AnswerRow], name: str) -> None:
    neutral, total = GAINS[name].neutral or 0, GAINS[name].total
    axes.set_label(name)
    axes.margins(x=0.55 if style.is_paper() else 0.25)
    # A factor of 1.002 must not look like a gain.
    axes.update_datalim([(0.9 * neutral, 0), (1.1 * neutral, 0)])
    axes.axvline(neutral, color=style.RED, linewidth=0.8)
    for place, row in enumerate(rows):
        own = str(row.gains[name].name) if name in row.gains else ""
        if has_band := f"{own}_band" in result and own != "best_circuits_gain":
            look = style.BAND | {"color": row.look["color"]}
            axes.fill_betweenx([place - 0.25, place + 0.25], *style.band_of(result, own), gid=f"{own}_band", **look)
        if name in row.gains:
            value, text = style.in_shown_units(row.gains[name]).item(), cells(row.gains[name])[0]
        elif row.gains:
            continue
        else:
            value, text = neutral, f"at {style.in_words(as_compared(result, total).sel(tube='plain'))}" if total else ""
        axes.plot(value, place, "o", markersize=5.5, gid=f"{name}-{row.label}", **row.look)
        # The plain tube's words go to the side where the other tubes leave room.
        is_left = not row.gains and sum(axes.get_xlim()) < 2 * neutral
        side: dict[str, Any] = {"xytext": (-6 if is_left else 6, -0.5), "ha": "right" if is_left else "left"}
        if not has_band:
            side["bbox"] = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
        axes.annotate(text, (value, place), textcoords="offset points", va="center", **side)
    style.dress(axes, title=_title(result, rows[0].gains[name], name))
    axes.grid(False, axis="y")
    axes.tick_params("y", length=0)
    axes.locator_params("x", nbins=4, steps=[1, 2, 5, 10])


def _title(result: xr.Dataset, values: xr.DataArray, name: str) -> str:
    """An overall factor says why it is not the local one that is drawn below it."""
    if name not in _OVERALL:
        return style.gain_label(values, name)
    flows = result.get("mass_flux", np.ones(1))
    which = "each at its own flow" if flows.max() > 1.005 * flows.min() else "wet and dry together"
    return f"{_OVERALL[name]},\n{which}"


def front_height(result: xr.Dataset) -> float:
    """In inches; zero for a result without a front."""
    if "pareto" not in result.dims:
        return 0
    return 0.25 + 1.35 * math.ceil((1 + len(_keys(result))) / 2) if style.is_paper() else 2.6


def _keys(result: xr.Dataset) -> list[str]:
    return [variable_name(key) for key in document(result, "options")["bounds"]][:_MOST_KEYS]


def draw_front(part: SubFigure, result: xr.Dataset) -> None:
    gain = next(name for name in _GAINS if f"pareto_{name}" in result)
    best = result.isel(tube=0)
    panels = {gain: best[gain]} | {key: result[f"optimum_{key}"] for key in _keys(result)}
    drop = result["pareto_pressure_drop"]
    all_axes = style.panel_grid(part, len(panels), 2 if style.is_paper() else len(panels))
    for axes, (name, optimum) in zip(all_axes, panels.items(), strict=True):
        front = result[f"pareto_{name}"]
        along = style.in_shown_units(drop), style.in_shown_units(front)
        axes.plot(*along, ".-" if name == gain else ".", color=style.BLUE, label="Pareto front", gid=f"pareto_{name}")
        at = style.in_shown_units(best["pressure_drop"], drop), style.in_shown_units(optimum, front)
        axes.plot(
            *at,
            "*",
            color=style.ORANGE,
            mec=style.INK,
            markersize=14,
            label="optimum, drawn below",
            gid=f"optimum_{name}",
        )
        style.dress(axes, style.axis_label(drop, "pressure drop"), style.axis_label(front))
    style.legend_below(part, all_axes[0].lines)
