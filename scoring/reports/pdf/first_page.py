"""The page for management. Every list on it is cut short, and the template shrinks it to one page."""

from collections.abc import Iterator
from itertools import compress

from scoring.analysis import Analysis
from scoring.analysis.group import told_apart
from scoring.analysis.priorities import PRIORITY_NAMES
from scoring.common.tables import Cell, Column, DataTable, text_columns
from scoring.common.wording import listed, shortened
from scoring.reports.contents import summary
from scoring.reports.contents.actions import actions_by_risk, is_pending, status_words
from scoring.reports.contents.findings import Findings
from scoring.reports.options import ReportOptions
from scoring.reports.pdf.blocks import PORTRAIT, Block, bullets, heading, paragraph, prose
from scoring.reports.pdf.tables import table_block, without_empty_columns
from scoring.reports.pdf.text import isolated
from surveys.domain.snapshot import FailureMode

FEWEST_RISKS, MOST_RISKS = 3, 5
MOST_ACTIONS = 5
MOST_SEVERE = 3
CODE_LENGTH = 20
SENTENCE_LENGTH = 330


def first_page(analysis: Analysis, options: ReportOptions, findings: Findings) -> Block:
    blocks = [heading("What to fix first", 2), *_top_risks(analysis)]
    if interactions := summary.network_sentence(analysis):
        blocks.append(_sentences([interactions]))
    if analysis.severe.any() or analysis.severe_unranked:
        blocks += [heading("Severity 9 or 10 out of 10", 2), *_severe(analysis)]
    if analysis.rankings:
        blocks += [heading("How sure this is", 2), _sentences(summary.sureness(analysis, findings))]
    blocks += [heading("What changed", 2), _sentences(summary.changes(analysis, options, findings))]
    blocks += [heading("Who is doing what", 2), *_actions(analysis, options)]
    return {
        "kind": "first-page",
        "plant": prose(shortened(analysis.study.plant, 90), 11),
        "title": prose(shortened(analysis.study.title, 110), 22),
        "basis": prose(f"{options.edition}. {summary.basis(analysis, options)}"),
        "blocks": blocks,
    }


def _sentences(sentences: list[str]) -> Block:
    short = [shortened(sentence, SENTENCE_LENGTH) for sentence in sentences]
    return bullets(short) if len(short) > 1 else paragraph(short[0])


def _named(mode: FailureMode) -> str:
    return f"“{isolated(shortened(mode.name, 110))}” ({isolated(shortened(mode.code, CODE_LENGTH))})"


def _top_risks(analysis: Analysis) -> Iterator[Block]:
    if not analysis.rankings:
        yield paragraph("There is no ranking yet.", strong=True)
        yield paragraph("A failure mode is ranked once each of its factors has a submitted rating.")
        return
    headline, modes = analysis.headline, analysis.group.modes
    order, shortlist = headline.order, len(analysis.shortlisted)
    firsts = [row for row in order if headline.ranks[row] == 1]
    if len(firsts) == 1:
        yield paragraph(f"First in the ranking is {_named(modes[firsts[0]])}.", strong=True)
    else:
        tied = listed(isolated(shortened(modes[row].code, CODE_LENGTH)) for row in firsts)
        yield paragraph(f"First place is shared by {tied}.", strong=True)
    top = order[: min(max(shortlist, FEWEST_RISKS), MOST_RISKS)]
    columns = [
        *(Column("Rank", 0), *text_columns("Code", "Failure mode", "Effect", "Why")),
        *(headline.method.column, Column("Action priority")),
    ]
    yield table_block(
        without_empty_columns(DataTable("", columns, [_risk(analysis, row) for row in top])), PORTRAIT
    )
    if shortlist > len(top):
        rest = listed(
            isolated(shortened(modes[row].code, CODE_LENGTH)) for row in order[len(top) : shortlist]
        )
        yield paragraph(f"Also on the shortlist: {rest}.")


def _risk(analysis: Analysis, row: int) -> list[Cell]:
    mode, headline, priorities = analysis.group.modes[row], analysis.headline, analysis.action_priority
    return [
        int(headline.ranks[row]),
        *(shortened(mode.code, CODE_LENGTH), shortened(mode.name, 90), shortened(mode.effect, 70)),
        shortened(summary.why_risky(analysis, row), 90),
        float(headline.scores[row]),
        PRIORITY_NAMES[priorities[row]] if priorities else None,
    ]


def _severe(analysis: Analysis) -> Iterator[Block]:
    ranks = analysis.headline_ranks
    ranked = sorted(compress(analysis.group.modes, analysis.severe), key=lambda mode: ranks[mode.code])
    severe = [*analysis.severe_unranked, *ranked]  # The unranked first: nothing else here names them.
    named = [
        f"{_named(mode)}, {f'rank {ranks[mode.code]:,}' if mode.code in ranks else 'unranked'}"
        for mode in severe[:MOST_SEVERE]
    ]
    more = [f"and {len(severe) - len(named):,} more, flagged in the ranking"] if severe[MOST_SEVERE:] else []
    yield paragraph(f"Harm this grave needs attention whatever its rank: {'; '.join([*named, *more])}.")


def _actions(analysis: Analysis, options: ReportOptions) -> Iterator[Block]:
    pending = list(filter(is_pending, actions_by_risk(analysis)))
    sentence = summary.actions_sentence(analysis, options)
    if pending[MOST_ACTIONS:]:
        sentence += f" These {MOST_ACTIONS} are on the greatest risks."
    yield _sentences([sentence])
    names = {mode.code: mode.name for mode in told_apart(analysis.study.failure_modes)}
    rows = [
        [
            *(shortened(action.failure_mode, CODE_LENGTH), shortened(names[action.failure_mode], 60)),
            shortened(action.description, 110),
            *(shortened(action.owner, 40) or "No owner", action.due, status_words(action, options.issued)),
        ]
        for action in pending[:MOST_ACTIONS]
    ]
    if rows:
        yield table_block(
            DataTable("", text_columns("Code", "Failure mode", "Action", "Owner", "Due", "Status"), rows)
        )
