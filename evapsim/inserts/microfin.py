"""A microfin tube: the tape's rival. Its root diameter is the bore of the plain tube."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Self

from evapsim.arrays import Array
from evapsim.case.schema import Case
from evapsim.correlations.flow import Passage
from evapsim.correlations.microfin import band
from evapsim.correlations.microfin.geometry import Microfins, microfin_faults
from evapsim.correlations.registry import Kind, Model, find
from evapsim.correlations.two_phase import DEFAULTS
from evapsim.inserts.insert import Insert


class MicrofinTube(Insert):
    name = "microfin"
    single_phase_name = "ravigururajan_bergles"
    role_prefix = "microfin_"
    band_bounds_its_model = True

    @classmethod
    def of(cls, case: Case) -> Self | None:
        def chosen(kind: Kind, key: str) -> Model:
            return find(kind, getattr(case.models, key) or DEFAULTS[kind], f"models.{key}")

        heat_transfer = chosen("microfin_heat_transfer", "microfin_heat_transfer")
        friction = chosen("microfin_friction", "microfin_pressure_drop")
        return cls(heat_transfer, friction) if case.microfin else None

    def passage(self, case: Case, bore: Passage) -> Passage:
        assert case.microfin
        return replace(bore, fins=Microfins.of(case.microfin, bore.diameter))

    def faults(self, case: Case, passage: Passage, length: Array) -> Iterator[tuple[Any, ...]]:
        assert isinstance(passage.fins, Microfins)
        yield from microfin_faults(passage.fins)

    def notes(self, case: Case, plain: Insert) -> Iterator[str]:
        yield (
            "The microfin tube has the plain tube's bore at the roots of its fins, and its mass flux, heat flux and "
            "coefficient are stated on that circle."
        )
        yield (
            f"The microfins' band runs from a poor tube ({band.POOR_HTC} times the coefficient, and from 1 to "
            f"{band.POOR_HIGHEST_GAIN:g} times the plain tube's) to a good one ({band.GOOD_HTC} times the coefficient "
            f"and {band.GOOD_FRICTION} times the friction)."
        )
        if self.heat_transfer.caveat:
            yield self.heat_transfer.with_caveat
        if self.heat_transfer.name == "kedzierski_lin":
            yield f"{self.heat_transfer.subject} has no term for microfin.helix_angle, which acts only outside boiling."
