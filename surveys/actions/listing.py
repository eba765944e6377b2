from collections.abc import Iterable
from datetime import date
from operator import attrgetter

from django.db.models import QuerySet
from django.http import HttpRequest

from surveys.common.listing import PAGE_SIZE, Listing, list_rows
from surveys.models import Action, FailureMode, Study


def list_actions(
    request: HttpRequest, actions: Iterable[Action], *, size: int = PAGE_SIZE, name: str | None = None
) -> Listing[Action]:
    return list_rows(
        request,
        most_pressing_first(actions),
        search=lambda action: f"{action.failure_mode} {action.description} {action.owner} {action.evidence}",
        sorts={
            "code": attrgetter("failure_mode.code"),
            "status": lambda action: Action.Status.values.index(action.status),
            **{field: attrgetter(field) for field in ("description", "owner", "due")},
        },
        size=size,
        name=name,
    )


def most_pressing_first(actions: Iterable[Action]) -> list[Action]:
    return sorted(
        actions, key=lambda action: (action.status not in Action.UNFINISHED, action.due or date.max)
    )


def actions_of(study: Study) -> QuerySet[Action]:
    return Action.objects.filter(failure_mode__study=study)


def standing_actions(study: Study) -> QuerySet[Action]:
    """A dropped action is no action."""
    return actions_of(study).exclude(status=Action.Status.DROPPED)


def with_rows(actions: QuerySet[Action]) -> list[Action]:
    """`select_related` would leave out the rows' spanning texts."""
    modes = FailureMode.objects.filter(pk__in=actions.values("failure_mode")).prefetch_related("study")
    rows = {row.pk: row for row in modes}
    found = [action for action in actions if action.failure_mode_id in rows]
    for action in found:
        action.failure_mode = rows[action.failure_mode_id]
    return found
