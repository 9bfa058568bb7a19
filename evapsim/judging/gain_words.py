"""The gains of one design's tubes, in words."""

from collections.abc import Iterator

import numpy as np

from evapsim.everyday_units import KELVIN_DIFFERENCE, SHARE, Shown, in_words, listed, shown_in
from evapsim.gains import MEASURES, SAME_COMPRESSOR, Measure
from evapsim.judging.ranking import Lead, lead_as_stated, lead_at_its_best
from evapsim.solver.solved import SolvedDesigns


def called(tube: str) -> str:
    return "the tape" if tube == "tape" else f"the {tube} tube"


class GainWords:
    def __init__(self, design: SolvedDesigns) -> None:
        self._design, self._measure = design, design.comparison.measure
        self._choice = design.as_stated[0].circuiting()
        self._how = shown_in(SHARE)._replace(decimals=1)
        if self._measure.is_factor:
            self._how = Shown("", decimals=2)
        elif (unit := self._measure.variable.unit) == KELVIN_DIFFERENCE:
            self._how = shown_in(KELVIN_DIFFERENCE)._replace(decimals=2)
        elif unit != SHARE:
            # A saving is told as a share of the plain tube's.
            self._how = self._how._replace(scale=0.01 * design.tubes["plain"][self._measure.variable.total].item())

    def amount(self, gain: float) -> str:
        return self._how.words(abs(gain))

    def span(self, low: float, high: float) -> str:
        return self._how._replace(is_signed=not self._measure.is_factor).span(low, high)

    def change(self, gain: float, plural: bool = False) -> str:
        """As in "adds 1.5 % of capacity"."""
        if self._measure.is_factor:
            return f"has a {self._measure.words} of {self.amount(gain)}"
        return f"{_verb(self._measure, gain, plural)} {self.amount(gain)} of {self._measure.words}"

    def band(self, lead: Lead, name: str = "band") -> str:
        """In brackets and after a space. Empty for a tube that has none."""
        if lead.least is lead.most:
            return ""
        neutral, sign = self._measure.variable.neutral, -1 if self._measure.is_better_low else 1
        ends = sorted(neutral + sign * end.item() for end in (lead.least, lead.most))
        return f" ({name} {self.span(*ends) if np.isfinite(ends).all() else 'open'})"

    def condition(self) -> str:
        """What the tubes share, to open a sentence."""
        design, held = self._design, self._measure.held
        if design.comparison.restated == SAME_COMPRESSOR and design.case.compressor:
            # The case gives it no size, so the reader has not seen one.
            if "compressor_speed" in design.tubes["plain"]:
                return f"With the same compressor ({in_words(design.tubes['plain']['compressor_speed'].item(), '1/s')})"
            drawn = design.tubes["plain"]["suction_volume_flow"] / design.case.compressor.volumetric_efficiency
            return f"With the same compressor ({in_words(drawn.item(), 'm^3/s', 3)})"
        if held:
            return held.words.capitalize()
        if design.target:
            return "For that"
        return "At equal duty" if "duty" in design.case.conditions() else "At equal flow"

    def better_count(self, tube: str) -> int | None:
        """Of circuits or passes, if the case's own is not this tube's best."""
        if self._choice is None or "best_circuits" not in self._design.variables:
            return None
        count = self._design.tubes[tube]["best_circuits"].item()
        return None if count == self._choice.own else count

    def circuits(self, count: int | None) -> str:
        """As in "4 passes". None stands for the case's own count."""
        assert self._choice
        return self._choice.in_words(count or int(np.ravel(self._choice.own)[0]))

    def plain_tube_alone(self) -> str:
        if not (count := self.better_count("plain")):
            return ""
        return f"In {self.circuits(count)} the tubes {self.change(self._best('plain'), plural=True)}."

    def plain_tubes_elsewhere(self) -> str:
        """As in "plain tubes in 4 passes add 8.7 %". Empty if they are best as they are."""
        if not (count := self.better_count("plain")):
            return ""
        return f"plain tubes in {self.circuits(count)} {self._measure.verbs[0]} {self.amount(self._best('plain'))}"

    def of_those_that_work(self) -> str:
        """Where some tube fails in the case's own circuits: each rival that works there, or in other circuits."""
        clauses: list[str] = []
        for tube in (name for name in self._design.tubes if name != "plain" and np.isfinite(self._best(name))):
            where = f" in {self.circuits(count)}" if (count := self.better_count(tube)) else ""
            gain = self._best(tube) + (self._measure.variable.neutral or 0)
            change = f"{_verb(self._measure, gain)} {self.amount(gain)}"
            clauses.append(
                f"{called(tube)} {change if clauses and not self._measure.is_factor else self.change(gain)}{where}"
            )
        return f"Against that, {listed(clauses)}." if clauses else ""

    def sentences(self) -> Iterator[str]:
        """The sentence with the figures that decide, from its fullest form to its barest."""
        design, measure = self._design, self._measure
        rivals = [
            name for name, tube in design.tubes.items() if name != "plain" and np.isfinite(tube.gain(measure.name))
        ]
        if not rivals:
            yield ""
        elif measure.is_factor:
            each = [self._factor_of(tube) for tube in rivals]
            yield f"Cube-root PF3, where above 1 pays, is {listed(each)}."
        else:
            clauses = [self._clause(tube, is_first=tube == rivals[0]) for tube in rivals]
            sentence = f"{self.condition()} {listed(clauses)}"
            yield from (f"{sentence}{rest}." for rest in self._endings(rivals))
            if any(map(self.better_count, design.tubes)):
                yield from (self._each_at_its_best(rivals, with_band) for with_band in (True, False))
            else:
                bare = [self._clause(tube, tube == rivals[0], with_band=False) for tube in rivals[1:]]
                yield f"{self.condition()} {listed([clauses[0], *bare])}."

    def _best(self, tube: str) -> float:
        return lead_at_its_best(self._design, tube).expected.item()

    def _factor_of(self, tube: str) -> str:
        value = self._design.tubes[tube].gain(self._measure.name).item()
        return f"{self.amount(value)}{self.band(lead_as_stated(self._design, tube))} for {called(tube)}"

    def _clause(self, tube: str, is_first: bool, with_band: bool = True) -> str:
        stated, best = lead_as_stated(self._design, tube), lead_at_its_best(self._design, tube)
        own, count = stated.expected.item(), self.better_count(tube)
        change = self.change(own) if is_first else f"{_verb(self._measure, own)} {self.amount(own)}"
        if not count or best.expected <= 0:
            return f"{called(tube)} {change}{self.band(stated) if with_band else ''}"
        there = self.amount(best.expected.item())
        if own < 0:
            elsewhere = f"{_verb(self._measure, 1)} {there} in {count}{self.band(best)}"
            return f"{called(tube)} {change} in {self.circuits(None)}, but {elsewhere}"
        return f"{called(tube)} {change}{self.band(stated)}, or {there} in {self.circuits(count)}"

    def _endings(self, rivals: list[str]) -> Iterator[str]:
        design, measure = self._design, self._measure
        if plain := self.plain_tubes_elsewhere():
            if (own_drop := design.tubes["plain"]["pressure_drop"].item()) > 0:
                ratio = design.variables["best_plain_pressure_drop"].item() / own_drop
                yield f"; {plain}, at {ratio:.1f} times the pressure drop"
            yield f"; {plain}"
            return
        if measure.held == SAME_COMPRESSOR and len(rivals) == 1 and not self.better_count(rivals[0]):
            tube, beside = design.tubes[rivals[0]], MEASURES[measure.beside]
            if np.isfinite(second := tube.gain(beside.name).item()):
                verb = "" if (second >= 0) == (tube.gain(measure.name) >= 0) else f"{_verb(beside, second)} "
                yield f" and {verb}{self.amount(second)} of {beside.words}"
        yield ""

    def _each_at_its_best(self, rivals: list[str], with_band: bool) -> str:
        """The best tube comes first. Plain tubes are named only if they gain in other circuits."""
        tubes = sorted([*rivals, *(["plain"] if self.better_count("plain") else [])], key=self._best, reverse=True)
        clauses: list[str] = []
        for tube, before in zip(tubes, [None, *tubes], strict=False):
            gain, is_plural, where = self._best(tube), tube == "plain", self.circuits(self.better_count(tube))
            if before is None:
                change = f"{self.change(gain, is_plural)} in {where}"
                change += self.band(lead_at_its_best(self._design, tube)) if with_band else ""
            else:
                verb = "" if (gain >= 0) == (self._best(before) >= 0) else f"{_verb(self._measure, gain, is_plural)} "
                change = f"{verb}{self.amount(gain)} in {where.split()[0]}"
            clauses.append(f"{'plain tubes' if is_plural else called(tube)} {change}")
        return f"{self.condition()}, each at its best, {listed(clauses)}."


def _verb(measure: Measure, gain: float, plural: bool = False) -> str:
    verb = measure.verbs[1 if gain < 0 else 0]
    return verb if plural else f"{verb}s"
