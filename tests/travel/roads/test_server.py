"""Against servers that the tests start on loopback: a stand-in that can misbehave, and OSRM's own."""

import contextlib
import dataclasses
import json
import socket
import subprocess
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest

from routeswarm import paths
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.errors import InputError
from routeswarm.travel import roads
from routeswarm.travel.extracts import extra
from routeswarm.travel.extracts.plain_names import plain_routing_files
from routeswarm.travel.extracts.progress import Task
from routeswarm.travel.paths import route_path
from routeswarm.travel.roads import RoadSource, prepare, server
from tests.problems import plan_of, with_stop
from tests.tiny_map import STEP, day

EVERY = np.arange(12)[:, None], np.arange(12)


class Handler(BaseHTTPRequestHandler):
    """A leg takes `pace` seconds per step north, and twice that south."""

    def do_GET(self):
        self.server.requests.append(self.path)
        status, body = self.server.script.pop(0) if self.server.script else self.table()
        if status == "hang":
            self.server.over.wait(5)
            return
        self.send_response(status)
        self.send_header("Location", "/moved")
        self.send_header("Retry-After", self.server.retry_after)
        self.end_headers()
        self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

    def table(self):
        url = urlsplit(self.path)
        points = np.array([pair.split(",") for pair in url.path.rsplit("/", 1)[1].split(";")], float)
        query = parse_qs(url.query)
        start, end = (points[np.array(query[key][0].split(";"), int)] for key in ("sources", "destinations"))
        if len(start) * len(end) > self.server.limit**2:
            return 400, {"code": "TooBig", "message": "Too many table coordinates"}
        north = (end[:, 1] - start[:, 1, None]) / STEP
        return 200, {
            "code": "Ok",
            "durations": (np.maximum(north, -2 * north) * self.server.pace).tolist(),
            "distances": (abs(north) * 1000).tolist(),
            "sources": [{"location": point} for point in start.tolist()],
        }

    def log_message(self, *_):
        pass


@pytest.fixture
def stand_in(monkeypatch):
    monkeypatch.setattr(server, "RETRY_PAUSES", (0.0, 0.0))
    monkeypatch.setattr(extra, "_folder", lambda _: None)  # a server needs no extra
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.requests, running.script, running.limit, running.pace = [], [], 100, 60
        running.over, running.retry_after = threading.Event(), ""
        running.source = RoadSource(server=f"127.0.0.1:{running.server_port}/osrm/")
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.over.set()
        running.shutdown()


def in_a_row():
    return day(*[(0, y) for y in range(1, 12)], depot=(0, 0))


@pytest.mark.parametrize("limit", [1, 5, 100])
def test_tables_are_split_to_the_servers_limit(stand_in, limit):
    stand_in.limit = limit
    distance, minutes = roads.attach(in_a_row(), stand_in.source).legs(*EVERY)
    north = EVERY[1] - EVERY[0]
    assert distance == pytest.approx(abs(north))
    assert minutes == pytest.approx(np.maximum(north, -2 * north))
    assert all(path.startswith("/osrm/table/v1/driving/") for path in stand_in.requests)


def test_cached_tables_are_used_until_the_servers_map_changes(stand_in):
    roads.attach(in_a_row(), stand_in.source)
    stand_in.requests.clear()
    roads.attach(in_a_row(), stand_in.source)
    assert len(stand_in.requests) == 1
    stand_in.pace = 120
    assert roads.attach(in_a_row(), stand_in.source).legs(*EVERY)[1][0, 11] == 22


def test_what_a_server_cannot_heed_is_said_and_what_it_can_is_passed_on(stand_in):
    problem = dataclasses.replace(in_a_row(), vehicles=(Vehicle(id="1", height_m=3),))
    source = dataclasses.replace(stand_in.source, avoid="tolls", ferry_wait=10)
    problem = roads.attach(problem, source)
    (warning,) = roads.attach(problem, source).warnings
    assert "cannot be told of the vehicles' sizes and the wait for ferries" in str(warning)
    assert all("exclude=toll" in request for request in stand_in.requests)
    assert roads.detach(problem).warnings == ()


def test_a_busy_server_is_asked_again(stand_in):
    stand_in.script = [(503, b""), (429, b"")]
    assert roads.attach(in_a_row(), stand_in.source).legs(*EVERY)[0][0, 11] == 11


