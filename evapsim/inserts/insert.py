"""What the solver and the studies ask of a kind of tube."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from evapsim.arrays import Array, number
from evapsim.case.models import Models
from evapsim.case.schema import Case
from evapsim.correlations.flow import Passage
from evapsim.correlations.registry import Model, find


@dataclass(frozen=True)
class Insert:
    """A kind of tube, with the two-phase models that a case chooses for it. Numbers in `case` may be arrays."""

    name: ClassVar[str]
    """Of its table in a case, and of its tube in a result."""
    single_phase_name: ClassVar[str]
    role_prefix: ClassVar[str]
    """Its models are `<prefix>heat_transfer` and `<prefix>pressure_drop`, in a result and any in [models]."""

    band_bounds_its_model: ClassVar[bool] = False
    """Whether its poor end is held to what tests have shown, and so stays safe where its model goes astray."""

    heat_transfer: Model
    friction: Model

    def __hash__(self) -> int:
        return hash((self.name, self.heat_transfer.name, self.friction.name))

    @classmethod
    def of(cls, case: Case) -> Self | None:
        """None when the case has no such tube."""
        raise NotImplementedError

    @property
    def has_band(self) -> bool:
        """Whether a poor and a good one of its kind can be solved."""
        return self.band_bounds_its_model or self.heat_transfer.multiplies_plain or self.friction.multiplies_plain

    @property
    def single_phase(self) -> Model:
        return find("supporting", self.single_phase_name)

    @classmethod
    def role_names(cls) -> tuple[str, str]:
        return f"{cls.role_prefix}heat_transfer", f"{cls.role_prefix}pressure_drop"

    @classmethod
    def model_keys(cls) -> list[str]:
        """Those of its roles that [models] lets a case fill."""
        return [role for role in cls.role_names() if role in Models.model_fields]

    @property
    def roles(self) -> dict[str, Model]:
        return dict(zip(self.role_names(), (self.heat_transfer, self.friction), strict=True))

    def passage(self, case: Case, bore: Passage) -> Passage:
        return bore

    def span(self, case: Case) -> tuple[Array, Array]:
        """Where along the circuit it starts and ends. The rest is plain tube."""
        return number(0), number(np.inf)

    def faults(self, case: Case, passage: Passage, length: Array) -> Iterator[tuple[Any, ...]]:
        """Each as a mask of the designs that cannot be built, a message, and the values for its braces."""
        yield from ()

    def notes(self, case: Case, plain: "Insert") -> Iterator[str]:
        """What every result with this tube must say."""
        yield from ()
