"""Read a case from a TOML file or a mapping, and say plainly what is wrong with it."""

import json
import os
import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

from pydantic import ValidationError

from evapsim.case.examples import STARTER, example_file, example_hint
from evapsim.case.fields import MissingKeyError, Section
from evapsim.case.hints import refuse_unknown, unknown_keys
from evapsim.case.keys import with_values
from evapsim.case.models import Models
from evapsim.case.schema import Case
from evapsim.decoding import decode, possible_encodings
from evapsim.errors import InputError, WrongKeysError
from evapsim.files import read_bytes, with_home
from evapsim.result_file import check_format, is_hdf5, stored_attribute

MAX_CASE_BYTES = 1_000_000
MAX_NESTING = 8

CaseSource: TypeAlias = Case | Mapping[str, Any] | str | os.PathLike[str]
AnySection = TypeVar("AnySection", bound=Section)

# At the start of a line, or in an inline table.
_LONG_DOTTED_KEY = re.compile(
    r"""(?m)(?:^|[{,])[ \t\[]*+(?:(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){50}"""
)
_TOO_DEEP = f"tables and lists are nested more than {MAX_NESTING} deep. No case needs that: flatten it."


def read_case(source: CaseSource, overrides: Mapping[str, Any] | None = None) -> Case:
    """The case with its keys, units and limits checked. `overrides` are by dotted key."""
    if isinstance(source, Case) and not overrides:
        return source
    tables = with_values(read_mapping(source), overrides or {})
    added = {
        name: read_section(table, tables[name], name) for name, table in Case.added_tables.items() if name in tables
    }
    return read_section(Case, tables | added)


def example(name: str = STARTER) -> Case:
    """A case that comes with evapsim; `evapsim example --list` names them. To change it, pass it to `load_case`."""
    return read_case(example_file(name))


def read_mapping(source: CaseSource) -> dict[str, Any]:
    """The tables of a case, unchecked. A result file, or its `case` attribute, gives the case that made it."""
    if isinstance(source, Case):
        source = with_values(source.to_mapping(), source.as_typed())
    elif isinstance(source, str) and source.startswith('{"'):
        source = _parse_json(source, "case")
    elif isinstance(source, str | os.PathLike):
        path = with_home(source)
        source = _stored_case(path) if is_hdf5(path) else _parse_file(path)
    if not isinstance(source, Mapping):
        raise InputError(f"case: expected a path or a mapping, not {type(source).__name__}.")
    tables = _plain_copy(source, depth=0)
    if isinstance(tables.get("models"), dict):
        tables["models"] = Models.without_defaults(tables["models"])
    return tables


def read_section(section: type[AnySection], table: object, prefix: str = "") -> AnySection:
    """Check one table; `prefix` is its dotted key, for messages."""
    refuse_unknown(unknown_keys(section, table, prefix), in_file=True)
    try:
        return section.model_validate(table)
    except ValidationError as error:
        raise WrongKeysError(_explain(error, prefix)) from None


def parse_value(text: str) -> Any:
    """A value typed on the command line: TOML if it is that, otherwise a string such as 10 mm."""
    try:
        return _parse_toml(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text.strip()


def _parse_toml(text: str) -> dict[str, Any]:
    # tomllib takes quadratic time over a very long dotted key.
    if _LONG_DOTTED_KEY.search(text):
        raise RecursionError
    return tomllib.loads(text)


def _parse_file(path: Path) -> dict[str, Any]:
    content = read_bytes(path, MAX_CASE_BYTES, "case file")
    text = decode(content, str(path))
    try:
        # Word processors and web pages put no-break spaces where TOML wants plain ones.
        return _parse_toml(text.replace("\u00a0", " "))
    except RecursionError:
        raise InputError(f"{path}: {_TOO_DEEP}") from None
    except ValueError as error:
        # In some code pages the second byte of a character can look like a backslash.
        for page in possible_encodings(content)[1:]:
            with suppress(ValueError, RecursionError):
                return _parse_toml(content.decode(page))
        position = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(position[1]) - 1].strip()[:1000] if position else ""
        raise InputError(f"{path}: not valid TOML: {error}.{_syntax_hint(line)}") from None


