"""What a heading or a sheet's name says besides the factor: an expert, a failure mode, or a version."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from surveys.worksheets import vocabulary
from surveys.worksheets.headings import Meaning, is_only_heading, meanings, rating_named, says_after_action
from surveys.worksheets.roles import RATING_ROLES
from surveys.worksheets.values import LONGEST_COMPARED, folded, phrase_pattern

PERSON = phrase_pattern(vocabulary.EXPERTS)
MEAN = phrase_pattern(vocabulary.MEANS)
AGREED = phrase_pattern(vocabulary.AGREED)
_VERSION = phrase_pattern(vocabulary.VERSIONS)
_AREA = phrase_pattern(vocabulary.AREAS)
_JOB = phrase_pattern(vocabulary.JOBS)
_EXPERT_CODE = re.compile(r"(e|ex|exp|d|dm|tm|p|r|u|k) ?[0-9]{1,3}")
_WEIGHT = re.compile(r"[(\[][^\d(\[]{0,12}(?:0?[.,][0-9]+|[0-9.]+ ?%)[)\]]$")
_FRACTION = re.compile(r"0?[.,][0-9]+|[0-9]{1,2}(?:[.,][0-9]+)? ?%")
_WEIGHTS = re.compile(
    r"((risk )?(factors?|criteria|criterion|relative|importance|experts?|members?|team|dms?|tms?|s) )*"
    r"(weights?|weighting|importance|w ?[ijk])"
)
_OWN_INITIAL = re.compile(r"^(([SOD])\w{5,}) ?\(\2\)$")  # “Severity (S)”
_SHORT_CODE = re.compile(r"[a-z]{1,3} ?[0-9]{1,2}")
_NUMBER_AT_END = re.compile(r" [0-9]{1,2}$")
_IN_BRACKETS = re.compile(r"(.+)\[(.+)\]|(.+?)\((.+)\)", re.DOTALL)
_GAP = re.compile(r"[\s_,.:/|–—-]+|(?<=[^\W\d])(?=[0-9])")
_RANGE = re.compile(r"\(?\b[01] ?(?:-|–|to) ?[0-9]{1,3}\b\)?$")
_ASIDE = re.compile(r"[(\[]([^)\]]*)[)\]]")
_CLEAR_GAP = re.compile(r"\s[-–—/|]\s|[_\n]|\s(?=[(\[][^(\[]*$)")
_EDGES = " \n_,.:/|–—-"


class Labelled(NamedTuple):
    role: str
    label: str  # Empty where the heading is the factor alone.


def split_heading(headings: Sequence[str]) -> Labelled | None:
    """“Severity” over “E1”, “E1 Sev”, “S (Lead)” and “Seal leaks [Severity]” are a factor and a label."""
    headings = [_RANGE.sub("", heading[: 2 * LONGEST_COMPARED]).strip() for heading in headings]
    if len(headings) > 1:
        headings = [_OWN_INITIAL.sub(r"\1", heading) for heading in headings]
    readings = [
        (name, role, label)
        for place, heading in enumerate(headings)
        for name, label in [(heading, " ".join([*headings[:place], *headings[place + 1 :]][-1:]))]
        if (role := rating_named(name))
    ]
    if not readings and headings:
        readings = [
            (name, role, label) for name, label in _halves(headings[-1]) if (role := rating_named(name))
        ]
    if not readings and headings and (found := _IN_BRACKETS.fullmatch(headings[-1])) and found[1]:
        readings = [(name, role, label) for name, label in _halves_of(found) if (role := _rating_asked(name))]
    if not readings:
        return None
    _, role, label = max(readings, key=lambda one: (len(one[0]), is_expert(one[2])))  # “D” may be the expert.
    return Labelled(role, " ".join(label.strip(_EDGES).split()))


def split_any_heading(headings: Sequence[str]) -> Labelled | None:
    """As `split_heading`, with any heading that a rating may have alone: “Severity (S)”, “G”, “How bad?”

    Only the other columns can tell whether the B of “Severity (B)” is an expert, so both are tried.
    """
    *above, last = [heading[:LONGEST_COMPARED] for heading in headings] or [""]
    if above:
        pairs = [(above[-1], last), (last, above[-1])]
        readings = [(found, name, label) for name, label in pairs if (found := _rating_meant(name))]
        if readings:
            found, _, label = max(readings, key=lambda reading: (reading[0].plain, len(reading[1])))
            return Labelled(found.role, " ".join(label.split()))
    if (found := _rating_meant(last)) and found.plain and _is_only_rating(last):
        return Labelled(found.role, "")
    clear = list(_cut(last, _CLEAR_GAP))
    splits = [
        (found.role, name, bare, (name, label) in clear)
        for name, label in (*clear, *_cut(last, _GAP))
        if (found := _rating_meant(name))
        and (bare := " ".join(label.strip(f"{_EDGES}()[]").split()))
        and not (len(bare) > 2 and (_rating_meant(bare) or _RANGE.fullmatch(bare)))
        and not re.search(r"[()\[\]]", f"{_ASIDE.sub('', name)} {bare}")  # A cut inside brackets
    ]
    if not splits:
        return None

    def likelihood(split: tuple[str, str, str, bool]) -> tuple[bool, bool, int]:
        _, name, label, is_clear = split
        is_code = bool(_EXPERT_CODE.fullmatch(folded(label)))
        return is_code, _is_only_rating(name) or (is_clear and len(label) > 1), len(name)

    role, _, label, _ = max(splits, key=likelihood)
    return Labelled(role, label)


def _rating_meant(heading: str) -> Meaning | None:
    found = meanings(heading)
    if found and found[0].plain and found[0].role not in (*RATING_ROLES, "effect"):
        return None
    return next((meaning for meaning in found if meaning.role in RATING_ROLES), None)


def _is_only_rating(heading: str) -> bool:
    """Its brackets may hold an abbreviation or a range, but no name."""
    return (is_only_heading(heading) or len(heading) <= 2) and all(
        _rating_meant(aside) or _RANGE.fullmatch(aside) for aside in _ASIDE.findall(heading)
    )


def _halves(heading: str) -> Iterator[tuple[str, str]]:
    if (found := _IN_BRACKETS.fullmatch(heading)) and (
        halves := [pair for pair in _halves_of(found) if rating_named(pair[0])]
    ):
        yield halves[0] if found[1] or len(halves[0][0]) > 1 else halves[-1]
        return
    yield from _cut(heading, _GAP)


def _cut(heading: str, at: re.Pattern[str]) -> Iterator[tuple[str, str]]:
    gaps = list(at.finditer(heading))
    for gap in (*gaps[:3], *gaps[3:][-3:]):
        left, right = heading[: gap.start()], heading[gap.end() :]
        yield from ((left, right), (right, left))


def _halves_of(found: re.Match[str]) -> list[tuple[str, str]]:
    outside, inside = (part.strip() for part in found.groups() if part)
    return [(inside, outside), (outside, inside)]


def _rating_asked(question: str) -> str | None:
    """A form's question may be a sentence: “How likely is it?”"""
    return next((role for role, _ in meanings(question) if role in RATING_ROLES), None)


