"""How an edited file differs from the study, and which side has changed since their last exchange."""

import dataclasses
import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, get_args

from surveys.worksheets.filling.exchanged import Exchanged, mark
from surveys.worksheets.filling.form import UNCLEAR_DATE, Form, field_with_unclear_date
from surveys.worksheets.filling.matching import match_actions, match_lines, study_codes
from surveys.worksheets.findings import Remark, quoted, remark_lines
from surveys.worksheets.lines import ACTION_FIELDS, AFTER, RATING, Cells, Fmea, Line, is_spanning, split_field

# Changed on both sides, only in the file, or only in the study. “Unknown”: they have had no exchange.
# “Back”: only the file changed, to what an older copy said. “Earlier”: they differed at the exchange already.
Side = Literal["both", "back", "file", "unknown", "here", "earlier"]
SIDES: tuple[Side, ...] = get_args(Side)
CHANGED_IN_FILE = ("both", "back", "file")
ROW, HEADER = "row", "header"
Actions = Sequence[Cells]
WITHOUT_PLACEHOLDERS = ("owner", "due", AFTER)  # “TBD” is read as a blank here, with no remark.
MOST_NAMED = 3


@dataclass(frozen=True)
class Difference:
    """Accepting it makes the study say what the file says."""

    side: Side
    field: str  # A line's field, ROW, or “header HEADING”. A whole action is its description.
    theirs: str
    ours: str
    before: str = ""
    about: str = ""
    codes: list[str] = dataclasses.field(default_factory=list)  # Several, for a cell that spans rows.
    line: int | None = None  # Among the file's.
    row: int | None = None
    their_action: int | None = None
    our_action: int | None = None
    problem: str = ""  # Why it cannot be accepted.
    of_action: str = ""  # Whose owner, date or status it is: a row may have several actions.

    @property
    def is_whole(self) -> bool:
        """Whether it is a row or an action that only one side has."""
        return self.field == ROW or (self.their_action is None) != (self.our_action is None)

    def title(self, fmea: Fmea) -> str:
        kind, heading = split_field(self.field)
        return {ROW: "Row", HEADER: heading, "action": "Action"}.get(kind) or fmea.field_title(self.field)

    @property
    def key(self) -> str:
        """It stands for what the person saw, so a difference that has changed since has another."""
        seen = self.field, self.theirs, self.ours, self.codes, self.line, self.their_action, self.our_action
        return hashlib.sha256(repr(seen).encode()).hexdigest()[:12]


def codes_since(form: Form, base: Exchanged | None) -> list[str]:
    """The study's code for each line. The file is more like its own earlier self than like today's study."""
    pairs = match_lines(form.lines, base.file) if base else {}
    settled = [
        base.codes[pairs[place]] if base and place in pairs else "" for place in range(len(form.lines))
    ]
    # A code that the file gave to a new row may be one that the study has since given to another.
    lines = form.lines if base is None or form.is_ours else [replace(line, code="") for line in form.lines]
    return study_codes(lines, form.study.lines, settled)


def compare(
    form: Form, codes: Sequence[str], base: Exchanged | None, is_old: Callable[[int], bool] = lambda _: False
) -> list[Difference]:
    """`is_old` tells whether a mark is that of a cell in a copy from before the base."""
    found = list(_Comparison(form, codes, base, is_old).differences())
    return sorted(found, key=lambda one: SIDES.index(one.side))


def emptied(form: Form, differences: Sequence[Difference]) -> Iterator[str]:
    """Warnings, since a cell that says “TBD” does not look as if it removed anything."""
    cause = "{} will be emptied in the study if you take it. “TBD” and the like count as empty"
    return remark_lines(
        [
            Remark(one.row, "doubtful", cause.format(quoted(one.title(form.fmea))))
            for one in differences
            if one.row and one.side in CHANGED_IN_FILE and not (one.theirs or one.problem)
            if split_field(one.field)[0] in WITHOUT_PLACEHOLDERS
        ]
    )


def renumbered(form: Form, codes: Sequence[str], base: Exchanged | None) -> Iterator[str]:
    """A row keeps its code, since answers, history and reports name it so."""
    then = dict(zip(base.codes, base.file, strict=True)) if base else {}
    changed = [
        f"row {rows[0]} stays {code}"
        for line, code, rows in zip(form.lines, codes, form.rows, strict=True)
        if code and line.code not in ("", code, then[code].code if code in then else code)
    ]
    if changed:
        more = f" and {len(changed) - MOST_NAMED:,} more" if len(changed) > MOST_NAMED else ""
        yield (
            "Changed row numbers are not imported. Each row is found by its text and keeps its code: "
            f"{', '.join(changed[:MOST_NAMED])}{more}."
        )


