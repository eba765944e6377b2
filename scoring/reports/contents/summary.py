"""What management needs to know, in plain words."""

from collections.abc import Iterator
from datetime import date
from statistics import fmean

from scoring.analysis import Analysis, results_document
from scoring.common.tables import DataTable
from scoring.common.wording import counted, listed, percentage
from scoring.comparisons.movement import Move, headlines, moves
from scoring.comparisons.reassessment import fallen, lowered_before_done, score_changes
from scoring.comparisons.top import change_between, within
from scoring.methods.arrays import RELATIVE_NOISE
from scoring.network.shifts import biggest_climber
from scoring.ranking.risks import is_overdue, is_pending, names_of
from scoring.reports.contents.findings import Findings
from scoring.reports.options import ReportOptions
from surveys.domain.rows import without_retired

# For a rating of up to 3, of 4 to 6, and of 7 or more.
LEVELS = {
    "S": ("minor harm", "moderate harm", "serious harm"),
    "O": ("rare", "happens at times", "happens often"),
    "D": ("easy to detect", "may go unnoticed", "hard to detect"),
}
MOST_FLAGS = 2


def first_place(analysis: Analysis) -> str:
    firsts = within(analysis.headline_ranks, 1)
    if len(firsts) > 1:
        return f"First place is shared by {names_of(analysis, firsts)}."
    return f"{names_of(analysis, firsts)}: {why_risky(analysis, analysis.headline.order[0])}."


def shortlist(analysis: Analysis, shown: int) -> str:
    rows, places = len(analysis.shortlisted), analysis.shortlist
    tie = f", because of a tie for the last of its {counted(places, 'place')}" if rows > places > 1 else ""
    rest = f" The first {shown} are shown." if rows > shown else ""
    return f"The shortlist is {f'the top {rows:,} rows' if rows > 1 else 'the first row'}{tie}.{rest}"


def why_risky(analysis: Analysis, mode: int) -> str:
    """Such as "serious harm, happens often, easy to detect". Other factors are named when high."""
    phrases, group = [], analysis.group
    for column, (factor, scale) in enumerate(zip(analysis.study.factors, group.scales, strict=True)):
        # As for the flag on severity, the worst of a shorter range counts as 10.
        score = scale.out_of_ten(group.mean_ranks[mode]).item(column)
        level = (score >= 4) + (score >= 7)
        if factor.code == "S" and level < 2 and analysis.severe[mode]:
            phrases.append("some see serious harm")
        elif factor.code in LEVELS:
            phrases.append(LEVELS[factor.code][level])
        elif level == 2:
            phrases.append(f"high on {factor.name}")
    return ", ".join(phrases) or "no single factor is high"


def basis(analysis: Analysis, options: ReportOptions) -> str:
    study, group, raters = analysis.study, analysis.group, len(analysis.panel.raters)
    rows = list(without_retired(study.failure_modes))
    modes = len({(mode.step, mode.name) for mode in rows})
    in_rows = f" in {len(rows):,} rows" if modes < len(rows) else ""
    sentences = [options.edition, counted(modes, "failure mode") + in_rows]
    if raters:
        sentences.append(f"Ratings from {raters} of {counted(len(study.experts), 'expert')}")
    if agreed := int(group.agreed.sum()):
        where = " in the ranked rows" if group.unranked else ""
        sentences.append(f"The team agreed {agreed:,} of {counted(group.agreed.size, 'rating')}{where}")
    if analysis.rankings and group.unranked:
        sentences.append(f"Not yet ranked, for lack of ratings: {len(group.unranked):,}")
    if options.include_unfinished:
        sentences.append("This is a preview: it counts responses that are not finished")
    return f"{'. '.join(sentences)}."


def network_sentence(analysis: Analysis) -> str:
    network = analysis.network
    if not (network and network.model and network.most_critical):
        return ""
    leads = analysis.rankings and analysis.headline.method.name == "network"
    if leads and set(network.most_critical) <= network.ranks.keys():
        return ""  # The ranking has said it.
    risks, first = counted(len(network.model.codes), "risk"), names_of(analysis, network.most_critical)
    sentence = f"Counting how {risks} set each other off, first place goes to {first}"
    climber = biggest_climber(analysis)
    if climber and climber.places_up > 1:
        sentence += (
            f", and {names_of(analysis, [climber.code])} rises most: "
            f"from place {climber.before} to {climber.after} among them"
        )
    return f"{sentence}{' (an estimate)' if network.estimated else ''}."


