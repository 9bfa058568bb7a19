"""Solve one job at a time on the main thread, and drop a job that nobody waits for any longer.

Python can stop a running call only on the main thread, from a signal handler, as it does for Ctrl-C. So the web server
gets the second thread, and a map that would take ten more seconds does not hold up the answer to a new edit.
"""

import asyncio
import queue
import signal
import sys
from collections.abc import Awaitable, Callable
from concurrent.futures import Future
from contextlib import suppress
from types import FrameType
from typing import Any

if sys.platform == "win32":
    _NUDGE = signal.SIGBREAK
else:
    _NUDGE = signal.SIGUSR1
_SECONDS_BETWEEN_LOOKS = 0.02
# These only compute, so a job that is stopped in them leaves no file, table or import half made.
_SAFE_TO_STOP = ("evapsim.solver.", "evapsim.correlations.", "evapsim.output.display")


class Dropped(BaseException):
    """The job will not be finished. As with KeyboardInterrupt, `except Exception` lets it pass."""


class Worker:
    def __init__(self) -> None:
        self._waiting: queue.SimpleQueue[tuple[Callable[[], Any], Future[Any]]] = queue.SimpleQueue()
        self._running: Future[Any] | None = None
        self._unwanted: Future[Any] | None = None
        self.has_stopped = False

    def work(self) -> None:
        """On the main thread, until Ctrl-C."""
        signal.signal(_NUDGE, self._stop_if_unwanted)
        while True:
            # On Windows, Ctrl-C does not end a wait that has no time limit.
            with suppress(queue.Empty):
                self._do(*self._waiting.get(timeout=0.5))

    async def result(self, job: Callable[[], Any], hang_up: Awaitable[object]) -> Any:
        """On the server's thread. Raises `Dropped` if `hang_up` comes first."""
        future: Future[Any] = Future()
        self._waiting.put((job, future))
        done, hung_up = asyncio.wrap_future(future), asyncio.ensure_future(hang_up)
        while not (future.done() or self.has_stopped):
            if hung_up.done() and not future.cancel():
                self._unwanted = future
                signal.raise_signal(_NUDGE)
            await asyncio.wait([done], timeout=_SECONDS_BETWEEN_LOOKS)
        hung_up.cancel()
        if future.cancelled() or not future.done():
            raise Dropped
        return await done

    def _do(self, job: Callable[[], Any], future: Future[Any]) -> None:
        if future.set_running_or_notify_cancel():
            self._running = future
            try:
                future.set_result(job())
            except (Exception, Dropped) as error:
                future.set_exception(error)

    def _stop_if_unwanted(self, _signal: int, frame: FrameType | None) -> None:
        if frame and self._running is self._unwanted and frame.f_globals.get("__name__", "").startswith(_SAFE_TO_STOP):
            raise Dropped
