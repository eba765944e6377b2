"""The rows under a header that are not part of the analysis: repeats, help, legends and sign-offs.

Examples, totals, tallies, change logs and a second table with other columns are skipped too; `--header-row`
reads such a table. So are ratings with no text, if all are 0 or 1 or they follow an empty row. A first or
last row rated 10, 10, 10, at least twice any other RPN, is asked about.
"""

import re

from surveys.worksheets import vocabulary
from surveys.worksheets.files.grid import Cells
from surveys.worksheets.header import CORE_ROLES, Header, roles_named
from surveys.worksheets.headings import is_only_heading, meanings
from surveys.worksheets.roles import RATING_ROLES
from surveys.worksheets.values import folded, is_bare_number, is_error, number_in, phrase_pattern
from surveys.worksheets.words import is_rating_word

HELP = "help text under the header"
SIGN_OFF = "a sign-off or a total"
LEGEND = "a legend, or notes"
OTHER_TABLE = "part of another table, with other columns; choose its header row to read it"
_SIGN_OFF = phrase_pattern(vocabulary.SIGN_OFFS)
_LEGEND = phrase_pattern(vocabulary.LEGENDS)
_TOTAL = phrase_pattern(vocabulary.TOTALS)
_LEGEND_TITLE = re.compile(rf"(?:(?:{_LEGEND.pattern}|ratings?|rankings?|table|s|o|d|to|[0-9]+) ?)+")
_PLAIN_LEGEND = phrase_pattern("legend*, linguistic, leyenda, notes, instructions, rating*, scoring, 图例")
_CAPTION = re.compile(r"table [0-9]+\W+cont(inued|d)?\b", re.IGNORECASE)
_RANGE = re.compile(r"\W*[01] ?(?:-|–|to|\.\.) ?[0-9]{1,2}\b")


