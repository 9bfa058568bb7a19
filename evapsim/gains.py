"""Every measure of what a tube gains over the plain one, in one table."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Record
from evapsim.everyday_units import KELVIN_DIFFERENCE, SHARE, Variable

# A kelvin of suction is worth about 3 % of capacity or COP.
_KELVINS_PER_SHARE = 30.0


class Held(NamedTuple):
    """What two tubes share when they are compared."""

    suffix: str
    words: str
    meaning: str
    added: str = ""


SAME_SUCTION = Held("_at_equal_outlet", "at equal suction", "at equal outlet pressure")
SAME_COMPRESSOR = Held("_at_equal_compressor", "with the same compressor", "with the same compressor", "0.3")


class Measure(NamedTuple):
    name: str
    variable: Variable
    formula: Callable[[Array, Array], Array] | None = None
    """From the tube's total and the plain tube's. The factors have theirs in `factors`."""
    needs: frozenset[str] = frozenset()
    """What a case must be for it to have this measure: see `comparison.traits_of`."""
    decides: str = ""
    """Where a case leaves this open ("length", "duty" or "suction"), the last such measure that it has decides."""
    words: str = ""
    """What a verdict says is gained."""
    verbs: tuple[str, str] = ("add", "lose")
    """For a tube that is ahead of the plain one, and for one that is behind."""
    twins: tuple[Held, ...] = ()
    """It is also reported with each of these held."""
    beside: str = ""
    """The measure that an owner asks for next."""
    is_better_low: bool = False
    held: Held | None = None

    def holding(self, held: Held | None) -> "Measure":
        """Its twin with this held, or itself if it has none."""
        if held is None or held not in self.twins:
            return self
        own = self.variable
        label = "capacity gained" if own.total == "duty" else own.label
        variable = own._replace(
            meaning=f"{own.meaning}, {held.meaning}", label=f"{label} {held.words}", added=own.added or held.added
        )
        beside = MEASURES[self.beside].holding(held) if self.beside else None
        return self._replace(
            name=self.name + held.suffix,
            variable=variable,
            twins=(),
            beside=beside.name if beside and beside.held else "",
            held=held,
        )

    @property
    def is_factor(self) -> bool:
        return self.formula is None

    def lead(self, values: Array) -> Array:
        """How far a tube with these values is ahead of the plain one."""
        ahead = values - self.variable.neutral
        return -ahead if self.is_better_low else ahead

    def size_of(self, share: Array | float, plain_total: Array) -> Array | float:
        """A lead that counts as this share of the plain tube's total."""
        if self.is_factor:
            return 0.0
        return share * {SHARE: 1.0, KELVIN_DIFFERENCE: _KELVINS_PER_SHARE}.get(self.variable.unit, plain_total)


def _share(own: Array, plain: Array) -> Array:
    # The trace makes the gain of an unheated tube zero.
    return (own - plain) / (plain + 1e-9)


def _saving(own: Array, plain: Array) -> Array:
    return plain - own


def _share_of(total: str, what: str, label: str, added: str = "") -> Variable:
    meaning = f"{what} gained, as a share of the plain tube's"
    return Variable(SHARE, meaning, label, decimals=1, neutral=0, total=total, added=added)


_FACTORS = {
    "pf1": Variable("1", "heat-transfer gain PF1", "PF1", decimals=2, neutral=1, total="mean_htc"),
    "pf2": Variable("1", "friction penalty PF2", "PF2", decimals=2, neutral=1, total="friction_pressure_drop"),
    "pf3": Variable("1", "PF3 = PF1/PF2", "PF3", decimals=2, neutral=1),
    "pf3_cube_root": Variable("1", "cube-root PF3 = PF1/PF2^(1/3)", "cube-root PF3", decimals=2, neutral=1),
    "ns": Variable("1", "entropy number Ns", "Ns", decimals=2, neutral=1),
}
FACTORS = {name: each._replace(meaning=f"local {each.meaning}") for name, each in _FACTORS.items()}
"""Along the taped tube, against a plain one at the same state."""
CRITERIA = ("pf3_cube_root", "pf3", "ns")
"""The factors that can decide. The first does where no other measure can."""

