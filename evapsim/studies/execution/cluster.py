"""A Dask cluster as an executor that says so when it is lost."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from evapsim.errors import EvapsimError, InputError

# Long enough for Dask to restart a worker.
_SECONDS_WITHOUT_WORKERS = 15.0
_SECONDS_TO_CONNECT = 5
_SECONDS_TO_ANSWER = 60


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
