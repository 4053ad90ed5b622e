"""Who gets an answer."""

import socket
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from served import served

WEBSOCKET = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
WEBSOCKET |= {"Sec-WebSocket-Key": "dGhlIHNhbXBsZSBub25jZQ=="}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("served") / "rig"


@pytest.fixture(scope="module")
def address(folder):
    (folder / "results").mkdir(parents=True)
    (folder / "results/report.html").write_text("ours")
    (folder.parent / "private.txt").write_text("theirs")
    (folder / "results/link.txt").symlink_to(folder.parent / "private.txt")
    with served(folder) as found:
        yield urlsplit(found)


def status(address, path, body=None, **headers):
    connection = HTTPConnection(address.netloc, timeout=60)
    connection.request("POST" if "upload" in path else "GET", path, body, headers)
    try:
        return connection.getresponse().status
    finally:
        connection.close()


def test_its_own_address_is_answered(address):
    assert address.hostname == "127.0.0.1"
    assert status(address, address.path) == status(address, address.path + "results/report.html") == 200
    assert status(address, address.path, Origin=f"http://{address.netloc}") == 200


@pytest.mark.parametrize(
    "route", ["", "socket", "results/report.html", "page.js", "upload?name=a.csv", "export/chart.png", "report"]
)
def test_every_route_needs_the_token_the_host_and_the_origin(address, route):
    headers = WEBSOCKET if route == "socket" else {}
    assert status(address, f"/{route}", **headers) == 403
    assert status(address, f"/{'0' * 32}/{route}", **headers) == 403
    assert status(address, address.path + route, Host=f"elsewhere.invalid:{address.port}", **headers) == 403
    assert status(address, address.path + route, Origin="http://elsewhere.invalid", **headers) == 403


@pytest.mark.parametrize("path", ["../../private.txt", "..%2F..%2Fprivate.txt", "link.txt"])
def test_nothing_outside_the_results_is_served(address, path):
    assert status(address, f"{address.path}results/{path}") == 403


def test_the_socket_opens_for_the_page_itself(address):
    assert status(address, address.path + "socket", Origin=f"http://{address.netloc}", **WEBSOCKET) == 101


def test_an_upload_stays_in_the_folder_and_overwrites_nothing(address, folder):
    (folder / "away").symlink_to(folder.parent)
    for name, content in (("log.csv", b"1"), ("log.csv", b"2"), ("log.csv", b"1"), ("..%2F..%2Fprivate.txt", b"3")):
        assert status(address, f"{address.path}upload?name={name}", content) == 200
    assert status(address, f"{address.path}upload?name=away/new.csv", b"4") == 409
    saved = {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}
    assert saved == {"log.csv": b"1", "log (2).csv": b"2", "private.txt": b"3"}
    assert sorted(path.name for path in folder.parent.iterdir()) == ["private.txt", "rig"]
    assert (folder.parent / "private.txt").read_text() == "theirs"


def test_an_upload_has_a_size_limit(address, folder):
    assert status(address, f"{address.path}upload?name=huge.csv", **{"Content-Length": str(10**9)}) == 413
    assert not (folder / "huge.csv").exists()


def test_a_port_in_use_and_a_missing_folder(cli, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        answer = cli("open", tmp_path, "--port", taken.getsockname()[1], "--no-browser")
    assert answer.status == 1
    assert "--port" in answer.err
    assert "no such folder" in cli("open", tmp_path / "gone", "--no-browser").err
