from tests.commands import command
from tests.tiny_map import town

__all__ = ["command", "town"]
