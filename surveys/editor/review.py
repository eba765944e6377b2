"""Ratings that deserve a second look: one effect with several Severities, and a panel that disagrees."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from django.db.models import Min

from surveys.domain import snapshot
from surveys.domain.answers import count_answers
from surveys.domain.text import fold, sort_key
from surveys.editor.changes import SEVERITY, find_rows, follow_severity, share
from surveys.editor.changes.sharing import followers
from surveys.editor.ratings import Rating, Ratings
from surveys.models import Agreement, Factor, FailureMode, Response, Study

if TYPE_CHECKING:
    from riskapp.accounts.models import User


class Holder(NamedTuple):
    """Rows that share one rating."""

    source: str
    modes: list[snapshot.FailureMode]
    rating: Rating
    is_rated_after_action: bool


@dataclass(frozen=True)
class Effect:
    holders: list[Holder]

    @property
    def text(self) -> str:
        return self.holders[0].modes[0].effect

    @property
    def codes(self) -> list[str]:
        return [mode.code for holder in self.holders for mode in holder.modes]

    @property
    def labels(self) -> dict[str, str]:
        """Each of its Severities, with a row that has it.

        One with a rating after action comes first, because sharing would lose that. Then one that is agreed.
        """
        rated = [each for each in self.holders if each.rating.label]
        rated.sort(key=lambda each: (each.is_rated_after_action, each.rating.agreed_in))
        return {each.rating.label: each.modes[0].code for each in rated}

    @property
    def choices(self) -> list[tuple[str, str]]:
        return sorted(self.labels.items(), key=lambda choice: sort_key(choice[0]), reverse=True)


def unshared_effects(ratings: Ratings) -> list[Effect]:
    """Those whose rows hold more than one Severity of their own. The differently rated come first."""
    groups: dict[str, dict[str, list[snapshot.FailureMode]]] = defaultdict(lambda: defaultdict(list))
    for mode in ratings.snapshot.failure_modes if SEVERITY in ratings.columns else ():
        if mode.effect and not mode.retired:
            groups[fold(mode.effect)][mode.shares.get(SEVERITY, mode.code)].append(mode)

    def holder(source: str, modes: list[snapshot.FailureMode]) -> Holder:
        after = ratings.get(modes[0].code, SEVERITY, after_action=True)
        return Holder(source, modes, ratings.get(modes[0].code, SEVERITY), bool(after.label))

    effects = [
        Effect([holder(*each) for each in sources.items()]) for sources in groups.values() if len(sources) > 1
    ]
    return sorted(effects, key=lambda effect: -len(effect.labels))


def share_effect(study: Study, user: "User | None", source: str) -> str:
    """Every row with this row's effect takes its Severity. Returns what changed by it."""
    ids = _same_effect(study, find_rows(study, [source])[source])
    codes, before = (
        list(study.failure_modes.filter(pk__in=ids).values_list("code", flat=True)),
        Ratings.of(study),
    )
    share(study, codes, source)
    follow_severity(study, user, before, before.worksheet.rows)
    return Ratings.of(study).changes_since(before, list(before.worksheet.rows), SEVERITY)


class Difference(NamedTuple):
    mode: snapshot.FailureMode
    factor: snapshot.Factor
    after_action: bool
    agreed: snapshot.Agreed
    panel: str
    raters: int
    ranks: float  # The panel's, less the agreed one.
    mean_ranks: float

    @property
    def column(self) -> str:
        return f"{'after' if self.after_action else 'rating'}:{self.factor.code}"


def was_surveyed_after_agreeing(study: Study) -> bool:
    first = Agreement.objects.filter(round__study=study).aggregate(first=Min("round__number", default=32_000))
    later = Response.objects.filter(round__study=study, round__number__gt=first["first"])
    return later.exclude(submitted_at=None).exists()


