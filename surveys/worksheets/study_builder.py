"""From a sheet's entries to a study."""

import re

from surveys.domain import limits
from surveys.domain.snapshot import Expert, Factor, FailureMode, Response, Round, Snapshot, blank_ratings
from surveys.worksheets.actions import read_actions
from surveys.worksheets.entries import Entry
from surveys.worksheets.findings import Findings
from surveys.worksheets.options import Options
from surveys.worksheets.ratings import Rated
from surveys.worksheets.roles import ROLES
from surveys.worksheets.scales import SheetScale
from surveys.worksheets.terms import Terms, build_terms

PLANT = "Imported worksheet"
WORKSHEET_EXPERT = Expert("E1", "Worksheet")


def build_study(
    title: str,
    entries: list[Entry],
    ratings: list[Rated],
    scales: dict[str, SheetScale],
    options: Options,
    findings: Findings,
) -> Snapshot:
    keep = options.keep_ratings and any(rated.before for rated in ratings)
    terms = {
        factor: build_terms(scale, _used(factor, ratings, keep), not keep, findings)
        for factor, scale in scales.items()
    }
    coded = dict(zip(find_codes(entries, findings), entries, strict=True))
    modes = tuple(
        failure_mode(code, entry, findings, {f: terms[f].label(typed) for f, typed in rated.after.items()})
        for (code, entry), rated in zip(coded.items(), ratings, strict=True)
    )
    return Snapshot(
        plant=PLANT,
        title=title,
        scales=tuple({one.scale.name: one.scale for one in terms.values()}.values()),
        factors=tuple(Factor(code, scales[code].name, one.scale.name) for code, one in terms.items()),
        failure_modes=modes,
        experts=(WORKSHEET_EXPERT,) if keep else (),
        actions=tuple(action for _, action in read_actions(coded, options.dates, findings)),
        rounds=(Round(responses=(_response(ratings, terms),)),) if keep else (),
    )


def find_codes(entries: list[Entry], findings: Findings) -> list[str]:
    codes = [" ".join(entry.texts.get("code", "").split()) for entry in entries]
    if len(set(codes)) == len(codes) and all(0 < len(code) <= limits.CODE_LENGTH for code in codes):
        # A bare number would read as a count in sentences such as "5 could drop off the shortlist".
        prefixed = [
            f"FM{code}" if code[0].isdecimal() and not re.search(r"[^\W\d]", code) else code for code in codes
        ]
        fits = len(set(prefixed)) == len(codes) and max(map(len, prefixed), default=0) <= limits.CODE_LENGTH
        return prefixed if fits else codes
    if any(codes):
        findings.notes.append(
            "Not every row has a code of its own, so the rows are coded FM1, FM2 and so on."
        )
    return [f"FM{number}" for number in range(1, len(entries) + 1)]


def failure_mode(code: str, entry: Entry, findings: Findings, after_action: dict[str, str]) -> FailureMode:
    def text(role: str) -> str:
        whole = entry.text(role) if role in ("effect", "cause", "controls") else entry.texts.get(role, "")
        if len(whole) > limits.TEXT_LENGTH:
            findings.doubt(
                entry.row, f"the {ROLES[role].lower()} is cut to {limits.TEXT_LENGTH:,} characters"
            )
        return whole[: limits.TEXT_LENGTH]

    return FailureMode(
        code,
        text("failure_mode"),
        step=text("step"),
        effect=text("effect"),
        cause=text("cause"),
        controls=text("controls"),
        after_action=after_action,
    )


def _used(factor: str, ratings: list[Rated], keep: bool) -> set[float]:
    sets = [rated.after for rated in ratings] + [rated.before for rated in ratings if keep]
    return {typed[factor] for typed in sets if factor in typed}


def _response(ratings: list[Rated], terms: dict[str, Terms]) -> Response:
    positions = blank_ratings(len(ratings), len(terms))
    for row, rated in enumerate(ratings):
        for column, (factor, one) in enumerate(terms.items()):
            if factor in rated.before:
                positions[row, column] = one.positions[rated.before[factor]]
    return Response(expert=WORKSHEET_EXPERT.code, ratings=positions, entered_by_facilitator=True)