class _Comparison:
    def __init__(
        self, form: Form, codes: Sequence[str], base: Exchanged | None, is_old: Callable[[int], bool]
    ) -> None:
        self.form, self.codes, self.base, self.is_old = form, codes, base, is_old
        self.now = {line.code: line for line in form.study.lines}
        self.file_then = dict(zip(base.codes, base.file, strict=True)) if base else {}
        self.study_then = {line.code: line for line in base.study} if base else {}
        self.results = {
            (name, text, self.now[code].span(name.replace(AFTER, RATING, 1)))
            for line, code in zip(form.lines, codes, strict=True)
            for name, text in line.cells.items()
            if name.startswith(AFTER) and code in self.now and self.now[code].get(name)
        }
        self.declined = (
            {
                (one.span("effect"), one.title)
                for one, code in zip(base.file, base.codes, strict=True)
                if not code
            }
            if base
            else set()
        )

    def differences(self) -> Iterator[Difference]:
        yield from self._header()
        spans: dict[tuple[object, ...], Difference] = {}
        for place, (theirs, code) in enumerate(zip(self.form.lines, self.codes, strict=True)):
            for one in self._line(theirs, code):
                one = replace(
                    one, line=place, row=self.form.rows[place][0], codes=[code] if code in self.now else []
                )
                if one.field != ROW and one.field not in ACTION_FIELDS:
                    span = (
                        self.now[code].span(one.field)
                        if is_spanning(one.field) or one.field.startswith(RATING)
                        else code
                    )
                    if (first := spans.setdefault((one.side, one.field, one.theirs, span), one)) is not one:
                        first.codes.append(code)
                        continue
                yield one
        present = set(self.codes)
        for code, ours in self.now.items():
            if code not in present and not ours.retired:
                yield Difference(
                    self._side_of_missing(ours), ROW, "", _summary(ours), about=ours.title, codes=[code]
                )

    def _side(self, theirs: str, ours: str, then: tuple[str, str] | None, cell: int) -> Side:
        """`then` is what the file and the study said."""
        if then is None:
            return "unknown"
        if theirs == then[0]:
            return "earlier" if ours == then[1] else "here"
        if not (ours == then[0] or ours == then[1] == ""):
            return "both"
        return "back" if theirs and self.is_old(cell) else "file"

    def _header(self) -> Iterator[Difference]:
        base, header = self.base, self.form.header
        for heading in dict.fromkeys([*header, *(cell.heading for cell in self.form.layout.title_block)]):
            theirs, ours = header.get(heading, ""), self.form.study.header.get(heading, "")
            then = (base.file_header.get(heading, ""), base.study_header.get(heading, "")) if base else None
            if theirs != ours:
                side = self._side(theirs, ours, then, mark("", heading, theirs))
                yield Difference(side, f"{HEADER} {heading}", theirs, ours, then[0] if then else "")

    def _line(self, theirs: Line, code: str) -> Iterator[Difference]:
        ours, then = self.now.get(code), self.file_then.get(code) if code else None
        if ours is None or ours.retired:
            yield Difference(
                self._side_of_extra(theirs, then, code),
                ROW,
                _summary(theirs),
                "",
                about=theirs.title,
                problem=self._off_scale(theirs.cells),
            )
        if ours is None or (ours.retired and then and then.cells == theirs.cells):
            return
        study_then = self.study_then.get(code)
        for name in dict.fromkeys([*theirs.cells, *ours.cells]) if theirs.cells != ours.cells else ():
            if (text := theirs.get(name)) != ours.get(name) and not self._is_a_sisters(name, theirs, ours):
                was = self._then(name, text, then.cells, study_then.cells) if then and study_then else None
                yield from self._cell(name, text, ours.get(name), was, ours)
        if list(theirs.actions) != list(ours.actions) and "action" in self.form.columns:
            yield from self._actions(theirs, ours, then, study_then)

    def _is_a_sisters(self, name: str, theirs: Line, ours: Line) -> bool:
        """Whether it only repeats the result of a row that shares the rating, as a merged cell does."""
        return (
            not ours.get(name)
            and [field for field in theirs.cells if field.startswith(AFTER)] == [name]
            and (name, theirs.get(name), ours.span(name.replace(AFTER, RATING, 1))) in self.results
        )

    def _then(self, name: str, theirs: str, file: Cells, study: Cells) -> tuple[str, str]:
        """For a column that the file did not have, the study's text stands in. A blank in it is no edit."""
        was_in_file = name in file or (self.base is not None and name in self.base.fields)
        return (file if was_in_file or not theirs else study).get(name, ""), study.get(name, "")

    def _cell(
        self, name: str, theirs: str, ours: str, then: tuple[str, str] | None, line: Line
    ) -> Iterator[Difference]:
        side = self._side(theirs, ours, then, mark(line.code, name, theirs))
        # With no column, a blank means nothing, and a text was only inferred: a status from “Actions taken”.
        if self.form.has_column(name) or (
            theirs and side in CHANGED_IN_FILE and (name != "status" or "action_taken" in self.form.columns)
        ):
            problem = self._off_scale({name: theirs})
            if name in line.unagreed and not theirs:
                problem = "It is the panel's rating, which only the experts' answers change."
            yield Difference(side, name, theirs, ours, then[0] if then else "", line.title, problem=problem)

    def _off_scale(self, cells: Cells) -> str:
        for name, text in cells.items():
            kind, code = split_field(name)
            if (
                kind in (RATING, AFTER)
                and text
                and text not in (factor := self.form.fmea.factors[code]).ranks
            ):
                return f"“{text[:60]}” is not on the scale of {factor.name}: {', '.join(factor.ranks)}."
        return ""

    def _side_of_extra(self, theirs: Line, then: Line | None, code: str) -> Side:
        """Of a row that the file has, and that the study lacks or has retired."""
        if then is None:
            if code:
                return "unknown" if self.base is None else "both"
            return "earlier" if (theirs.span("effect"), theirs.title) in self.declined else "file"
        if (theirs.cells, list(theirs.actions)) != (then.cells, list(then.actions)):
            return "both"
        return "here" if code in self.study_then and not self.study_then[code].retired else "earlier"

    def _side_of_missing(self, ours: Line) -> Side:
        then = self.study_then.get(ours.code)
        if self.base is None or (ours.code not in self.file_then and then and not then.retired):
            return "unknown" if self.base is None else "earlier"
        if ours.code not in self.file_then:
            return "here"
        return "file" if then and _is_unedited(ours, then) else "both"

    def _actions(
        self, theirs: Line, ours: Line, file_then: Line | None, study_then: Line | None
    ) -> Iterator[Difference]:
        file, study = (line.actions if line else () for line in (file_then or study_then, study_then))
        trail = _Trail(theirs.actions, file, study, ours.actions, has_base=study_then is not None)
        for place, action in enumerate(theirs.actions):
            if (other := trail.pairs.get(place)) is None:
                side = trail.side_of_theirs(place)
                yield Difference(side, "action", _listed(action), "", about=ours.title, their_action=place)
                continue
            mine, was = ours.actions[other], trail.then(place, other)
            # The study's date must not give way to one that could not be read.
            unclear = field_with_unclear_date(action) if "due" in mine else ""
            for name in ACTION_FIELDS:
                if (text := action.get(name, "")) != mine.get(name, ""):
                    then = self._then(name, text, *was) if study_then else None
                    for one in self._cell(name, text, mine.get(name, ""), then, ours):
                        of_action = "" if name == "action" else mine.get("action", "")
                        problem = UNCLEAR_DATE if unclear and name in (unclear, "due") else ""
                        yield replace(
                            one, their_action=place, our_action=other, of_action=of_action, problem=problem
                        )
        for other in sorted(set(range(len(ours.actions))) - set(trail.pairs.values())):
            side = trail.side_of_ours(other) if study_then else "unknown"
            yield Difference(
                side, "action", "", _listed(ours.actions[other]), about=ours.title, our_action=other
            )


