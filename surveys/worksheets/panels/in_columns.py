"""A column for each expert under each factor."""

from collections.abc import Callable, Sequence

from surveys.worksheets.columns import Column
from surveys.worksheets.entries import TEAM, Entry
from surveys.worksheets.files.grid import Sheet
from surveys.worksheets.findings import Findings
from surveys.worksheets.options import Options
from surveys.worksheets.panels.labels import (
    AGREED,
    MEAN,
    Labelled,
    could_be_expert,
    is_expert,
    split_any_heading,
    split_heading,
    without_weight,
)
from surveys.worksheets.rating_columns import plainly
from surveys.worksheets.roles import OWN, RATING_ROLES
from surveys.worksheets.values import expert_key, folded

Sets = dict[str, dict[str, Column]]  # By label, and then by role.
Split = Callable[[Sequence[str]], Labelled | None]
SPLITS = (split_heading, split_any_heading)


def assign_experts(columns: list[Column], options: Options, findings: Findings) -> bool:
    """Gives the experts' columns their roles and their experts. False if the sheet has no such columns."""
    if any("," in options.columns.get(role, "") for role in RATING_ROLES):
        _name_chosen(columns)
        return True
    if options.panel is False or any(role in options.columns for role in RATING_ROLES):
        return False
    readings = (_sets(columns, split) for split in SPLITS)
    sets = max(readings, key=lambda sets: sum(map(len, _panel(sets, options).values())))
    team = [label for label in sets if not label or AGREED.search(folded(label))]
    means = [label for label in sets if MEAN.search(folded(label)) and label not in team]
    panel = _panel(sets, options)
    if len(panel) < 2 or not (options.panel or _is_panel(panel, columns)):
        return False
    for label, rated in panel.items():
        for role, column in rated.items():
            column.role, column.expert = role, f"Expert {label}" if label.isdecimal() else label
        _give_rpn(label, next(iter(rated.values())).expert, columns)
    for label in (*team, *means):
        for role, column in sets[label].items():
            is_taken = any(one.role == role and one.expert == TEAM for one in columns)
            is_agreed = label in team and all(number.is_integer() for number in column.numbers.values())
            column.role, column.expert = (role, TEAM) if is_agreed and not is_taken else (OWN, "")
    for label, rated in sets.items():
        if len(rated) > 1 and label not in (*panel, *team, *means):
            findings.notes.append(
                f"“{label}” is not read as an expert. If it is one, add the word “Expert” to its headings."
            )
    _ask_about_leftovers(columns, findings)
    return True


def _ask_about_leftovers(columns: list[Column], findings: Findings) -> None:
    """An expert who is misspelt, or named twice, under one factor would lose those ratings."""
    rated = [column.number for column in columns if column.expert]
    for column in columns:
        if column.role or column.is_marked_after or column.content not in ("numbers", "words"):
            continue
        found = split_any_heading(column.headings) or split_heading(column.headings)
        is_among = min(rated) - 1 <= column.number <= max(rated) + 1
        label = found.label if found else ""
        if is_expert(label) or (is_among and (could_be_expert(label) or label.isdecimal())):
            text = (
                f"Column {column} seems to be an expert's, but that name is repeated, or missing under "
                "the other factors. Correct the heading in the file, or say what the column holds."
            )
            findings.ask("columns", text, "--column for each rating, such as severity=C,D,E")
            return


def _give_rpn(label: str, expert: str, columns: list[Column]) -> None:
    """An expert's own RPN checks that expert's ratings."""
    for column in plainly("rpn", columns):
        if folded(column.heading).replace("rpn", "").strip() == folded(label):
            column.role, column.expert = "rpn", expert
            return


def _panel(sets: Sets, options: Options) -> Sets:
    labels = [
        label
        for label, rated in sets.items()
        if len(rated) > 1 and not (AGREED.search(folded(label)) or MEAN.search(folded(label)))
    ]
    is_known = bool(options.panel) or sum(map(could_be_expert, labels)) > 1
    return {
        label: sets[label]
        for label in labels
        if could_be_expert(label, in_panel=is_known) or label.isdecimal()
    }


def _sets(columns: list[Column], split: Split) -> Sets:
    is_turkish = any("Ş" in column.headings for column in columns)  # There, S is detection.
    sets: Sets = {}
    spellings: dict[str, str] = {}
    for column in columns:
        is_free = not column.role and not column.is_marked_after and column.content != "text"
        if is_free and column.values and (found := split(column.headings)):
            label = spellings.setdefault(expert_key(folded(without_weight(found.label))), found.label)
            if column.content != "labels" or label:
                role = "detection" if is_turkish and "S" in column.headings and label != "S" else found.role
                sets.setdefault(label, {}).setdefault(role, column)
    return sets


def _is_panel(panel: Sets, columns: list[Column]) -> bool:
    """Two sets of ratings are more often those before and after action."""
    if all(map(is_expert, panel)):
        return True
    spans = sorted(sorted(column.number for column in rated.values()) for rated in panel.values())
    first, last = spans[0][0], max(span[-1] for span in spans)
    if any(first < column.number < last for column in plainly("action", columns)):
        return False
    if any(label.isdecimal() and len(label) > 2 for label in panel):
        return False  # Years
    has_rpn_between = any(first < column.number < last for column in plainly("rpn", columns))
    is_by_factor = spans[1][0] < spans[0][-1]
    return len(panel) > 2 or is_by_factor or not (has_rpn_between or any(map(str.isdecimal, panel)))


def _name_chosen(columns: list[Column]) -> None:
    """By their headings, if those tell them apart, or else by their order."""
    by_role = [[column for column in columns if column.role == role] for role in RATING_ROLES]
    for chosen in filter(lambda chosen: len(chosen) > 1, by_role):
        for split in SPLITS:
            labels = [found.label if (found := split(one.headings)) else None for one in chosen]
            if is_named := None not in labels and len(set(labels)) == len(labels):
                break
        for number, (column, label) in enumerate(zip(chosen, labels, strict=True), start=1):
            name = (label or "") if is_named else str(number)
            column.expert = f"Expert {name}" if name.isdecimal() else name
            if not name or AGREED.search(folded(name)):
                column.expert = TEAM
    for chosen in filter(lambda chosen: len(chosen) == 1, by_role):
        chosen[0].expert = TEAM
    experts = [column.expert for column in max(by_role, key=len)]
    if len(totals := [column for column in columns if column.role == "rpn"]) > 1:
        for column, expert in zip(totals, experts, strict=False):
            column.expert = expert


def add_answers(entries: list[Entry], sheet: Sheet, columns: list[Column]) -> None:
    """Each entry gets its experts' ratings. Another cause of one effect keeps the severities above."""
    rated = [column for column in columns if column.is_rating or column.expert]
    above = Entry(0, {})
    for entry in entries:
        answers: dict[str, dict[str, str]] = {column.expert or TEAM: {} for column in rated}
        for column in rated:
            if text := sheet.shown(entry.row, column.number):
                answers[column.expert or TEAM][column.key] = text
        if entry.effect == above.effect and not any("severity" in texts for texts in answers.values()):
            for expert, answer in above.answers.items():
                answers[expert] |= {role: text for role, text in answer.texts.items() if role == "severity"}
        entry.answers = {expert: Entry(entry.row, texts, place=expert) for expert, texts in answers.items()}
        above = entry
