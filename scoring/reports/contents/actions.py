"""What is being done, and by whom."""

import math
from datetime import date

from scoring.analysis import Analysis
from scoring.analysis.group import told_apart
from scoring.common.tables import Column, DataTable, text_columns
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
