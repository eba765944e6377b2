"""A worksheet's recommended actions, with their owners, due dates and status.

An action taken is the evidence, and marks the action done if there is no status. 03/04/2026 follows the
other dates of its column. If they do not settle it, it stays in the description, as “Q3” does.
"""

import re
from collections.abc import Iterator
from datetime import date, timedelta

from surveys.domain import limits
from surveys.domain.snapshot import Action, ActionStatus
from surveys.worksheets.entries import Entry, Texts
from surveys.worksheets.findings import Findings, quoted
from surveys.worksheets.options import DateOrder
from surveys.worksheets.values import folded, is_placeholder, phrase_pattern, phrase_set, western_digits

# The earlier wins: “not done” is open, and “not implemented”, in AIAG-VDA's words, is dropped.
STATUSES: dict[ActionStatus, str] = {
    "dropped": """dropped, cancel*, discarded, rejected, not implemented, annul*, verworfen, iptal, لغو,
        取消""",
    "in-progress": """in progress, ongoing, wip, underway, partial*, implementation pending, en cours,
        in arbeit, in bearbeitung, en curso, en proceso, em andamento, devam*, در حال, 进行中""",
    "open": """open, not, new, planned, pending, to do, proposed, overdue, no, ouvert*, non, a faire, offen,
        nicht, abiert*, pendiente, abert*, pendente, nao, açık, باز, نشده, 未""",
    "done": """done, complete, completed, closed, implemented, verified, finished, mitigated, yes, fait*,
        termine*, realise*, clos*, erledigt, abgeschlossen, cerrad*, completad*, concluid*, tamamlandı,
        kapalı, انجام شد*, 完成, 关闭""",
}
_STATUSES = {status: phrase_pattern(phrases) for status, phrases in STATUSES.items()}
# Teams without a Status column also write their progress under “Actions taken”.
_UNFINISHED = phrase_pattern(
    f"""{STATUSES["in-progress"]}, awaiting, waiting, pending, on order, ordered, requested,
    planned, scheduled, started, on hold, delayed, postponed, not yet, not done, still, tbd, to be, will"""
)
_NO_ACTION = phrase_set(
    "none, no, nil, no action, none required, no action required, no action needed, not required, aucune, "
    "keine, ninguna, nenhuma, yok, ندارد, 无"
)
MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_YEAR_FIRST = re.compile(r"(?<![0-9])([0-9]{4})[-/.年] ?([0-9]{1,2})[-/.月] ?([0-9]{1,2})(?![0-9])日?")
_YEAR_LAST = re.compile(r"(?<![0-9])([0-9]{1,2})([-/.])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})(?![0-9])")
_DAY_MONTH = re.compile(r"\b(?P<d>[0-9]{1,2})[ -](?P<m>[A-Za-z]{3,9})[ ,-]+(?P<y>[0-9]{4}|[0-9]{2})\b")
_MONTH_DAY = re.compile(r"\b(?P<m>[A-Za-z]{3,9})\.? (?P<d>[0-9]{1,2}),? (?P<y>[0-9]{4})\b")
_SERIAL = re.compile(r"[3-6][0-9]{4}")
LONGEST_DATE_TEXT = 500
DONE_BY_DEFAULT = "An action with no status counts as done if “Actions taken” is filled in. Check those."


def read_actions(
    entries: dict[str, Entry], order: DateOrder | None, findings: Findings
) -> list[tuple[int, Action]]:
    """Each with its row. `entries` are by the code of their failure mode."""
    listed = [(code, *action) for code, entry in entries.items() for action in entry.actions]
    order = order or _date_order([texts.get(role, "") for *_, texts in listed for role in ("due", "owner")])
    actions = []
    for code, row, texts in listed:
        for single in _split(texts):
            action = _action(code, row, single, order, findings)
            actions += [(row, action)] if action else []
            _keep_the_rest(entries[code], single, action)
    return actions


def _keep_the_rest(entry: Entry, texts: Texts, action: Action | None) -> None:
    """An owner, a date or a status with no action, and a status that is not one of ours."""
    for role, text in texts.items():
        is_unread = action is None or (role == "status" and _status(text) is None)
        if is_unread and not _says_nothing(role, text) and text not in entry.unread.get(role, ""):
            entry.unread[role] = f"{entry.unread.get(role, '')}\n{text}".strip()[: limits.TEXT_LENGTH]


