"""Rows of finned tubes: their duty, their gas, what resists the heat, and the path of humid air."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from evapsim.output.plots import style
from evapsim.output.reading import heating_table, medium_of
from evapsim.properties import load_humid_air

_RESISTANCES = {"gas": style.SKY, "fouling": style.ORANGE, "wall": style.INK, "refrigerant": style.PURPLE}
_PAPER_HATCHES = {"fouling": "xxxxx", "refrigerant": "////"}


def figures(result: xr.Dataset) -> dict[str, Figure]:
    working = result.isel(tube=result["status"].values == 0)
    is_humid = "row_gas_outlet_humidity" in result
    gas, title = medium_of(result), "The rows and the air's path" if is_humid else "Row by row"
    lines = {
        "row_duty": "duty of the row",
        "row_outlet_quality": "quality leaving the row",
        "row_gas_outlet_temperature": f"{gas} after the row",
    }
    mosaic, height = np.reshape([*lines, "shares"], (2, 2)).tolist(), 3.7 if style.is_paper() else 4.8
    if is_humid and style.is_paper():
        mosaic, height = [*mosaic, ["air", "air"], ["air", "air"]], 6.6
    elif is_humid:
        mosaic = [[*pair, "air", "air"] for pair in mosaic]
    figure, body = style.new_figure(result, title, height)
    panels, rows = body.subplot_mosaic(mosaic), result["row"].values
    for name, label in lines.items():
        for tube, values in zip(working["tube"].values, style.in_shown_units(working[name]), strict=True):
            panels[name].plot(rows, values, marker="o", markersize=4, gid=f"{name}-{tube}", **style.tube_line(tube))
        style.dress(panels[name], title=style.axis_label(result[name], label))
    panels["row_duty"].set_ylim(0, 1.1 * panels["row_duty"].get_ylim()[1])

    first, below = working.isel(tube=0), np.zeros(len(rows))
    for name, colour in _RESISTANCES.items():
        share = style.in_shown_units(first[f"row_{name}_resistance_share"])
        label = f"{gas if name == 'gas' else name} resistance"
        hatch = _PAPER_HATCHES.get(name) if style.is_paper() else None
        panels["shares"].bar(rows, share, bottom=below, color=colour, hatch=hatch, label=label)
        below = below + share
    whose = f"resistances, {first['tube'].item()} tube"
    style.dress(panels["shares"], title=style.axis_label(first["row_gas_resistance_share"], whose))
    panels["shares"].set_ylim(0, 100)
    for name in (*lines, "shares"):
        panels[name].xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
        panels[name].set_xlim(0.4, len(rows) + 0.6)
        panels[name].set_xlabel(f"row, from the {gas} inlet")
    if is_humid:
        _draw_air(panels["air"], working)
    key = [Line2D([], [], **style.tube_line(tube)) for tube in working["tube"].values]
    style.legend_below(body, [*key, *panels["shares"].containers])
    return {title: figure}


def _draw_air(axes: Axes, result: xr.Dataset) -> None:
    """A psychrometric chart."""
    air = load_humid_air(heating_table(result).air_pressure)
    kelvin, humidity = (
        np.hstack([result[f"row_gas_inlet_{name}"].values[:, :1], result[f"row_gas_outlet_{name}"].values])
        for name in ("temperature", "humidity")
    )
    dry_bulb, ratio = result["row_gas_outlet_temperature"], result["row_gas_outlet_humidity"]
    across, up = style.in_shown_units(kelvin, dry_bulb), style.in_shown_units(humidity, ratio)
    for tube, *path in zip(result["tube"].values, across, up, strict=True):
        axes.plot(*path, marker="o", markersize=4, gid=f"air-{tube}", zorder=3, **style.tube_line(tube))
    for text, place, shift in (("in", 0, 7), ("out", -1, -18)):
        point = across[0, place], up[0, place]
        axes.annotate(text, point, (0, shift), textcoords="offset points", ha="center", weight="bold")

    margin = max(0.3 * np.ptp(kelvin), 1.0)
    span = np.linspace(min(kelvin.min(), result["min_outer_wall_temperature"].values.min()), kelvin.max(), 100)
    span += np.linspace(-margin, margin, span.size)
    degrees = style.in_shown_units(span, dry_bulb)
    driest = style.in_shown_units(air.saturated_humidity(span[0]), ratio).item()
    bottom, top = 0.6 * min(up.min(), driest), max(1.35 * up.max(), driest)
    for share in (1, 0.8, 0.6, 0.4, 0.2):
        curve = style.in_shown_units(air.humidity_from_relative(span, np.array(share)), ratio)
        axes.plot(degrees, curve, color=style.GREY, linewidth=1.4 if share == 1 else 0.5, gid=f"{share:.0%}")
        if (inside := np.flatnonzero((curve > bottom) & (curve < top - 0.04 * (top - bottom)))).size > 10:
            point = degrees[inside[-1]], curve[inside[-1]]
            text = "saturated" if share == 1 else f"{100 * share:.0f} %"
            axes.annotate(text, point, ha="right", va="bottom", color=style.GREY)
    axes.set(xlim=degrees[[0, -1]], ylim=(bottom, top))
    title = "the air row by row, on lines of relative humidity"
    style.dress(axes, style.axis_label(dry_bulb, "dry bulb"), style.axis_label(ratio, "humidity ratio"), title)
