"""Keep the finished chunks of a sweep on disk, so that an interrupted one can resume."""

import json
import shutil
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np

from evapsim.files import replacing
from evapsim.judging.judge import Judged
from evapsim.judging.statements import Statement
from evapsim.studies.execution.executors import CODE_DIGEST


class Checkpoint:
    """One file a chunk, in a subfolder named for the sweep and the code, so that no other chunks are read."""

    def __init__(self, folder: Path, fingerprint: str) -> None:
        self._folder = folder / f"{fingerprint}-{CODE_DIGEST}"
        self._under_any_code = f"{fingerprint}-*"

    def has_chunks(self) -> bool:
        return any(self._folder.glob("[0-9]*.npz"))

    def has_chunks_of_other_code(self) -> bool:
        return any(folder != self._folder for folder in self._folder.parent.glob(self._under_any_code))

    def load(self, chunk: int) -> Judged | None:
        """None when the chunk is missing or damaged: it is then computed again."""
        try:
            with self._path(chunk).open("rb") as file, np.load(file) as stored:
                variables = dict(stored)
            return Judged(variables, [Statement.read(each) for each in json.loads(str(variables.pop("statements")))])
        except (OSError, ValueError, KeyError, EOFError, NotImplementedError, zipfile.BadZipFile):
            return None

    def save(self, chunk: int, judged: Judged) -> None:
        statements = json.dumps([each.stored() for each in judged.statements])
        with replacing(self._path(chunk)) as scratch:
            np.savez(scratch, allow_pickle=False, statements=statements, **judged.variables)

    def remove(self) -> None:
        """Another sweep's chunks stay."""
        for folder in list(self._folder.parent.glob(self._under_any_code)):
            shutil.rmtree(folder, ignore_errors=True)
        with suppress(OSError):
            self._folder.parent.rmdir()

    def _path(self, chunk: int) -> Path:
        return self._folder / f"{chunk}.npz"
