"""Run batches of designs here, on all cores, or on a Dask cluster, which says so when lost. The result is the same."""

import hashlib
import json
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Executor, Future, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from evapsim.arrays import Array
from evapsim.case.schema import Case
from evapsim.comparison import Comparison
from evapsim.correlations import registry
from evapsim.errors import EvapsimError, InputError
from evapsim.properties import library_versions
from evapsim.properties.interpreter import can_start_python
from evapsim.studies.common.batch import DesignBatch
from evapsim.studies.common.comparing import solve_designs
from evapsim.studies.common.deciding import decide

# Long enough for Dask to restart a worker.
_SECONDS_WITHOUT_WORKERS = 15.0
_SECONDS_TO_CONNECT = 5
_SECONDS_TO_ANSWER = 60

Label = TypeVar("Label")

_SECONDS_BETWEEN_CHECKS = 1.0


class WorkersLostError(EvapsimError):
    """The work stopped through no fault of the input."""


class Pool(NamedTuple):
    executor: Executor
    width: int
    check_alive: Callable[[], None] = lambda: None
    """Called while no job ends; raises if none ever will."""


@contextmanager
def dask_pool(scheduler: str) -> Iterator[Pool]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError('scheduler: Dask is not installed. Add it with: pip install "dask[distributed]"') from None
    try:
        client = Client(scheduler, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"scheduler: cannot reach a Dask scheduler at {scheduler!r}: {error}") from None
    last_staffed = time.monotonic()

    def check_alive() -> None:
        nonlocal last_staffed
        if _threads(client):
            last_staffed = time.monotonic()
        elif time.monotonic() - last_staffed > _SECONDS_WITHOUT_WORKERS:
            raise WorkersLostError(f"The Dask cluster at {scheduler} has no workers left.")

    try:
        if not (threads := _threads(client)):
            raise InputError(f"scheduler: {scheduler} has no workers. Start some with `dask worker {scheduler}`.")
        yield Pool(client.get_executor(pure=False), threads, check_alive)
    except KilledWorker as error:
        raise WorkersLostError(f"Workers of {scheduler} keep dying, perhaps for lack of memory.") from error
    except EvapsimError:
        raise
    except Exception as error:
        # A closed client raises errors of many kinds.
        if client.status == "running" and not isinstance(error, CancelledError | OSError):
            raise
        raise WorkersLostError(f"The connection to the Dask cluster at {scheduler} was lost.") from error
    finally:
        with suppress(OSError):
            client.close(timeout=_SECONDS_TO_CONNECT)


def _threads(client: Any) -> int:
    return int(sum(client.nthreads(callback_timeout=_SECONDS_TO_ANSWER).values()))


def _code_digest() -> str:
    """The version number is not enough: it stays the same from commit to commit, and under a user's own edits."""
    package = Path(__file__).parents[2]
    digest = hashlib.sha256(json.dumps(library_versions()).encode())
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("[a-z_]*.py")):
        digest.update(name.encode() + (package / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]


CODE_DIGEST = _code_digest()
"""Stands for evapsim's source and its property libraries. Taken on import, as the files may change under a process."""


@dataclass(frozen=True)
class Job:
    """All that another process needs to solve and judge a batch."""

    case: Case
    columns: dict[str, Array]
    profiles: bool = False
    comparison: Comparison | None = None
    user_models: list[registry.Model] = field(default_factory=registry.user_models)

    def __call__(self) -> Any:
        for model in self.user_models:
            registry.add(model)
        return self.work(DesignBatch.of(self.case, self.columns))

    def work(self, batch: DesignBatch) -> Any:
        assert self.comparison
        return decide(solve_designs(batch, self.comparison, profiles=self.profiles))


def available_cores() -> int:
    from loky import cpu_count

    return int(cpu_count())


def run_jobs(
    jobs: Iterable[tuple[Label, Job]], workers: int, scheduler: str | None = None
) -> Iterator[tuple[Label, Any]]:
    """Yield each job's result as it ends. Only a few jobs are under way at once, so memory stays bounded."""
    if scheduler is None and (workers <= 1 or not _can_start_workers()):
        yield from ((label, job()) for label, job in jobs)
        return
    import cloudpickle

    waiting, call = iter(jobs), _same_code_only()
    with dask_pool(scheduler) if scheduler else _processes(workers) as pool:
        running: dict[Future[Any], Label] = {}
        while True:
            for label, job in islice(waiting, 2 * pool.width - len(running)):
                running[pool.executor.submit(call, cloudpickle.dumps(job), CODE_DIGEST)] = label
            if not running:
                return
            ended = wait(running, _SECONDS_BETWEEN_CHECKS, FIRST_COMPLETED).done
            if not ended:
                pool.check_alive()
            for future in ended:
                if isinstance(outcome := future.result(), str):
                    raise _other_code(outcome, scheduler)
                yield running.pop(future), outcome


def _can_start_workers() -> bool:
    """A daemonic process, such as a worker of a `multiprocessing.Pool`, may have no children."""
    return can_start_python() and not multiprocessing.current_process().daemon


def _same_code_only() -> Callable[[bytes, str], Any]:
    """A nested function travels whole, so it runs on a worker with any evapsim or none, even one that joins late."""

    def call(pickled_job: bytes, digest: str) -> "Any":
        """The job's result, or the name of a machine that has other code."""
        import pickle
        import platform

        try:
            from evapsim.studies.execution.executors import CODE_DIGEST as workers_digest
        except ImportError:
            return platform.node()
        return pickle.loads(pickled_job)() if workers_digest == digest else platform.node()

    return call


def _other_code(machine: str, scheduler: str | None) -> InputError:
    if scheduler is None:
        return InputError("workers: evapsim has changed on disk since this program started. Start it again.")
    libraries = " and ".join(f"{name} {version}" for name, version in library_versions().items())
    return InputError(
        f"scheduler: a worker on {machine} does not run the same code as this program. "
        f"Install this very evapsim there, with {libraries}, and restart the worker."
    )


@contextmanager
def _processes(workers: int) -> Iterator[Pool]:
    # loky, unlike multiprocessing, needs no __main__ guard in a user's script and can send a notebook's models.
    from loky import get_reusable_executor

    executor = get_reusable_executor(workers, initializer=_start_worker, env={"OPENBLAS_NUM_THREADS": "1"})
    try:
        yield Pool(executor, workers)
    except BaseException as error:
        executor.shutdown(wait=True, kill_workers=True)
        if isinstance(error, BrokenExecutor):
            raise WorkersLostError("A worker process died, perhaps for lack of memory: try fewer workers.") from error
        raise


def _start_worker() -> None:
    """Leave Ctrl-C to the parent, and end with it even when it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, args=(os.getppid(),), daemon=True).start()


def _end_with_parent(parent_id: int) -> None:
    # On Windows an orphan keeps its parent's id. Only there does loky give a worker a handle to wait on.
    if sys.platform == "win32" and (parent := multiprocessing.parent_process()):
        parent.join()
    else:
        while os.getppid() == parent_id:
            time.sleep(_SECONDS_BETWEEN_CHECKS)
    os._exit(1)
