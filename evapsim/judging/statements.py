"""What the checks found in a study, with the figures of the worst case and in words."""

from collections.abc import Iterable, Mapping
from string import Formatter
from typing import Any, NamedTuple

from evapsim.checks import Severity
from evapsim.correlations.registry import Model
from evapsim.everyday_units import ABSOLUTE_PRESSURE, SHARE, choices_of, in_degrees, in_words, listed


class Statement(NamedTuple):
    """Plain data, so that it can be stored. A study makes its own for what concerns no single design."""

    code: str
    severity: Severity
    text: str
    detail: str = ""
    doubt: str = ""
    decides: bool = False
    subject: str = ""
    tubes: list[str] = []  # noqa: RUF012
    designs: int = 0
    """How many it was found in."""
    grade: float = 0.0
    figures: dict[str, Any] = {}  # noqa: RUF012

    @classmethod
    def read(cls, stored: Mapping[str, Any]) -> "Statement":
        return cls(**{**stored, "severity": Severity[stored["severity"].upper()]})

    def stored(self) -> dict[str, Any]:
        return self._asdict() | {"severity": self.severity.name.lower()}

    def after(self, opening: str) -> "Statement":
        return self._replace(text=opening + self.text)

    @property
    def in_full(self) -> str:
        return f"{self.text} {self.detail}".strip()

    def counted(self, total: int) -> "Statement":
        """As a study of `total` designs tells it."""
        worst = ", at worst" if self.designs > 1 else ""
        return self.after(f"In {self.designs:,} of {total:,} designs{worst}: ")


def gravest_first(statements: Iterable[Statement]) -> list[Statement]:
    return sorted(statements, key=lambda each: (-each.severity, not each.decides, -each.designs))


def pooled(statements: Iterable[Statement]) -> list[Statement]:
    """Of several batches: one for each code and subject, which counts all their designs and tells of the worst."""
    alike: dict[tuple[str, str], list[Statement]] = {}
    for each in statements:
        alike.setdefault((each.code, each.subject), []).append(each)
    return gravest_first(
        max(group, key=lambda each: each.grade)._replace(designs=sum(each.designs for each in group))
        for _, group in sorted(alike.items())
    )


def tubes_in_words(tubes: list[str]) -> str:
    names = ["taped" if tube == "tape" else tube for tube in tubes]
    return f"the {listed(names)} {'tube' if len(names) == 1 else 'tubes'}" if names else "the design"


def worded(template: str, figures: Mapping[str, Any]) -> str:
    """With a model by its authors, and a number whose format is an SI unit in the everyday unit that suits it."""
    return _Wording().vformat(template, (), figures)


def sentence(template: str, figures: Mapping[str, Any]) -> str:
    """The same, with a capital where it opens with a model or with tubes."""
    text = worded(template, figures).strip()
    return text[:1].upper() + text[1:] if template.startswith(("{model}", "{tubes}")) else text


class _Wording(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Model):
            return value.title
        if format_spec == SHARE:
            return f"{100 * value:.0f} %" if value >= 0.01 else "less than 1 %"
        if format_spec == "K":
            return in_degrees(value, 1)
        if choices_of(format_spec):
            return in_words(value, format_spec, 4 if format_spec in ("W", "Pa", ABSOLUTE_PRESSURE, "m") else 3)
        return format(value, format_spec)
