"""Lay a figure out so that no panel's title or label runs into the next panel, or off the page."""

import re
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text

TITLE = "title of a panel"
"""The label by which a title is found among a panel's texts."""

# What stands in brackets, as in W/(m² K), stays on one line.
_BETWEEN_WORDS = re.compile(r" (?![^()]*\))")
_MOST_ROUNDS = 3


class FittingLayout(ConstrainedLayoutEngine):
    """matplotlib makes room for the height of a title, but not for its length."""

    def execute(self, fig: Figure) -> Any:
        super().execute(fig)
        # A text that is broken takes room from its panel, so another may no longer fit.
        for _ in range(_MOST_ROUNDS):
            broken = [_break_lines(text, room) for axes in fig.axes for text, room in _rooms(axes)]
            if not any(broken):
                return
            super().execute(fig)


def _rooms(axes: Axes) -> list[tuple[Text, float]]:
    """Each text with the length that it may have, in pixels."""
    box = axes.get_window_extent()
    titles = [(each, box.width) for each in axes.get_children() if isinstance(each, Text) and each.get_label() == TITLE]
    return [*titles, (axes.xaxis.label, box.width), (axes.yaxis.label, box.height)]


def _break_lines(text: Text, room: float) -> bool:
    """Returns whether the text has changed."""
    before = text.get_text()
    if not before or _length(text, before) <= room:
        return False
    lines: list[str] = []
    for word in _BETWEEN_WORDS.split(before.replace("\n", " ")):
        for piece in word.split() if _length(text, word) > room else [word]:
            if lines and _length(text, f"{lines[-1]} {piece}") <= room:
                lines[-1] += f" {piece}"
            else:
                lines.append(piece)
    text.set_text("\n".join(lines))
    return text.get_text() != before


def _length(text: Text, words: str) -> float:
    """Of these words in the font and the direction of `text`, which is left holding them."""
    text.set_text(words)
    box = text.get_window_extent()
    return box.height if text.get_rotation() == 90 else box.width
