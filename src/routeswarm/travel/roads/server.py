"""A planner's own OSRM server, through version 1 of its HTTP API.

Requests go to the named host alone: through no proxy, and following no redirect.
"""

import contextlib
import http.client
import json
import ssl
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar
from urllib.parse import urlsplit

from routeswarm.model.data.places import Position
from routeswarm.model.errors import InputError
from routeswarm.model.facts import listed
from routeswarm.travel.extracts import web
from routeswarm.travel.extracts.https import trusted_context
from routeswarm.travel.extracts.map_cache import short_hash
from routeswarm.travel.extracts.progress import Task
from routeswarm.travel.roads.engine import (
    PINNED,
    Block,
    Nearby,
    TooBig,
    Way,
    read_driving_side,
    read_nearest,
    read_table,
    read_way,
)
from routeswarm.travel.roads.road_matrix import Leg, Spot
from routeswarm.travel.roads.source import AVOIDABLE, RoadSource, StoredServer

Result = TypeVar("Result")

TIMEOUT_SECONDS = 15.0
RETRY_PAUSES = (0.5, 2.0)
_LONGEST_PAUSE = 30.0
_LONGEST_ANSWER = 1 << 26
_TOO_LONG = (413, 414, 431)
_PROFILE_NAMES = {"car": "driving", "bicycle": "cycling", "foot": "walking"}


class _Reply(NamedTuple):
    status: int
    body: bytes
    retry_after: float  # seconds


class _Refused(InputError):
    """The server is there, but will not answer this request."""


