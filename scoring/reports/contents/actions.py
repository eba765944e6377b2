"""What is being done, and by whom."""

import math
from datetime import date

from scoring.analysis import Analysis
from scoring.analysis.group import told_apart
from scoring.common.tables import Column, DataTable, text_columns
from scoring.common.wording import STATUS_NAMES
from surveys.domain.snapshot import Action


def is_pending(action: Action) -> bool:
    return action.status in ("open", "in-progress")


def is_overdue(action: Action, today: date | None) -> bool:
    return is_pending(action) and today is not None and action.due is not None and action.due < today


def status_words(action: Action, today: date | None) -> str:
    return STATUS_NAMES[action.status] + (", overdue" if is_overdue(action, today) else "")


def actions_by_risk(analysis: Analysis) -> list[Action]:
    ranks = analysis.headline_ranks
    return sorted(analysis.study.actions, key=lambda action: ranks.get(action.failure_mode, math.inf))


def actions_table(analysis: Analysis, today: date | None) -> DataTable:
    ranks = analysis.headline_ranks
    names = {mode.code: mode.name for mode in told_apart(analysis.study.failure_modes)}
    rows = [
        [
            *(ranks.get(action.failure_mode), action.failure_mode, names[action.failure_mode]),
            *(action.description, action.owner, action.due, status_words(action, today), action.evidence),
        ]
        for action in actions_by_risk(analysis)
    ]
    headings = text_columns("Code", "Failure mode", "Action", "Owner", "Due", "Status", "Evidence")
    return DataTable("Actions", [Column("Rank", 0), *headings], rows)
