"""The geometry of the report's drawing of one circuit through rows of finned tubes, seen from the tubes' ends."""

from typing import NamedTuple

import xarray as xr

from evapsim.output.display import cells, heading
from evapsim.output.plots.stretches import REGIME_COLOURS, TubeStretches, stretches_by_tube
from evapsim.output.reading import circuitry_of, medium_of

_MOST_PER_ROW = 8
_ROW_PITCH, _TUBE_PITCH, _LEFT, _TOP = 52, 26, 100, 52
_FIGURES = ("row_duty", "row_gas_inlet_temperature", "row_outlet_quality")


class End(NamedTuple):
    """The end of one finned tube."""

    x: float
    y: float
    colour: str


class CircuitPanel(NamedTuple):
    tube: str
    ends: list[End]
    """In the refrigerant's order."""
    figures: dict[str, list[str]]
    """By label, a value for each row."""


class Circuit(NamedTuple):
    panels: list[CircuitPanel]
    gas: str
    columns: list[float]
    """Where each row stands, from the gas inlet."""
    bottom: float
    caption: str


def circuit_drawing(result: xr.Dataset) -> Circuit | None:
    """Of one design. None unless its circuits pass through the rows."""
    if not (circuitry := circuitry_of(result)):
        return None
    gas, path, count = medium_of(result), circuitry.path, circuitry.circuits
    ran = [tube for tube in stretches_by_tube(result) if tube.failure is None]
    if path == "parallel" or not ran:
        return None
    per_row, is_against = circuitry.tubes_per_row / count, path == "against_gas"
    drawn, rows = min(max(round(per_row), 1), _MOST_PER_ROW), list(range(result.sizes["row"]))
    places = [
        (_LEFT + _ROW_PITCH * row, _TOP + _TUBE_PITCH * ((drawn - 1 - place if turn % 2 else place) + row % 2 / 2))
        for turn, row in enumerate(rows[::-1] if is_against else rows)
        for place in range(drawn)
    ]
    panels = [
        CircuitPanel(
            tube.tube,
            [End(*place, _colour(tube, (number + 0.5) / len(places))) for number, place in enumerate(places)],
            {heading(result[name]): cells(result[name].sel(tube=tube.tube), 3) for name in _FIGURES},
        )
        for tube in ran
    ]
    which = f"One of the {count} equal circuits" if count > 1 else "The circuit"
    tubes = "1 tube" if per_row == 1 else f"{per_row:.3g} tubes"
    simplified = "" if drawn == per_row else f", drawn as {drawn}"
    caption = (
        f"{which}, seen from the tubes' ends. It runs {'against' if is_against else 'with'} the {gas} through {tubes} "
        f"of each row{simplified}. Each has the colour of the regime at its middle. The duties are those of whole rows."
    )
    return Circuit(panels, gas, [_LEFT + _ROW_PITCH * row for row in rows], _TOP + _TUBE_PITCH * drawn + 26, caption)


def _colour(tube: TubeStretches, share: float) -> str:
    return next(REGIME_COLOURS[name] for name, stretch in tube.regimes if share * tube.length <= stretch.end)
