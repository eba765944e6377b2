"""Whose a sheet's ratings are: one expert's, a panel's, or agreed by the team."""

import re
from collections.abc import Sequence
from dataclasses import replace

from surveys.domain import limits
from surveys.domain.shipped_scales import find_scale
from surveys.domain.snapshot import Agreed, Expert, FailureMode, Response, Round, Snapshot, blank_ratings
from surveys.worksheets.entries import TEAM, Entry
from surveys.worksheets.panels.labels import weight_in
from surveys.worksheets.ratings import Rated, Typed
from surveys.worksheets.roles import OWN
from surveys.worksheets.terms import Terms

WORKSHEET_EXPERT = Expert("E1", "Worksheet")
WEIGHTS_ROUNDING = 0.03
ADDRESS = re.compile(r"[^\s@]{1,64}@[^\s@]{1,180}")


def rating_round(
    entries: list[Entry], modes: Sequence[FailureMode], ratings: list[Rated], terms: dict[str, Terms]
) -> tuple[tuple[Expert, ...], Round]:
    if not ratings:
        return (), Round()
    if not any(entry.answers for entry in entries):
        response = _response(WORKSHEET_EXPERT, [rated.before for rated in ratings], terms)
        return (WORKSHEET_EXPERT,), Round(responses=(response,))
    names = list(dict.fromkeys(name for entry in entries for name in entry.answers if name != TEAM))
    limits.EXPERTS.check(len(names))
    limits.RATINGS.check(len(names) * len(modes) * len(terms))
    personal = personal_columns(entries)
    experts, responses = [], []
    for number, name in enumerate(names, start=1):
        answers = {m.code: one for m, e in zip(modes, entries, strict=True) if (one := e.answers.get(name))}
        email = next(
            (text for one in answers.values() for text in _said(one, personal).values() if _is_address(text)),
            "",
        )
        experts.append(Expert(f"E{number}", name[: limits.NAME_LENGTH], email=email))
        comments = {code: text for code, one in answers.items() if (text := _comment(one, personal, email))}
        rows = [rated.by_expert.get(name, {}) for rated in ratings]
        responses.append(replace(_response(experts[-1], rows, terms), comments=comments))
    weights = [weight_in(name) or 0 for name in names]
    if all(weights) and abs(sum(weights) - 1) < WEIGHTS_ROUNDING:  # Other fractions may mean anything.
        experts = [replace(one, weight=weight) for one, weight in zip(experts, weights, strict=True)]
    agreed = {
        mode.code: {factor: Agreed(terms[factor].label(number)) for factor, number in typed.items()}
        for mode, rated in zip(modes, ratings, strict=True)
        if (typed := rated.by_expert.get(TEAM))
    }
    return tuple(experts), Round(responses=tuple(responses), agreed=agreed)


def personal_columns(entries: list[Entry]) -> list[str]:
    """The keys of own columns in which experts differ on one failure mode. They become their comments."""
    personal = dict.fromkeys(("email", "comment"))
    for entry in entries:
        answers = entry.answers.values()
        for key in dict.fromkeys(key for one in answers for key in one.texts if key.startswith(f"{OWN} ")):
            if key not in personal and len({answer.texts.get(key) for answer in answers}) > 1:
                personal[key] = None
    return list(personal)


def _said(answer: Entry, personal: list[str]) -> dict[str, str]:
    return {key: text for key in personal if (text := answer.text(key))}


def _is_address(text: str) -> bool:
    return bool(ADDRESS.fullmatch(text))


def _comment(answer: Entry, personal: list[str], email: str) -> str:
    said = {key: text for key, text in _said(answer, personal).items() if text != email} | answer.unread
    lines = (
        text if key == "comment" else f"{key.removeprefix(f'{OWN} ')}: {text}" for key, text in said.items()
    )
    return "\n".join(lines)[: limits.TEXT_LENGTH]


def _response(expert: Expert, rows: list[Typed], terms: dict[str, Terms]) -> Response:
    positions = blank_ratings(len(rows), len(terms))
    for row, typed in enumerate(rows):
        for column, (factor, one) in enumerate(terms.items()):
            if factor in typed:
                positions[row, column] = one.positions[typed[factor]]
    return Response(expert=expert.code, ratings=positions, entered_by_facilitator=True)


def as_agreed(study: Snapshot) -> Snapshot:
    """A worksheet's one response, as the ratings that its team agreed. A panel stays a panel."""
    if study.experts != (WORKSHEET_EXPERT,):
        return study
    labels = {factor.code: find_scale(study.scales, factor.scale).labels for factor in study.factors}
    rows = zip(study.failure_modes, study.rounds[0].responses[0].ratings.tolist(), strict=True)
    agreed = {
        mode.code: {
            factor: Agreed(labels[factor][term])
            for factor, term in zip(labels, terms, strict=True)
            if term >= 0
        }
        for mode, terms in rows
    }
    return replace(
        study, experts=(), rounds=(Round(agreed={code: one for code, one in agreed.items() if one}),)
    )
