"""Array types, and the helpers that cut and merge batches of designs."""

from collections.abc import Sequence
from typing import Any, Self, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[np.bool_]
Index: TypeAlias = NDArray[np.integer]
Record: TypeAlias = dict[str, Array]
"""Arrays whose last axis runs over the designs."""


class Batch:
    """A record whose arrays run over designs along their last axis. What all designs share stays a scalar."""

    def take(self, index: Index | Mask) -> Self:
        """The same record for some of the designs."""
        return assembled(type(self), {name: pick(value, index) for name, value in vars(self).items()})

    def where(self, keep: Mask, other: Self) -> Self:
        """This record where `keep` holds, and `other` elsewhere."""
        if keep.all():
            return self
        others = vars(other)
        return assembled(type(self), {name: np.where(keep, value, others[name]) for name, value in vars(self).items()})


Value = TypeVar("Value")
AnyBatch = TypeVar("AnyBatch", bound=Batch)


def assembled(kind: type[Value], attributes: dict[str, Any]) -> Value:
    """An object with just these attributes. Unlike `dataclasses.replace`, it is quick, and can keep cached values."""
    made = object.__new__(kind)
    vars(made).update(attributes)
    return made


def pick(value: Value, index: Index | Mask) -> Value:
    """One field of a record, for some of the designs."""
    if isinstance(value, np.ndarray) and value.ndim:
        return value[index] if value.ndim == 1 else value[..., index]  # type: ignore[return-value]
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return type(value)(*(pick(each, index) for each in value))
    if isinstance(value, dict):
        return {name: pick(each, index) for name, each in value.items()}  # type: ignore[return-value]
    return value.take(index) if isinstance(value, Batch) else value


def merge(parts: Sequence[tuple[Index | slice, AnyBatch]], size: int) -> AnyBatch:
    """Put records that each cover some of `size` designs together into one."""
    first = parts[0][1]
    merged = {name: np.empty(size, np.result_type(value)) for name, value in vars(first).items()}
    for index, part in parts:
        for name, value in vars(part).items():
            merged[name][index] = value
    return assembled(type(first), merged)


def overwrite(record: Record, index: Index, part: Record, size: int) -> None:
    """Enter the record of some designs into that of all `size`."""
    for name, values in part.items():
        if name not in record:
            record[name] = np.zeros((*values.shape[:-1], size), values.dtype)
        record[name][..., index] = values


def clip(values: Array, low: Array | float, high: Array | float) -> Array:
    """`np.clip` without its overhead, which would dominate a batch of one."""
    return np.minimum(np.maximum(values, low), high)


def number(value: Any) -> Array:
    """A case's value as numpy sees it: a scalar when all designs share it."""
    return np.asarray(value, float)[()]
