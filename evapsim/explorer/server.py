"""Listen on loopback, and work until Ctrl-C."""

import errno
import secrets
import signal
import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

import uvicorn

from evapsim.case.examples import STARTER, example_file
from evapsim.errors import InputError
from evapsim.explorer.design import opened
from evapsim.explorer.guard import LOOPBACK, Guard
from evapsim.explorer.routes import application
from evapsim.explorer.worker import Worker


def serve(case: Path | None, port: int, opens_browser: bool) -> None:
    """Call it on the main thread, which does the solving in the units in use. Port 0 is any free one."""
    with _listening(port) as listener:
        port, token, worker = listener.getsockname()[1], secrets.token_urlsafe(24), Worker()
        guarded = Guard(application(token, opened(case or example_file(STARTER)), worker), token, port)
        settings = uvicorn.Config(guarded, log_level="error", lifespan="off", ws="none", timeout_graceful_shutdown=3)
        server = uvicorn.Server(settings)
        serving = threading.Thread(target=server.run, args=([listener],), daemon=True)
        serving.start()
        with suppress(KeyboardInterrupt):
            # A process that a script starts in the background would otherwise ignore the signal.
            signal.signal(signal.SIGINT, signal.default_int_handler)
            address = f"http://{LOOPBACK}:{port}/{token}/"
            print(address, flush=True)
            print("The explorer is at this address, for this computer only. Ctrl-C ends it.", file=sys.stderr)
            if opens_browser:
                # A browser that runs in the terminal does not return until it is closed.
                threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
            worker.work()
        worker.has_stopped = server.should_exit = True
        with suppress(KeyboardInterrupt):
            serving.join()


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        cause = "is in use" if error.errno == errno.EADDRINUSE else "is not open to this user"
        raise InputError(f"--port: {port} {cause}, so choose another or leave --port out.") from None
