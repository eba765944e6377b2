"""The study with everyone's latest ratings, for picking rows. Only responses that changed are read again."""

from dataclasses import dataclass, replace
from functools import lru_cache

from django.db.models import Q

from surveys.domain import snapshot
from surveys.models import Response, Study
from surveys.storage.loading import Loaded, load, load_ratings


@dataclass
class _Kept:
    # Replaced as one, so that threads never see a study with the versions of another.
    state: tuple[Loaded, dict[int, int]] | None = None


@lru_cache(maxsize=4)
def _kept(study_id: int, version: str) -> _Kept:
    return _Kept()


def ratings_so_far(study: Study) -> snapshot.Snapshot:
    """Answers other than ratings may be missing from it."""
    kept = _kept(study.pk, study.version)
    # Read before the ratings, so that one that arrives in between is read again next time.
    responses = list(
        Response.objects.filter(round__study=study)
        .select_related("expert", "round")
        .only("version", "submitted_at", "expert__code", "round__number")
    )
    if kept.state is None:
        loaded = load(study, study.rounds.all())
    else:
        loaded, versions = kept.state
        loaded = _with_ratings_of(
            [each for each in responses if versions.get(each.pk) != each.version], loaded
        )
    kept.state = loaded, {each.pk: each.version for each in responses}
    return loaded.snapshot


def _with_ratings_of(changed: list[Response], loaded: Loaded) -> Loaded:
    ratings, rounds = (
        load_ratings([each.pk for each in changed], loaded.keys, Q()),
        list(loaded.snapshot.rounds),
    )
    for response in (each for each in changed if each.round.number <= len(rounds)):
        round_, code = rounds[response.round.number - 1], response.expert.code
        fresh = snapshot.Response(
            expert=code, submitted=bool(response.submitted_at), ratings=ratings[response.pk]
        )
        others = (each for each in round_.responses if each.expert != code)
        rounds[response.round.number - 1] = replace(round_, responses=(*others, fresh))
    return loaded._replace(snapshot=replace(loaded.snapshot, rounds=tuple(rounds)))
