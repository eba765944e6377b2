"""What is being done, and by whom."""

import math
from datetime import date

from scoring.analysis import Analysis
from scoring.analysis.group import told_apart
from scoring.common.tables import Cell, Column, DataTable, text_columns
from scoring.ranking.risks import status_words


def actions_table(analysis: Analysis, today: date | None) -> DataTable:
    ranks = analysis.headline_ranks
    names = {mode.code: mode.name for mode in told_apart(analysis.study.failure_modes)}
    rows = [
        [
            *(ranks.get(action.failure_mode), action.failure_mode, names[action.failure_mode]),
            *(action.description, action.owner, action.due, status_words(action, today), action.evidence),
        ]
        for action in sorted(
            analysis.study.actions, key=lambda action: ranks.get(action.failure_mode, math.inf)
        )
    ]
    headings = text_columns("Code", "Failure mode", "Action", "Owner", "Due", "Status", "Evidence")
    return DataTable("Actions", [Column("Rank", 0), *headings], rows)


def no_action_table(analysis: Analysis) -> DataTable:
    ranks = analysis.headline_ranks
    rows: list[list[Cell]] = [
        [ranks.get(mode.code), mode.code, mode.name, mode.no_action_needed]
        for mode in told_apart(analysis.study.failure_modes)
        if mode.no_action_needed and not mode.retired
    ]
    return DataTable(
        "No action needed", [Column("Rank", 0), *text_columns("Code", "Failure mode", "Reason")], rows
    )
