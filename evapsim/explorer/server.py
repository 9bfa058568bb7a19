"""Serve the page, its files and its questions on loopback, until Ctrl-C.

A request that does not come from the explorer's own page is refused before its body is read. No path or name from the
browser reaches the disk.
"""

import errno
import json
import secrets
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import uvicorn
from plotly.offline import get_plotlyjs
from pydantic import BaseModel, Field, ValidationError
from starlette.applications import Starlette
from starlette.datastructures import Headers
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from evapsim.case.examples import STARTER, example_file, example_files, example_tables
from evapsim.case.reading import MAX_CASE_BYTES
from evapsim.errors import EvapsimError, InputError
from evapsim.explorer import studies
from evapsim.explorer.answer import rendered
from evapsim.explorer.axes import Span, sliders
from evapsim.explorer.design import Design, opened, problems_of, uploaded, whole_form
from evapsim.explorer.worker import Dropped, Worker
from evapsim.properties import list_fluids

LOOPBACK = "127.0.0.1"
MAX_UPLOAD_BYTES = 20_000_000

_HEADERS = {
    # The browser itself then refuses any other host. plotly writes its styles inline, and its colour maps as data.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}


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


class Guard:
    """The token is the first part of every path. Unlike a cookie, it is then sent to no other port."""

    def __init__(self, application: ASGIApp, token: str, port: int) -> None:
        self._application, self._root = application, f"/{token}"
        # A browser leaves the usual port out.
        self._hosts = [f"{name}:{port}".removesuffix(":80") for name in (LOOPBACK, "localhost")]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = self._refusal(scope["path"], Headers(scope=scope))
        await (refusal or self._application)(scope, receive, send)

    def _refusal(self, path: str, headers: Headers) -> PlainTextResponse | None:
        host = headers.get("host")
        if host not in self._hosts or headers.get("origin", f"http://{host}") != f"http://{host}":
            return PlainTextResponse("The explorer answers only its own page.", 403)
        if not secrets.compare_digest(path[: len(self._root)].encode(), self._root.encode()):
            return PlainTextResponse("Open the whole address that `evapsim explore` printed.", 403)
        if "transfer-encoding" in headers:
            return PlainTextResponse("A request must state its length.", 411)
        limit = MAX_UPLOAD_BYTES if path == f"{self._root}/upload" else MAX_CASE_BYTES
        if int(headers.get("content-length", 0)) > limit:
            return PlainTextResponse(f"This request may hold at most {limit / 1e6:g} MB.", 413)
        return None


class Asked(BaseModel, extra="forbid"):
    design: Design = {}
    spans: list[Span] = Field([], max_length=2)
    example: str = ""


_QUESTIONS: dict[str, Callable[[Asked], dict[str, Any] | bytes]] = {
    "example": lambda asked: opened(example_file(asked.example)),
    "fluids": lambda _: {"names": [fluid.name for fluid in list_fluids()]},
    "look": lambda asked: studies.look(asked.design),
    "run": lambda asked: studies.run(asked.design),
    "sliders": lambda asked: sliders(asked.design, asked.spans),
    "steps": lambda asked: studies.steps(asked.design, asked.spans),
    "map": lambda asked: studies.mapped(asked.design, asked.spans),
    "download.toml": lambda asked: studies.case_file(asked.design),
    "download.h5": lambda asked: studies.result_file(asked.design, ".h5"),
    "download.html": lambda asked: studies.result_file(asked.design, ".html"),
}


def application(token: str, start: dict[str, Any], worker: Worker) -> Starlette:
    """`start` is what a new page opens with."""
    routes = [Route(f"/{token}/{name}", partial(_file, *file)) for name, file in _files(start).items()]
    routes.append(Route(f"/{token}/upload", partial(_upload, worker), methods=["POST"]))
    for name, question in _QUESTIONS.items():
        routes.append(Route(f"/{token}/{name}", partial(_ask, worker, question), methods=["POST"]))
    refusals: dict[Any, Any] = {
        ValidationError: lambda *_: PlainTextResponse("The explorer cannot read this request.", 400),
        ClientDisconnect: lambda *_: PlainTextResponse("The request was cut short.", 400),
    }
    return Starlette(routes=routes, exception_handlers=refusals)


def _files(start: dict[str, Any]) -> dict[str, tuple[str, str]]:
    """By name, the text and the suffix of all that can be fetched."""
    titles = {name: example_tables(name).get("title", name) for name in example_files()}
    page = rendered("page.html", form=whole_form(), examples=titles, start=start, most_bytes=MAX_UPLOAD_BYTES)
    own = [path for path in Path(__file__).with_name("page").iterdir() if path.suffix in (".css", ".js")]
    files = {path.name: (path.read_text(encoding="utf-8"), path.suffix) for path in own}
    return files | {"": (page, ".html"), "plotly.js": (get_plotlyjs(), ".js")}


async def _file(text: str, suffix: str, _request: Request) -> Response:
    return Response(text, headers=_HEADERS, media_type=_MEDIA_TYPES[suffix])


async def _ask(worker: Worker, question: Callable[[Asked], Any], request: Request) -> Response:
    return await _reply(worker, partial(question, Asked.model_validate_json(await request.body())), request)


async def _upload(worker: Worker, request: Request) -> Response:
    name = request.query_params.get("name", "case")[:200]
    return await _reply(worker, partial(uploaded, name, await request.body()), request)


async def _reply(worker: Worker, job: Callable[[], Any], request: Request) -> Response:
    """A mistake in a design is an ordinary answer, and no failure of the request."""
    try:
        # Once the body is read, all that can come is that the page has hung up, as it does on a newer edit.
        reply = await worker.result(job, hang_up=request.receive())
    except EvapsimError as error:
        reply = {"problems": problems_of(error)}
    except Dropped:
        return PlainTextResponse("The explorer has stopped work on this.", 503)
    if isinstance(reply, bytes):
        return Response(reply, headers=_HEADERS, media_type="application/octet-stream")
    return Response(json.dumps(reply, allow_nan=False), headers=_HEADERS, media_type="application/json")
