"""A twisted tape, in all of the tube or in a part of it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Self

import numpy as np

from evapsim.arrays import Array, number
from evapsim.case.models import PUBLISHED_PARAMETERS, Models
from evapsim.case.schema import Case
from evapsim.correlations.flow import THICKEST_TAPE, Parameters, Passage
from evapsim.correlations.registry import KINDS, Kind, Model, find, models
from evapsim.correlations.tape.swirl import (
    GOOD_FRICTION,
    GOOD_HTC,
    POOR_FRICTION,
    POOR_HTC,
    measured_band,
)
from evapsim.correlations.two_phase import DEFAULTS, missing_parameters, parent_of
from evapsim.errors import InputError
from evapsim.inserts.insert import Insert

# For each key of [models]: the kind of the tape's model, and that of the plain tube's.
MODEL_KINDS: dict[str, tuple[Kind, Kind]] = {
    "heat_transfer": ("tape_heat_transfer", "plain_heat_transfer"),
    "pressure_drop": ("tape_friction", "plain_friction"),
}
# What fills the gap in a case that asks for a published model. Such cases are older than swirl, and keep their numbers.
_PUBLISHED_DEFAULTS = {"heat_transfer": "kanizawa", "pressure_drop": "kanizawa2012"}


class TapedTube(Insert):
    name = "tape"
    single_phase_name = "manglik_bergles"
    role_prefix = ""

    @classmethod
    def of(cls, case: Case) -> Self | None:
        if case.tape is None:
            return None
        chosen = []
        for key, (kind, _) in MODEL_KINDS.items():
            if is_plain_only(key, name := getattr(case.models, key)):
                raise InputError(
                    f"models.{key}: {name!r} is a plain-tube model, and this case has a tape. "
                    f"Give it as models.plain_{key}, or choose from: {', '.join(_names(kind))}."
                )
            model = tape_model(case.models, key)
            if missing := missing_parameters(model, Parameters(case.models)):
                needed = " and ".join(f"models.{each}" for each in missing)
                raise InputError(f"models.{key}: {model.name} needs {needed}.")
            chosen.append(model)
        return cls(*chosen)

    def passage(self, case: Case, bore: Passage) -> Passage:
        assert case.tape
        return replace(bore, twist_ratio=number(case.tape.twist_ratio), tape_thickness=number(case.tape.thickness))

    def span(self, case: Case) -> tuple[Array, Array]:
        assert case.tape
        return number(case.tape.start), number(np.inf if case.tape.end is None else case.tape.end)

    def faults(self, case: Case, passage: Passage, length: Array) -> Iterator[tuple[Any, ...]]:
        thickness, diameter = passage.tape_thickness * 1e3, passage.diameter * 1e3
        message = "tape.thickness: {:g} mm leaves no room in a bore of {:g} mm. It must be below half the bore."
        yield thickness >= THICKEST_TAPE * diameter, message, thickness, diameter
        start, end = self.span(case)
        end = np.where(np.isinf(end), length, end)
        message = "tape.end: {:g} m is beyond the tube's {:g} m. Shorten it, or leave it out to reach the outlet."
        yield end > length * (1 + 1e-9), message, end, length
        message = "tape.start: {:g} m is not before the tape's end at {:g} m. Move it towards the inlet."
        yield start >= end, message, start, end

    def notes(self, case: Case, plain: Insert) -> Iterator[str]:
        for model, other in zip(self.roles.values(), plain.roles.values(), strict=True):
            if model.caveat:
                yield model.with_caveat
            if (parent := parent_of(model, Parameters(case.models))) is not other:
                yield (
                    f"The plain tube uses {other.name}, but {model.title} was built on {parent.name}: "
                    "the factors partly measure how those two disagree."
                )
        if any(model.multiplies_plain for model in self.roles.values()):
            yield _band_note(self, Parameters(case.models))


def _band_note(tape: Insert, parameters: Parameters) -> str:
    wide = (
        f"from a poor tape ({POOR_HTC} times the coefficient, but no less than the plain tube's, and {POOR_FRICTION} "
        f"times the friction) to a good one ({GOOD_HTC} and {GOOD_FRICTION}). It is a plausible span, not a "
        "confidence interval."
    )
    shares = {KINDS[model.kind].noun: measured_band(model, parameters) for model in tape.roles.values()}
    if measured := [f"±{100 * share:.2g} % for {what}" for what, share in shares.items() if share is not None]:
        return f"Inside the calibration's range the band is {' and '.join(measured)}. Otherwise it runs {wide}"
    return f"The band runs {wide}"


def tape_model(chosen: Models, key: str) -> Model:
    kind = MODEL_KINDS[key][0]
    return find(
        kind,
        getattr(chosen, key) or (_PUBLISHED_DEFAULTS[key] if _is_published(chosen) else DEFAULTS[kind]),
        f"models.{key}",
    )


def _is_published(chosen: Models) -> bool:
    """Whether the case names, tunes or calibrates a tape model other than swirl."""
    if not all(find(kind, DEFAULTS[kind]).multiplies_plain for kind, _ in MODEL_KINDS.values()):
        # A user's own model has taken swirl's name.
        return True
    for key, (kind, _) in MODEL_KINDS.items():
        mentioned = {getattr(chosen, key), *getattr(chosen.calibration, key, ())}
        if any(model.name in mentioned and not model.multiplies_plain for model in models(kind)):
            return True
    return not chosen.model_fields_set.isdisjoint(PUBLISHED_PARAMETERS)


def is_plain_only(key: str, name: str | None) -> bool:
    tape_kind, plain_kind = MODEL_KINDS[key]
    return name in _names(plain_kind) and name not in _names(tape_kind)


def _names(kind: Kind) -> list[str]:
    return [model.name for model in models(kind)]
