"""Local states along one axis, with a colour for each value of another, and a panel for each value of the rest."""

import math
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import SubFigure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from evapsim.arrays import Array, Mask
from evapsim.output.display import cells
from evapsim.output.plots import style
from evapsim.output.plots.slices import Scale, is_names, spread_over, with_unit
from evapsim.studies.local.findings import as_run, axis_name, models_of, tubes_of
from evapsim.studies.local.states import FRICTION, HEAT, SIDES


class PlottedQuantity(NamedTuple):
    title: str
    symbol: str
    """Where there is no room for the title."""
    in_range: str
    """The variable that says where its models hold."""


QUANTITIES = {
    "htc": PlottedQuantity("heat-transfer coefficient", "h", "htc_in_range"),
    "friction_gradient": PlottedQuantity("frictional gradient", "frictional gradient", "friction_gradient_in_range"),
    "pf1": PlottedQuantity("PF1: h over the plain tube's", "PF1", "htc_in_range"),
    "pf2": PlottedQuantity("PF2: gradient over the plain tube's", "PF2", "friction_gradient_in_range"),
    "pf3": PlottedQuantity("PF3 = PF1/PF2: pays above 1", "PF3", "in_range"),
    "pf3_cube_root": PlottedQuantity("cube-root PF3: pays above 1", "cube-root PF3", "in_range"),
    "ns": PlottedQuantity("entropy number Ns: pays below 1", "Ns", "in_range"),
}
_OF_ANY_TUBE = (HEAT.quantity, FRICTION.quantity)
_EXTRAPOLATED: dict[str, Any] = {"linewidth": 0.8, "alpha": 0.65, "markerfacecolor": "white"}
# Past these the eye gives up. The figure then says what it leaves out.
_MOST_COLOURS, _MOST_PANELS = 60, 18
_MOST_ACROSS, _MOST_ACROSS_A_COLUMN = 6, 4
_MARKED_POINTS = 12

Place = dict[str, int]