class _Trail:
    """Follows a row's actions from the file, through the file and the study as they were, to the study."""

    def __init__(
        self, theirs: Actions, file: Actions, study: Actions, ours: Actions, *, has_base: bool
    ) -> None:
        self.theirs, self.file, self.study, self.ours = theirs, file, study, ours
        self.to_file, self.to_study = match_actions(theirs, file), match_actions(file, study)
        to_now = match_actions(study, ours)
        self.from_now = {other: was for was, other in to_now.items()}
        steps = ((one, self.to_study.get(was)) for one, was in self.to_file.items())
        self.pairs = {one: to_now[was] for one, was in steps if was is not None and was in to_now}
        for one, other in match_actions(theirs, ours).items():
            is_same = not has_base or theirs[one]["action"] == ours[other].get("action")
            if is_same and one not in self.pairs and other not in self.pairs.values():
                self.pairs[one] = other

    def then(self, place: int, other: int) -> tuple[Cells, Cells]:
        file = self.file[self.to_file[place]] if place in self.to_file else {}
        return file, self.study[self.from_now[other]] if other in self.from_now else {}

    def side_of_theirs(self, place: int) -> Side:
        """Of an action that only the file has."""
        if (was := self.to_file.get(place)) is None:
            return "file"
        if self.file[was] != self.theirs[place]:
            return "both"
        return "here" if was in self.to_study else "earlier"

    def side_of_ours(self, other: int) -> Side:
        if (was := self.from_now.get(other)) is None:
            return "here"
        if was not in self.to_study.values():
            return "earlier"
        return "file" if self.study[was] == self.ours[other] else "both"


def _is_unedited(now: Line, then: Line) -> bool:
    """The panel's ratings do not count: they move by themselves."""
    fields = (now.cells.keys() | then.cells.keys()) - set(now.unagreed)
    return all(now.get(name) == then.get(name) for name in fields) and list(now.actions) == list(then.actions)


def _summary(line: Line) -> str:
    ratings = [
        f"{split_field(name)[1]} {text}" for name, text in line.cells.items() if name.startswith(RATING)
    ]
    return " · ".join(filter(None, [*map(line.get, ("step", "failure_mode", "effect", "cause")), *ratings]))


def _listed(action: Cells) -> str:
    return " · ".join(action.values())
