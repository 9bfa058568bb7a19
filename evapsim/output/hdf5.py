"""Results as HDF5 files that are also netCDF-4."""

import io
import os
from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from evapsim.errors import InputError
from evapsim.files import interrupts_deferred, replacing, with_home
from evapsim.output.workbook import SPREADSHEET_SUFFIXES
from evapsim.result_file import check_format, is_hdf5, unreadable
from evapsim.studies.common.provenance import reliability_by_range

# HDF5 reads back its bookkeeping, which comes in small pieces, but never the large arrays.
_LARGEST_HELD = 1_000_000


def save_result(dataset: xr.Dataset, path: str | os.PathLike[str]) -> None:
    """Write a result whole or not at all. A file at `path` is replaced. A boolean attribute is stored as 0 or 1."""
    if "format_version" not in getattr(dataset, "attrs", ()):
        raise InputError("dataset: not a result of evapsim, or its attributes were dropped. Use xarray's to_netcdf.")
    if with_home(path).suffix.lower() in SPREADSHEET_SUFFIXES:
        raise InputError(f"{path}: a result file is HDF5. End the name in .h5; a command's --xlsx writes a workbook.")
    # No fill value, so that plain h5py and xarray see the same numbers and types.
    encoding = {name: {"_FillValue": None} for name, values in dataset.variables.items() if values.dtype.kind == "f"}
    dataset = dataset.drop_encoding().copy()
    dataset.attrs = _storable(dataset.attrs, "attrs")
    for name, values in dataset.variables.items():
        values.attrs = _storable(values.attrs, f"{name}.attrs")
    with replacing(with_home(path)) as scratch, interrupts_deferred(), UnfailingFile(scratch) as file:
        try:
            dataset.to_netcdf(file, engine="h5netcdf", encoding=encoding)
        finally:
            if file.failure:
                raise file.failure


def _storable(attributes: Mapping[Hashable, Any], owner: str) -> dict[Hashable, Any]:
    """netCDF knows only text and numbers, alone or in a flat list."""
    stored = {}
    for name, value in attributes.items():
        try:
            array = np.asarray(value)
        except ValueError:
            array = np.asarray(None)
        if array.dtype.kind not in "biufSU" or array.ndim > 1:
            raise InputError(
                f"{owner}[{name!r}]: a file cannot hold this {type(value).__name__}. "
                "Give text, a number or a flat list; json.dumps turns most things into text."
            )
        stored[name] = array.astype(np.int8) if array.dtype.kind == "b" else value
    return stored


def load_result(path: str | os.PathLike[str]) -> xr.Dataset:
    """Read a result of this release or an earlier one into memory."""
    path = with_home(path)
    if not path.is_file():
        raise InputError(f"{path}: no such result file. Check the path.")
    if not os.access(path, os.R_OK):
        raise InputError(f"{path}: you have no permission to read this file. Ask its owner.")
    if not is_hdf5(path):
        raise InputError(f"{path}: not an HDF5 file, so not a result of evapsim. `evapsim run` writes one.")
    check_format(path)
    try:
        result = xr.load_dataset(path, engine="h5netcdf", decode_times=False, decode_timedelta=False)
    except (OSError, ValueError, KeyError, RuntimeError, TypeError, AttributeError) as error:
        raise unreadable(path, error) from error
    if "standing" not in result.attrs:
        # Release 0.1 stored it only in the verdict's words.
        is_credible = "Not credible." not in result.attrs.get("verdict", "")
        result.attrs["standing"] = reliability_by_range(result) if is_credible else "not credible"
    return result


class UnfailingFile(io.FileIO):
    """After a write fails it only pretends to write, and keeps the error in `failure` for its owner to raise."""

    def __init__(self, path: Path) -> None:
        super().__init__(path, "w+")
        self.failure: OSError | None = None
        self._held: list[tuple[int, bytes]] = []

    def write(self, data: Any) -> int:
        content, start, written = memoryview(data).cast("B"), self.tell(), 0
        try:
            while not self.failure and written < len(content):
                written += super().write(content[written:])
        except OSError as error:
            self.failure = error.with_traceback(None)
        if self.failure and len(content) <= _LARGEST_HELD:
            self._held.append((start, bytes(content)))
        self.seek(start + len(content))
        return len(content)

    def readinto(self, buffer: Any) -> int:
        target, start = memoryview(buffer).cast("B"), self.tell()
        found = super().readinto(target) or 0
        target[found:] = bytes(len(target) - found)
        for place, content in self._held:
            low, high = max(place, start), min(place + len(content), start + len(target))
            if low < high:
                target[low - start : high - start] = content[low - place : high - place]
        return len(target)

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.failure = self.failure or error
            return size or 0