def _split(texts: Texts) -> Iterator[Texts]:
    """A cell may list several actions, a line each, with a line of status for each beside it."""
    lines = {role: text.split("\n") for role, text in texts.items()}
    count = len(lines.get("action", ()))
    if 1 < count <= 50 and len(lines.get("status", ())) == count:
        for line in range(count):
            yield {role: parts[line] if len(parts) == count else texts[role] for role, parts in lines.items()}
    else:
        yield texts


def _action(code: str, row: int, texts: Texts, order: DateOrder | None, findings: Findings) -> Action | None:
    given = {role: text.strip() for role, text in texts.items() if not _says_nothing(role, text)}
    if not (description := given.get("action") or given.get("action_taken")):
        return None
    owner, due_text = given.get("owner", "")[: limits.NAME_LENGTH], given.get("due", "")
    due, _ = _date_in(due_text, order)
    if not due_text:
        due, owner = _date_in(owner, order)  # “Responsibility and target date” is one column.
        if due is None and _YEAR_LAST.search(owner):
            findings.doubt(row, f"the due date in {quoted(owner)} is unclear, so it is kept as text")
    elif due is None:
        hint = " (--dates)" if order is None and _YEAR_LAST.search(due_text[:LONGEST_DATE_TEXT]) else ""
        findings.doubt(row, f"the due date {quoted(due_text)} is unclear{hint}, so it is kept as text")
        description += f" (due {due_text})"
    status = _status(given.get("status", ""))
    if status is None and "status" in given:
        findings.doubt(row, f"the status {quoted(given['status'])} is unknown, so the action is open")
    elif status is None and "action_taken" in given:
        status = _status_from_what_was_taken(row, given["action_taken"], findings)
    evidence = given.get("action_taken", "")[: limits.TEXT_LENGTH]
    return Action(code, description[: limits.TEXT_LENGTH], owner, due, status or "open", evidence)


def _status_from_what_was_taken(row: int, taken: str, findings: Findings) -> ActionStatus:
    if _UNFINISHED.search(folded(taken)):
        findings.doubt(row, f"{quoted(taken)} does not sound finished, so the action is in progress")
        return "in-progress"
    if DONE_BY_DEFAULT not in findings.notes:
        findings.notes.append(DONE_BY_DEFAULT)
    return "done"


def _says_nothing(role: str, text: str) -> bool:
    return is_placeholder(text) or not text.strip() or (role != "status" and folded(text) in _NO_ACTION)


def _status(text: str) -> ActionStatus | None:
    return next((status for status, pattern in _STATUSES.items() if pattern.search(folded(text))), None)


def _date_order(texts: list[str]) -> DateOrder | None:
    found = [
        match for text in texts if (match := _YEAR_LAST.search(western_digits(text[:LONGEST_DATE_TEXT])))
    ]
    day_first = any(int(match[1]) > 12 for match in found)
    month_first = any(int(match[3]) > 12 for match in found)
    if day_first == month_first:
        return None
    return "day-first" if day_first else "month-first"


def _date_in(text: str, order: DateOrder | None) -> tuple[date | None, str]:
    """The one date in a text, if it can be read for sure, and the text without it."""
    plain = western_digits(text[:LONGEST_DATE_TEXT])
    if _SERIAL.fullmatch(plain):
        return date(1899, 12, 30) + timedelta(days=int(plain)), ""
    for pattern in (_YEAR_FIRST, _YEAR_LAST, _DAY_MONTH, _MONTH_DAY):
        matches = list(pattern.finditer(plain))
        if len({match[0] for match in matches}) == 1 and (day := _date(matches[0], order)):
            return day, pattern.sub("", plain).strip(" \n,;/-–()")
    return None, text


def _date(found: re.Match[str], order: DateOrder | None) -> date | None:
    try:
        if found.re is _YEAR_FIRST:
            year, month, day = map(int, found.groups())
        elif found.re is _YEAR_LAST:
            day, month, year = int(found[1]), int(found[3]), int(found[4])
            if month > 12 or (order == "month-first" and day <= 12):
                day, month = month, day
            elif order is None and found[2] != "." and day <= 12 and day != month:
                return None
        else:
            year, month, day = (
                int(found["y"]),
                MONTHS.split().index(found["m"][:3].lower()) + 1,
                int(found["d"]),
            )
        year += 2000 if year < 100 else 0
        return date(year, month, day) if year > 1900 else None  # 1404 is a year of the Persian calendar.
    except ValueError:
        return None
