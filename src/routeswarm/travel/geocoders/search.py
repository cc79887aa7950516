"""Asks a service about many addresses, at its pace, and never twice about the same one."""

import math
from collections.abc import Iterable

from routeswarm import paths
from routeswarm.model.errors import InputError
from routeswarm.travel.extracts.locks import one_at_a_time
from routeswarm.travel.extracts.progress import Task
from routeswarm.travel.geocoders import asking
from routeswarm.travel.geocoders.cache import Cache
from routeswarm.travel.geocoders.services import Geocoder


class Search:
    """A look-up of several addresses. Making one contacts nothing.

    `answers` keeps what has come, even if `run` fails or is cancelled.
    """

    def __init__(self, geocoder: Geocoder, texts: Iterable[str]) -> None:
        self.geocoder, self._texts = geocoder, list(dict.fromkeys(texts))
        self._cache = Cache(geocoder)
        self.answers = self._cache.answers()

    @property
    def unsent(self) -> list[str]:
        """The addresses that `run` will send."""
        return [text for text in self._texts if text not in self.answers]

    @property
    def seconds(self) -> float:
        """The least time that the service's pace lets `run` take."""
        return math.ceil(len(self.unsent) / asking.batch_size(self.geocoder)) * self.geocoder.seconds

    def require_allowed(self) -> None:
        service = self.geocoder.service
        if self.geocoder.is_public and len(self.unsent) > service.most:
            raise InputError(
                f"{self.geocoder.host} is for small jobs, and {len(self.unsent):,} addresses are more than "
                f"the {service.most} allowed at once. Use a map, another service or your own server."
            )

    def run(self, task: Task) -> None:
        if not self.unsent:
            return
        self.require_allowed()
        host = self.geocoder.host
        try:
            with one_at_a_time(host, f"Waiting for another window, which is asking {host}", task):
                self.answers |= self._cache.answers()
                self._send(task)
        except OSError as error:
            raise InputError(
                f"The answers cannot be kept: {error.strerror}. Make room there, or make it writable.",
                file=paths.cache_dir(),
            ) from error

    def _send(self, task: Task) -> None:
        texts, size = self.unsent, asking.batch_size(self.geocoder)
        for start in range(0, len(texts), size):
            task.report(f"Asking {self.geocoder.host}: {start:,} of {len(texts):,} done", start / len(texts))
            task.pause(self.geocoder.seconds - self._cache.seconds_since_asked())
            batch, found = texts[start : start + size], {}
            try:
                found = asking.ask(self.geocoder, batch, task)
                self.answers |= {text: found.get(text, []) for text in batch}
            finally:
                self._cache.add(found)