@pytest.mark.parametrize(("header", "pause"), [("7", 7), ("Fri, 01 Jan 2100 00:00:00 GMT", 30), ("soon", 0)])
def test_a_busy_server_is_left_alone_for_as_long_as_it_asks(stand_in, monkeypatch, header, pause):
    pauses = []
    monkeypatch.setattr(Task, "pause", lambda _, seconds: pauses.append(seconds))
    stand_in.script, stand_in.retry_after = [(503, b"")], header
    roads.attach(in_a_row(), stand_in.source)
    assert pauses == [pause]


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ([(500, b"")] * 3, r"3 tries \(HTTP status 500\)"),
        ([("hang", b"")] * 3, "timed out"),
        (
            [(400, {"code": "InvalidQuery", "message": "Query string malformed"})],
            "InvalidQuery: Query string",
        ),
        ([(200, b"<html>Welcome</html>")], "does not answer as OSRM"),
        ([(302, b"")], "HTTP status 302"),
        (
            [(200, {"code": "Ok", "durations": [[0]], "distances": [[0]], "sources": []})],
            "does not answer as",
        ),
    ],
)
def test_bad_answers_are_clear_errors(stand_in, monkeypatch, script, words):
    if script[0][0] == "hang":
        monkeypatch.setattr(server, "TIMEOUT_SECONDS", 0.2)
    stand_in.script = list(script)
    with pytest.raises(InputError, match=words):
        roads.attach(in_a_row(), stand_in.source)
    assert len(stand_in.requests) <= len(script)


def test_a_server_that_is_not_running(monkeypatch):
    monkeypatch.setattr(server, "RETRY_PAUSES", ())
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="that it is running"):
            roads.attach(in_a_row(), RoadSource(server=f"http://127.0.0.1:{unused.getsockname()[1]}"))


def test_waiting_for_a_server_can_be_cancelled(stand_in):
    stand_in.script, stop = [("hang", b"")], threading.Event()
    threading.Timer(0.1, stop.set).start()
    with pytest.raises(roads.Cancelled):
        roads.attach(in_a_row(), stand_in.source, Task(stop=stop))


@pytest.mark.parametrize(
    "address", ["", "ftp://a", "http://", "a:port", "http://a/?b", "http://me:word@a", "a b"]
)
def test_unusable_addresses(address):
    with pytest.raises(InputError, match="address"):
        RoadSource(server=address)


@contextlib.contextmanager
def osrm_routed(base):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    options = ["--ip", "127.0.0.1", "--port", str(port), "--max-table-size", "3", "--max-nearest-size", "100"]
    program = str(prepare._program("osrm-routed"))
    with (
        plain_routing_files(base) as name,
        subprocess.Popen(
            [program, name, *options], env=prepare._environment(), stdout=subprocess.DEVNULL
        ) as routed,
    ):
        try:
            while routed.poll() is None:
                with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                    break
                time.sleep(0.02)
            yield f"http://127.0.0.1:{port}"
        finally:
            routed.kill()


def test_osrms_own_server_agrees_with_the_extract(town):
    stops = [
        (1, 0.2),
        (2, 0.2),
        (5.5, 1),
        (3, 2.8),
        (3.2, 0),
        (-0.09, 1.5),
        *[(2, y / 4) for y in range(2, 7)],
    ]
    stops = with_stop(day(*stops, (0.02, 1.5)), len(stops), side="left")
    local = roads.attach(stops, RoadSource(extract=town))
    with osrm_routed(next(paths.cache_dir().rglob("files.json")).with_name(prepare.BASE)) as address:
        served = roads.attach(stops, RoadSource(server=address))
        with pytest.raises(InputError, match="cannot avoid ferries and tolls"):
            roads.attach(stops, RoadSource(server=address, avoid="ferries,tolls"))
        assert [roads.trace(plan_of(problem, [0, 1])) for problem in (local, served)] == [(), ()]
    assert np.array_equal(served.legs(*EVERY), local.legs(*EVERY))
    last = np.array([0, len(stops.stops)])
    assert np.array_equal(served.legs(last, last[::-1]), local.legs(last, last[::-1]))
    assert served.warnings == local.warnings
    assert np.array_equal(route_path(served, [1, 2], 0)[0], route_path(local, [1, 2], 0)[0])
