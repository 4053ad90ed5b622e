"""Serves the page to this computer alone, and only to who knows its address."""

import asyncio
import json
import secrets
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPMessageDelegate, HTTPServerRequest
from tornado.netutil import bind_sockets
from tornado.routing import Router
from tornado.web import Application, ErrorHandler, HTTPError, RequestHandler, StaticFileHandler, stream_request_body
from tornado.websocket import WebSocketClosedError, WebSocketHandler

from heatfit.messages import InputError, argument
from heatfit.workbench import exports
from heatfit.workbench.page import Page
from heatfit.workbench.study.files import LARGEST_UPLOAD

ADDRESS = "127.0.0.1"
_LOOK_AT_FOLDER = 1.0  # s
_POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'"


class _Tabs:
    """All tabs show the one page. Each is told how many of its messages that page has taken in."""

    def __init__(self, directory: Path | None) -> None:
        self.sockets: set[_Socket] = set()
        loop = asyncio.get_running_loop()

        def on_change() -> None:
            loop.call_soon_threadsafe(self.show)

        self.page = Page(directory, on_change)

    def show(self) -> None:
        rendered = self.page.render() if self.sockets else {}
        for socket in self.sockets:
            if (message := {**rendered, "taken": socket.taken}) != socket.last:
                socket.last = message
                with suppress(WebSocketClosedError):
                    socket.write_message(message).add_done_callback(lambda sent: sent.cancelled() or sent.exception())

    def follow_folder(self) -> None:
        session = self.page.session
        if session and self.sockets and not self.page.is_receiving:
            session.follow_folder()
            with suppress(InputError):
                if session.study.was_changed_outside:
                    self.show()


class _Socket(WebSocketHandler):
    def initialize(self, tabs: _Tabs) -> None:
        self._tabs = tabs
        self.taken = 0
        self.last: object = None

    def open(self, *args: str, **kwargs: str) -> None:
        self._tabs.sockets.add(self)
        self._tabs.show()

    def on_message(self, message: str | bytes) -> None:
        control, value = json.loads(message)
        self.taken += 1
        self._tabs.page.act(control, value)
        self._tabs.show()

    def on_close(self) -> None:
        self._tabs.sockets.discard(self)
        if self._tabs.page.is_receiving:  # the files that did arrive count
            self._tabs.page.act("files", [])


class _PageHandler(RequestHandler):
    def initialize(self, page: Page) -> None:
        self.page = page

    def refuse(self, status: int, reason: object) -> None:
        self.set_status(status)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.set_header("X-Content-Type-Options", "nosniff")
        self.finish(str(reason))


@stream_request_body
class _Upload(_PageHandler):
    """A file that is too large is refused by its stated length, before any of it is taken in."""

    def prepare(self) -> None:
        self._chunks: list[bytes] = []
        length = self.request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length) > LARGEST_UPLOAD:
            self.refuse(
                413, f"It is larger than {LARGEST_UPLOAD // 10**6} MB. Copy it into the study's folder instead."
            )

    def data_received(self, chunk: bytes) -> None:
        self._chunks.append(chunk)

    def post(self) -> None:
        try:
            self.page.receive_file(self.get_query_argument("name"), b"".join(self._chunks))
        except InputError as error:
            self.refuse(409, error.message)


class _Export(_PageHandler):
    async def get(self, ending: str) -> None:
        try:
            name, content = await asyncio.wrap_future(exports.download(self.page, ending))
        except InputError as error:
            self.refuse(409, error.message)
            return
        self.set_header("Content-Type", "application/octet-stream")
        self.set_header("Content-Disposition", f"attachment; filename*=UTF-8''{quote(name)}")
        self.set_header("Cache-Control", "no-store")
        self.finish(content)


class _Report(_PageHandler):
    async def get(self) -> None:
        try:
            self.redirect(quote(await asyncio.wrap_future(exports.report(self.page))))
        except InputError as error:
            self.refuse(409, error)
        self.page.on_change()


class _Static(StaticFileHandler):
    def set_extra_headers(self, path: str) -> None:
        self.set_header("Cache-Control", "no-cache")
        self.set_header("Content-Security-Policy", _POLICY)


class _Results(StaticFileHandler):
    def initialize(self, page: Page) -> None:  # type: ignore[override]
        super().initialize(str(page.session.directory / exports.RESULTS) if page.session else "")

    def prepare(self) -> None:
        if not self.root:  # no study is open yet
            raise HTTPError(404)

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


async def _serve(directory: Path | None, port: int, announce: Callable[[str], None]) -> None:
    try:
        sockets = bind_sockets(port, ADDRESS)
    except OSError as error:
        message = f"It cannot be used ({error.strerror}). Choose another, or leave out {argument('port')}."
        raise InputError("bad_value", f"port {port}", message) from None
    host, token = f"{ADDRESS}:{sockets[0].getsockname()[1]}", secrets.token_hex(16)
    tabs = _Tabs(directory)
    routes: list[Any] = [
        (f"/{token}/socket", _Socket, {"tabs": tabs}),
        (f"/{token}/upload", _Upload, {"page": tabs.page}),
        (rf"/{token}/export/(?:chart|tables)\.(png|svg|pdf|xlsx)", _Export, {"page": tabs.page}),
        (f"/{token}/report", _Report, {"page": tabs.page}),
        (f"/{token}/{exports.RESULTS}/(.*)", _Results, {"page": tabs.page}),
        (
            f"/{token}/(.*)",
            _Static,
            {"path": str(Path(__file__).with_name("static")), "default_filename": "index.html"},
        ),
    ]
    application = Application(routes, log_function=lambda handler: None)
    http = HTTPServer(_Gate(application, host, token), max_body_size=LARGEST_UPLOAD)
    http.add_sockets(sockets)
    try:
        announce(f"http://{host}/{token}/")
        while True:
            await asyncio.sleep(_LOOK_AT_FOLDER)
            tabs.follow_folder()
    finally:
        http.stop()
        tabs.page.close()


def serve(directory: Path | None, port: int, announce: Callable[[str], None]) -> None:
    """Until Ctrl-C. `announce` is given the address. With port 0, the system picks a free one."""
    asyncio.run(_serve(directory, port, announce))