class ServerEngine:
    batch = 10

    def __init__(self, source: RoadSource, profile: str) -> None:
        address = source.server or ""
        if isinstance(address, StoredServer) and not address.agreed:
            raise InputError(
                f"The project names the server {address}, which is not contacted unasked. "
                f"To send it the stops' positions, give --osrm-server {address}."
            )
        self._address, self._profile = address, profile
        self._avoided = source.avoided
        self.network = short_hash(address, profile, self._avoided)
        self.side = 100  # osrm-routed's default limit

    def table(
        self, origins: Sequence[Spot], destinations: Sequence[Spot], radius: float | None, task: Task
    ) -> Block:
        rows, columns = len(origins), len(destinations)
        options = {
            "sources": ";".join(map(str, range(rows))),
            "destinations": ";".join(map(str, range(rows, rows + columns))),
            "annotations": "duration,distance",
        }
        points = [*origins, *destinations]
        try:
            return self._ask(
                "table", points, radius, options, lambda got: read_table(got, rows, columns), task
            )
        except TooBig:
            self.side = (max(rows, columns) + 1) // 2
            if rows == columns == 1:
                raise self._error("refuses even the smallest table. Raise its --max-table-size.") from None
            raise

    def nearest(self, asked: Sequence[tuple[Position, int]], task: Task) -> list[list[Nearby]]:
        return [self._around(Spot(*position), count, task) for position, count in asked]

    def _around(self, spot: Spot, count: int, task: Task) -> list[Nearby]:
        """Return points on the nearest roads, or none if the server does not offer this service."""
        for number in (count, 1):
            try:
                return self._ask("nearest", [spot], None, {"number": str(number)}, read_nearest, task)
            except TooBig:
                continue
            except _Refused:
                break
        return []

    def ways(self, legs: Sequence[Leg], task: Task) -> list[Way | None]:
        return [self._route(leg, read_way, task) for leg in legs]

    def driving_side(self, spot: Spot, task: Task) -> str:
        return self._route((spot, spot), read_driving_side, task)

    def _route(self, leg: Leg, read: Callable[[Any], Result], task: Task) -> Result:
        options = {"geometries": "geojson", "overview": "full", "steps": "true", "annotations": "nodes"}
        try:
            return self._ask("route", leg, PINNED, options, read, task)
        except TooBig:
            raise self._error("refuses even the shortest route. Raise its --max-viaroute-size.") from None

    def _ask(
        self,
        service: str,
        points: Sequence[Spot],
        radius: float | None,
        options: dict[str, str],
        read: Callable[[Any], Result],
        task: Task,
    ) -> Result:
        reply = self._get(self._target(service, points, radius, options), task)
        if reply.status in _TOO_LONG:
            raise TooBig
        try:
            answer = json.loads(reply.body)
            if answer["code"] == "Ok":
                return read(answer)
        except (LookupError, TypeError, ValueError, RecursionError) as error:
            raise _Refused(
                f"The server {self._address} does not answer as OSRM does "
                f"(HTTP status {reply.status}). Check its address, which ends before /{service}/v1."
            ) from error
        if answer["code"] == "TooBig":
            raise TooBig
        if self._avoided and "exclude" in str(answer.get("message")).lower():
            raise self._error(
                f"cannot avoid {listed(self._avoided)}: its profile has no such network, and OSRM's standard "
                "one avoids only one kind of road at a time. Avoid less, or use a map extract."
            )
        detail = " ".join(f"{answer['code']}: {answer.get('message', 'no reason given')}".split())[:200]
        raise _Refused(f"The OSRM server {self._address} refused a {service} request ({detail}).")

    def _target(
        self, service: str, points: Sequence[Spot], radius: float | None, options: dict[str, str]
    ) -> str:
        coordinates = ";".join(f"{point.x:.6f},{point.y:.6f}" for point in points)
        radiuses = ";".join(["unlimited" if radius is None else f"{radius:g}"] * len(points))
        options = {**options, "radiuses": radiuses, "generate_hints": "false"}
        if any(point.kerb for point in points):
            options["approaches"] = ";".join("curb" if point.kerb else "unrestricted" for point in points)
        if self._avoided:
            options["exclude"] = ",".join(AVOIDABLE[kind] for kind in self._avoided)
        query = "&".join(f"{name}={value}" for name, value in options.items())
        return f"/{service}/v1/{_PROFILE_NAMES[self._profile]}/{coordinates}?{query}"

    def _get(self, target: str, task: Task) -> _Reply:
        for pause in (*RETRY_PAUSES, None):
            try:
                reply = web.abandonable(lambda: _fetch(self._address, target), task, TIMEOUT_SECONDS)
            except ssl.SSLCertVerificationError as error:
                raise self._error(
                    f"has a certificate that is not trusted: {error.verify_message}."
                ) from error
            except TimeoutError:
                trouble = f"timed out after {TIMEOUT_SECONDS:g} s"
            except (OSError, http.client.HTTPException) as error:
                trouble = getattr(error, "strerror", None) or "the connection broke off"
            else:
                if reply.status not in web.BUSY:
                    return reply
                trouble = f"HTTP status {reply.status}"
                if pause is not None and reply.retry_after > 0:
                    pause = min(reply.retry_after, _LONGEST_PAUSE)
            task.pause(pause or 0)
        tries = len(RETRY_PAUSES) + 1
        raise self._error(
            f"did not answer in {tries} tries ({trouble}). Check its address and that it is running."
        )

    def _error(self, what: str) -> InputError:
        return InputError(f"The OSRM server {self._address} {what}")


def _fetch(address: str, target: str) -> _Reply:
    parts = urlsplit(address)
    connection = (
        http.client.HTTPSConnection(parts.netloc, timeout=TIMEOUT_SECONDS, context=trusted_context())
        if parts.scheme == "https"
        else http.client.HTTPConnection(parts.netloc, timeout=TIMEOUT_SECONDS)
    )
    with contextlib.closing(connection):
        connection.request("GET", parts.path + target, headers={"User-Agent": "RouteSwarm"})
        response = connection.getresponse()
        body = response.read(_LONGEST_ANSWER)
        if response.length:
            raise http.client.IncompleteRead(body)
        return _Reply(response.status, body, web.pause_asked(response.headers))
