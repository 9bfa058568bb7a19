"""The [models] table that goes into a score or a fit, and the one that comes out."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import tomli_w

from evapsim.case.models import PUBLISHED_PARAMETERS, Models
from evapsim.case.reading import read_mapping, read_section


def read_models(models: Mapping[str, Any] | Models | None) -> Models:
    """A [models] table, checked."""
    if isinstance(models, Models):
        return models
    return read_section(Models, read_mapping({"models": models or {}})["models"], "models")


def stated_keys(settings: Models, keep: Sequence[str] = ()) -> dict[str, Any]:
    """The keys that differ from their defaults, those in `keep`, and any that asks for a published model."""
    kept = settings.model_dump(
        include={*keep, *settings.model_fields_set.intersection(PUBLISHED_PARAMETERS)}, exclude_none=True
    )
    return settings.model_dump(exclude_defaults=True) | kept


def models_toml(settings: Models, keep: Sequence[str]) -> str:
    return snippet_toml({"models": stated_keys(settings, keep)})


def snippet_toml(tables: dict[str, Any]) -> str:
    text = tomli_w.dumps(tables)
    # tomli-w gives each end of a range a line of its own, which would make the snippet two screens long.
    return re.sub(r"(?s)\[\n +(.*?),\n\]", lambda entries: "[" + re.sub(r",\n +", ", ", entries[1]) + "]", text)
