"""Build tables in a process of their own.

CoolProp's reference states, configuration and mixing parameters are global, and its states are not safe under threads.
A fresh process has the defaults whatever the caller has set, and leaves the caller's settings alone. It is started
at the first build and serves the later ones, one at a time. `multiprocessing` would not do: a worker of a pool may
have no children, and a spawned child runs the user's script again.

An application that has Python inside it cannot start another, so there the tables are built in place.
"""

import atexit
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from evapsim.errors import EvapsimError
from evapsim.properties.interpreter import can_start_python

Built = TypeVar("Built")

_READY = b"evapsim builder\n"
_SECONDS_TO_START = 120

_lock = threading.RLock()
_process: "subprocess.Popen[bytes] | None" = None
_is_builder = False


def isolated(build: Callable[[], Built]) -> Built:
    """What `build` returns or raises in the builder's process. It may be a closure."""
    import cloudpickle

    if _is_builder or not can_start_python():
        with _lock:
            return build()
    request = cloudpickle.dumps(build)
    with _lock:
        try:
            built, error = _ask(request)
        except (OSError, EOFError, pickle.UnpicklingError) as cause:
            _stop()
            raise EvapsimError(
                f"The process that builds the property tables ({sys.executable}) did not answer: {cause}. "
                "Check that memory is free and that this Python may be started, then run again."
            ) from None
        except BaseException:
            # Its answer would be taken for that to the next request.
            _stop()
            raise
    if error:
        raise error
    return built


def _ask(request: bytes) -> Any:
    global _process
    if _process is None or _process.poll() is not None:
        _stop()
        _process = _start()
        _wait_until_ready(_process)
    assert _process.stdin and _process.stdout
    pickle.dump(request, _process.stdin)
    _process.stdin.flush()
    return pickle.load(_process.stdout)


def _start() -> "subprocess.Popen[bytes]":
    # CoolProp takes its configuration from the environment too.
    environment = {name: value for name, value in os.environ.items() if not name.upper().startswith("COOLPROP_")}
    environment["PYTHONPATH"] = os.pathsep.join(map(str, [*sys.path, Path(__file__).parents[2]]))
    command = [sys.executable, "-P", "-c", f"from {__name__} import _serve; _serve()"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)


def _wait_until_ready(process: "subprocess.Popen[bytes]") -> None:
    """A thread listens, since on Windows a pipe cannot be read with a time limit."""
    heard: queue.SimpleQueue[bool] = queue.SimpleQueue()

    def listen(descriptor: int) -> None:
        with os.fdopen(descriptor, "rb") as lines:
            heard.put(any(line.endswith(_READY) for line in lines))

    assert process.stdout
    threading.Thread(target=listen, args=(os.dup(process.stdout.fileno()),), daemon=True).start()
    try:
        if not heard.get(timeout=_SECONDS_TO_START):
            raise EOFError("it ended as it started")
    except queue.Empty:
        raise TimeoutError(f"it was not ready within {_SECONDS_TO_START:g} s") from None


@atexit.register
def _stop() -> None:
    global _process
    process, _process = _process, None
    if process:
        with suppress(OSError), process:
            process.kill()


def _forget() -> None:
    """A forked child must not talk to its parent's builder, nor wait for a lock that no thread of its own holds."""
    global _lock, _process
    _lock, _process = threading.RLock(), None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)


def _serve() -> None:
    global _is_builder
    _is_builder = True
    # On Ctrl-C the caller ends this process.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # What a library prints must not get among the answers.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    answer = _READY
    with suppress(EOFError, OSError), answers:
        while True:
            answers.write(answer)
            answers.flush()
            answer = _answer(pickle.load(sys.stdin.buffer))


def _answer(request: bytes) -> bytes:
    try:
        return pickle.dumps((pickle.loads(request)(), None))
    except Exception as error:
        if not isinstance(error, EvapsimError):
            error.add_note(traceback.format_exc())
        return pickle.dumps((None, error))