def panel_differences(ratings: Ratings) -> list[Difference]:
    """Where the panel's rating has replaced another that was agreed, largest first."""
    study, worksheet = ratings.snapshot, ratings.worksheet
    reassessed_in = count_answers(study).reassessed_in
    shown: dict[tuple[str, str], snapshot.FailureMode] = {}  # A shared rating is listed once.
    for mode in (mode for mode in study.failure_modes if not mode.retired):
        for factor in study.factors:
            shown.setdefault((mode.shares.get(factor.code, mode.code), factor.code), mode)
    last_agreed = {
        (code, factor, 0 < reassessed_in[worksheet.rows[code], ratings.columns[factor]] <= number): agreed
        for number, round_ in enumerate(study.rounds, start=1)
        for code, cells in round_.agreed.items()
        for factor, agreed in cells.items()
        if (code, factor) in shown
    }
    found = []
    for (code, factor_code, after_action), agreed in last_agreed.items():
        now = ratings.get(code, factor_code, after_action=after_action)
        if now.label and not now.agreed_in and now.label != agreed.label:
            side = worksheet.today if after_action else worksheet.initial
            cell, scale = (worksheet.rows[code], ratings.columns[factor_code]), side.scales[factor_code]
            was = scale.ranks[scale.scale.labels.index(agreed.label)]
            gaps = float(scale.ranks[side.terms[cell]] - was), float(side.mean_ranks[cell] - was)
            place = shown[code, factor_code], study.factors[cell[1]], bool(after_action)
            found.append(Difference(*place, agreed, now.label, int(side.raters[cell]), *gaps))
    return sorted(found, key=lambda each: (-abs(each.ranks), -abs(each.mean_ranks)))


def rating_details(study: Study, row: FailureMode, factor: Factor, *, after_action: bool) -> dict[str, Any]:
    """All that opening a rating's cell shows."""
    source = row.shares.get(factor.code, row.code)
    ratings = Ratings.of(study, [row.pk, *(_same_effect(study, row) if factor.code == SEVERITY else ())])
    rating = ratings.get(row.code, factor.code, after_action=after_action)
    answers = _answers(ratings, row.code, factor.code, after_action)
    agreements = Agreement.objects.filter(round__study=study, failure_mode__code=source, factor=factor)
    sharing = [source, *followers(study, factor.code, [source])[source]]
    effects = unshared_effects(ratings) if factor.code == SEVERITY and not after_action else []
    return {
        "rating": rating,
        "source": source,
        "agreement": agreements.filter(round__number=rating.agreed_in).select_related("user").first(),
        "terms": [(term, answers[at]) for at, term in enumerate(factor.scale.frozen().terms)][::-1],
        "raters": sum(count for term, count in answers.items() if term >= 0),
        "cannot_judge": answers[snapshot.CANNOT_JUDGE],
        "imported": row.after_action.get(factor.code) if after_action and not rating.label else None,
        "earlier": next(
            (
                each.agreed
                for each in panel_differences(ratings)
                if (each.mode.code in sharing, each.factor.code, each.after_action)
                == (True, factor.code, after_action)
            ),
            None,
        ),
        "sharing": study.failure_modes.filter(code__in=sharing, retired=False) if len(sharing) > 1 else [],
        "effect": next((effect for effect in effects if row.code in effect.codes), None),
    }


def _same_effect(study: Study, row: FailureMode) -> list[int]:
    rows, wanted = study.failure_modes.filter(retired=False).values_list("pk", "span__text"), fold(row.effect)
    return [pk for pk, effect in rows if wanted and fold(effect) == wanted]


def _answers(ratings: Ratings, code: str, factor: str, after_action: bool) -> Counter[int]:
    """How many experts chose each term, also where the team then agreed."""
    study, cell = ratings.snapshot, (ratings.worksheet.rows[code], ratings.columns[factor])
    counted = count_answers(study)
    if (first := int(counted.reassessed_in[cell])) and not after_action:
        counted = count_answers(replace(study, rounds=study.rounds[: first - 1]))
    elif after_action and not first:
        return Counter()
    given = (
        counted.behind_agreed[each.expert] if counted.agreed_in[cell] else each.ratings
        for each in counted.panel
    )
    return Counter(int(terms[cell]) for terms in given)
