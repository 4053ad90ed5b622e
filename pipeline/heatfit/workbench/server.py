"""Serves the page to this computer alone, and only to who knows its address."""

import asyncio
import logging
import secrets
from collections.abc import Callable
from pathlib import Path
from typing import Any

from bokeh.core.validation import silence
from bokeh.core.validation.warnings import EMPTY_LAYOUT
from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPMessageDelegate, HTTPServerRequest
from tornado.ioloop import IOLoop
from tornado.netutil import bind_sockets
from tornado.routing import Router
from tornado.web import Application, ErrorHandler, HTTPError, StaticFileHandler

from heatfit.messages import InputError, argument
from heatfit.workbench.page import Page
from heatfit.workbench.session import RESULTS, Session

ADDRESS = "127.0.0.1"


class _Results(StaticFileHandler):
    def validate_absolute_path(self, root: str, absolute_path: str) -> str | None:
        if not Path(absolute_path).resolve().is_relative_to(Path(root).resolve()):  # by a link
            raise HTTPError(403)
        return super().validate_absolute_path(root, absolute_path)

    def set_extra_headers(self, path: str) -> None:
        self.set_header("Cache-Control", "no-cache")
        self.set_header("Content-Security-Policy", "script-src 'none'")


class _Gate(Router):
    """Every request passes here, a websocket's too. The Host check keeps out a site that points its name at us."""

    def __init__(self, inner: Application, host: str, token: str) -> None:
        self._inner, self._host, self._token = inner, host, token
        self._refusing = Application(log_function=lambda handler: None)

    def find_handler(self, request: HTTPServerRequest, **kwargs: Any) -> HTTPMessageDelegate | None:
        own = f"http://{self._host}"
        token = request.path.removeprefix("/").partition("/")[0]
        is_ours = request.headers.get("Host") == self._host and request.headers.get("Origin", own) == own
        if is_ours and secrets.compare_digest(token.encode(), self._token.encode()):
            return self._inner.find_handler(request, **kwargs)
        return self._refusing.get_handler_delegate(request, ErrorHandler, {"status_code": 403})


async def _serve(directory: Path, port: int, announce: Callable[[str], None]) -> None:
    try:
        sockets = bind_sockets(port, ADDRESS)
    except OSError as error:
        message = f"It cannot be used ({error.strerror}). Choose another, or leave out {argument('port')}."
        raise InputError("bad_value", f"port {port}", message) from None
    session = Session(directory)
    host, token = f"{ADDRESS}:{sockets[0].getsockname()[1]}", secrets.token_hex(16)
    application = BokehTornado(
        lambda document: Page(session).fill(document),
        prefix=f"/{token}",
        extra_websocket_origins=[host],
        extra_patterns=[(f"/{RESULTS}/(.*)", _Results, {"path": str(session.directory / RESULTS)})],
        use_index=False,
        log_function=lambda handler: None,
    )
    http = HTTPServer(_Gate(application, host, token))
    http.add_sockets(sockets)
    BaseServer(IOLoop.current(), application, http).start()
    try:
        announce(f"http://{host}/{token}/")
        await asyncio.Event().wait()
    finally:
        http.stop()
        session.close()


def serve(directory: Path, port: int, announce: Callable[[str], None]) -> None:
    """Until Ctrl-C. `announce` is given the address. With port 0, the system picks a free one."""
    silence(EMPTY_LAYOUT)  # a pane is empty until its result comes
    logging.getLogger("bokeh.server.views.ws").setLevel(logging.ERROR)  # a closed tab is nothing to warn of
    asyncio.run(_serve(directory, port, announce))