class Curves:
    """Which curve goes where. With several panels, each quantity has a row of them."""

    def __init__(self, result: xr.Dataset) -> None:
        dims = [str(dim) for dim in result["status"].dims]
        self.along = max(dims, key=lambda dim: (dim == "inlet_quality", not is_names(result[dim]), result.sizes[dim]))
        self.result = result = result.sortby([dim for dim in dims if not is_names(result[dim])])
        self.scale = Scale.of(result[self.along])
        self.tubes = {tube: as_run(result, tube) for tube in tubes_of(result)}
        self.judged = tubes_of(result)[0]
        self.names = list(_OF_ANY_TUBE if self.judged == "plain" else QUANTITIES)

        others = [dim for dim in dims if dim != self.along]
        self.coloured = _coloured_axis(result, others)
        self.colours = _places(result, [self.coloured] if self.coloured else [], _MOST_COLOURS)
        self.panels = _places(result, [dim for dim in others if dim != self.coloured], _MOST_PANELS)
        self.blocks = math.ceil(len(self.panels) / _MOST_ACROSS)
        self.across = math.ceil(len(self.panels) / self.blocks)
        self._key: dict[str, Artist] = {}

    @property
    def is_wide(self) -> bool:
        return self.across > _MOST_ACROSS_A_COLUMN

    @property
    def height(self) -> float:
        """In inches."""
        if len(self.panels) == 1:
            return 0.9 + (1.4 if style.is_paper() else 2.1) * math.ceil(len(self.names) / 2)
        return 0.7 + self.blocks * (0.7 + (0.95 if style.is_paper() else 1.25) * len(self.names))

    @property
    def left_out(self) -> str:
        drawn, every = len(self.colours) * len(self.panels), self.result["status"].size // len(self.scale.centres)
        return f"{drawn:,} of the {every:,} curves are drawn; --at KEY=VALUE picks others." if drawn < every else ""

    def draw(self, body: SubFigure) -> None:
        if len(self.panels) == 1:
            self._draw_side_by_side(body)
        else:
            for block, part in enumerate(body.subfigures(self.blocks, squeeze=False)[:, 0]):
                self._draw_in_rows(part, self.panels[block * self.across : (block + 1) * self.across])
        last = ("out of range", "band")
        style.legend_below(body, [self._key[each] for each in sorted(self._key, key=lambda each: each in last)])

    def _draw_side_by_side(self, part: SubFigure) -> None:
        grid = style.panel_grid(part, len(self.names), 2, sharex=True)
        for axes, name in zip(grid, self.names, strict=True):
            quantity = QUANTITIES[name]
            title = style.axis_label(self.result[name], quantity.symbol if style.is_paper() else quantity.title)
            style.dress(axes, self._xlabel if axes in grid[-2:] else "", title=title)
            self._draw_quantity([axes], self.panels, name)
        self._add_colour_bar(part, grid)

    def _draw_in_rows(self, part: SubFigure, panels: list[Place]) -> None:
        grid = part.subplots(len(self.names), len(panels), sharex=True, sharey="row", squeeze=False)
        for row, name in zip(grid, self.names, strict=True):
            for axes, panel in zip(row, panels, strict=True):
                style.dress(
                    axes,
                    self._xlabel if name == self.names[-1] else "",
                    style.axis_label(self.result[name], QUANTITIES[name].symbol) if axes is row[0] else "",
                    self._label(panel, ",\n") if name == self.names[0] else "",
                )
            self._draw_quantity(list(row), panels, name)
        self._add_colour_bar(part, grid.ravel().tolist())

    @property
    def _xlabel(self) -> str:
        return style.axis_label(self.result[self.along], axis_name(self.result[self.along]))

    def _label(self, place: Place, between: str = ", ") -> str:
        axes = [self.result[dim][index] for dim, index in place.items()]
        return between.join(style.literal(f"{axis_name(axis)} {with_unit(axis)}") for axis in axes)

    def _draw_quantity(self, row: list[Axes], panels: list[Place], name: str) -> None:
        """In panels that share their scales."""
        drawn = [np.ones(1)]
        for axes, panel in zip(row, panels, strict=True):
            axes.set_label(name)
            for tube in self.tubes:
                if tube == "plain" and name not in _OF_ANY_TUBE:
                    axes.axhline(1, color=style.GREY, linewidth=0.8)
                else:
                    drawn += self._draw_tube(axes, tube, panel, name)
            self._draw_band(axes, panel, name)
            self.scale.apply(axes, "x", (3 if style.is_paper() else 4) if len(row) > 2 else 5)
        if name not in _OF_ANY_TUBE and style.spans_decades(np.concatenate(drawn), 12):
            row[0].set_yscale("log")
            style.log_ticks(row[0].yaxis, most=5)
        else:
            row[0].locator_params("y", nbins=5, steps=[1, 2, 5, 10])
        if name in _OF_ANY_TUBE:
            row[0].set_ylim(bottom=0)

    def _draw_tube(self, axes: Axes, tube: str, panel: Place, name: str) -> list[Array]:
        """Returns its curves."""
        states = self.tubes[tube].isel(panel)
        curves = list(style.in_shown_units(self._by_colour(states[name]), states[name]))
        covered = list(self._by_colour(states[QUANTITIES[name].in_range]))
        line: dict[str, Any] = self._marks | {"gid": f"{tube} {name}"}
        if self.scale.names:
            # No line joins names, so the marker says which tube it is.
            line["marker"] = style.tube_dot(tube)["marker"]
        else:
            line["linestyle"] = style.tube_dashes(tube)
        if self._is_shared(states):
            curves, covered = [np.fmax.reduce(curves)], [np.any(covered, axis=0)]
            looks: list[dict[str, Any]] = [line | {"color": style.tube_colour(tube)}]
            self._key[tube] = Line2D([], [], label=f"{tube} tube", **looks[0])
        else:
            looks = [line | self._colour_look(number) for number in range(len(curves))]
            self._add_colours_to_key(tube, line)
        for curve, inside, look in zip(curves, covered, looks, strict=True):
            _draw_curve(axes, self.scale, curve, inside, look)
            if (np.isfinite(curve) & ~inside).any():
                thin = self._marks | _EXTRAPOLATED
                self._key["out of range"] = Line2D([], [], color=style.INK, label="out of range", **thin)
        return curves

    def _by_colour(self, values: xr.DataArray) -> Array:
        """Of one panel: a row for each colour."""
        if not self.coloured:
            return values.values[np.newaxis]
        return values.transpose(self.coloured, self.along).values[[each[self.coloured] for each in self.colours]]

    @property
    def _marks(self) -> dict[str, Any]:
        is_marked = self.scale.names or len(self.scale.centres) < _MARKED_POINTS
        look = {"marker": "o" if is_marked else "", "markersize": 4, "linewidth": 1.8}
        return look | {"linestyle": "none" if self.scale.names else "-"}

    def _is_shared(self, states: xr.Dataset) -> bool:
        """Whether a tube has one curve for all colours, as the plain tube has for all twist ratios."""
        curves = np.hstack([self._by_colour(states[side.quantity]) for side in SIDES])
        return not (np.fmax.reduce(curves) > np.fmin.reduce(curves) * (1 + 1e-9)).any()

    @property
    def _palette(self) -> Array:
        """From dark to light, so that the order also shows in grey."""
        return colormaps["viridis"](np.linspace(0, 0.72 if style.is_paper() else 0.85, len(self.colours)))

    @property
    def _has_colour_bar(self) -> bool:
        return len(self.colours) > len(style.MARKERS) and not is_names(self.result[self.coloured])

    def _colour_look(self, number: int) -> dict[str, Any]:
        look: dict[str, Any] = {"color": self._palette[number]}
        if style.is_paper() and not self._has_colour_bar and not self.scale.names:
            look["marker"] = style.MARKERS[number % len(style.MARKERS)]
            if not self._marks["marker"]:
                # A few on each curve, and staggered, so that those of close curves do not hide each other.
                step = len(self.scale.centres) // 3
                look["markevery"] = (step * number // len(self.colours), step)
        return look

    def _add_colours_to_key(self, tube: str, line: dict[str, Any]) -> None:
        for number, colour in enumerate([] if self._has_colour_bar else self.colours):
            label = self._label(colour)
            self._key.setdefault(label, Line2D([], [], label=label, **self._marks | self._colour_look(number)))
        if len(self.tubes) > 1:
            self._key[tube] = Line2D([], [], label=f"{tube} tube", color=style.GREY, **line)

    def _add_colour_bar(self, part: SubFigure, beside: list[Axes]) -> None:
        if not self._has_colour_bar:
            return
        axis = self.result[self.coloured][[colour[self.coloured] for colour in self.colours]]
        colours = ScalarMappable(Normalize(-0.5, axis.size - 0.5), ListedColormap(self._palette))
        label = style.axis_label(axis, axis_name(axis))
        bar = part.colorbar(colours, ax=beside, location="bottom", aspect=50, pad=0.01, label=label)
        ticks = spread_over(axis.size, 6)
        bar.set_ticks(ticks.tolist(), labels=cells(axis[ticks], 3))
        style.dress_ticks(bar.ax)

    def _draw_band(self, axes: Axes, panel: Place, name: str) -> None:
        """Around the first curve alone, as more would hide each other."""
        side = FRICTION if name in (FRICTION.quantity, FRICTION.factor) else HEAT
        if self.judged != "tape" or self.scale.names:
            return
        first = self.tubes["tape"].isel(panel | self.colours[0])
        if models_of(first, side.dim) == "swirl":
            style.shade_band(axes, self.scale.centres, first, name)
            whose = f" ({self._label(self.colours[0])})" if self.coloured else ""
            self._key["band"] = Patch(**style.BAND)
            self._key["band"].set_label(f"band, poor to good tape{whose}")


def _coloured_axis(result: xr.Dataset, dims: list[str]) -> str:
    """An insert's own key leaves the plain tube one curve, so it is taken where the rest fit across the page."""

    def merit(dim: str) -> tuple[bool, int]:
        panels = math.prod(result.sizes[other] for other in dims if other != dim)
        is_of_insert = result[dim].attrs["key"].partition(".")[0] in tubes_of(result)
        return is_of_insert and panels <= _MOST_ACROSS, result.sizes[dim]

    return max(dims, key=merit, default="")


def _places(result: xr.Dataset, dims: list[str], most: int) -> list[Place]:
    """Each combination of these axes' values; of no axes, one that is empty."""
    every = list(np.ndindex(*(result.sizes[dim] for dim in dims)))
    return [dict(zip(dims, every[number], strict=True)) for number in spread_over(len(every), most)]


def _draw_curve(axes: Axes, scale: Scale, values: Array, covered: Mask, look: dict[str, Any]) -> None:
    near_outside = np.convolve(~covered, [1, 1, 1])[1:-1] > 0
    if near_outside.any():
        axes.plot(scale.centres, np.where(near_outside, values, np.nan), **look | _EXTRAPOLATED)
    axes.plot(scale.centres, np.where(covered, values, np.nan), **look)
