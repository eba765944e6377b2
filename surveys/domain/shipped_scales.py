"""The scales and traits that come with riskapp.

Their text is stored in English and translated when an expert reads it.
"""

from collections.abc import Sequence

from surveys.domain import scale_wording as ten_point
from surveys.domain.snapshot import DEFAULT_COMPARISON_SCALE, DEFAULT_IMPORTANCE_SCALE, Scale, Term, Trait
from surveys.domain.translation import _


def ranked_scale(name: str, descriptions: Sequence[str]) -> Scale:
    terms = (Term(str(rank), text, rank=rank) for rank, text in enumerate(descriptions, start=1))
    return Scale(name, tuple(terms), top=len(descriptions))


def _fuzzy(name: str, top: float, corners: dict[str, tuple[float, ...]]) -> Scale:
    return Scale(name, tuple(Term(label, fuzzy=value) for label, value in corners.items()), top)


def _intuitionistic(name: str, labels: Sequence[str], pairs: Sequence[tuple[float, float]]) -> Scale:
    terms = (Term(label, intuitionistic=pair) for label, pair in zip(labels, pairs, strict=True))
    return Scale(name, tuple(terms), top=1)


# fmt: off
_FIVE_PAIRS = ((0.1, 0.9), (0.35, 0.6), (0.5, 0.45), (0.75, 0.2), (0.9, 0.1))
_TEN_PAIRS = (
    (0.1, 0.9), (0.1, 0.75), (0.25, 0.6), (0.4, 0.5), (0.5, 0.4),
    (0.6, 0.3), (0.7, 0.2), (0.8, 0.1), (0.9, 0.1), (1, 0),
)

PROCESS_SEVERITY = ranked_scale("Severity 1-10, process", ten_point.PROCESS_SEVERITY)
OCCURRENCE = ranked_scale("Occurrence 1-10", ten_point.OCCURRENCE)
PROCESS_DETECTION = ranked_scale("Detection 1-10, process", ten_point.PROCESS_DETECTION)
FIVE_WORDS = _fuzzy("Five words", 1, {
    _("Very low"): (0, 0, 0.1), _("Low"): (0.1, 0.2, 0.3), _("Medium"): (0.3, 0.45, 0.6),
    _("High"): (0.6, 0.7, 0.8), _("Very high"): (0.8, 1, 1),
})

RATING_SCALES = (
    PROCESS_SEVERITY,
    ranked_scale("Severity 1-10, design", ten_point.DESIGN_SEVERITY),
    ranked_scale("Severity 1-10, environmental", ten_point.ENVIRONMENTAL_SEVERITY),
    OCCURRENCE,
    PROCESS_DETECTION,
    ranked_scale("Detection 1-10, design", ten_point.DESIGN_DETECTION),
    ranked_scale("Detection 1-10, environmental", ten_point.ENVIRONMENTAL_DETECTION),
    ranked_scale("Ranks 1-10", [""] * 10),
    FIVE_WORDS,
    _fuzzy("Seven words", 10, {
        _("Very low"): (0, 0, 1), _("Low"): (0, 1, 3), _("Fairly low"): (1, 3, 5), _("Medium"): (3, 5, 7),
        _("Fairly high"): (5, 7, 9), _("High"): (7, 9, 10), _("Very high"): (9, 10, 10),
    }),
    _fuzzy("Nine words", 1, {
        _("Negligible"): (0, 0, 0.1), _("None"): (0, 0, 0.1, 0.2), _("Very low"): (0, 0.1, 0.2),
        _("Low"): (0.1, 0.3, 0.5), _("Medium"): (0.3, 0.5, 0.7), _("Fairly high"): (0.5, 0.7, 0.9),
        _("High"): (0.6, 0.75, 0.9), _("Nearly very high"): (0.8, 0.9, 1), _("Very high"): (0.8, 0.9, 1, 1),
    }),
    _fuzzy("Injury", 10, {
        _("First aid"): (1, 1, 2.5), _("Medical treatment"): (2, 3, 4), _("Days off work"): (3, 4, 5),
        _("Weeks off work"): (4, 5, 6), _("Lasting partial disability"): (5, 6, 7),
        _("Lasting full disability"): (6, 7, 8), _("One death"): (7, 8, 9),
        _("Several deaths"): (8.5, 10, 10),
    }),
    _intuitionistic(
        "Five levels", [_("Very low"), _("Low"), _("Average"), _("High"), _("Very high")], _FIVE_PAIRS
    ),
    _intuitionistic("Severity in ten levels", [
        _("None"), _("Very slight"), _("Slight"), _("Very low"), _("Low"), _("Average"), _("High"),
        _("Very high"), _("Hazardous with warning"), _("Hazardous without warning"),
    ], _TEN_PAIRS),
    _intuitionistic("Detection in ten levels", [
        _("Certain"), _("Very high"), _("High"), _("Fairly high"), _("Average"), _("Low"), _("Very low"),
        _("Unlikely"), _("Very unlikely"), _("Impossible"),
    ], _TEN_PAIRS),
)

IMPORTANCE = _intuitionistic(DEFAULT_IMPORTANCE_SCALE, [
    _("Very unimportant"), _("Unimportant"), _("Medium"), _("Important"), _("Very important"),
], _FIVE_PAIRS)

INFLUENCE = _fuzzy("Influence", 1, {
    _("None"): (0, 0, 0.25), _("Very low"): (0, 0.25, 0.5), _("Low"): (0.25, 0.5, 0.75),
    _("High"): (0.5, 0.75, 1), _("Very high"): (0.75, 1, 1),
})

COMPARISON_SCALES = (
    ranked_scale(DEFAULT_COMPARISON_SCALE, [
        _("Equally"), _("Barely more"), _("A little more"), _("Somewhat more"), _("Clearly more"),
        _("Much more"), _("Very much more"), _("Far more"), _("Overwhelmingly more"),
    ]),
    _fuzzy("Comparison in five words", 10, {
        _("Equally"): (1, 1, 1, 1), _("A little more"): (1, 1.25, 1.25, 1.5),
        _("Clearly more"): (1, 1.25, 1.75, 2), _("Much more"): (1.5, 1.75, 2.25, 2.5),
        _("Overwhelmingly more"): (2, 2.25, 2.75, 3),
    }),
)

TRAITS = (
    Trait("Title", (
        ("Senior academic", 5), ("Junior academic", 4), ("Engineer", 3), ("Technician", 2), ("Worker", 1),
    )),
    Trait("Years of experience", (
        ("25 or more", 5), ("20-24", 4), ("10-19", 3), ("6-9", 2), ("Up to 5", 1),
    )),
    Trait("Diploma", (("Doctorate", 5), ("Master", 4), ("Bachelor", 3), ("Vocational", 2), ("School", 1))),
)
# fmt: on

USUAL_IMPORTANCE = "Medium"  # Of an expert who was given none.
USUAL_FACTOR_NAMES = {"S": _("Severity"), "O": _("Occurrence"), "D": _("Detection")}
SHIPPED_SCALES = {scale.name: scale for scale in (*RATING_SCALES, IMPORTANCE, *COMPARISON_SCALES)}


def find_scale(own: Sequence[Scale], name: str) -> Scale:
    """A study's own scale of that name, or else the shipped one."""
    return next((scale for scale in own if scale.name == name), None) or SHIPPED_SCALES[name]
