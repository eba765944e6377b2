"""A meeting's minutes, as plain values that the page and the PDF both show."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain

from django.utils import timezone

from scoring.common.tables import Column, DataTable, text_columns
from scoring.common.wording import counted, short_name
from scoring.reports.anonymity import WITHHELD
from surveys.domain.question_keys import UNSURE
from surveys.domain.text import mentions_of
from surveys.meeting.cells import agenda
from surveys.meeting.votes import tallies
from surveys.models import CellDecision, Meeting

LONGEST_NAME = 160
Outcome = CellDecision.Outcome
CellIds = tuple[int, int]


@dataclass(frozen=True)
class Minutes:
    when: str
    attendees: list[str]
    summary: str
    tables: list[DataTable]  # Only those that have rows.


def minutes_of(meeting: Meeting, *, named: bool) -> Minutes:
    """Without `named`, experts appear by code, and their names are taken out of what people wrote."""
    experts = list(meeting.study.experts.all())
    known = {*chain.from_iterable({each.name, each.email} - {each.code} for each in experts)}
    mention = mentions_of(() if named else known)
    cells = _Cells(meeting, lambda text: mention.sub(WITHHELD, text))
    tables = [cells.shortlist(), cells.agreed(), cells.left_open(), cells.actions(), cells.accepted()]
    not_reached = sum(
        not item.decision and (item.mode.pk, item.factor.pk) not in cells.votes for item in agenda(meeting)
    )
    agreed, left_open, actions, accepted = (len(table.rows) for table in tables[1:])
    sentences = [
        f"The team agreed {counted(agreed, 'rating')} and parked {left_open:,}.",
        f"It recorded {counted(actions, 'action')}." if actions else "",
        f"It accepted {counted(accepted, 'rating')} from the survey." if accepted else "",
        f"It did not reach {counted(not_reached, 'rating')} on the agenda." if not_reached else "",
        _shortlist_sentence(meeting),
    ]
    return Minutes(
        when=_when(meeting),
        attendees=[each.name if named else each.code for each in meeting.attendees.all()],
        summary=" ".join(filter(None, sentences)),
        tables=[table for table in tables if table.rows],
    )


def _when(meeting: Meeting) -> str:
    start = timezone.localtime(meeting.started_at or meeting.round.opened_at)
    if meeting.ended_at is None:
        return f"{start:%Y-%m-%d}, from {start:%H:%M}. The meeting is still going on."
    end = timezone.localtime(meeting.ended_at)
    return f"{start:%Y-%m-%d, %H:%M} to {end:{'%H:%M' if end.date() == start.date() else '%Y-%m-%d, %H:%M'}}"


def _shortlist_sentence(meeting: Meeting) -> str:
    before, after = dict(meeting.shortlist_before), dict(meeting.shortlist_after)
    if not after:
        return ""
    if not before:
        return "There was no shortlist before it."
    if before.keys() == after.keys():
        return (
            f"The same risks are on the shortlist, in {'the same' if before == after else 'another'} order."
        )
    came, went = len(after.keys() - before.keys()), len(before.keys() - after.keys())
    return f"{counted(came, 'risk')} came onto the shortlist, and {went:,} left it."


class _Cells:
    def __init__(self, meeting: Meeting, withhold: Callable[[str], str]) -> None:
        self.meeting, self.withhold, study = meeting, withhold, meeting.study
        self.modes = {mode.pk: mode for mode in study.failure_modes.only("study", "code", "cause")}
        self.factors = {factor.pk: factor for factor in study.factors.select_related("scale")}
        self.decisions = {(each.failure_mode_id, each.factor_id): each for each in meeting.decisions.all()}
        self.votes: dict[CellIds, list[Counter[str]]] = defaultdict(list)
        for ballot, tally in tallies(meeting).items():
            self.votes[ballot.failure_mode_id, ballot.factor_id].append(tally)

    def agreed(self) -> DataTable:
        rows = [
            [*self._names(cell), each.term, self._votes(cell), self.withhold(each.reason)]
            for cell, each in self._decided(Outcome.AGREED)
        ]
        return DataTable(
            "Agreed ratings", text_columns("Failure mode", "Factor", "Agreed", "Votes", "Reason"), rows
        )

    def left_open(self) -> DataTable:
        """With the cell that was being voted on when the meeting ended."""
        reasons = {cell: self.withhold(each.reason) for cell, each in self._decided(Outcome.PARKED)}
        reasons |= {cell: "No decision was taken." for cell in self.votes if cell not in self.decisions}
        return DataTable(
            "Parked",
            text_columns("Failure mode", "Factor", "Votes", "Reason"),
            [[*self._names(cell), self._votes(cell), reason] for cell, reason in reasons.items()],
            "The last votes count as those experts’ answers until a rating is agreed.",
        )

    def accepted(self) -> DataTable:
        return DataTable(
            "Accepted from the survey",
            text_columns("Failure mode", "Factor", "Agreed"),
            [[*self._names(cell), each.term] for cell, each in self._decided(Outcome.ACCEPTED)],
            "The experts’ answers already agreed, so these were not discussed.",
        )

    def actions(self) -> DataTable:
        rows = [
            [
                self._name(each.failure_mode_id),
                self.withhold(each.description),
                self.withhold(each.owner),
                each.due,
            ]
            for each in self.meeting.actions.all()
        ]
        return DataTable("Actions", text_columns("Failure mode", "Action", "Owner", "Due"), rows)

    def shortlist(self) -> DataTable:
        before, after = dict(self.meeting.shortlist_before), dict(self.meeting.shortlist_after)
        ids = {mode.code: pk for pk, mode in self.modes.items()}
        rows = [
            [after.get(code), self._name(ids[code]) if code in ids else code, _change(before, after, code)]
            for code in (after | before if after else ())
        ]
        return DataTable("The shortlist", [Column("Rank", 0), *text_columns("Failure mode", "Change")], rows)

    def _decided(self, outcome: str) -> Iterator[tuple[CellIds, CellDecision]]:
        return ((cell, each) for cell, each in self.decisions.items() if each.outcome == outcome)

    def _name(self, mode: int) -> str:
        return f"{self.modes[mode].code} {short_name(self.modes[mode].full_name, LONGEST_NAME)}"

    def _names(self, cell: CellIds) -> tuple[str, str]:
        return self._name(cell[0]), self.factors[cell[1]].name

    def _votes(self, cell: CellIds) -> str:
        labels, ballots = [*self.factors[cell[1]].scale.frozen().labels, UNSURE], self.votes.get(cell, [])
        lines = [
            ", ".join(f"{label or 'cannot judge'} (×{tally[label]})" for label in labels if tally[label])
            for tally in ballots
        ]
        if len(lines) > 1:
            return "\n".join(f"Vote {number}: {line}" for number, line in enumerate(lines, start=1))
        return lines[0] if lines else "No votes"


def _change(before: dict[str, int], after: dict[str, int], code: str) -> str:
    if code not in before:
        return "New"
    if code not in after:
        return f"Left; was {before[code]}"
    if before[code] == after[code]:
        return "Same"
    return f"{'Up' if after[code] < before[code] else 'Down'} from {before[code]}"
