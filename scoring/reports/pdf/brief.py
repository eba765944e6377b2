"""The brief for management. Every list is cut short, and the template fits each half to one page."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from scoring.analysis import Analysis
from scoring.analysis.group import told_apart
from scoring.analysis.priorities import PRIORITY_NAMES
from scoring.common.tables import Cell, Column, DataTable, text_columns
from scoring.common.wording import by_name, counted, isolated, listed, short_name, shortened
from scoring.ranking.risks import NO_ACTION, Risk, is_overdue, rank_range, shown_rankings, worst_first
from scoring.reports.contents import summary
from scoring.reports.contents.findings import Findings
from scoring.reports.options import ReportOptions
from scoring.reports.pdf.blocks import Block, as_typed, bullets, heading, paragraph, prose, small_print
from scoring.reports.pdf.tables import (
    AGREED,
    Detailed,
    Priority,
    rating_column,
    table_block,
    without_empty_columns,
)
from surveys.domain.snapshot import positions

FEWEST_TOP, MOST_TOP, MOST_SEVERE, MOST_LISTED = 3, 10, 3, 6
MOST_SEVERE_NAMED = 20  # With those in their table.
MOST_IN_THE_TITLE_BLOCK = 6
LONG_PASSAGE, LONGEST_SENTENCE = 260, 700


def brief(analysis: Analysis, options: ReportOptions, findings: Findings) -> Block:
    study, ranked = analysis.study, [risk for risk in findings.risks if risk.rank]
    top = ranked[: min(max(len(analysis.shortlisted), FEWEST_TOP), MOST_TOP)]
    risks = [*_top_risks(analysis, options, findings, top), *_severe(analysis, options, findings, top)]
    actions = [
        *_without_action(analysis, options, findings, top),
        *_overdue(analysis, options.issued),
        heading("What changed", 2),
        _sentences(summary.changes(analysis, options, findings)),
    ]
    header = [f"{_short(key, 30)}: {_short(text, 50)}" for key, text in study.header.items() if text]
    return {
        "kind": "brief",
        "plant": as_typed(shortened(study.plant, 90), 11),
        "title": as_typed(shortened(study.title, 110), 22),
        "basis": [
            prose(line)
            for line in ("   ·   ".join(header[:MOST_IN_THE_TITLE_BLOCK]), summary.basis(analysis, options))
            if line
        ],
        "halves": [risks, actions],
    }


def risks_table(
    analysis: Analysis, findings: Findings, risks: Sequence[Risk], today: date | None
) -> DataTable:
    """As on the ranking page, with the headline's score alone."""
    methods = [each.method for each in shown_rankings(analysis)] if analysis.rankings else []
    place = methods.index(analysis.headline.method) if methods else 0

    def row(risk: Risk) -> list[Cell]:
        interval, ratings = findings.intervals.get(risk.code), zip(risk.ratings, risk.agreed, strict=True)
        facts = [shortened(risk.code, 20), risk.basis, risk.severe]
        lines = [
            short_name(risk.name, 90),
            shortened(risk.cause, 80),
            " · ".join(map(isolated, filter(None, facts))),
        ]
        return [
            Detailed(f"{risk.rank or '–'}" + (f"\n{rank_range(*interval)}" if interval else "")),
            Detailed("\n".join(filter(None, lines))),
            *(shortened(text, 20) + AGREED * agreed for text, agreed in ratings),
            risk.scores[place],
            Priority(PRIORITY_NAMES.get(risk.priority, "")),
            "Overdue" if risk.is_overdue(today) else risk.actions,
        ]

    rows = [row(risk) for risk in risks]
    columns = [
        *text_columns("Rank, likely" if findings.intervals else "Rank", "Failure mode"),
        *(
            rating_column(factor.code, [each[at] for each in rows])
            for at, factor in enumerate(analysis.study.factors, start=2)
        ),
        methods[place].column if methods else Column(""),
        *text_columns("Action priority", "Actions"),
    ]
    legend = [
        ", ".join(f"{_short(each.code, 10)}: {_short(each.name, 30)}" for each in analysis.study.factors)
        + "."
    ]
    legend += [f"A rating with{AGREED} was agreed by the team."] * any(any(risk.agreed) for risk in risks)
    if methods and methods[place].name == "fuzzy-rpn":
        legend += ["Fuzzy RPN reads each rating as a small range, so it can differ from their product."]
    legend += ["Under each rank is the range in which it lies 8 times in 10."] * bool(findings.intervals)
    return without_empty_columns(DataTable("Ranking", columns, rows, " ".join(legend)))


def _short(text: str, most: int) -> str:
    return isolated(shortened(text, most))


