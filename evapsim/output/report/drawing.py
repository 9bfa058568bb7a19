"""The geometry of the report's drawing of the tubes. Places are percentages of its width, so that it fits any page."""

from dataclasses import dataclass
from typing import NamedTuple

import xarray as xr

from evapsim.case.reading import read_section
from evapsim.case.schema import Tube
from evapsim.everyday_units import Shown, in_words, shown_in
from evapsim.output.plots.stretches import REGIME_COLOURS, Stretch, TubeStretches, stretches_by_tube
from evapsim.output.reading import circuitry_of
from evapsim.studies.common.provenance import document

# Over the whole width; more would blur on a phone.
_MOST_HALF_TURNS = 28


class Stripe(NamedTuple):
    left: float
    width: float
    tip: str


@dataclass(frozen=True)
class DrawnTube:
    label: str
    whole: Stripe
    regimes: list[tuple[str, Stripe]]
    out_of_range: list[Stripe]
    tape: Stripe | None
    not_reached: Stripe | None


@dataclass(frozen=True)
class Drawing:
    tubes: list[DrawnTube]
    ticks: list[tuple[float, str]]
    colours: dict[str, str]
    """Of the regimes that occur."""
    half_turns: float
    """As drawn."""
    caption: str


def tube_drawing(result: xr.Dataset) -> Drawing:
    from matplotlib.ticker import MaxNLocator

    tubes, case = stretches_by_tube(result), document(result, "case")
    longest, bore = max(tube.length for tube in tubes), read_section(Tube, case["tube"]).inner_diameter
    how = shown_in("m", longest)
    ticks = [how.scale * each for each in MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(0, longest / how.scale)]
    present = {name for tube in tubes for name, _ in tube.regimes}
    caption = f"The flow is from left to right. Lengths are to scale; the bore of {in_words(bore, 'm')} is not."
    drawn_turns = 0.0
    if tape := tubes[0].tape:
        half_turns = (tape.end - tape.start) / (case["tape"]["twist_ratio"] * bore)
        drawn_turns = min(half_turns, _MOST_HALF_TURNS * (tape.end - tape.start) / longest)
        caption += f" The tape makes {half_turns:,.{0 if half_turns >= 10 else 1}f} half turns"
        caption += "; fewer are drawn." if drawn_turns < half_turns else "."
    if circuitry := circuitry_of(result):
        caption += (
            f" This is one {'tube of the first row' if circuitry.path == 'parallel' else 'circuit, laid straight'}."
        )
    elif "shell" in case["heating"]:
        caption += " This is one circuit through all passes, laid straight."
    return Drawing(
        [_drawn(tube, longest, how) for tube in tubes],
        [(round(100 * z / longest, 3), how.words(z)) for z in ticks if 0 <= z <= longest * 1.0001],
        {name: colour for name, colour in REGIME_COLOURS.items() if name in present},
        max(drawn_turns, 1e-3),
        caption,
    )


def _drawn(tube: TubeStretches, longest: float, how: Shown) -> DrawnTube:
    def band(what: str, stretch: Stretch) -> Stripe:
        start, end = stretch
        return Stripe(
            round(100 * start / longest, 3),
            round(100 * (end - start) / longest, 3),
            f"{what}: {how.span(start, end)}",
        )

    label = f"{'With the tape' if tube.tube == 'tape' else tube.tube.capitalize()}, {how.words(tube.length)}"
    return DrawnTube(
        f"{label}: {tube.fate}" if tube.fate else label,
        band("tube", Stretch(0, tube.length)),
        [(name, band(name, stretch)) for name, stretch in tube.regimes],
        [band("out of range", stretch) for stretch in tube.out_of_range],
        band("tape", tube.tape) if tube.tape else None,
        None if tube.failure is None else band("not reached", Stretch(tube.failure, tube.length)),
    )
