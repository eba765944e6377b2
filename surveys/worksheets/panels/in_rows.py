"""A row for each expert and failure mode, and the joining of such rows into one entry."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from surveys.domain import limits
from surveys.worksheets import vocabulary
from surveys.worksheets.columns import Column
from surveys.worksheets.entries import TEAM, Entry
from surveys.worksheets.findings import Findings, quoted
from surveys.worksheets.options import Options
from surveys.worksheets.panels.labels import AGREED, MEAN, PERSON, is_expert, without_weight
from surveys.worksheets.roles import CONTROL_ROLES, RATING_ROLES
from surveys.worksheets.text_columns import is_level
from surveys.worksheets.values import expert_key, folded, phrase_pattern

_NAME = phrase_pattern(vocabulary.RESPONDENTS)
_ADDED_UP = ("function", "requirement", "class", *CONTROL_ROLES)  # Where experts wrote different texts
MOST_TRIED = 6
UNNAMED = "Unnamed expert"


def find_expert_column(
    entries: list[Entry], columns: list[Column], options: Options, findings: Findings
) -> Column | None:
    """The column that tells apart the rows of one failure mode, where those recur."""
    if options.panel is False or "expert" in options.columns or not any(one.is_rating for one in columns):
        return None
    free = [one for one in columns if one.values and one.role in (None, "owner", "step", "structure")]
    free = [column for column in free if column.role not in options.columns]
    for column in sorted(free, key=lambda one: not PERSON.search(folded(one.heading)))[:MOST_TRIED]:
        if _names_people(column) and _tells_apart(entries, column):
            return column
    unknown = [one for one in free if not one.meanings and not is_level(one)]
    grid = next((column for column in unknown[:MOST_TRIED] if _is_grid(entries, column)), None)
    if grid and options.panel is None and options.keep_ratings:
        text = f"Each failure mode is rated once for each value in column {grid}. Are those experts?"
        findings.ask("panel", text, "--panel yes or --panel no")
    return grid if options.panel else None


def _names_people(column: Column) -> bool:
    heading = folded(column.heading)
    if column.content == "words" and any(map(str.isdigit, heading)):
        return False  # The ratings of “Expert 2”
    is_headed = bool(PERSON.search(heading) or _NAME.fullmatch(heading))
    names = [name for name in column.values.values() if not MEAN.match(folded(name))]
    return is_headed or (bool(names) and all(map(is_expert, names)))


def _pairs(entries: list[Entry], column: Column) -> list[tuple[tuple[str, ...], str]]:
    pairs, name = [], ""
    for entry in entries:
        name = expert_key(entry.texts.get(column.key, "")) or name
        others = {key: text for key, text in entry.texts.items() if key != column.key}
        pairs.append((replace(entry, texts=others).identity, name))
    return pairs


def _tells_apart(entries: list[Entry], column: Column) -> bool:
    pairs = set(_pairs(entries, column))
    return len({identity for identity, _ in pairs}) <= 0.8 * len(pairs)


def _is_grid(entries: list[Entry], column: Column) -> bool:
    pairs = set(_pairs(entries, column))
    modes, names = len({identity for identity, _ in pairs}), len({name for _, name in pairs})
    return min(modes, names) > 1 and len(pairs) >= 0.8 * max(modes * names, len(entries))


def join_experts(entries: Iterable[Entry], findings: Findings) -> list[Entry]:
    """One entry for each failure mode, whose answers are the rows that name it."""
    joined: dict[object, Entry] = {}
    spellings: dict[str, str] = {}
    seen: Counter[object] = Counter()
    for entry in entries:
        name = " ".join(entry.texts.get("expert", UNNAMED).split())[: limits.NAME_LENGTH]
        name = (
            TEAM
            if AGREED.fullmatch(folded(name))
            else spellings.setdefault(expert_key(without_weight(name)), name)
        )
        if MEAN.match(folded(name)):
            findings.skip(entry.row, f"{quoted(name)} is worked out again from the experts' ratings")
            continue
        seen[name, entry.identity] += 1
        if (count := seen[name, entry.identity]) > 1:
            findings.doubt(entry.row, entry.placed(f"{name} rates it again, so it is read as another row"))
        texts = {role: text for role, text in entry.texts.items() if role not in RATING_ROLES}
        first = joined.setdefault((entry.identity, count), Entry(entry.row, texts, [], [*entry.additions]))
        first.answers[name] = entry
        first.texts = texts | first.texts
        first.additions.append((entry.row, {role: entry.text(role) for role in _ADDED_UP if role in texts}))
        listed = [action for _, action in first.actions]
        first.actions += [(row, action) for row, action in entry.actions if action not in listed]
        limits.EXPERTS.check(len(spellings))
        limits.FAILURE_MODES.check(len(joined))
    return list(joined.values())
