"""The page, its files and the questions that it may ask. No path or name from the browser reaches the disk."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from plotly.offline import get_plotlyjs
from pydantic import BaseModel, Field, ValidationError
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from evapsim.case.examples import example_file, example_files, example_tables
from evapsim.errors import EvapsimError
from evapsim.explorer import studies
from evapsim.explorer.axes import Span, sliders
from evapsim.explorer.design import Design, opened, problems_of, uploaded
from evapsim.explorer.form import whole_form
from evapsim.explorer.guard import MAX_UPLOAD_BYTES
from evapsim.explorer.templates import rendered
from evapsim.explorer.worker import Dropped, Worker
from evapsim.properties import list_fluids

_HEADERS = {
    # The browser itself then refuses any other host. plotly writes its styles inline, and its colour maps as data.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}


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
