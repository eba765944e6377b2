"""The FMEA sheet that riskapp writes. Its headings are known, so reading it back needs no guess."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import islice

from surveys.domain import limits
from surveys.worksheets.files.grid import Sheet, column_letter
from surveys.worksheets.layout import TitleCell
from surveys.worksheets.options import Options
from surveys.worksheets.roles import OWN, rating_role

PLACE, ANALYSIS, ACTIONS, REVISED, OWN_COLUMNS = GROUPS = (
    "Process or product",
    "Risk analysis",
    "Actions",
    "After action",
    "Your own columns",
)
HEADINGS = {
    "code": "Code",
    "structure": "Level",
    "step": "Step",
    "function": "Function",
    "requirement": "Requirement",
    "failure_mode": "Failure mode",
    "effect": "Effect",
    "severity": "Severity",
    "class": "Class",
    "cause": "Cause",
    "prevention": "Prevention controls",
    "occurrence": "Occurrence",
    "detection_controls": "Detection controls",
    "controls": "Current controls",
    "detection": "Detection",
    "rpn": "RPN",
    "priority": "Action priority",
    "action": "Recommended actions",
    "owner": "Owner",
    "due": "Due",
    "status": "Status",
    "action_taken": "Actions taken",
    "severity_after": "Revised severity",
    "occurrence_after": "Revised occurrence",
    "detection_after": "Revised detection",
    "rpn_after": "Revised RPN",
    "priority_after": "Revised action priority",
}
NOT_READ = {"agreed": "Agreed", "agreed_after": "Revised and agreed", "rank": "Rank"}
FIRST_TITLE_ROW = 3  # Under the study's title and a note.

_ROLES = {heading: role for role, heading in HEADINGS.items()} | dict.fromkeys(NOT_READ.values(), "ignored")
_LEVEL_OR_RANGE = re.compile(r" ([0-9]|\(1-[0-9]+\))$")


def own_header_rows(sheet: Sheet) -> tuple[int, int] | None:
    for row in islice(sorted(sheet.rows), FIRST_TITLE_ROW + limits.HEADER.most):
        if {PLACE, ANALYSIS, ACTIONS} <= set(sheet.rows[row].values()) and row + 1 in sheet.rows:
            return row, row + 1
    return None


def own_roles(headings: Mapping[int, tuple[str, ...]]) -> dict[int, str]:
    """By column. Empty for any other sheet. A column that someone has added is one of their own."""
    if not {PLACE, ANALYSIS, ACTIONS} <= {stack[0] for stack in headings.values() if len(stack) == 2}:
        return {}
    roles = {
        column: _ROLES.get(_LEVEL_OR_RANGE.sub("", stack[-1]), OWN) if stack[0] != OWN_COLUMNS else OWN
        for column, stack in headings.items()
        if stack
    }
    further = [
        column
        for column, role in roles.items()
        if role == OWN and headings[column][0] == ANALYSIS and headings[column][-1].endswith(" rating")
    ]
    return roles | {column: rating_role(f"X{number}") for number, column in enumerate(further, start=1)}


def with_own_columns(options: Options, headings: Mapping[int, tuple[str, ...]]) -> Options:
    """As if a person had chosen each column. What a person did choose comes first."""
    if not (roles := own_roles(headings)):
        return options
    taken = ",".join(options.columns.values()).upper().split(",")
    letters: dict[str, list[str]] = {role: [] for role in HEADINGS}
    for column, role in roles.items():
        if column_letter(column) not in taken:
            letters.setdefault(role, []).append(column_letter(column))
    ours = {role: ",".join(found) for role, found in letters.items()}
    return replace(options, columns=ours | options.columns, panel=False)


def own_title_block(sheet: Sheet, header_row: int) -> tuple[TitleCell, ...]:
    fields = []
    for row in range(FIRST_TITLE_ROW, header_row):
        if label := sheet.shown(row, 0):
            merge = sheet.merge_at(row, 0)
            column = (merge.right if merge else 0) + 1
            heading = label.removesuffix(":")[: limits.NAME_LENGTH] or label
            fields.append(TitleCell(heading, sheet.shown(row, column), row, column))
    return tuple(fields)
