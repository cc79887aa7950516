"""Settings as plain JSON values, for project files and preferences. Free of numba."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import msgspec

from routeswarm.model.errors import InputError
from routeswarm.solver.settings import Settings


def to_json(settings: Settings) -> dict[str, Any]:
    return dataclasses.asdict(settings)


def from_json(stored: Mapping[str, Any]) -> Settings:
    """What is left out takes its default. Raises InputError for a value that cannot be used."""
    try:
        return msgspec.convert(stored, Settings)
    except (msgspec.ValidationError, OverflowError) as error:
        raise InputError(f"The stored settings cannot be used: {error}.") from error
