"""Refuse every request that does not come from the explorer's own page, before its body is read."""

import secrets

from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from evapsim.case.reading import MAX_CASE_BYTES

LOOPBACK = "127.0.0.1"
MAX_UPLOAD_BYTES = 20_000_000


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