def _sentences(sentences: Sequence[str]) -> Block:
    """Of a long passage, the first sentence is enough here."""
    firsts = (re.split(r"(?<=\.) (?=“)", each)[0] if each[LONG_PASSAGE:] else each for each in sentences)
    short = [shortened(sentence, LONGEST_SENTENCE) for sentence in firsts]
    return bullets(short) if len(short) > 1 else paragraph(short[0])


def _top_risks(
    analysis: Analysis, options: ReportOptions, findings: Findings, top: list[Risk]
) -> Iterator[Block]:
    yield heading("What to fix first", 2)
    if not top:
        yield paragraph("There is no ranking yet.", strong=True)
        yield paragraph("A failure mode is ranked once each of its factors has a rating.")
        return
    table = risks_table(analysis, findings, top, options.issued)
    yield paragraph(summary.first_place(analysis), strong=True)
    yield table_block(table)
    yield small_print(f"{summary.shortlist(analysis, len(top))} {table.note}")
    yield heading("How sure this is", 2)
    yield _sentences(summary.sureness(analysis, findings))


def _severe(
    analysis: Analysis, options: ReportOptions, findings: Findings, top: list[Risk]
) -> Iterator[Block]:
    """All that the first table leaves out. Among equals the unranked lead: nothing else here names them."""
    off = [risk for risk in findings.risks if risk.severe and risk not in top]
    off = worst_first(sorted(off, key=lambda risk: risk.rank or 0), [*positions(analysis.study.factors)])
    if not off:
        return
    shortlisted = any(0 < (risk.rank or 0) <= analysis.shortlist for risk in off)
    yield heading("Severe, further down" if shortlisted else "Severe, but off the shortlist", 2)
    yield table_block(risks_table(analysis, findings, off[:MOST_SEVERE], options.issued))
    names = {mode.code: mode.name for mode in told_apart(analysis.study.failure_modes)}
    named = defaultdict(list)
    for risk in off[MOST_SEVERE:MOST_SEVERE_NAMED]:
        named[_state(risk)].append(f"“{isolated(short_name(names[risk.code], 90))}”")
    for state, quoted in named.items():
        yield small_print(f"Also severe ({state}): {', '.join(quoted)}.")
    if rest := Counter(map(_state, off[MOST_SEVERE_NAMED:])):
        counts = listed(f"{count:,} more ({state})" for state, count in rest.items())
        yield small_print(f"Not named here, and none more severe than those above: {counts}.")


def _state(risk: Risk) -> str:
    reason = _short(risk.severe, 70)
    return f"{reason}, no action yet" if risk.actions == NO_ACTION else reason


def _without_action(
    analysis: Analysis, options: ReportOptions, findings: Findings, top: list[Risk]
) -> Iterator[Block]:
    bare = [risk for risk in findings.risks if risk.actions == NO_ACTION]
    others = [risk for risk in bare if risk not in top]
    yield heading("Risks with no action", 2)
    if not bare:
        yield paragraph("None that is on the shortlist, of high priority or severe.")
        return
    sentence = f"Shortlisted, of high priority or severe, and with no action: {counted(len(bare), 'risk')}."
    names = {mode.code: mode.name for mode in told_apart(analysis.study.failure_modes)}
    if above := [names[risk.code] for risk in bare if risk in top]:
        sentence += f" From the first table: {by_name(above)}." + " Further down:" * bool(others)
    yield paragraph(sentence)
    if others:
        yield table_block(risks_table(analysis, findings, others[:MOST_LISTED], options.issued))
    if rest := others[MOST_LISTED:]:
        severe = " The severe among them are under “Severe”, above." * any(risk.severe for risk in rest)
        yield small_print(f"And {len(rest):,} more.{severe}")


def _overdue(analysis: Analysis, today: date | None) -> Iterator[Block]:
    names = {mode.code: mode.name for mode in told_apart(analysis.study.failure_modes)}
    late = [action for action in analysis.study.actions if is_overdue(action, today)]
    rows = [
        [
            Detailed(
                f"{shortened(each.description, 120)}\n{short_name(names.get(each.failure_mode, ''), 80)}"
            ),
            *(shortened(each.owner, 40) or "No owner", each.due),
        ]
        for each in sorted(late, key=lambda action: str(action.due))
    ]
    table = DataTable("", text_columns("Action, and its failure mode", "Owner", "Due"), rows)
    yield heading("Overdue actions", 2)
    yield paragraph(summary.actions_sentence(analysis, today))
    if rows:
        yield table_block(replace(table, rows=rows[:MOST_LISTED]))
    if rows[MOST_LISTED:]:
        yield small_print(f"And {len(rows) - MOST_LISTED:,} more, which fell due later.")
