"""Telling whoever waits how far the work is, from 0 to 1."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")
Progress = Callable[[float], None]


def ignore(done: float) -> None:
    pass


def reporting(items: Iterable[Item], count: int, progress: Progress) -> Iterator[Item]:
    for done, item in enumerate(items, start=1):
        yield item
        progress(done / count)
