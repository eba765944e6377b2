"""The names under which answers are stored: a topic and primary keys, joined by colons.

rating:MODE:FACTOR     a term's label, or UNSURE
comment:MODE           text
new-cause:MODE         text: a suggestion on each line; and new-mode:MODE
not-my-row:MODE        "1" for "not my area", or "0" to undo that; and not-my-step:MODE
importance:FACTOR      a term's label
influence:MODE:MODE    a term's label; the cause comes first
reviewed:MODE          "1" once an expert has gone through a cause's effects
factors:A:B:which      A's key, B's key, or "equal"; A is the lower key
factors:A:B:much       a term's label in the comparison scale
causes:MODE:A:B:…      the same two, comparing a risk's causes; and effects:MODE:A:B:…
"""

from surveys.domain.snapshot import Scale

Values = dict[str, str]  # An expert's answers, by question key.

UNSURE = ""  # "Cannot judge". No term has an empty label.
EQUAL = "equal"
REVIEWED_ALL = "reviewed:all"  # Where a study file says only that the expert rated influences.

# Patterns, for asking the database whether anyone has answered.
ABOUT_IMPORTANCE = r"^importance:"
ABOUT_PAIRS = r":(which|much)$"
WRITTEN_TEXT = r"^(comment|new-cause|new-mode):"
ABOUT_LINKS = r"^(influence|reviewed|causes|effects):"


def about_factor(pk: int) -> str:
    return rf"^(factors|importance)(:\d+)*:{pk}(:|$)"


def about_mode(pk: int) -> str:
    return rf"^(comment|new-cause|new-mode|influence|reviewed|causes|effects)(:\d+)*:{pk}(:|$)"


def key(*parts: object) -> str:
    return ":".join(map(str, parts))


def pair_key(topic: str, one: int, other: int) -> str:
    return key(topic, *sorted((one, other)))


def neutral_term(scale: Scale) -> str | None:
    """The label of the comparison term that says "equally"."""
    return next((term.label for term in scale.terms if set(term.fuzzy or [term.rank]) == {1}), None)


def judged(pair: str, values: Values, equally: str | None) -> tuple[int, int, str] | None:
    """(more important, less important, label), once both halves of a comparison are answered."""
    first, second = map(int, pair.split(":")[-2:])
    which, much = values.get(key(pair, "which")), values.get(key(pair, "much"))
    if which == EQUAL:
        return (first, second, equally) if equally else None
    if not which or not much:
        return None
    return (first, second, much) if which == str(first) else (second, first, much)
