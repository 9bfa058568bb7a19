"""Cut the grid of a sweep into chunks that the solver can take as batches."""

import hashlib
import itertools
import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from evapsim.arrays import Array, Index
from evapsim.case.as_typed import assumption
from evapsim.case.axes import axis_counts, read_axes, typed_on_axes
from evapsim.case.heating import Stream
from evapsim.case.keys import quantity_of
from evapsim.case.reading import CaseSource, read_case, read_mapping, read_section
from evapsim.case.schema import Case, Solver
from evapsim.comparison import Comparison
from evapsim.correlations.registry import user_models
from evapsim.errors import InputError
from evapsim.heating import HEATINGS
from evapsim.studies.common.batch import DesignBatch
from evapsim.studies.execution.executors import Job

MAX_VARIANTS = 2000
MAX_PROFILE_NODES = 50_000_000

# Larger chunks hide more of Python's overhead, but a sweep needs several to keep the cores busy.
_FEWEST_DESIGNS, _MOST_DESIGNS, _CHUNKS_WANTED = 4000, 16_000, 8
_CHUNK_NODES = 200_000
_PROBED_DESIGNS = 200
# Numbers that shape the arrays or pick a property table, so that one batch cannot hold two values of them.
_SHAPING = ("solver.cells", *(key for kind in HEATINGS for key in kind.shaping_keys))
_PICKING = tuple(key for kind in HEATINGS for key in kind.table_keys)


def is_batched(key: str) -> bool:
    """Whether designs that differ in this key can share a batch."""
    return (
        quantity_of(key) is not None
        and key not in _SHAPING + _PICKING
        and not key.startswith(("properties.", "models.calibration."))
    )


def _check_size(counts: Mapping[str, int], nodes: int) -> None:
    unbatched = [key for key in counts if not is_batched(key)]
    if math.prod(counts[key] for key in unbatched) > MAX_VARIANTS:
        raise InputError(f"sweep: {', '.join(unbatched)} give more than {MAX_VARIANTS} combinations. Use fewer.")
    if math.prod(counts.values()) * nodes > MAX_PROFILE_NODES:
        raise InputError(f"sweep: profiles are limited to {MAX_PROFILE_NODES:,} nodes in all. Leave them out.")


class Chunk(NamedTuple):
    variant: int
    start: int
    stop: int