def sureness(analysis: Analysis, findings: Findings) -> list[str]:
    sentences = list(findings.sureness.sentences)
    if analysis.group.correction:
        sentences.append("Each expert rated only some rows, so the order far below the shortlist is rougher.")
    if interactions := network_sentence(analysis):
        sentences.append(interactions)
    if findings.disagreement and findings.disagreement.camps:
        sentences.append("The experts fall into two camps, and the ranking is a blend of both.")
    if flags := findings.disagreement and findings.disagreement.flags:
        sentences.append(" ".join(flag.sentence for flag in flags[:MOST_FLAGS]))
    return sentences


def changes(analysis: Analysis, options: ReportOptions, findings: Findings) -> list[str]:
    sentences = list(_since_last_revision(analysis, options))
    if findings.last_round and analysis.study.rounds[findings.last_round.number - 1].is_survey:
        turnout, *about_the_top = findings.last_round.sentences
        # That round may be older than the last revision, beside which the top has just been described.
        sentences.append(" ".join([turnout, *(() if options.previous else about_the_top)]))
    if findings.reassessment:
        sentences.append(_reassessment_sentence(findings.reassessment))
        sentences += lowered_before_done(analysis, findings.reassessment)
    return sentences or ["There is no earlier revision to compare with."]


def _since_last_revision(analysis: Analysis, options: ReportOptions) -> Iterator[str]:
    if options.previous is None:
        return
    number, older = options.previous
    newer = results_document(analysis)
    moved = moves(older, newer)
    if all(move.old_rank is None for move in moved):
        yield f"Revision {number} had no ranking yet."
        return
    old_method, new_method = headlines(older, newer)
    if old_method != new_method:
        yield f"Revision {number} ranked by {old_method.title}; this report ranks by {new_method.title}."
    if all(move.old_rank == move.new_rank for move in moved):
        yield f"The order is the same as in revision {number}."
        return
    before = {move.code: move.old_rank for move in moved if move.old_rank}
    after = {move.code: move.new_rank for move in moved if move.new_rank}
    change = change_between(before, after, analysis.shortlist)
    first_before, first_now = within(before, 1), change.first
    if not change.first_changes:
        yield f"First place is as in revision {number}: {names_of(analysis, first_now)}."
    elif first_now:
        was, now = names_of(analysis, first_before), names_of(analysis, first_now)
        yield f"First place went from {was} in revision {number} to {now}."
    sides = ((change.joined, "came in"), (change.left, "went out"))
    swaps = [f"{names_of(analysis, codes)} {verb}" for codes, verb in sides if codes]
    if swaps and analysis.shortlist > 1:
        yield f"In the top {analysis.shortlist}, {'; '.join(swaps)}."
    yield f"Since revision {number}: {_tally(moved)}."


def _tally(moved: list[Move]) -> str:
    steps = [move.old_rank - move.new_rank for move in moved if move.old_rank and move.new_rank]
    counts = {
        "moved up the ranking": sum(step > 0 for step in steps),
        "moved down": sum(step < 0 for step in steps),
        "newly ranked": sum(move.old_rank is None for move in moved),
        "no longer ranked": sum(move.new_rank is None for move in moved),
    }
    return listed(f"{counted(count, 'row')} {what}" for what, count in counts.items() if count)


def _reassessment_sentence(table: DataTable) -> str:
    """From the table of `before_after`, whose note opens with how many experts took part."""
    rows, shifts = table.rows, score_changes(table).values()
    if not shifts:
        return f"A reassessment of {counted(len(rows), 'failure mode')} has no new ratings yet."
    fell = len(fallen(table))
    rose = sum(each > RELATIVE_NOISE for each in shifts)
    average = percentage(fmean(shifts))
    signed = average if average.startswith("-") else f"+{average}"
    waiting = (
        f"No change can be given yet for {len(rows) - len(shifts):,} more. " if rows[len(shifts) :] else ""
    )
    return (
        f"After actions, the risk fell for {fell:,} of {counted(len(shifts), 'reassessed failure mode')}"
        f"{f' and rose for {rose:,}' if rose else ''}; the average change is {signed}. "
        f"{waiting}{table.note.partition('. ')[0]}."
    )


def actions_sentence(analysis: Analysis, today: date | None) -> str:
    actions = [action for action in analysis.study.actions if action.status != "dropped"]
    if not actions:
        return "No actions have been agreed yet."
    pending, overdue = sum(map(is_pending, actions)), sum(is_overdue(action, today) for action in actions)
    done = f"{counted(len(actions), 'action')}: {len(actions) - pending:,} done, {pending:,} to do"
    return f"{done}, of which {overdue:,} overdue." if overdue else f"{done}, none overdue."
