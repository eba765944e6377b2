"""The FMEA worksheet on paper. Steps head their rows and small matters share a cell, so the type is large."""

import math
from collections.abc import Iterator

from scoring.analysis import Analysis
from scoring.analysis.lines import fmea_of
from scoring.common.tables import Cell, Column, DataTable
from scoring.common.wording import isolated, shortened
from scoring.ranking.risks import term_text
from scoring.reports.pdf.blocks import LANDSCAPE, Block, heading, note
from scoring.reports.pdf.tables import AGREED, Priority, rating_column, table_block, without_empty_columns
from surveys.domain.snapshot import FailureMode
from surveys.worksheets.lines import AFTER, RATING, Fmea, Line

LONGEST_IN_A_BAND = 200  # A band repeats on each page, so it must leave room for the rows.


def worksheet_chapter(analysis: Analysis) -> Iterator[Block]:
    study, ranks = analysis.study, analysis.headline_ranks
    fmea = fmea_of(study, analysis.worksheet)
    kept = [
        (mode, line) for mode, line in zip(study.failure_modes, fmea.lines, strict=True) if not mode.retired
    ]
    if not kept:
        return
    terms = {
        code: {term.label: term_text(term) for term in each.scale.terms}
        for code, each in analysis.worksheet.today.scales.items()
    }
    rows = [_row(mode, line, fmea, terms, ranks.get(mode.code)) for mode, line in kept]
    columns = [_column(key, [row[key] for row in rows]) for key in rows[0]]
    table = without_empty_columns(DataTable("", columns, [list(row.values()) for row in rows]))
    yield heading("FMEA worksheet")
    if study.header:
        yield table_block(
            DataTable("", [Column("Title block"), Column("")], list(study.header.items())), LANDSCAPE
        )
    yield note(" ".join(_legend(analysis)))
    yield table_block(table, LANDSCAPE, bands=[_band(mode) for mode, _ in kept])


def _column(key: str, cells: list[Cell]) -> Column:
    if key.startswith(f"{RATING} "):
        return rating_column(key.removeprefix(f"{RATING} "), cells)
    return Column(key, 0 if key in ("RPN", "Rank") else None)


def _row(
    mode: FailureMode, line: Line, fmea: Fmea, terms: dict[str, dict[str, str]], rank: int | None
) -> dict[str, Cell]:
    def rated(kind: str) -> dict[str, Cell]:
        labels = {(code, f"{kind} {code}"): line.get(f"{kind} {code}") for code in fmea.factors}
        return {
            key: label and terms[code][label] + AGREED * (key not in line.unagreed)
            for (code, key), label in labels.items()
        }

    ratings, (rpn, priority) = rated(RATING), _totals(fmea, line, RATING)

    def take(code: str) -> dict[str, Cell]:
        key = f"{RATING} {code}"
        return {key: ratings.pop(key)} if key in ratings else {}

    after = [f"{key.removeprefix(f'{AFTER} ')}\xa0{text}" for key, text in rated(AFTER).items() if text]
    totals = zip(("RPN", "AP"), _totals(fmea, line, AFTER), strict=True)
    after += [f"{name}\xa0{Column('', 0).show(value)}" for name, value in totals if value is not None]
    return {
        "Code": mode.code,
        "Failure mode": mode.name,
        "Effect": mode.effect,
        **take("S"),
        "Class": mode.special_class,
        "Cause": mode.cause,
        "Prevention": mode.prevention,
        **take("O"),
        "Detection": mode.detection,
        "Current controls": mode.other_controls,
        **take("D"),
        **ratings,
        "RPN": rpn,
        "AP": priority and Priority(priority),
        "Rank": rank,
        "Actions": "\n".join(map(_action, line.actions))
        or (mode.no_action_needed and f"None needed: {isolated(mode.no_action_needed)}"),
        "After action": ", ".join(after),
        "Other": "\n".join(f"{isolated(key)}: {isolated(text)}" for key, text in mode.extra.items() if text),
    }


def _totals(fmea: Fmea, line: Line, kind: str) -> tuple[float | None, str | None]:
    """The RPN and the action priority."""
    if len(ranks := fmea.ranks(line, kind)) < len(fmea.factors):
        return None, None
    return math.prod(ranks.values()), fmea.priority and fmea.priority(*(ranks[code] for code in "SOD"))


def _action(action: dict[str, str]) -> str:
    facts = [isolated(action[key]) for key in ("owner", "due", "status") if key in action]
    return f"{isolated(action['action'])} ({', '.join(facts)})"


def _band(mode: FailureMode) -> str:
    def short(text: str) -> str:
        return isolated(shortened(text, LONGEST_IN_A_BAND))

    place = " › ".join(short(text) for text in (*mode.structure, mode.step) if text)
    duties = (("Function", mode.function), ("Requirement", mode.requirement))
    return "   ·   ".join(filter(None, [place, *(f"{name}: {short(text)}" for name, text in duties if text)]))


def _legend(analysis: Analysis) -> Iterator[str]:
    yield (
        ", ".join(
            f"{isolated(each.code)}: {isolated(shortened(each.name, 60))}" for each in analysis.study.factors
        )
        + "."
    )
    yield f"A rating with{AGREED} was agreed by the team."
    if analysis.panel.raters:
        yield "Any other is the panel's: the term nearest to its weighted mean."
    yield "RPN is the product of the ratings, and AP the action priority."
    if analysis.rankings:
        yield f"Rank is today's, by {analysis.headline.method.title}, so it need not follow this RPN."
