"""Fouling by coal ash: as a resistance ε, or as the share ψ of the clean K that is left."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Batch, Mask
from evapsim.case.heating import FinnedBank
from evapsim.correlations.bank.film import Crossflow, GasSide
from evapsim.correlations.bank.geometry import Bank
from evapsim.correlations.ranges import Fitted
from evapsim.correlations.registry import Model, find, register
from evapsim.correlations.sources import FOULING_STUDY


class Deposit(NamedTuple):
    """What an ash-fouling law returns: one of the two."""

    resistance: Array | float = 0.0
    effectiveness: Array | float = 1.0


@dataclass(frozen=True, kw_only=True)
class Fouling(Batch):
    """1/K = (1/K_clean + resistance) / effectiveness."""

    law: Model | None
    flow: Crossflow
    resistance: Array
    """In m² K/W on the outer area: the law's ε plus the case's own fouling."""
    effectiveness: Array
    """ψ, which is 1 unless the law gives it."""

    @property
    def in_range(self) -> Mask:
        if self.law is None:
            return np.ones(np.shape(self.flow.reynolds), bool)
        return self.flow.is_within(self.law.fitted, "solid")

    def excesses(self) -> list[str]:
        """A phrase for each limit of the law that some element passes."""
        return [] if self.law is None else self.flow.excesses(self.law.fitted, "solid")


def fouling(section: FinnedBank, bank: Bank, side: GasSide) -> Fouling:
    """The fouling that a case asks for. The laws are for finned tubes, so they see `bank` with its fins on."""
    flow = side.flow if side.flow.bank is bank else replace(side.flow, bank=bank)
    law, deposit = None, Deposit()
    if section.ash_fouling is not None:
        law = find("ash_fouling", section.ash_fouling, "heating.finned_bank.ash_fouling")
        deposit = law.function(flow.velocity)
    return Fouling(
        law=law,
        flow=flow,
        resistance=np.asarray(deposit.resistance + section.fouling),
        effectiveness=np.asarray(np.minimum(deposit.effectiveness, 1.0)),
    )


def _tested(transverse: tuple[float, float] | float, longitudinal: tuple[float, float] | float) -> Fitted:
    return Fitted(
        reynolds=(2500, 11_000),
        velocity=(3, 10),
        relative_transverse_pitch=transverse,
        relative_longitudinal_pitch=longitudinal,
        unknown=["fin_height", "fin_pitch"],
    )


# The paper rounds its open bank's 110/38 down to 2.89, which would put that bank outside.
_BOTH = _tested((1.72, 110 / 38), (1.57, 2.66))
_DENSE = _tested(66 / 38, 60 / 38)
_OPEN = _tested(110 / 38, 101 / 38)
_TESTS = (
    "For solid fins in coal flue gas: tested on 38 mm tubes with 12.7 × 1.5 mm fins at 10 mm. "
    "w is the gas speed at the narrowest section, in m/s."
)
_RESISTANCE = [_TESTS, "ε is in m² K/W on the whole outer area."]
_EFFECTIVENESS = [_TESTS, "ψ = K/K_clean is held at 1 where the fit passes it."]
_CLEAN = [_TESTS, "K is in W/(m² K) on the whole outer area, with water inside. It serves for comparison only."]


@register("ash_fouling", source=FOULING_STUDY, fitted=_BOTH, readings=_RESISTANCE)
def general(velocity: Array) -> Deposit:
    """Both banks: ε = 0.0316 e^(−0.3678 w)."""
    return Deposit(resistance=0.0316 * np.exp(-0.3678 * velocity))


@register("ash_fouling", source=FOULING_STUDY, fitted=_BOTH, readings=_EFFECTIVENESS)
def general_effectiveness(velocity: Array) -> Deposit:
    """Both banks: ψ = 0.7079 e^(0.0345 w)."""
    return Deposit(effectiveness=0.7079 * np.exp(0.0345 * velocity))


@register("ash_fouling", source=FOULING_STUDY, fitted=_DENSE, readings=_RESISTANCE)
def dense(velocity: Array) -> Deposit:
    """The bank at 66 × 60 mm: ε = 0.0226 e^(−0.2957 w)."""
    return Deposit(resistance=0.0226 * np.exp(-0.2957 * velocity))


@register("ash_fouling", source=FOULING_STUDY, fitted=_DENSE, readings=_EFFECTIVENESS)
def dense_effectiveness(velocity: Array) -> Deposit:
    """The bank at 66 × 60 mm: ψ = 0.7638 e^(0.0226 w)."""
    return Deposit(effectiveness=0.7638 * np.exp(0.0226 * velocity))


@register("ash_fouling", source=FOULING_STUDY, fitted=_OPEN, readings=_RESISTANCE)
def open(velocity: Array) -> Deposit:
    """The bank at 110 × 101 mm: ε = 0.0403 e^(−0.424 w)."""
    return Deposit(resistance=0.0403 * np.exp(-0.424 * velocity))


@register("ash_fouling", source=FOULING_STUDY, fitted=_OPEN, readings=_EFFECTIVENESS)
def open_effectiveness(velocity: Array) -> Deposit:
    """The bank at 110 × 101 mm: ψ = 0.6381 e^(0.0481 w)."""
    return Deposit(effectiveness=0.6381 * np.exp(0.0481 * velocity))


@register("supporting", source=FOULING_STUDY, fitted=_DENSE, readings=_CLEAN)
def dense_clean_k(velocity: Array) -> Array:
    """The clean bank at 66 × 60 mm, as measured: K = 20.416 e^(0.0742 w)."""
    return 20.416 * np.exp(0.0742 * velocity)


@register("supporting", source=FOULING_STUDY, fitted=_OPEN, readings=_CLEAN)
def open_clean_k(velocity: Array) -> Array:
    """The clean bank at 110 × 101 mm, as measured: K = 29.587 e^(0.0656 w)."""
    return 29.587 * np.exp(0.0656 * velocity)
