"""The form, and the way between a case and its texts.

The form is made from the case's schema, so that a new key appears by itself. A design is its texts by dotted key; a
table that is on has "on".
"""

import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, reduce
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from evapsim.case.examples import example_files, example_tables
from evapsim.case.fields import Section, value_at
from evapsim.case.keys import check_keys
from evapsim.case.reading import parse_value, read_mapping
from evapsim.case.schema import Case
from evapsim.catalogue import key_entry
from evapsim.correlations.registry import KINDS, models
from evapsim.errors import EvapsimError, InputError, WrongKeysError
from evapsim.explorer.numbers import as_typed
from evapsim.studies.common.batch import load_case

Design = dict[str, str]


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


def tables_of(design: Design) -> dict[str, Any]:
    """As a case file would hold them, with the units as they were typed."""
    check_keys(design)
    tables: dict[str, Any] = {}
    for key, part in parts().items():
        if text := design.get(key, "").strip():
            *outer, name = key.split(".")
            table = reduce(lambda table, inner: table.setdefault(inner, {}), outer, tables)
            table[name] = _value(part, text) if isinstance(part, Field) else {}
    return tables


def _value(field: Field, text: str) -> Any:
    value = parse_value(text)
    # A title such as 2024 is no number.
    return text if field.takes_text and not isinstance(value, dict) else value


def case_of(design: Design) -> Case:
    return load_case(tables_of(design))


def opened(path: Path) -> dict[str, Any]:
    """What to put into the form for a case or result file. A file that `evapsim run` would refuse is refused."""
    tables = read_mapping(path)
    case, controls = load_case(tables), Design()
    for key, part in parts().items():
        if isinstance(part, FormTable) and part.is_optional and _at(tables, key) is None:
            # So that there is something to start from when it is switched on.
            examples = (example_tables(name) for name in example_files())
            start = _controls(next((each for each in examples if _at(each, key)), {}))
            controls |= {name: text for name, text in start.items() if f"{key}." in name}
    for key, text in _controls(tables).items():
        # A list of options has only one spelling of each.
        is_listed = isinstance(part := parts()[key], Field) and part.options
        controls[key] = as_typed(key, value_at(case, key)) if is_listed else text
    return {"name": path.stem, "controls": controls}


def uploaded(name: str, content: bytes) -> dict[str, Any]:
    """The name is only ever shown: the content is read from a scratch file of our own naming."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "upload")
        path.write_bytes(content)
        try:
            return opened(path) | {"name": name.rpartition(".")[0] or name}
        except InputError as error:
            raise InputError(f"{name}: {str(error).removeprefix(f'{path}: ')}") from None


def _controls(tables: Mapping[str, Any]) -> Design:
    controls = {}
    for key, part in parts().items():
        if isinstance(part, Alternatives):
            if given := [each.key for each in part.alternatives if _at(tables, each.key) is not None]:
                controls[key] = given[0]
        elif (value := _at(tables, key)) is not None and not (isinstance(part, Field) and value == {}):
            controls[key] = as_typed(key, value) if isinstance(part, Field) else "on"
    return controls


def _at(tables: Mapping[str, Any], key: str) -> Any:
    found: Any = tables
    for name in key.split("."):
        found = found.get(name) if isinstance(found, Mapping) else None
    return found


def problems_of(error: EvapsimError) -> list[dict[str, str]]:
    """Each with the key of the field or table that it belongs beside, which is empty for the case as a whole."""
    by_key = error.problems if isinstance(error, WrongKeysError) else _by_opening_key(str(error))
    return [{"key": _nearest_part(key), "text": f"{key}: {text}" if key else text} for key, text in by_key.items()]


def _by_opening_key(message: str) -> dict[str, str]:
    """The checks that follow the schema's name their key only at the start of their message."""
    key, _, text = message.partition(": ")
    return {key: text} if text and _nearest_part(key) else {"": message}


def _nearest_part(key: str) -> str:
    while key and key not in parts():
        key = key.rpartition(".")[0]
    return key
