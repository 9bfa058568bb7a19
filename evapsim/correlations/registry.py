"""The one list of models: each with its source, parent, fitted range and readings."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

from evapsim.case.choices import MODEL_NAMES, chosen
from evapsim.correlations.ranges import Fitted
from evapsim.correlations.sources import WHOSE
from evapsim.errors import InputError, suggest

Kind: TypeAlias = Literal[
    "tape_heat_transfer",
    "tape_friction",
    "plain_heat_transfer",
    "plain_friction",
    "microfin_heat_transfer",
    "microfin_friction",
    "void_fraction",
    "dryout",
    "mist",
    "supporting",
    "bank",
    "ash_fouling",
    "coil",
    "shell",
]


class KindOfModel(NamedTuple):
    title: str
    noun: str
    """As in "Friedel's friction model"."""
    key: str = ""
    """The key of a case that chooses it."""
    default: str = ""


KINDS: dict[Kind, KindOfModel] = {
    "tape_heat_transfer": KindOfModel("Boiling with a tape", "boiling", "models.heat_transfer", "swirl"),
    "tape_friction": KindOfModel("Friction with a tape", "friction", "models.pressure_drop", "swirl"),
    "plain_heat_transfer": KindOfModel(
        "Boiling in a plain tube", "boiling", "models.plain_heat_transfer", "wojtan_wetted"
    ),
    "plain_friction": KindOfModel(
        "Friction in a plain tube", "friction", "models.plain_pressure_drop", "muller_steinhagen_heck"
    ),
    "microfin_heat_transfer": KindOfModel(
        "Boiling in a microfin tube", "boiling", "models.microfin_heat_transfer", "kedzierski_lin"
    ),
    "microfin_friction": KindOfModel(
        "Friction in a microfin tube", "friction", "models.microfin_pressure_drop", "choi"
    ),
    "void_fraction": KindOfModel("Void fraction", "void", "models.void_fraction", "steiner"),
    "dryout": KindOfModel("Dryout", "dryout", "models.dryout", "wojtan"),
    "mist": KindOfModel("Mist", "mist", "models.mist", "wojtan"),
    "supporting": KindOfModel("Used where they apply", "single-phase"),
    "bank": KindOfModel("Gas side of a finned bank", "gas-side", "heating.finned_bank.model"),
    "ash_fouling": KindOfModel("Ash fouling", "ash", "heating.finned_bank.ash_fouling"),
    "coil": KindOfModel("Air side of a plate-fin coil", "air-side", "heating.coil.fin_type"),
    "shell": KindOfModel("Shell side of a shell-and-tube evaporator", "shell-side"),
}
Function = TypeVar("Function", bound=Callable[..., Any])

# Release 0.1 let users take these names, so their own models may still do so.
_ONCE_FREE = ("swirl", "kim_mudawar")
_PARENT_KINDS: dict[Kind, Kind] = {"tape_heat_transfer": "plain_heat_transfer", "tape_friction": "plain_friction"}


@dataclass(frozen=True)
class Model:
    name: str
    kind: Kind
    function: Callable[..., Any]
    source: str
    fitted: Fitted
    parent: str | None = None
    """The plain-tube model that a tape model was built on."""
    multiplies_plain: bool = False
    """Its function gives a multiplier on the case's own plain-tube model, for which `parent` is the default."""
    on: Literal["bore", "channel"] = "bore"
    """Where a friction multiplier's parent is evaluated."""
    readings: Sequence[str] = ()
    """Our choices where the source is silent, and what else a user must know."""
    caveat: str = ""
    """What every result that rests on it must say, as a sentence that follows its name."""
    parameters: Sequence[str] = ()
    """The keys of [models] that it reads. "<name>_parent" and "<name>_on" stand in for those two fields."""
    needs_given_flux: bool = False
    """Its h grows faster than the heat flux, so a temperature cannot drive it."""
    steps_at_froude: float | None = None
    """Below this Froude number its h steps down in a level tube."""
    corrects_binaries: bool = False
    """It has its own mass-transfer factor for binary zeotropes."""
    corrects_blends: bool = False
    """It has its own for every blend."""

    @property
    def formula(self) -> str:
        return " ".join((inspect.getdoc(self.function) or "").split())

    @property
    def title(self) -> str:
        """Its name in a sentence."""
        whose = WHOSE.get(self.name) if _is_built_in(self) else None
        noun = KINDS[self.kind].noun
        return f"{whose} {noun} model" if whose else f'the {noun} model "{self.name}"'

    @property
    def subject(self) -> str:
        """Its name at the start of a sentence."""
        return self.title[0].upper() + self.title[1:]

    @property
    def with_caveat(self) -> str:
        return f"{self.subject} {self.caveat}"

    def describe(self) -> dict[str, Any]:
        """Plain data for listings and result files."""
        parent = f"{self.parent} on the {self.on}" if self.kind == "tape_friction" else self.parent
        return {
            "name": self.name,
            "kind": self.kind,
            "source": self.source,
            "formula": self.formula,
            "parent": "the case's plain-tube model" if self.multiplies_plain else parent,
            "range": str(self.fitted),
            "readings": list(self.readings),
            "parameters": list(self.parameters),
        }


_MODELS: dict[Kind, dict[str, Model]] = {kind: {} for kind in KINDS}


def register(kind: Kind, *, source: str, fitted: Fitted | None = None, **facts: Any) -> Callable[[Function], Function]:
    """Decorate a function to make it a model under its own name. `facts` are fields of `Model`."""

    def decorate(function: Function) -> Function:
        add(Model(function.__name__, kind, function, source, fitted or Fitted(), **facts))
        return function

    return decorate


def add(model: Model) -> None:
    """Enter a model. A user's own may be entered again, as a notebook does; ours may not be replaced."""
    if model.kind not in KINDS:
        raise InputError(f"kind: unknown kind of model {model.kind!r}. {suggest(model.kind, KINDS)}")
    if (earlier := _MODELS[model.kind].get(model.name)) and _is_built_in(earlier) and model.name not in _ONCE_FREE:
        raise InputError(f"{model.name}: evapsim has a model of this name. Give yours another.")
    if model.kind in _PARENT_KINDS:
        find(_PARENT_KINDS[model.kind], model.parent or "", f"{model.name}: parent")
    _MODELS[model.kind][model.name] = model
    MODEL_NAMES.add(model.name)


def find(kind: Kind, name: str, field: str = "model") -> Model:
    """A model by its name in any letter case; `field` is where the user wrote the name."""
    if name not in _MODELS[kind]:
        name = chosen(name, _MODELS[kind])
    if name not in _MODELS[kind]:
        raise InputError(
            f"{field}: no {kind.replace('_', ' ')} model is named {name!r}. {suggest(name, _MODELS[kind])}"
        )
    return _MODELS[kind][name]


def models(*kinds: Kind) -> list[Model]:
    """The models of some kinds, or all of them."""
    return [model for kind in kinds or KINDS for model in _MODELS[kind].values()]


def user_models() -> list[Model]:
    """The models that another process would not have, parents first."""
    return sorted((model for model in models() if not _is_built_in(model)), key=lambda model: model.parent is not None)


def _is_built_in(model: Model) -> bool:
    return model.function.__module__.startswith("evapsim.")