class Grid:
    """A variant is one choice on the axes that are not batched, such as model names."""

    def __init__(
        self,
        source: CaseSource,
        axes: Mapping[str, Any] | None,
        profiles: bool,
        chunk_size: int | None,
        band: bool = False,
        outcome: bool = True,
    ) -> None:
        """`outcome` is given unless it rests on a band of the tape that was not asked for."""
        mapping = read_mapping(source)
        stored = mapping.pop("sweep", {})
        counts = axis_counts(stored if axes is None else axes)
        solver = read_section(Solver, mapping.get("solver", {}), "solver")
        _check_size(counts, solver.cells + 1 if profiles else 0)
        self.axes = read_axes(stored if axes is None else axes)
        self.typed = typed_on_axes(stored if axes is None else axes)
        self.notes = [str(assumption(key, text)) for key, text in self.typed.items()]
        self.profiles, self.band = profiles, band
        self.shape = tuple(map(len, self.axes.values()))
        self.size = math.prod(self.shape)
        # With the tape's keys varying fastest, a chunk holds few different plain tubes.
        self._batched = sorted(filter(is_batched, self.axes), key=lambda key: key.startswith("tape."))
        self._unbatched = [key for key in self.axes if key not in self._batched]
        self._batch_shape = tuple(len(self.axes[key]) for key in self._batched)
        per_variant = math.prod(self._batch_shape)

        self._choices = list(itertools.product(*(range(len(self.axes[key])) for key in self._unbatched)))
        firsts = {key: self.axes[key][0].item() for key in self._batched}
        self.variants = [DesignBatch.of(read_case(mapping, firsts | self._chosen(choice))) for choice in self._choices]
        for choice in self._choices if self.typed else ():
            # A unit may suit one case and not another, as scfm suits air and not water.
            read_case(mapping, firsts | self._chosen(choice) | self.typed)
        inserts = [insert for each in self.variants for insert in each.physics.inserts.values()]
        self.has_band = any(insert.has_band for insert in inserts)
        self.has_outcome = outcome and (band or not any(each.has_band and each.name == "tape" for each in inserts))
        ranges = {key: values.tolist() for key, values in self.axes.items()}
        self.case = self._base(mapping).model_copy(update={"sweep": ranges})

        nodes = self.variants[0].case.solver.cells + 1
        if profiles and (shaping := [key for key in _SHAPING if key in self.axes]):
            raise InputError(f"{shaping[0]}: cannot be swept with profiles, as it changes their size. Leave them out.")
        if chunk_size is not None and chunk_size < 1:
            raise InputError("chunk_size: must be at least 1.")
        usual = min(max(self.size / _CHUNKS_WANTED, _FEWEST_DESIGNS), _MOST_DESIGNS)
        largest = chunk_size or (max(_CHUNK_NODES // nodes, 1) if profiles else usual)
        ends = np.linspace(0, per_variant, math.ceil(per_variant / largest) + 1).round().astype(int).tolist()
        self.chunks = [
            Chunk(variant, *span) for variant in range(len(self.variants)) for span in itertools.pairwise(ends)
        ]

    def job(self, chunk: Chunk, sample: int | None = None) -> Job:
        """For all of a chunk's designs, or for a `sample` of them."""
        columns = {key: self.axes[key][index].astype(float) for key, index in self._indices(chunk, sample).items()}
        variant = self.variants[chunk.variant]
        return Job(variant.case.with_typed_axes(self.typed), columns, self.profiles, self.comparison(variant))

    def comparison(self, variant: DesignBatch) -> Comparison:
        return Comparison.of(
            variant.case, band=self.band or self.has_outcome, outcome=self.has_outcome and len(variant.tubes) > 1
        )

    def batches(self) -> Iterator[DesignBatch]:
        """Of each chunk."""
        return (DesignBatch.of(job.case, job.columns) for job in map(self.job, self.chunks))

    def varies_length(self) -> bool:
        """Whether the circuits differ in length, so that their profiles share no distances."""
        jobs = (
            self.job(Chunk(variant, 0, math.prod(self._batch_shape)), _PROBED_DESIGNS)
            for variant in range(len(self.variants))
        )
        lengths = [np.ravel(DesignBatch.of(job.case, job.columns).designs().length) for job in jobs]
        return "tube.length" in self.axes or bool(np.ptp(np.concatenate(lengths)) > 1e-9)

    def places(self, chunk: Chunk) -> tuple[Index | int, ...]:
        """Where a chunk's designs lie in the grid."""
        chosen = {
            key: np.array([index]) for key, index in zip(self._unbatched, self._choices[chunk.variant], strict=True)
        }
        indices = self._indices(chunk) | chosen
        return tuple(indices[key] for key in self.axes)

    def fingerprint(self) -> str:
        """Differs whenever the content of the chunks could, under the same code."""
        facts = [self.case.to_mapping(), self.profiles, self.band, self.chunks[0], len(self.chunks)]
        digest = hashlib.sha256(json.dumps(facts).encode())
        for variant in range(len(self.variants)) if user_models() else ():
            # A user's function may read anything, so it is known by what it gives.
            job = self.job(Chunk(variant, 0, math.prod(self._batch_shape)), _PROBED_DESIGNS)
            for values in replace(job, profiles=False)().variables.values():
                digest.update(values.astype(np.float32).tobytes())
        return digest.hexdigest()[:16]

    def _base(self, mapping: dict[str, Any]) -> Case:
        """The case as it was given, unless it is whole only with the axes' values."""
        first = self.variants[0].case
        try:
            given = read_case(mapping)
        except InputError:
            return first
        return given if bool(given.tape) == bool(first.tape) else first

    def _chosen(self, choice: tuple[int, ...]) -> dict[str, Any]:
        chosen = {key: self.axes[key][index].item() for key, index in zip(self._unbatched, choice, strict=True)}
        # So that water can be swept beside a brine.
        if Stream.canonical_fluid(chosen.get("heating.stream.fluid")) in ("water", "air"):
            chosen["heating.stream.concentration"] = None
        return chosen

    def _indices(self, chunk: Chunk, sample: int | None = None) -> dict[str, Array]:
        flat = np.linspace(chunk.start, chunk.stop - 1, sample or chunk.stop - chunk.start).round().astype(int)
        return dict(zip(self._batched, np.unravel_index(flat, self._batch_shape), strict=True)) if self._batched else {}
