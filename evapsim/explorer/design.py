"""Between a case and the texts of the form. A design is those texts by dotted key; a table that is on has "on"."""

import tempfile
from collections.abc import Mapping
from functools import reduce
from pathlib import Path
from typing import Any

from evapsim.case.examples import example_files, example_tables
from evapsim.case.fields import value_at
from evapsim.case.keys import check_keys
from evapsim.case.reading import parse_value, read_mapping
from evapsim.case.schema import Case
from evapsim.errors import EvapsimError, InputError, WrongKeysError
from evapsim.explorer.form import Alternatives, Field, FormTable, parts
from evapsim.explorer.numbers import as_typed
from evapsim.studies.common.batch import load_case

Design = dict[str, str]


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
