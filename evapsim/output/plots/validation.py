"""Models against measurements: rankings, parity and residuals, and whole-tube runs."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from evapsim.arrays import Array, Mask
from evapsim.everyday_units import Shown
from evapsim.measurements.conditions import TUBE_LABELS
from evapsim.measurements.points import MEASURANDS
from evapsim.measurements.rows import tubes_of
from evapsim.output.plots import style
from evapsim.output.validation_summary import model_label, model_scores
from evapsim.studies.common.provenance import document

if TYPE_CHECKING:
    import xarray as xr

_MOST_POINTS = 1000
_MOST_RUNS = 12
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
    predicted: "xr.DataArray"
    in_range: Mask


class _Ranking(NamedTuple):
    """The models of one quantity and tube, with the points that are drawn for them."""

    title: str
    quantity: str
    records: list[dict[str, Any]]
    points: "xr.Dataset"

    def series(self, record: dict[str, Any]) -> _Series:
        own = self.points.sel({f"{self.quantity}_model": record["model"]})
        predicted, in_range = own[f"predicted_{self.quantity}"], own[f"{self.quantity}_in_range"].values
        return _Series(model_label(record), _colour(record), predicted, in_range)


def figures(result: "xr.Dataset") -> dict[str, Figure]:
    if result.attrs["kind"] == "calibration":
        return {"Before and after the fit": _calibration(result)}
    if "run" in result.dims:
        drawn = {"Measured and marched runs": _runs(result)} if "node" in result.dims else {}
        return drawn | ({"Quality at dryout": _dryout(result)} if "predicted_x_di" in result else {})
    rankings = []
    for quantity, measurand in MEASURANDS.items():
        scores = model_scores(result, quantity)
        for tube, where in TUBE_LABELS.items():
            if records := [record for record in scores if record["tube"] == tube]:
                points = _sample(result, np.isfinite(result[quantity].values) & (tubes_of(result) == tube))
                rankings.append(_Ranking(f"{measurand.label.capitalize()} {where}", quantity, records, points))
    every_model = {f"{each.title}: every model": _every_model(result, each) for each in rankings}
    return {"Ranking, parity and residuals": _overview(result, rankings), **every_model}


def _sample(result: "xr.Dataset", chosen: Mask, dim: str = "point") -> "xr.Dataset":
    places = np.random.default_rng(0).permutation(np.flatnonzero(chosen))[:_MOST_POINTS]
    return result.isel({dim: np.sort(places)})


def _new_figure(result: "xr.Dataset", title: str, height: float, remark: str = "", dim: str = "point") -> Any:
    if result.sizes.get(dim, 0) > _MOST_POINTS:
        remark = f"Each panel shows at most {_MOST_POINTS} points, drawn at random; the errors are of all points."
    return style.new_figure(result, f"{title}: {document(result, 'tables')[-1]['file']}", height, remark)


def _colour(record: dict[str, Any]) -> str:
    return style.BLUE if record["default"] else style.RED if record["rank"] == 1 else style.GREY


def _overview(result: "xr.Dataset", rankings: Sequence[_Ranking]) -> Figure:
    figure, body = _new_figure(result, "Validation", 2.9 * len(rankings) + 0.3)
    grid = body.subplots(len(rankings), 3, squeeze=False, width_ratios=[0.75, 1, 1.1])
    for (bars, parity, residuals), ranking in zip(grid, rankings, strict=True):
        _bars(bars, ranking)
        shown = [ranking.series(each) for each in ranking.records if each["default"] or each["rank"] == 1]
        _parity(parity, ranking.points, ranking.quantity, shown)
        _residuals(residuals, ranking.points, ranking.quantity, shown)
    style.legend_below(body, _point_legend(result))
    return figure


def _every_model(result: "xr.Dataset", ranking: _Ranking) -> Figure:
    rows = math.ceil(len(ranking.records) / 4)
    figure, body = _new_figure(result, ranking.title, 2.4 * rows + 0.3)
    for place, record in enumerate(ranking.records):
        axes = body.add_subplot(rows, 4, place + 1)
        _parity(axes, ranking.points, ranking.quantity, [ranking.series(record)])
        style.log_ticks(axes.xaxis, most=3)
        axes.set_title(f"{style.literal(record['model'])}: {_percent(record)} %", size=style.SMALL, loc="left")
    style.legend_below(body, _point_legend(result))
    return figure


def _calibration(result: "xr.Dataset") -> Figure:
    quantity = document(result, "options")["quantity"]
    points = _sample(result, np.ones(result.sizes["point"], bool))
    shown = [
        _Series(label, colour, points[f"predicted_{quantity}"].sel(stage=stage), points[f"{quantity}_in_range"].values)
        for stage, label, colour in (("before", "before", style.RED), ("cross_validated", "after", style.BLUE))
    ]
    figure, body = _new_figure(result, "Calibration", 3.9, "After: each point as predicted by a fit that left it out.")
    parity, residuals = body.subplots(1, 2, width_ratios=[1, 1.4])
    _parity(parity, points, quantity, shown)
    _residuals(residuals, points, quantity, shown)
    style.legend_below(body, _point_legend(result))
    return figure


def _dryout(result: "xr.Dataset") -> Figure:
    records = model_scores(result, "dryout_quality")
    runs = _sample(result, np.isfinite(result["dryout_quality"].values), "run")
    figure, body = _new_figure(result, "Quality at dryout", 3.4, dim="run")
    for axes, record in zip(body.subplots(1, len(records), squeeze=False)[0], records, strict=True):
        own = runs.sel(dryout_quality_model=record["model"])
        series = _Series("", _colour(record), own["predicted_x_di"], own["dryout_quality_in_range"].values)
        axes.plot([0, 1], [0, 1], color=style.INK, linewidth=0.7)
        _scatter(axes, own["dryout_quality"].values, series.predicted.values, series)
        axes.set(box_aspect=1)
        style.dress(axes, "measured quality at dryout", "predicted start of dryout, x_di")
        title = f"{style.literal(model_label(record))}: mean error {record['mean_absolute_error']:.3f}"
        axes.set_title(title, size=style.SMALL, loc="left")
    style.legend_below(body, _point_legend(result)[:2])
    return figure


def _percent(record: dict[str, Any]) -> str:
    return Shown("", "%", 0.01).number(record["mean_absolute_error"], digits=3)


def _bars(axes: Axes, ranking: _Ranking) -> None:
    errors = np.nan_to_num([100 * record["mean_absolute_error"] for record in ranking.records])
    # One wild extrapolation must not flatten the other bars.
    longest = min(errors.max(), max(100, 3 * errors[0])) or 1
    names = [style.literal(record["model"]) for record in ranking.records]
    bars = axes.barh(names, np.minimum(errors, longest), color=[_colour(record) for record in ranking.records])
    labels = [
        f"▸ {_percent(each)}" if error > longest else _percent(each)
        for error, each in zip(errors, ranking.records, strict=True)
    ]
    axes.bar_label(bars, labels, size=style.SMALL, padding=2)
    axes.set_xlim(0, 1.45 * longest)
    axes.invert_yaxis()
    style.dress(axes, "mean absolute error, %", title=ranking.title)
    axes.grid(False)


def _scatter(axes: Axes, across: Array, up: Array, series: _Series) -> None:
    faces = np.where(series.in_range, series.colour, "white").tolist()
    size = 16 if len(across) < 200 else 5
    axes.scatter(across, up, size, facecolors=faces, edgecolors=series.colour, linewidths=0.7, alpha=0.8)


def _parity(axes: Axes, points: "xr.Dataset", quantity: str, shown: Sequence[_Series]) -> None:
    measured, predicted = style.in_shown_units(points[quantity]), [style.in_shown_units(s.predicted) for s in shown]
    everything = np.concatenate([measured, *predicted])
    span = np.array([np.nanmin(everything) / 1.4, np.nanmax(everything) * 1.4])
    axes.fill_between(span, (1 - _BAND) * span, (1 + _BAND) * span, **_BAND_STYLE)
    axes.plot(span, span, color=style.INK, linewidth=0.7)
    for values, series in zip(predicted, shown, strict=True):
        if (uncertainty := points.get(f"{quantity}_uncertainty")) is not None:
            axes.errorbar(measured, values, xerr=style.in_shown_units(uncertainty), ecolor=series.colour, **_BAR_STYLE)
        _scatter(axes, measured, values, series)
    axes.set(xscale="log", yscale="log", xlim=span, ylim=span, box_aspect=1)
    style.dress(
        axes, *(style.axis_label(points[quantity], f"{how} {_SYMBOLS[quantity]}") for how in ("measured", "predicted"))
    )
    for axis in (axes.xaxis, axes.yaxis):
        style.log_ticks(axis, most=4)


def _residuals(axes: Axes, points: "xr.Dataset", quantity: str, shown: Sequence[_Series]) -> None:
    axes.axhspan(-100 * _BAND, 100 * _BAND, **_BAND_STYLE)
    axes.axhline(0, color=style.INK, linewidth=0.7)
    for series in shown:
        quality, errors = points["quality"].values, 100 * (series.predicted / points[quantity] - 1).values
        if (uncertainty := points.get(f"{quantity}_uncertainty")) is not None:
            shares = 100 * (uncertainty / points[quantity]).values
            axes.errorbar(quality, errors, shares, ecolor=series.colour, **_BAR_STYLE)
        _scatter(axes, quality, errors, series)
    axes.set_xlim(0, 1)
    style.dress(axes, "quality", "error of the prediction, %")
    handles = [_marker(style.literal(series.label), series.colour) for series in shown]
    axes.legend(
        handles=handles,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        frameon=False,
        fontsize=style.SMALL,
        borderaxespad=0,
        handletextpad=0,
        labelspacing=0.1,
    )


def _marker(label: str, colour: str, face: str | None = None) -> Artist:
    return Line2D([], [], linestyle="", marker="o", markersize=4, color=colour, markerfacecolor=face, label=label)


def _point_legend(result: "xr.Dataset") -> list[Artist]:
    handles = [_marker("in the model's range", style.GREY), _marker("out of range", style.GREY, "white")]
    handles.append(Patch(**_BAND_STYLE, label=f"within {100 * _BAND:.0f} %"))
    if any(f"{quantity}_uncertainty" in result for quantity in MEASURANDS):
        handles.append(Line2D([], [], color=style.GREY, linewidth=0.6, label="uncertainty of the measurement"))
    return handles


def _runs(result: "xr.Dataset") -> Figure:
    count = result.sizes["run"]
    places = np.unique(np.linspace(0, count - 1, min(count, _MOST_RUNS)).round().astype(int))
    columns = min(len(places), 4)
    rows = math.ceil(len(places) / columns)
    remark = f"{len(places)} of the {count} runs are shown." if len(places) < count else ""
    figure, body = _new_figure(result, "Whole-tube runs", max(1.9 * rows, 3) + 0.4, remark, dim="")
    for panel, place in enumerate(places):
        axes = body.add_subplot(rows, columns, panel + 1)
        _run(axes, result, int(place))
        style.dress(
            axes,
            "z, m" if panel >= len(places) - columns else "",
            style.axis_label(result["marched_wall_temperature"], "inner wall") if panel % columns == 0 else "",
        )
        title = f"{style.literal(result['run'][place].item(), 14)}: G = {result['run_mass_flux'][place].item():.0f}"
        axes.set_title(title, size=style.SMALL, loc="left")
    lines = {"marched": {"color": style.BLUE}, "measured dryout": {"color": style.INK, "linewidth": 0.8}}
    lines |= {f"{limit} reached": how for limit, how in _LIMIT_STYLES.items()}
    handles = [Line2D([], [], label=label, **how) for label, how in lines.items()]  # type: ignore[arg-type]
    style.legend_below(body, [_marker("measured", style.INK), *handles])
    return figure


def _run(axes: Axes, result: "xr.Dataset", place: int) -> None:
    run = result.isel(run=place)
    axes.plot(run["marched_z"], style.in_shown_units(run["marched_wall_temperature"]), color=style.BLUE)
    if "point" in result.dims:
        own = (result["point_run"] == run["run"]).values
        measured = style.in_shown_units(result["wall_temperature"])
        axes.plot(result["position"].values[own], measured[own], "o", markersize=2.5, color=style.INK)
        if (uncertainty := result.get("wall_temperature_uncertainty")) is not None:
            position = result["position"].values[own]
            axes.errorbar(position, measured[own], uncertainty.values[own], ecolor=style.INK, **_BAR_STYLE)
    axes.axvline(run["run_dryout_position"].item(), color=style.INK, linewidth=0.8)
    for limit, how in _LIMIT_STYLES.items():
        axes.axvline(run["predicted_dryout_position"].sel(limit=limit).item(), linewidth=1.2, **how)
