"""Models against measurements: rankings, parity and residuals, and whole-tube runs."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from evapsim.arrays import Array, Mask
from evapsim.everyday_units import Shown
from evapsim.measurements.conditions import TUBE_LABELS
from evapsim.measurements.points import MEASURANDS
from evapsim.measurements.rows import tubes_of
from evapsim.output.display import shown
from evapsim.output.plots import style
from evapsim.output.plots.slices import spread_over
from evapsim.output.validation_summary import model_label, model_scores
from evapsim.studies.common.provenance import document

_MOST_POINTS = 1000
_MOST_RUNS = 12
_MOST_RANKINGS_IN_A_COLUMN = 2
_BAND = 0.3
_BAND_STYLE: dict[str, Any] = {"facecolor": "black", "alpha": 0.07, "linewidth": 0}
_BAR_STYLE: dict[str, Any] = {"fmt": "none", "elinewidth": 0.6, "alpha": 0.5, "zorder": 0.9}
_LIMIT_STYLES: dict[str, dict[str, Any]] = {
    "x_di": {"color": style.GREEN, "linestyle": ":"},
    "x_de": {"color": style.ORANGE, "linestyle": "--"},
}
_SYMBOLS = {"htc": "h", "friction_gradient": "gradient"}


class _Series(NamedTuple):
    label: str
    colour: str
    predicted: xr.DataArray
    in_range: Mask

    @property
    def marker(self) -> str:
        """Tells the two series of a panel apart in grey."""
        return "^" if self.colour == style.RED else "o"


class _RankedModels(NamedTuple):
    """The models of one quantity and tube, with the points that are drawn for them."""

    title: str
    quantity: str
    records: list[dict[str, Any]]
    points: xr.Dataset

    def series(self, record: dict[str, Any]) -> _Series:
        own = self.points.sel({f"{self.quantity}_model": record["model"]})
        predicted, in_range = own[f"predicted_{self.quantity}"], own[f"{self.quantity}_in_range"].values
        return _Series(model_label(record), _colour(record), predicted, in_range)


def figures(result: xr.Dataset) -> dict[str, Figure]:
    if "run" in result.dims:
        drawn = {"Measured and marched runs": _runs(result)} if "node" in result.dims else {}
        return drawn | ({"Quality at dryout": _dryout(result)} if "predicted_x_di" in result else {})
    rankings = []
    for quantity, measurand in MEASURANDS.items():
        scores = model_scores(result, quantity)
        for tube, where in TUBE_LABELS.items():
            if records := [record for record in scores if record["tube"] == tube]:
                points = _sample(result, np.isfinite(result[quantity].values) & (tubes_of(result) == tube))
                rankings.append(_RankedModels(f"{measurand.label.capitalize()} {where}", quantity, records, points))
    every_model = {f"{each.title}: every model": _every_model(result, each) for each in rankings}
    return {"Ranking, parity and residuals": _overview(result, rankings), **every_model}


def _sample(result: xr.Dataset, chosen: Mask, dim: str = "point") -> xr.Dataset:
    places = np.random.default_rng(0).permutation(np.flatnonzero(chosen))[:_MOST_POINTS]
    return result.isel({dim: np.sort(places)})


def _new_figure(
    result: xr.Dataset, title: str, height: float, remark: str = "", dim: str = "point", is_wide: bool = False
) -> tuple[Figure, SubFigure]:
    title = f"{title}: {document(result, 'tables')[-1]['file']}"
    figure, body = style.new_figure(result, title, height, remark, is_wide)
    if result.sizes.get(dim, 0) > _MOST_POINTS:
        style.caption(
            body, f"Each panel shows at most {_MOST_POINTS} points, drawn at random; the errors are of all points."
        )
    return figure, body


def _colour(record: dict[str, Any]) -> str:
    return style.BLUE if record["default"] else style.RED if record["rank"] == 1 else style.GREY


def _overview(result: xr.Dataset, rankings: Sequence[_RankedModels]) -> Figure:
    count = len(rankings)
    if style.is_paper() and count <= _MOST_RANKINGS_IN_A_COLUMN:
        heights = [height for each in rankings for height in (0.55 + 0.11 * len(each.records), 1.9)]
        figure, body = _new_figure(result, "Validation", sum(heights) + 0.4)
        parts = body.subfigures(2 * count, height_ratios=heights, squeeze=False).reshape(count, 2)
        grid = [[above.subplots(), *below.subplots(1, 2)] for above, below in parts]
    else:
        figure, body = _new_figure(result, "Validation", (2.1 if style.is_paper() else 2.9) * count + 0.3, is_wide=True)
        grid = body.subplots(count, 3, squeeze=False, width_ratios=[0.75, 1, 1.1]).tolist()
    for (bars, parity, residuals), ranking in zip(grid, rankings, strict=True):
        _bars(bars, ranking)
        drawn = [ranking.series(each) for each in ranking.records if each["default"] or each["rank"] == 1]
        _parity(parity, ranking.points, ranking.quantity, drawn)
        _residuals(residuals, ranking.points, ranking.quantity, drawn)
    style.legend_below(body, _point_legend(result))
    return figure


def _every_model(result: xr.Dataset, ranking: _RankedModels) -> Figure:
    rows = math.ceil(len(ranking.records) / 4)
    figure, body = _new_figure(result, ranking.title, 2.4 * rows + 0.3, is_wide=True)
    for place, record in enumerate(ranking.records):
        axes = body.add_subplot(rows, 4, place + 1)
        title = f"{style.literal(record['model'])}: {_percent(record)} %"
        _parity(axes, ranking.points, ranking.quantity, [ranking.series(record)], title)
        style.log_ticks(axes.xaxis, most=3)
    style.legend_below(body, _point_legend(result))
    return figure


def calibration_figures(result: xr.Dataset) -> dict[str, Figure]:
    quantity = document(result, "options")["quantity"]
    points = _sample(result, np.ones(result.sizes["point"], bool))
    drawn = [
        _Series(label, colour, points[f"predicted_{quantity}"].sel(stage=stage), points[f"{quantity}_in_range"].values)
        for stage, label, colour in (("before", "before", style.RED), ("cross_validated", "after", style.BLUE))
    ]
    figure, body = _new_figure(
        result,
        "Calibration",
        2.3 if style.is_paper() else 3.9,
        "After: each point as predicted by a fit that left it out.",
    )
    parity, residuals = body.subplots(1, 2, width_ratios=[1, 1 if style.is_paper() else 1.4])
    _parity(parity, points, quantity, drawn)
    _residuals(residuals, points, quantity, drawn)
    style.legend_below(body, _point_legend(result))
    return {"Before and after the fit": figure}


def _dryout(result: xr.Dataset) -> Figure:
    records = model_scores(result, "dryout_quality")
    runs = _sample(result, np.isfinite(result["dryout_quality"].values), "run")
    columns = min(len(records), 2) if style.is_paper() else len(records)
    height = 0.3 + 1.95 * math.ceil(len(records) / columns) if style.is_paper() else 3.4
    figure, body = _new_figure(result, "Quality at dryout", height, dim="run")
    for axes, record in zip(style.panel_grid(body, len(records), columns), records, strict=True):
        own = runs.sel(dryout_quality_model=record["model"])
        series = _Series("", _colour(record), own["predicted_x_di"], own["dryout_quality_in_range"].values)
        axes.plot([0, 1], [0, 1], color=style.INK, linewidth=0.7)
        _scatter(axes, own["dryout_quality"].values, series.predicted.values, series)
        axes.set(box_aspect=1)
        title = f"{style.literal(model_label(record))}: mean error {record['mean_absolute_error']:.3f}"
        style.dress(axes, "measured quality at dryout", "predicted start, x_di", title)
    style.legend_below(body, _point_legend(result)[:2])
    return figure


def _percent(record: dict[str, Any]) -> str:
    return Shown("", "%", 0.01).number(record["mean_absolute_error"], digits=3)


def _bars(axes: Axes, ranking: _RankedModels) -> None:
    errors = np.nan_to_num([100 * record["mean_absolute_error"] for record in ranking.records])
    # One wild extrapolation must not flatten the other bars.
    longest = min(errors.max(), max(100, 3 * errors[0])) or 1
    names = [style.literal(record["model"]) for record in ranking.records]
    bars = axes.barh(names, np.minimum(errors, longest), color=[_colour(record) for record in ranking.records])
    labels = [
        f"▸ {_percent(each)}" if error > longest else _percent(each)
        for error, each in zip(errors, ranking.records, strict=True)
    ]
    axes.bar_label(bars, labels, padding=2)
    axes.set_xlim(0, 1.45 * longest)
    axes.invert_yaxis()
    style.dress(axes, "mean absolute error, %", title=ranking.title)
    axes.grid(False)


def _scatter(axes: Axes, across: Array, up: Array, series: _Series) -> None:
    faces = np.where(series.in_range, series.colour, "white").tolist()
    size = 16 if len(across) < 200 else 5
    if style.is_paper():
        size //= 2
    axes.scatter(
        across, up, size, marker=series.marker, facecolors=faces, edgecolors=series.colour, linewidths=0.7, alpha=0.8
    )


def _parity(axes: Axes, points: xr.Dataset, quantity: str, drawn: Sequence[_Series], title: str = "") -> None:
    measured = style.in_shown_units(points[quantity])
    predicted = [style.in_shown_units(series.predicted, points[quantity]) for series in drawn]
    everything = np.concatenate([measured, *predicted])
    span = np.array([np.nanmin(everything) / 1.4, np.nanmax(everything) * 1.4])
    axes.fill_between(span, (1 - _BAND) * span, (1 + _BAND) * span, **_BAND_STYLE)
    axes.plot(span, span, color=style.INK, linewidth=0.7)
    for values, series in zip(predicted, drawn, strict=True):
        if (uncertainty := points.get(f"{quantity}_uncertainty")) is not None:
            axes.errorbar(
                measured, values, xerr=_half_width(uncertainty, points[quantity]), ecolor=series.colour, **_BAR_STYLE
            )
        _scatter(axes, measured, values, series)
    axes.set(xscale="log", yscale="log", xlim=span, ylim=span, box_aspect=1)
    across, up = (
        style.axis_label(points[quantity], f"{how} {_SYMBOLS[quantity]}") for how in ("measured", "predicted")
    )
    style.dress(axes, across, up, title)
    for axis in (axes.xaxis, axes.yaxis):
        style.log_ticks(axis, most=3 if style.is_paper() else 4)


def _half_width(uncertainty: xr.DataArray, measured: xr.DataArray) -> Array:
    """Of an error bar, in the unit of its axis. As a difference, it takes no offset."""
    return uncertainty.values / shown(measured).scale


def _residuals(axes: Axes, points: xr.Dataset, quantity: str, drawn: Sequence[_Series]) -> None:
    axes.axhspan(-100 * _BAND, 100 * _BAND, **_BAND_STYLE)
    axes.axhline(0, color=style.INK, linewidth=0.7)
    for series in drawn:
        quality, errors = points["quality"].values, 100 * (series.predicted / points[quantity] - 1).values
        if (uncertainty := points.get(f"{quantity}_uncertainty")) is not None:
            shares = 100 * (uncertainty / points[quantity]).values
            axes.errorbar(quality, errors, shares, ecolor=series.colour, **_BAR_STYLE)
        _scatter(axes, quality, errors, series)
    axes.set_xlim(0, 1)
    style.dress(axes, "quality", "error of prediction, %")
    handles = [_marker(style.literal(series.label), series.colour, shape=series.marker) for series in drawn]
    axes.legend(
        handles=handles,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        frameon=False,
        borderaxespad=0,
        handletextpad=0,
        labelspacing=0.1,
    )


def _marker(label: str, colour: str, face: str | None = None, shape: str = "o") -> Artist:
    return Line2D([], [], linestyle="", marker=shape, markersize=4, color=colour, markerfacecolor=face, label=label)


def _point_legend(result: xr.Dataset) -> list[Artist]:
    handles = [_marker("in the model's range", style.GREY), _marker("out of range", style.GREY, "white")]
    handles.append(Patch(**_BAND_STYLE, label=f"within {100 * _BAND:.0f} %"))
    if any(f"{quantity}_uncertainty" in result for quantity in MEASURANDS):
        handles.append(Line2D([], [], color=style.GREY, linewidth=0.6, label="uncertainty of the measurement"))
    return handles


def _runs(result: xr.Dataset) -> Figure:
    count = result.sizes["run"]
    places = spread_over(count, _MOST_RUNS)
    columns = min(len(places), 2 if style.is_paper() else 4)
    rows = math.ceil(len(places) / columns)
    height = max(1.3 * rows, 2) + 0.6 if style.is_paper() else max(1.9 * rows, 3) + 0.4
    figure, body = _new_figure(result, "Whole-tube runs", height, dim="")
    style.caption(body, f"{len(places)} of the {count} runs are shown." if len(places) < count else "")
    for panel, (axes, place) in enumerate(zip(style.panel_grid(body, len(places), columns), places, strict=True)):
        _run(axes, result, int(place))
        style.dress(
            axes,
            style.axis_label(result["marched_z"], "z") if panel >= len(places) - columns else "",
            style.axis_label(result["marched_wall_temperature"], "inner wall") if panel % columns == 0 else "",
            f"{style.literal(result['run'][place].item(), 14)}: {style.in_words(result['run_mass_flux'][place])}",
        )
    lines = {"marched": {"color": style.BLUE}, "measured dryout": {"color": style.INK, "linewidth": 0.8}}
    lines |= {f"{limit} reached": how for limit, how in _LIMIT_STYLES.items()}
    handles = [Line2D([], [], label=label, **how) for label, how in lines.items()]  # type: ignore[arg-type]
    style.legend_below(body, [_marker("measured", style.INK), *handles])
    return figure


def _run(axes: Axes, result: xr.Dataset, place: int) -> None:
    run = result.isel(run=place)
    z, wall = run["marched_z"], run["marched_wall_temperature"]
    axes.plot(style.in_shown_units(z), style.in_shown_units(wall), color=style.BLUE)
    if "point" in result.dims:
        points = result.isel(point=(result["point_run"] == run["run"]).values)
        measured = style.in_shown_units(points["position"], z), style.in_shown_units(points["wall_temperature"], wall)
        axes.plot(*measured, "o", markersize=2.5, color=style.INK)
        if (uncertainty := points.get("wall_temperature_uncertainty")) is not None:
            axes.errorbar(*measured, _half_width(uncertainty, wall), ecolor=style.INK, **_BAR_STYLE)
    axes.axvline(style.in_shown_units(run["run_dryout_position"], z).item(), color=style.INK, linewidth=0.8)
    for limit, how in _LIMIT_STYLES.items():
        reached = style.in_shown_units(run["predicted_dryout_position"].sel(limit=limit), z)
        axes.axvline(reached.item(), linewidth=1.2, **how)