class RowFilter:
    def __init__(self, header: Header, roles: dict[int, str], ratings: list[str]) -> None:
        self.roles = roles
        self.ratings = ratings  # The roles of those that are filled in.
        self.headings = {
            column: {folded(text) for text in stack} for column, stack in header.headings.items()
        }
        self.other_table = ""
        self.in_legend = False

    def cause_to_skip(self, cells: Cells, own: dict[str, str], is_first: bool) -> str | None:
        if self._repeats_header(cells):
            self.other_table, self.in_legend = "", False
            return "the header again"
        if len(cells) == 1 and _CAPTION.match("".join(cells.values())):
            return "a table's caption"
        rated = sum(is_rating(own.get(role, "")) for role in self.ratings)
        if not rated and (cause := self._heads_table(cells)):
            return cause
        if not rated and not is_first and self._heads_summary(cells):
            self.other_table = OTHER_TABLE
        if self.other_table:
            return self.other_table
        if _is_sign_off(cells, own, rated) or (not is_first and is_total(cells)):
            return SIGN_OFF
        if is_first and (self._is_help(cells, own) or _numbers_columns(cells)):
            return HELP
        if rated > 1 and any(not is_rating(own.get(role, "1")) for role in ("failure_mode", "cause")):
            self.in_legend = False
        elif not is_first and self._starts_legend(cells, own):
            self.in_legend = True
        return LEGEND if self.in_legend else None

    def _starts_legend(self, cells: Cells, own: dict[str, str]) -> bool:
        first = next(iter(cells.values()))
        label, mark, _ = first[:100].replace("：", ":").replace("=", ":").partition(":")
        words = folded(label.partition("(")[0])
        if len(words) > 40 or not (_LEGEND.search(words) and _LEGEND_TITLE.fullmatch(words)):
            return False
        if _PLAIN_LEGEND.match(words) or mark:
            return not {"failure_mode", "cause"} <= set(own)
        # “Scale” can be a failure mode and “Detection” a step, and only rated rows would end the legend.
        return bool(self.ratings) and own.get("failure_mode", first) == first and "cause" not in own

    def _repeats_header(self, cells: Cells) -> bool:
        same = sum(
            folded(text) in self.headings.get(column, ()) and not is_bare_number(text)
            for column, text in cells.items()
        )
        return same > 0.7 * len(cells) and (same > 1 or len(self.headings) == 1)

    def _heads_table(self, cells: Cells) -> str | None:
        short = {column: text for column, text in cells.items() if len(text) < 40}
        names = [text for text in short.values() if len(text.split()) <= 2][:6]
        if len(short) < 3 or len(short) < 0.8 * len(cells) or not any(map(is_only_heading, names)):
            return None
        plain = {
            c: found[0].role for c, text in short.items() if (found := meanings(text)) and found[0].plain
        }
        named = roles_named(short) & CORE_ROLES & set(plain.values())
        if len(named) < 3 or len(named & set(RATING_ROLES)) < 2:
            return None
        if "failure_mode" not in named:
            self.in_legend = True
            return LEGEND
        if all(role in {plain.get(c) for c in self.roles if self.roles[c] == role} for role in named):
            self.other_table, self.in_legend = "", False
            return "the header again"
        self.other_table = OTHER_TABLE
        return self.other_table

    def _heads_summary(self, cells: Cells) -> bool:
        """A list of top risks or of actions names the failure modes again, without their ratings."""
        short = [text for text in cells.values() if len(text) < 40]
        if not any(
            meanings(text)[:1] == (("failure_mode", True),) and is_only_heading(text) for text in short
        ):
            return False
        named = [found[0].role for text in short if (found := meanings(text))]
        is_header = len(named) > max(1, len(cells) / 2)
        return is_header and sum(role in RATING_ROLES for role in named) < 2 <= len(self.ratings)

    def _is_help(self, cells: Cells, own: dict[str, str]) -> bool:
        asks = sum(
            text.endswith(("?", "؟", "？")) or text[0] + text[-1] in ("[]", "<>") for text in cells.values()
        )
        explained = [
            (len(text) > 25 and number_in(text) is None) or bool(_RANGE.match(text))
            for role in self.ratings
            if (text := own.get(role))
        ]
        return asks > len(cells) / 2 or (sum(explained) > max(1, len(explained) / 2))


def is_rating(text: str) -> bool:
    return is_bare_number(text) or is_rating_word(text) or (len(text) < 30 and number_in(text) is not None)


def _numbers_columns(cells: Cells) -> bool:
    """1, 2, 3… under the headings."""
    numbers = [number_in(text.strip("()")) for text in cells.values()]
    return len(numbers) > 2 and numbers == list(range(1, len(numbers) + 1))


def is_total(cells: Cells) -> bool:
    """A word such as “Average”, and numbers."""
    words = [text for text in cells.values() if not (is_bare_number(text) or is_error(text))]
    return len(words) == 1 < len(cells) and bool(_TOTAL.fullmatch(folded(words[0]).removesuffix(" rpn")))


def is_sign_off_label(text: str) -> bool:
    """“Approved by” or “Date:”, and nothing more."""
    words = folded(text)
    is_label = words.endswith(" by") or text.endswith((":", "："))
    return is_label and any(map(_SIGN_OFF.fullmatch, (words, words.removesuffix(" by"))))


def _is_sign_off(cells: Cells, own: dict[str, str], rated: int) -> bool:
    """“Date:” and “Approved by” start one; “Date code missing” is a failure mode, and “Approval” a step."""
    first = next(iter(cells.values()))
    label, colon, _ = first[:100].replace("：", ":").partition(":")
    words = folded(label)
    if not (found := _SIGN_OFF.match(words)):
        return False
    name = own.get("failure_mode", first)
    is_whole = words[found.end() :].strip() in ("", "by", "par", "por", "von", "rpn")
    if colon or words.endswith(" by"):
        return rated < 2 and (is_whole or own.get("failure_mode") != first)
    stands_alone = name == first or not any(map(str.isalpha, name))
    return is_whole and stands_alone and not {"cause", "effect"} & set(own)
