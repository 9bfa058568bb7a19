"""How the tubes of a case are compared. It is decided from the case alone, and every study follows it.

A case's own conditions may be unfair. From one inlet pressure, a tube with more friction boils colder, and that would
count as duty. At one suction, a better tube gives more vapour than the machine's compressor would take. The tubes are
then solved once more, with the plain tube's suction or its compressor held.
"""

from dataclasses import dataclass, replace

from evapsim.case.schema import Case
from evapsim.gains import CRITERIA, MEASURES, SAME_COMPRESSOR, SAME_SUCTION, TABLE, Held, Measure

# The twins of the table in the order of their columns since release 0.3. Any others follow.
_COLUMN_ORDER = ("duty", "cop", "outlet_saturation_temperature", "condenser_duty", "heating_cop")


@dataclass(frozen=True)
class Comparison:
    measure: Measure
    """The one that decides."""
    restated: Held | None
    """What the tubes are solved once more to share. None where the case's own conditions are fair."""
    gains_as_stated: tuple[Measure, ...]
    gains_restated: tuple[Measure, ...]
    has_band: bool
    """Whether a poor and a good tape are solved."""
    gives_outcome: bool
    """Whether all is solved that an outcome rests on: any band, other circuits, and other plain-tube models."""
    tries_circuits: bool

    @classmethod
    def of(
        cls, case: Case, *, is_sized: bool = False, band: bool = True, outcome: bool = True, criterion: str = ""
    ) -> "Comparison":
        """`criterion` is one of `CRITERIA`, to decide in place of the case's own measure."""
        traits, stated, restated = traits_of(case, is_sized), _held_as_stated(case), _held_anew(case, is_sized)
        measures = [each for each in TABLE if each.needs <= traits]
        left_open = "length" if is_sized else _left_open(case)
        deciding = [each for each in measures if each.decides == left_open and left_open and not criterion]
        measure = deciding[-1] if deciding else MEASURES[f"overall_{criterion or CRITERIA[0]}"]
        if is_sized:
            stated = []
        if left_open != "suction":
            measure = measure.holding(restated or next(reversed(stated), None))
        return cls(
            measure,
            restated,
            (*measures, *(twin for held in stated for twin in _twins(measures, held))),
            _twins(measures, restated),
            has_band=band,
            gives_outcome=outcome,
            tries_circuits=outcome and case.decision.circuits == "free" and not measure.is_factor,
        )

    def as_stated(self) -> "Comparison":
        """For a search that reads only what the case's own conditions give."""
        return replace(self, restated=None, gains_restated=())


def traits_of(case: Case, is_sized: bool) -> set[str]:
    """What a measure may need of a case."""
    holds = {
        "sized": is_sized,
        "of given length": not is_sized,
        "heated by a temperature": not case.heating.gives_flux,
        "with a compressor": case.compressor is not None,
        "a heat pump": case.compressor is not None and case.compressor.service == "heating",
    }
    return {trait for trait, does in holds.items() if does}


def _left_open(case: Case) -> str:
    """What a better tube improves. Empty where the case fixes both the duty and the suction."""
    fixed = case.conditions()
    if "duty" not in fixed and not case.heating.gives_flux and ("pressure" in fixed or "compressor" in fixed):
        return "duty"
    return "" if "pressure" in fixed else "suction"


def _pressure_table(case: Case) -> str:
    return case.conditions().get("pressure", [""])[0].partition(".")[0]


def _held_anew(case: Case, is_sized: bool) -> Held | None:
    if case.heating.gives_flux:
        return None
    if _pressure_table(case) == "inlet":
        return SAME_SUCTION
    is_rated_at_a_suction = set(case.conditions()) == {"pressure", "outlet state"}
    return SAME_COMPRESSOR if case.compressor and is_rated_at_a_suction and not is_sized else None


def _held_as_stated(case: Case) -> list[Held]:
    fixed, held = case.conditions(), [SAME_SUCTION] if _pressure_table(case) == "outlet" else []
    if "compressor" in fixed and "duty" not in fixed and _held_anew(case, False) is None:
        held.append(SAME_COMPRESSOR)
    return held


def _twins(measures: list[Measure], held: Held | None) -> tuple[Measure, ...]:
    places = {total: place for place, total in enumerate(_COLUMN_ORDER)}
    twins = [each.holding(held) for each in measures if held in each.twins]
    return tuple(sorted(twins, key=lambda each: places.get(each.variable.total, len(places))))
