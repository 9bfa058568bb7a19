"""The form, made from the case's schema so that a new key appears by itself."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from evapsim.case.fields import Section
from evapsim.case.schema import Case
from evapsim.catalogue import key_entry
from evapsim.correlations.registry import KINDS, models
from evapsim.explorer.numbers import as_typed


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    is_usual: bool
    default: str
    options: list[str]
    """All that it may hold; empty if it is typed."""
    takes_text: bool
    is_list: bool


@dataclass(frozen=True)
class FormTable:
    key: str
    label: str
    entries: list["Field | FormTable | Alternatives"]
    is_optional: bool
    """It needs some of its keys, so it is switched on or off as a whole."""

    @property
    def is_usual(self) -> bool:
        return any(entry.is_usual for entry in self.entries)


@dataclass(frozen=True)
class Alternatives:
    """Keys that say one thing in different ways."""

    key: str
    alternatives: list[Field | FormTable]
    is_usual: bool = True


@cache
def whole_form() -> FormTable:
    return _table(Case, "", "case", is_required=True)


@cache
def parts() -> dict[str, Field | FormTable | Alternatives]:
    """Everything in the form by its key, each table before what it holds."""
    return {part.key: part for part in _within(whole_form())}


def _within(outer: FormTable | Alternatives) -> Iterator[Field | FormTable | Alternatives]:
    for part in outer.entries if isinstance(outer, FormTable) else outer.alternatives:
        yield part
        if not isinstance(part, Field):
            yield from _within(part)


def _table(section: type[Section], key: str, label: str, is_required: bool) -> FormTable:
    prefix = f"{key}." if key else ""
    left = {name: _entry(section, name, prefix + name) for name in section.key_names()}
    entries: list[Field | FormTable | Alternatives] = []
    while left:
        name = next(iter(left))
        if rivals := [rival for rival in section.rivals(name) if rival in left]:
            entries.append(Alternatives(f"choice:{prefix}{name}", [left.pop(each) for each in (name, *rivals)]))
        else:
            entries.append(left.pop(name))
    # Fields come before tables, and the usual ones of each first.
    entries.sort(key=lambda entry: (isinstance(entry, FormTable), not entry.is_usual))
    needs_keys = bool(section.alternatives) or any(field.is_required() for field in section.model_fields.values())
    return FormTable(key, label, entries, is_optional=needs_keys and not is_required)


def _entry(section: type[Section], name: str, key: str) -> Field | FormTable:
    declared, label = section.model_fields.get(name), key_entry(key).label
    types = list(_types(declared.annotation)) if declared else []
    is_required = declared is not None and declared.is_required()
    # A fluid is a name or a table. Like every value that is no number, such a table is typed as TOML.
    if (below := section.subsection(name)) and str not in types:
        return _table(below, key, label, is_required)
    default = None if declared is None or is_required or declared.default_factory else declared.default
    default_text = "" if default is None else as_typed(key, default)
    is_list = all(get_origin(each) in (tuple, list) for each in types)
    return Field(key, label, is_required, default_text, _options(key, types), str in types, is_list)


def _types(annotation: Any) -> Iterator[Any]:
    """Those that a key may have, other than None."""
    if get_origin(annotation) is Annotated:
        yield from _types(get_args(annotation)[0])
    elif get_origin(annotation) in (Union, UnionType):
        yield from (each for member in get_args(annotation) for each in _types(member))
    elif annotation is not NoneType:
        yield annotation


def _options(key: str, types: list[Any]) -> list[str]:
    if types == [bool]:
        return ["true", "false"]
    if all(get_origin(each) is Literal for each in types):
        return [str(name) for each in types for name in get_args(each)]
    return [model.name for kind, chosen_by in KINDS.items() if chosen_by.key == key for model in models(kind)]
