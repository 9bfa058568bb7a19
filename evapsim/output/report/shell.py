"""The geometry of the report's drawing of a shell, seen from the side with its passes and baffles."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from evapsim.case.reading import read_section
from evapsim.case.schema import Tube
from evapsim.case.shell import Shell
from evapsim.correlations.shell import Bundle
from evapsim.everyday_units import in_degrees, in_words
from evapsim.heating.shell import runs_against
from evapsim.output.plots.stretches import REGIME_COLOURS, TubeStretches, stretches_by_tube
from evapsim.output.reading import heating_table
from evapsim.studies.common.provenance import document

_LEFT, _RIGHT, _TOP = 50, 410, 62
_LEAST_HEIGHT, _PASS_PITCH = 84, 16
_MOST_BAFFLES = 45


class Piece(NamedTuple):
    """Of one pass, in one regime."""

    start: float
    end: float
    y: float
    colour: str


class Pass(NamedTuple):
    start: float
    end: float
    y: float


class Baffle(NamedTuple):
    x: float
    top: float
    bottom: float


class ShellPanel(NamedTuple):
    tube: str
    pieces: list[Piece]
    leaving: str


class ShellDrawing(NamedTuple):
    panels: list[ShellPanel]
    passes: list[Pass]
    """In the refrigerant's order."""
    baffles: list[Baffle]
    entering: str
    caption: str
    bottom: float
    top: float = _TOP
    left: float = _LEFT
    right: float = _RIGHT


def shell_drawing(result: xr.Dataset) -> ShellDrawing | None:
    """Of one design. None unless it is in a shell."""
    shell, ran = heating_table(result), [tube for tube in stretches_by_tube(result) if tube.failure is None]
    if not isinstance(shell, Shell) or not ran:
        return None
    height = max(_LEAST_HEIGHT, _PASS_PITCH * (shell.passes + 1))
    passes = []
    for number in range(shell.passes):
        start, end = (_LEFT, _RIGHT) if runs_against(np.array(number), shell.passes) else (_RIGHT, _LEFT)
        passes.append(Pass(start, end, _TOP + height * (1 - (number + 1) / (shell.passes + 1))))
    leaving = result["heating_outlet_temperature"]
    panels = [
        ShellPanel(each.tube, _pieces(each, passes), in_degrees(leaving.sel(tube=each.tube).item())) for each in ran
    ]
    tube = read_section(Tube, document(result, "case")["tube"])
    if shell.diameter is not None:
        shell = shell.model_copy(update={"baffles": round(Bundle.of(tube, shell).baffles.item())})
    baffles = _baffles(shell, tube.length, height)
    inlet = shell.inlet_temperature or result["heating_inlet_temperature"].sel(tube=ran[0].tube).item()
    entering = f"{shell.fluid.replace('_', ' ')}, {in_degrees(inlet)}"
    return ShellDrawing(panels, passes, baffles, entering, _caption(shell, len(baffles)), _TOP + height)


def _pieces(tube: TubeStretches, passes: list[Pass]) -> list[Piece]:
    pieces, pass_length = [], tube.length / len(passes)
    for number, (start, end, y) in enumerate(passes):
        for regime, stretch in tube.regimes:
            first, last = np.interp(stretch, np.array([number, number + 1]) * pass_length, [start, end]).round(1)
            if first != last:
                pieces.append(Piece(first, last, y, REGIME_COLOURS[regime]))
    return pieces


def _baffles(shell: Shell, pass_length: float, height: float) -> list[Baffle]:
    """From the fluid's inlet at the top right, where the first one turns it down."""
    if shell.diameter is None or shell.baffles is None:
        return []
    # An odd count stays odd, since it decides on which side the fluid leaves.
    count = min(shell.baffles, _MOST_BAFFLES - 1 + shell.baffles % 2)
    end = 1 / (count + 1) if shell.end_spacing is None else min(shell.end_spacing / pass_length, 0.5)
    window, bottom = shell.baffle_cut * height, _TOP + height
    places = _RIGHT - (_RIGHT - _LEFT) * np.linspace(end, 1 - end, count)
    return [
        Baffle(x, _TOP + window, bottom) if number % 2 else Baffle(x, _TOP, bottom - window)
        for number, x in enumerate(places.round(1))
    ]


def _caption(shell: Shell, drawn: int) -> str:
    passes = "1 pass" if shell.passes == 1 else f"{shell.passes} passes"
    caption = f"The shell from the side, not to scale: {shell.tubes} tubes in {passes}, coloured by their regime."
    if shell.diameter is None:
        return f"{caption} The case gives outer_htc, and no baffles."
    caption += f" Its bore is {in_words(shell.diameter, 'm')}, with {shell.baffles} baffles"
    return caption + ("." if drawn == shell.baffles else f", drawn as {drawn}.")
