import hashlib
import http.server
import threading

import pytest

from edmbench import NoData, data
from tests.commands import run

CONTENT = b"0 1\n1 0\n" * 1000


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        if self.path == "/dropped" or (self.path == "/flaky" and len(self.server.asked) == 1):
            return
        if self.path == "/flaky" and len(self.server.asked) == 2:
            self.send_error(503)
            return
        body = {"/flaky": CONTENT, "/good": CONTENT, "/corrupt": CONTENT[::-1], "/short": CONTENT[:100]}.get(
            self.path
        )
        if body is None:
            self.send_error(404)
            return
        self.send_response(200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    """The only host that these tests can be sent to."""
    monkeypatch.delenv("EDMBENCH_OFFLINE")
    monkeypatch.setenv("EDMBENCH_DATA", str(tmp_path / "own"))
    monkeypatch.setenv("EDMBENCH_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(data, "_unreachable_hosts", set())
    monkeypatch.setattr(data, "PAUSES", (0.0, 0.0))
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.asked = []
        threading.Thread(target=running.serve_forever, args=[0.01], daemon=True).start()
        yield running
        running.shutdown()


def source(server, path):
    address = f"http://127.0.0.1:{server.server_port}{path}"
    return data.Source("cities/toy.txt", address, hashlib.sha256(CONTENT).hexdigest())


def test_a_good_file_is_downloaded_once(server):
    for _ in range(2):
        assert data.locate(source(server, "/good")).read_bytes() == CONTENT
    assert server.asked == ["/good"]


@pytest.mark.parametrize(
    ("path", "cause"), [("/corrupt", "corrupt"), ("/short", "cut short"), ("/gone", "404")]
)
def test_a_bad_download_leaves_nothing_and_says_what_to_do(server, tmp_path, path, cause):
    with pytest.raises(NoData, match=rf"{cause}.*\$EDMBENCH_DATA/cities/toy.txt"):
        data.locate(source(server, path))
    assert not [file for file in tmp_path.rglob("*") if file.is_file()]


def test_a_damaged_copy_in_the_cache_is_replaced(server):
    data.locate(source(server, "/good")).write_bytes(b"damaged")
    assert data.locate(source(server, "/good")).read_bytes() == CONTENT


def test_the_users_copy_comes_first(server, tmp_path):
    own = tmp_path / "own/cities/TOY.txt"
    own.parent.mkdir(parents=True)
    own.write_text("mine")
    assert data.locate(source(server, "/good")) == own
    assert not server.asked


def test_offline_asks_nobody(server, monkeypatch):
    monkeypatch.setenv("EDMBENCH_OFFLINE", "1")
    with pytest.raises(NoData, match="EDMBENCH_OFFLINE"):
        data.locate(source(server, "/good"))
    assert not server.asked


def test_a_dropped_connection_and_a_busy_server_are_tried_again(server):
    assert data.locate(source(server, "/flaky")).read_bytes() == CONTENT
    assert len(server.asked) == 3


def test_a_file_that_is_always_dropped_does_not_write_off_its_host(server):
    with pytest.raises(NoData, match="cut short, in 3 tries"):
        data.locate(source(server, "/dropped"))
    assert data.locate(source(server, "/good")).read_bytes() == CONTENT


def test_a_silent_host_is_waited_for_on_one_file_only(server, monkeypatch):
    monkeypatch.setattr(data, "TIMEOUT", (0.1, 0.1))
    monkeypatch.setattr(
        Handler, "do_GET", lambda handler: server.asked.append(1) or threading.Event().wait(0.3)
    )
    for _ in range(3):
        with pytest.raises(NoData, match="cannot be reached"):
            data.locate(source(server, "/good"))
    assert 1 < len(server.asked) <= 3


def test_the_command_gets_what_is_lacking(server, monkeypatch):
    monkeypatch.setattr(data, "catalogue", lambda: {"cities/toy.txt": source(server, "/good")})
    monkeypatch.setattr("edmbench.experiment.catalogue.names", list)
    assert "1 present, 0 lacking" in run("data").out
    assert server.asked == ["/good"]


def test_the_catalogue_describes_the_supplied_files(data_folder):
    listing = run("data").out
    assert "DIFFERS" not in listing
    assert "molecules/1ptq.pdb" in listing
    for entry in data.catalogue().values():
        assert not entry.sha256 or data.checksum(data_folder / entry.file) == entry.sha256
