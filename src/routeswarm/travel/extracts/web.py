"""Requests to one host that the planner has agreed to, and to no other.

The failures hold no sentence for the planner, since a URL may hold a key: each caller words them.
"""

import contextlib
import email.utils
import http.client
import math
import threading
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Collection, Iterator, Mapping
from concurrent.futures import Future, wait
from email.message import Message
from typing import Any, TypeVar
from urllib.parse import urlsplit

from routeswarm import __version__
from routeswarm.travel.extracts.https import trusted_context
from routeswarm.travel.extracts.progress import Task

Result = TypeVar("Result")

USER_AGENT = f"RouteSwarm/{__version__}"
BUSY: tuple[int, ...] = (408, 429, 500, 502, 503, 504)
RETRY_PAUSES = (1.0, 2.0, 4.0, 8.0)  # seconds
LONGEST_PAUSE = 60.0  # a host that asks for more is not tried again
_CHUNK = 1 << 18


class Broken(Exception):
    """The connection failed, and trying again may help. The text is the system's reason."""


class Elsewhere(Exception):
    """A link or redirect leads to another host. The text is its URL."""


class Oversized(Exception):
    """The answer is far longer than any real one."""


class Status(Exception):
    """The host answered with an error."""

    def __init__(self, code: int, retry_after: float) -> None:
        super().__init__(code)
        self.code, self.retry_after = code, retry_after


class Host(urllib.request.HTTPRedirectHandler):
    """Uses the system's proxy and certificates. Making one contacts nothing."""

    def __init__(
        self, address: str, timeout: float = 20.0, busy: Collection[int] = BUSY, least_pause: float = 0.0
    ) -> None:
        self.address, self._timeout, self._busy, self._least_pause = address, timeout, busy, least_pause
        self.name = address.partition("://")[2].partition("/")[0]

    def read(
        self, url: str, most: int, task: Task, headers: Mapping[str, str] = {}, data: bytes | None = None
    ) -> bytes:
        """Return the answer, of at most `most` bytes. With `data`, the request is a POST."""
        content = bytearray()
        with self.open(url, task, "POST" if data else "GET", headers, data) as answer:
            while len(content) <= most and (chunk := answer.read(_CHUNK)):
                task.check()
                content += chunk
            if len(content) > most:
                raise Oversized
            if answer.length:
                raise Broken("the answer broke off")
        return bytes(content)

    @contextlib.contextmanager
    def open(
        self, url: str, task: Task, method: str, headers: Mapping[str, str] = {}, data: bytes | None = None
    ) -> Iterator[Any]:
        """Give the answer to a request. While the host says that it is busy, wait and ask again."""
        self._require_own(url)
        headers = {**headers, "User-Agent": USER_AGENT}
        try:
            with self._patiently(urllib.request.Request(url, data, headers, method=method), task) as answer:
                yield answer
        except (OSError, ValueError, http.client.HTTPException) as error:
            raise Broken(getattr(error, "reason", error)) from None

    def _patiently(self, request: urllib.request.Request, task: Task) -> Any:
        for pause in RETRY_PAUSES:
            try:
                return self._once(request)
            except Status as status:
                if status.code not in self._busy or status.retry_after > LONGEST_PAUSE:
                    raise
                task.pause(max(pause, self._least_pause, status.retry_after))
        return self._once(request)

    def _once(self, request: urllib.request.Request) -> Any:
        is_local = urlsplit(self.address).hostname in ("localhost", "127.0.0.1", "::1")
        proxy = urllib.request.ProxyHandler({} if is_local else None)
        handlers = self, proxy, urllib.request.HTTPSHandler(context=trusted_context())
        vars(request).pop("redirect_dict", None)  # or urllib takes a retry for a loop of redirects
        try:
            return urllib.request.build_opener(*handlers).open(request, timeout=self._timeout)
        except urllib.error.HTTPError as error:
            error.close()
            raise Status(error.code, pause_asked(error.headers)) from None

    def redirect_request(self, request: urllib.request.Request, answer: Any, *details: Any) -> Any:
        """Follow a redirect within the host. A HEAD request stays one."""
        try:
            self._require_own(details[-1])
        except Elsewhere:
            answer.close()
            raise
        following = super().redirect_request(request, answer, *details)
        if following and request.get_method() == "HEAD":
            following.method = "HEAD"
        return following

    def _require_own(self, url: str) -> None:
        with contextlib.suppress(ValueError):
            if urlsplit(url)[:2] == urlsplit(self.address)[:2]:
                return
        raise Elsewhere(url)


def pause_asked(headers: Message) -> float:
    """Return the seconds that a Retry-After header asks for, as a number or a date, or 0 without one."""
    retry_after = headers.get("Retry-After", "")
    with contextlib.suppress(ValueError, OverflowError):
        if retry_after.isdecimal():
            return float(retry_after)
        return email.utils.parsedate_to_datetime(retry_after).timestamp() - time.time()
    return 0.0


def abandonable(work: Callable[[], Result], task: Task, timeout: float = math.inf) -> Result:
    """Do the work on a thread that Cancel or the timeout leaves behind, since a request cannot be stopped."""
    outcome: Future[Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    deadline = time.monotonic() + timeout
    while not wait([outcome], 0.05).done:
        task.check()
        if time.monotonic() > deadline:
            raise TimeoutError
    return outcome.result()
