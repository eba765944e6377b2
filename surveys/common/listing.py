"""A long list, searched, sorted and paged by the query string. `common/listing_*.html` draw its controls."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest

from surveys.domain.text import matcher, sort_key

Row = TypeVar("Row")
PAGE_SIZE = 50


@dataclass(frozen=True)
class Listing(Generic[Row]):
    page: Page
    query: str
    sort: str  # A column's name, after "-" for descending; empty for the list's own order.
    total: int
    name: str | None = None  # Tells apart the lists of a page that has several.

    @property
    def searchable(self) -> bool:
        return self.total > 10 or bool(self.query)


def list_rows(
    request: HttpRequest,
    rows: Iterable[Row],
    *,
    search: Callable[[Row], str],
    sorts: Mapping[str, Callable[[Row], Any]],
    size: int = PAGE_SIZE,
    name: str | None = None,
) -> Listing[Row]:
    found = list(rows)
    total = len(found)
    asked = request.GET.dict() if request.GET.get("list") == name else {}
    query, sort = asked.get("q", "").strip(), asked.get("sort", "")
    if query:
        matches = matcher(query)
        found = [row for row in found if matches(search(row))]
    if value := sorts.get(sort.removeprefix("-")):
        found.sort(key=lambda row: _sortable(value(row)), reverse=sort.startswith("-"))
    pages, number = Paginator(found, size), asked.get("page")
    return Listing(pages.get_page(pages.num_pages if number == "last" else number), query, sort, total, name)


def _sortable(value: Any) -> tuple[bool, Any]:
    """Blanks go last, and FM2 comes before FM10."""
    if isinstance(value, str):
        return not value, sort_key(value)
    return value is None, value or 0


def in_batches(rows: QuerySet[Any], size: int = 2000) -> Iterator[Any]:
    """In little memory. Unlike `.iterator()`, it needs no transaction behind PgBouncer."""
    rows, last = rows.order_by("pk"), 0
    while batch := list(rows.filter(pk__gt=last)[:size]):
        yield from batch
        last = batch[-1].pk