TABLE = (
    *(
        Measure(
            f"overall_{name}",
            each._replace(meaning=f"overall {each.meaning}"),
            words=each.label,
            is_better_low=name in ("pf2", "ns"),
        )
        for name, each in _FACTORS.items()
    ),
    Measure(
        "length_saved",
        Variable("m", "length saved", "length saved", digits=3, neutral=0, total="length"),
        _saving,
        needs=frozenset({"sized"}),
        decides="length",
        words="length",
        verbs=("save", "add"),
        twins=(SAME_SUCTION,),
        beside="charge_saved",
    ),
    Measure(
        "charge_saved",
        Variable("kg", "charge saved", "charge saved", digits=3, neutral=0, total="charge"),
        _saving,
        needs=frozenset({"sized"}),
        twins=(SAME_SUCTION,),
    ),
    Measure(
        "suction_temperature_gain",
        Variable(
            KELVIN_DIFFERENCE, "suction temperature gained", "suction gained", 4, 2, 0, "outlet_saturation_temperature"
        ),
        np.subtract,
        needs=frozenset({"heated by a temperature"}),
        decides="suction",
        words="suction temperature",
        verbs=("gain", "lose"),
        twins=(SAME_COMPRESSOR,),
    ),
    Measure(
        "duty_gain",
        _share_of("duty", "duty", "duty gained from the same inlet"),
        _share,
        needs=frozenset({"heated by a temperature", "of given length"}),
        decides="duty",
        words="capacity",
        twins=(SAME_SUCTION, SAME_COMPRESSOR),
        beside="cop_gain",
    ),
    Measure(
        "cop_gain",
        _share_of("cop", "COP", "COP gained"),
        _share,
        needs=frozenset({"with a compressor"}),
        decides="suction",
        words="COP",
        twins=(SAME_COMPRESSOR,),
        beside="suction_temperature_gain",
    ),
    Measure(
        "heating_cop_gain",
        _share_of("heating_cop", "heating COP", "heating COP gained", "0.3"),
        _share,
        needs=frozenset({"a heat pump"}),
        decides="suction",
        words="heating COP",
        twins=(SAME_COMPRESSOR,),
        beside="suction_temperature_gain",
    ),
    Measure(
        "condenser_duty_gain",
        _share_of("condenser_duty", "heat delivered", "heat gained", "0.3"),
        _share,
        needs=frozenset({"a heat pump", "heated by a temperature", "of given length"}),
        decides="duty",
        words="heat delivered",
        twins=(SAME_SUCTION, SAME_COMPRESSOR),
        beside="heating_cop_gain",
    ),
)
MEASURES = {each.name: each for each in TABLE}
"""By the name of the tape's variable: those of the table, and their twins."""
MEASURES |= {twin.name: twin for each in TABLE for twin in map(each.holding, each.twins)}


def gain_of(tube: str, gain: str) -> str:
    """What one of `MEASURES` is called for this tube. The tape's have no prefix."""
    return gain if tube == "tape" else f"{tube}_{gain}"


def factors(htc_ratio: Array, friction_ratio: Array, entropy_ratio: Array) -> Record:
    return {
        "pf1": htc_ratio,
        "pf2": friction_ratio,
        "pf3": htc_ratio / friction_ratio,
        "pf3_cube_root": htc_ratio / np.cbrt(friction_ratio),
        "ns": entropy_ratio,
    }


def gain_between(measure: Measure, own: Record, plain: Record) -> Array:
    """From the totals of a tube and of the plain one."""
    if measure.formula:
        return measure.formula(own[measure.variable.total], plain[measure.variable.total])
    ratios = (own[name] / plain[name] for name in ("mean_htc", "friction_pressure_drop", "total_entropy_generation"))
    return factors(*ratios)[measure.name.removeprefix("overall_")]
