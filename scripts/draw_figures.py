"""Draw the figures that the README and the manual show."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

import evapsim
from evapsim.output.plots.rendering import own_settings, render
from evapsim.output.plots.style import BLUE, INK, SKY

ROOT = Path(__file__).parents[1]
WALL_COLOUR = "#B8B8B8"


def tape_sketch() -> Figure:
    """The tube cut open and seen from its end, in units of the bore."""
    twist, length, wall, thickness, centre = 3.0, 7.0, 0.07, 0.09, 9.2
    figure = Figure(figsize=(8, 2.15))
    axes = figure.add_axes((0, 0, 1, 1), aspect="equal", xlim=(-1.0, 11.1), ylim=(-1.65, 1.6))
    axes.set_axis_off()

    def arrow(start: tuple[float, float], end: tuple[float, float], heads: str = "<|-|>") -> None:
        axes.annotate("", end, start, arrowprops={"arrowstyle": heads, "color": INK, "shrinkA": 0, "shrinkB": 0})

    z = np.linspace(0, length, 701)
    edge = 0.5 * np.cos(np.pi * (z - 0.5) / twist)
    for face, colour in ((edge >= 0, SKY), (edge <= 0, BLUE)):
        axes.fill_between(z, -edge, edge, where=face, facecolor=colour, edgecolor=INK, linewidth=0.8)
    for bottom in (0.5, -0.5 - wall):
        axes.add_patch(Rectangle((0, bottom), length, wall, facecolor=WALL_COLOUR, edgecolor=INK, linewidth=0.8))
    arrow((-0.85, 0), (-0.15, 0), "-|>")
    axes.text(-0.55, 0.12, "flow", ha="center")
    axes.vlines([2, 2 + twist], 0, 1.0, color=INK, linewidth=0.6)
    arrow((2, 0.9), (2 + twist, 0.9))
    axes.text(2 + twist / 2, 1.1, "H, the length of a 180° turn", ha="center")
    axes.text(length / 2, -1.2, f"twist ratio = H / D, here {twist:g}", ha="center", weight="bold", size=11)

    for radius, colour in ((0.5 + wall, WALL_COLOUR), (0.5, "white")):
        axes.add_patch(Circle((centre, 0), radius, facecolor=colour, edgecolor=INK, linewidth=0.8))
    axes.add_patch(Rectangle((centre - thickness / 2, -0.5), thickness, 1, facecolor=SKY, edgecolor=INK, linewidth=0.8))
    axes.hlines([-0.5, 0.5], centre, centre + 0.95, color=INK, linewidth=0.6)
    arrow((centre + 0.85, -0.5), (centre + 0.85, 0.5))
    axes.text(centre + 0.97, 0, "bore D", va="center")
    for side in (-1, 1):
        axes.vlines(centre + side * thickness / 2, 0.5, 1.0, color=INK, linewidth=0.6)
        arrow((centre + side * 0.45, 0.9), (centre + side * thickness / 2, 0.9), "-|>")
    axes.text(centre, 1.1, "thickness", ha="center")
    axes.text(centre, -1.2, "seen from the end", ha="center")
    return figure


def write(figure: Figure, name: str) -> None:
    (ROOT / "docs" / "figures" / f"{name}.png").write_bytes(render(figure, "png", 100))


if __name__ == "__main__":
    with own_settings():
        write(tape_sketch(), "tape")
    for name, result in {
        "r134a_tape": evapsim.simulate(evapsim.example("r134a_tape"), published=True),
        "twist_and_flux_sweep": evapsim.sweep(evapsim.example("twist_and_flux_sweep"), band=True),
        "coil_circuits": evapsim.sweep(evapsim.example("residential_coil"), {"heating.coil.circuits": [4, 6, 8, 12]}),
    }.items():
        write(evapsim.plot(result), name)
    write(evapsim.plot(evapsim.simulate(evapsim.example("shell_chiller")), view="balance"), "chiller_balance")
