"""The plain tube, with which every other is compared."""

from collections.abc import Iterator
from typing import Self

from evapsim.case.schema import Case
from evapsim.correlations.flow import Parameters
from evapsim.correlations.registry import Model, find
from evapsim.correlations.tape.swirl import plain_boiling_name
from evapsim.correlations.two_phase import DEFAULTS, parent_of
from evapsim.errors import InputError
from evapsim.inserts.insert import Insert
from evapsim.inserts.tape import MODEL_KINDS, is_plain_only, tape_model


class PlainTube(Insert):
    name = "plain"
    single_phase_name = "gnielinski"
    role_prefix = "plain_"

    @classmethod
    def of(cls, case: Case) -> Self:
        return cls(*(_plain_model(case, key) for key in MODEL_KINDS))

    def notes(self, case: Case, plain: Insert) -> Iterator[str]:
        for key, model in zip(MODEL_KINDS, (self.heat_transfer, self.friction), strict=True):
            named = getattr(case.models, key)
            if not case.tape and named not in (None, model.name, "swirl"):
                yield f'There is no tape, so {model.name} is used and not the tape model "{named}".'


def _plain_model(case: Case, key: str) -> Model:
    """The one that the case names, or else the one that its tape model was built on."""
    kind, name, plain_name = MODEL_KINDS[key][1], getattr(case.models, key), getattr(case.models, f"plain_{key}")
    if is_plain_only(key, name):
        if plain_name not in (None, name):
            raise InputError(f"models.{key} and models.plain_{key} name two models for one plain tube. Keep one.")
        return find(kind, name)
    tape = tape_model(case.models, key)
    parameters = Parameters(case.models)
    if not plain_name and (case.tape or name):
        return parent_of(tape, parameters)
    chosen = plain_boiling_name(parameters) if key == "heat_transfer" else plain_name or DEFAULTS[kind]
    return find(kind, chosen, f"models.plain_{key}")
