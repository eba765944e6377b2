"""Rows that share one rating. One of them, the source, holds it, and the others name that row."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import chain
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from surveys.domain import snapshot
from surveys.domain.rows import sharing_problems
from surveys.domain.text import fold
from surveys.editor.changes.texts import CellError, find_rows, rewrite
from surveys.editor.ratings import Ratings
from surveys.errors import InputError
from surveys.models import Action, Factor, FailureMode, Study
from surveys.rounds.agreeing import agree
from surveys.storage.rows import read_rows

if TYPE_CHECKING:
    from riskapp.accounts.models import User

SEVERITY = "S"


def find_factor(study: Study, code: str) -> Factor:
    if factor := study.factors.select_related("scale").filter(code=code).first():
        return factor
    raise InputError(_("This study has no factor %(code)s.") % {"code": code})


def followers(study: Study, factor: str, sources: Collection[str]) -> dict[str, list[str]]:
    """By source: the rows that take its rating, in the worksheet's order."""
    found = defaultdict(list)
    for code, shares in study.failure_modes.exclude(shares={}).values_list("code", "shares"):
        if shares.get(factor) in sources:
            found[shares[factor]].append(code)
    return found


def set_sources(study: Study, factor: str, sources: Mapping[str, str | None]) -> None:
    """By row: the row whose rating it takes, or None for its own."""
    find_factor(study, factor)
    find_rows(study, set(filter(None, sources.values())))
    rows = find_rows(study, sources).values()
    for row in rows:
        row.shares.pop(factor, None)
        row.shares |= {factor: sources[row.code]} if sources[row.code] else {}
    FailureMode.objects.bulk_update(rows, ["shares"], batch_size=500)
    check_sharing(study)


def check_sharing(study: Study) -> None:
    shares = dict(study.failure_modes.exclude(shares={}).values_list("code", "shares"))
    for code, factor, problem in sharing_problems(shares):
        raise CellError(problem, code, f"rating:{factor}")


def share(study: Study, codes: Collection[str], source: str, factor: str = SEVERITY) -> None:
    """These rows, and those that share with them, take the rating of `source`. Their own answers are kept."""
    rows = find_rows(study, {*codes, source})
    holder = rows[source].shares.get(factor, source)
    ratings = Ratings.of(study, [row.pk for row in rows.values()])
    for after_action in (False, True):
        rated = [code for code in rows if ratings.get(code, factor, after_action=after_action).label]
        if rated and source not in rated:
            message = _("%(code)s would lose a rating that %(source)s lacks. Share that of %(code)s instead.")
            raise CellError(message % {"code": rated[0], "source": source}, source, f"rating:{factor}")
    joining = {*codes, *(code for group in followers(study, factor, codes).values() for code in group)}
    set_sources(study, factor, dict.fromkeys(joining - {holder}, holder))


def unshare(
    study: Study, user: "User | None", code: str, factor: str = SEVERITY, *, keep: bool = False
) -> None:
    """The row goes back to its own answers. With none, or with `keep`, the rating that it had is agreed.

    A rating after action stays behind, unless the row has an action or has been reassessed itself.
    """
    row = find_rows(study, [code])[code]
    others = followers(study, factor, [code])[code]
    if factor not in row.shares and not others:
        return
    # Where the source leaves, it takes the answers with it, and the next row holds the rating for the rest.
    heir = find_rows(study, others[:1])[others[0]] if others else row
    before, source = Ratings.of(study, [heir.pk]), heir.shares[factor]
    set_sources(study, factor, dict.fromkeys(others, heir.code) | {heir.code: None})
    heir.refresh_from_db(fields=["shares"])
    is_earned = before.is_reassessed(heir.code) or heir.actions.exclude(status=Action.Status.DROPPED).exists()
    for after_action in (False, True) if keep or others or is_earned else (False,):
        had = before.get(heir.code, factor, after_action=after_action).label
        has = Ratings.of(study, [heir.pk]).get(heir.code, factor, after_action=after_action).label
        if had and has != had and (keep or others or not has):
            kept = snapshot.Agreed(had, _("Kept from %(code)s.") % {"code": source})
            agree(study, user, {(heir, find_factor(study, factor)): kept}, after_action=after_action)


def reword(
    study: Study, user: "User | None", modes: Mapping[int, snapshot.FailureMode], *, keep: bool = True
) -> None:
    """By primary key. Rows that shared a Severity and an effect stop sharing, if their effects now differ.

    With `keep`, each keeps the ratings that it had: the edit may only have mended a spelling.
    """
    stored = read_rows(study, study.failure_modes.filter(pk__in=modes))
    changed = [old for pk, old in stored.items() if fold(old.effect) != fold(modes[pk].effect)]
    sources = {mode.shares.get(SEVERITY, mode.code) for mode in changed}
    groups = followers(study, SEVERITY, sources) if sources else {}
    codes = {*groups, *chain.from_iterable(groups.values())}
    before = _effects(study, codes)
    rewrite(study, modes)
    now = _effects(study, codes)
    for source, group in groups.items():
        if all(before[code] == before[source] for code in group):
            for effect in sorted({now[code] for code in group} - {now[source]}):
                heir, *others = (code for code in group if now[code] == effect)
                unshare(study, user, heir, keep=keep)
                set_sources(study, SEVERITY, dict.fromkeys(others, heir))


def _effects(study: Study, codes: Collection[str]) -> dict[str, str]:
    return {code: fold(row.effect) for code, row in find_rows(study, codes).items()}