def _syntax_hint(line: str) -> str:
    if not line:
        return ""
    fix = ""
    if re.search("[“”‘’„]", line):
        fix = ' Use straight quotes (").'
    elif bare := re.search(r"[=\[,]\s*([-+]?(?:\d+\.(?!\d)|\.\d+)(?:[eE][-+]?\d+)?)\s*(?=[,\]#]|$)", line):
        fix = f" A decimal point needs a digit on each side: write {bare[1]} as {float(bare[1])!r}."
    elif re.search(r"=\s*-?\d+,\d", line):
        fix = " Use a decimal point, not a comma."
    elif unquoted := re.fullmatch(r"""([\w.]+)\s*=\s*([^"'\[{#=]*[A-Za-z°][^"'#=]*?)\s*(#.*)?""", line):
        fix = f' Text and values with a unit need quotes: {unquoted[1]} = "{unquoted[2]}".'
    return f" The line is: {line[:120]}{'.' if fix else ''}{fix}"


def _stored_case(path: Path) -> Any:
    check_format(path)
    case = _parse_json(str(stored_attribute(path, "case")), str(path))
    if str(stored_attribute(path, "evapsim_version")).startswith("0.3."):
        _keep_clearances_of_release_0_3(case)
    return case


def _keep_clearances_of_release_0_3(case: Any) -> None:
    """It stored no clearance that it assumed. Its baffles' differed from today's only in shells of 1.016 m or more."""
    with suppress(KeyError, TypeError):
        if (shell := case["heating"]["shell"])["diameter"] >= 1.016:
            shell.setdefault("baffle_clearance", 4.8e-3)
        shell.setdefault("hole_clearance", 0.4e-3)


def _parse_json(text: str, name: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise InputError(f"{name}: holds no case that can be run. Give a case file.") from None


def _plain_copy(value: Any, depth: int) -> Any:
    if depth > MAX_NESTING:
        raise InputError(f"case: {_TOO_DEEP}")
    if isinstance(value, Mapping):
        return {key: _plain_copy(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain_copy(item, depth + 1) for item in value]
    return value.tolist() if hasattr(value, "tolist") else value


def _explain(error: ValidationError, prefix: str) -> dict[str, str]:
    """A sentence for each wrong field."""
    problems: dict[str, str] = {}
    for detail in error.errors():
        # pydantic puts the branch of a union into the location; the user wrote no such key.
        parts = [str(part) for part in detail["loc"] if not re.search(r"\[|^(str|float|Mixture)$", str(part))]
        field = ".".join(filter(None, [prefix, *parts])) or "case"
        if detail["type"] == "value_error":
            problem = str(detail["ctx"]["error"])
            if isinstance(detail["ctx"]["error"], MissingKeyError):
                field = detail["ctx"]["error"].table or field
                problem += f".{example_hint(field)}"
        elif detail["type"] == "missing":
            fix = 'Add "mass" or "mole".' if field == "fluid.basis" else "Add it."
            problem = f"missing. {fix}{example_hint(field)}"
        elif detail["type"] in ("model_type", "dict_type"):
            problem = f"expected a table of keys, not {str(detail['input'])[:40]!r}"
        else:
            problem = f"{detail['msg'].replace('Input should be', 'must be')}, not {str(detail['input'])[:40]!r}"
        if field not in problems or detail["type"] == "value_error":
            problems[field] = problem if problem.endswith((".", "?")) else f"{problem}."
    innermost = [field for field in problems if not any(other.startswith(f"{field}.") for other in problems)]
    return {field: problems[field] for field in innermost[:10]}
