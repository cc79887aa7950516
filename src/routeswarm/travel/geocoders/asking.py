"""Sends one request to a service, and words what goes wrong. No message or log line holds a key."""

import json
from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import quote_plus

from routeswarm.model.errors import InputError
from routeswarm.travel.extracts import web
from routeswarm.travel.extracts.progress import Task
from routeswarm.travel.geocoders import census
from routeswarm.travel.geocoders.answers import Answer, checked
from routeswarm.travel.geocoders.services import Geocoder

TIMEOUT_SECONDS = 20.0
_LONGEST_ANSWER = 1 << 22
_STAND_IN = "routeswarm-key"  # geopy logs its URLs, so it is given this in place of the key
_BAD_ADDRESS = (400, 414, 422)
_MEANINGS = {
    401: "does not accept the key. Check it.",
    402: "says that your quota is used up. Try again tomorrow, or raise it.",
    403: "refuses this key or this computer: a quota may be used up, or its terms broken.",
    404: "has no such service there. Check the server's address, and which service it runs.",
    429: "says that it has been asked too much. Try again later.",
}


def batch_size(geocoder: Geocoder) -> int:
    return 1 if geocoder.service.geopy_class else census.BATCH


def ask(geocoder: Geocoder, texts: Sequence[str], task: Task) -> dict[str, list[Answer]]:
    """Return the answers to one batch, or nothing if the service refuses the address. Raises InputError."""
    try:
        found = web.abandonable(lambda: _ask_again_if_broken(geocoder, texts, task), task)
        return dict(zip(texts, found, strict=True))
    except web.Status as status:
        if status.code in _BAD_ADDRESS and geocoder.service.geopy_class:
            return {}
        trouble = f"{_MEANINGS.get(status.code, 'is not working. Try again later.')} (Status {status.code})"
    except web.Broken as reason:
        trouble = f"cannot be reached ({reason}). Check the connection and the server's address."
    except web.Elsewhere:
        trouble = "passes the request on to another host, which you have not agreed to."
    except (web.Oversized, AttributeError, LookupError, RecursionError, TypeError, ValueError):
        trouble = f"does not answer as {geocoder.service.title} does. Check the server's address."
    for secret in filter(None, (geocoder.key, quote_plus(geocoder.key))):
        trouble = trouble.replace(secret, "…")
    raise InputError(f"{geocoder.host} {trouble}")


def _ask_again_if_broken(geocoder: Geocoder, texts: Sequence[str], task: Task) -> list[list[Answer]]:
    for pause in web.RETRY_PAUSES[:2]:
        try:
            return _ask_once(geocoder, texts, task)
        except web.Broken:
            task.pause(max(pause, geocoder.seconds))
    return _ask_once(geocoder, texts, task)


def _ask_once(geocoder: Geocoder, texts: Sequence[str], task: Task) -> list[list[Answer]]:
    service = geocoder.service
    timeout = TIMEOUT_SECONDS if service.geopy_class else census.TIMEOUT_SECONDS
    host = web.Host(geocoder.address, timeout, service.busy, geocoder.seconds)
    if not service.geopy_class:
        return census.ask(host, texts, task)
    from geopy.exc import GeopyError

    try:
        found = _client(geocoder, host, task).geocode(texts[0], exactly_one=False, **service.geopy_options)
    except GeopyError as error:  # an error in the body of a successful answer
        raise ValueError from error
    return [[checked(service.read(location.raw)) for location in found or ()]]


def _client(geocoder: Geocoder, host: web.Host, task: Task) -> Any:
    """Return geopy's client for the service. Its requests go through `host`, and so to no other."""
    from geopy import adapters, geocoders

    service = geocoder.service

    class Adapter(adapters.BaseSyncAdapter):  # type: ignore[misc]
        def get_json(self, url: str, *, timeout: float, headers: Mapping[str, str]) -> Any:
            return json.loads(self.get_text(url, timeout=timeout, headers=headers))

        def get_text(self, url: str, *, timeout: float, headers: Mapping[str, str]) -> str:
            url = url.replace(f"key={_STAND_IN}", f"key={quote_plus(geocoder.key)}") + service.query
            return host.read(url, _LONGEST_ANSWER, task).decode()

    scheme, _, domain = geocoder.address.partition("://")
    takes_key = geocoder.key and (service.needs_key or service.geopy_class == "Pelias")
    key = {"api_key": _STAND_IN} if takes_key else {}
    client = getattr(geocoders, service.geopy_class)
    return client(domain=domain, scheme=scheme, user_agent=web.USER_AGENT, adapter_factory=Adapter, **key)