def without_weight(label: str) -> str:
    """“TM1 (0.15)” and “TM1 (w = 15%)” are TM1."""
    return _WEIGHT.sub("", label[:LONGEST_COMPARED]).strip()


def weight_in(label: str) -> float | None:
    stated = _WEIGHT.search(label[:LONGEST_COMPARED])
    if not (found := stated and _FRACTION.search(stated[0])):
        return None
    return float(found[0].rstrip("% ").replace(",", ".")) / (100 if "%" in found[0] else 1)


def is_weight(text: str) -> bool:
    return bool(_FRACTION.fullmatch(text.strip("()")))


def names_weights(label: str) -> bool:
    return bool(_WEIGHTS.fullmatch(folded(label[:100].partition("(")[0].partition(" of ")[0])))


def factor_named(text: str) -> str | None:
    """As “S”, “Severity (S)” and “S (Severity)” do in a cell of their own."""
    return rating_named(text.partition("(")[0]) if len(text) < 40 else None


def is_expert(label: str) -> bool:
    """Whether it says so itself, as “Expert A” and “DM2” do."""
    return bool(PERSON.search(folded(label)) or _EXPERT_CODE.fullmatch(folded(without_weight(label))))


def could_be_expert(label: str, *, in_panel: bool = False) -> bool:
    """A name can be anything but a version, a place, a date or another heading.

    “Quality engineer” is a person. “Quality” alone is one only where a panel is already known.
    """
    if names_weights(label):
        return False
    if is_expert(label):
        return True
    words = folded(without_weight(label))
    if not words or _VERSION.search(words) or says_after_action(label):
        return False
    if _JOB.fullmatch(_NUMBER_AT_END.sub("", words).rpartition(" ")[2]):
        return True
    if any(map(str.isdigit, words)):
        return in_panel and bool(_SHORT_CODE.fullmatch(words))
    if _AREA.search(words):
        return in_panel
    return len(words) <= 2 or not any(plain for _, plain in meanings(label))
