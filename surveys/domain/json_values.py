"""Dataclasses as the JSON that the database keeps, and back. Needs no Django set-up."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter

Part = TypeVar("Part")


_adapter: Callable[[Any], TypeAdapter] = cache(TypeAdapter)


def from_json(kind: type[Part], value: Any) -> Part:
    return _adapter(kind).validate_python(value)


def to_json(part: Any) -> Any:
    """Defaults are written too, so that a later default cannot change a stored study."""
    if isinstance(part, tuple | list):
        return [to_json(item) for item in part]
    return _adapter(type(part)).dump_python(part, mode="json")
