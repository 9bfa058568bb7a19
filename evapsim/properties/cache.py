"""Keep built tables on disk. The cache only ever saves time: an entry that is in doubt is built again."""

import hashlib
import json
import os
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import metadata
from math import prod
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from platformdirs import user_cache_path

from evapsim.arrays import Array
from evapsim.errors import InputError
from evapsim.files import replacing
from evapsim.properties.interpreter import can_start_python

# Raise this with any change to what the builders put into an entry.
LAYOUT_VERSION = 7

_CHECKSUM_BYTES = 8
_ALIGNMENT = 8


class Entry(NamedTuple):
    """What a builder returns: facts that JSON can hold, and named arrays."""

    facts: dict[str, Any]
    arrays: dict[str, Array]


def library_versions() -> dict[str, str]:
    """The versions of the property libraries, found without importing them."""
    return {library: _version(library) for library in ("CoolProp", "thermo")}


@cache
def _version(library: str) -> str:
    return metadata.version(library)


def cached(key: str, build: Callable[[], Entry]) -> Entry:
    """The entry stored under `key`, built and stored first if it is missing or damaged.

    `build` runs in another process, so it gives nothing but its entry and sees none of this one's settings.
    """
    if not can_start_python():
        # These are built under the application's own CoolProp settings, so no other program may take them.
        key = f"{key} in {sys.executable}"
    # thermo keeps its coefficients in the chemicals package too.
    full_key = json.dumps([key, LAYOUT_VERSION, library_versions(), _version("chemicals")])
    folder = Path(os.environ.get("EVAPSIM_CACHE_DIR") or user_cache_path("evapsim", appauthor=False))
    path = folder / f"{hashlib.sha256(full_key.encode()).hexdigest()[:24]}.table"
    with suppress(OSError):
        content = path.read_bytes()
        if content[:_CHECKSUM_BYTES] == _checksum(full_key, memoryview(content)[_CHECKSUM_BYTES:]):
            return _unpack(content)
    # Imported here, as a run from the cache does not need it.
    from evapsim.properties.isolation import isolated

    body = _pack(isolated(build))
    content = _checksum(full_key, body) + body
    with suppress(InputError, OSError), replacing(path) as scratch:
        scratch.write_bytes(content)
    # A first run reads the same bytes as every later one.
    return _unpack(content)


def _checksum(key: str, body: bytes | memoryview) -> bytes:
    """Covers the key too, so that a sound file under the wrong name is refused."""
    return b"%08x" % zlib.crc32(body, zlib.crc32(key.encode()))


def _pack(entry: Entry) -> bytes:
    """One line of JSON, then the raw arrays, each starting on a word boundary."""
    layout = {name: (array.dtype.str, array.shape) for name, array in entry.arrays.items()}
    header = json.dumps([entry.facts, layout]).encode()
    parts = [header.ljust(_aligned(len(header) + 1) - 1) + b"\n"]
    parts += [array.tobytes().ljust(_aligned(array.nbytes)) for array in entry.arrays.values()]
    return b"".join(parts)


def _unpack(content: bytes) -> Entry:
    offset = content.index(b"\n") + 1
    facts, layout = json.loads(content[_CHECKSUM_BYTES:offset])
    arrays = {}
    for name, (dtype, shape) in layout.items():
        arrays[name] = np.frombuffer(content, dtype, prod(shape), offset).reshape(shape)
        offset += _aligned(arrays[name].nbytes)
    return Entry(facts, arrays)


def _aligned(size: int) -> int:
    return size + -size % _ALIGNMENT
