"""How the usual factors are put to a technician."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from django.utils.translation import gettext_lazy as _

from surveys.questionnaire.questions import Option

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

    from surveys.models import FailureMode


@dataclass(frozen=True)
class FactorWording:
    question: StrOrPromise
    best: StrOrPromise
    worst: StrOrPromise
    meaning: StrOrPromise = ""
    hint: StrOrPromise = ""
    name: StrOrPromise = ""  # Where the factor's own name would turn an answer round.


USUAL_FACTORS = {
    "S": FactorWording(
        _("How bad is it if this happens?"), _("Least serious"), _("Most serious"), _("how bad it is")
    ),
    "O": FactorWording(
        _("How often does this happen?"), _("Least often"), _("Most often"), _("how often it happens")
    ),
    "D": FactorWording(
        _("Would it be caught in time?"),
        _("Best: sure to be caught"),
        _("Worst: will not be caught"),
        _("how hard it is to catch"),
        _("The harder it is to catch, the higher the risk."),
    ),
}
OTHER_FACTOR = FactorWording("", _("Lowest risk"), _("Highest risk"))
# Under “Would it be caught?”, someone who taps “High” means the opposite of a high risk.
DETECTION_WHERE_HIGH_IS_BAD = replace(
    USUAL_FACTORS["D"],
    question=_("How high is the chance that it goes unnoticed?"),
    name=_("Chance it goes unnoticed"),
)
SAYS_HIGH = re.compile(r"\bhigh(est)?\b|yüksek|زیاد|بالا", re.IGNORECASE)


def factor_wording(code: str, options: Sequence[Option] = ()) -> FactorWording:
    if code == "D" and any(option.end == "worst" and SAYS_HIGH.search(option.label) for option in options):
        return DETECTION_WHERE_HIGH_IS_BAD
    return USUAL_FACTORS.get(code, OTHER_FACTOR)


FACT_LABELS = {
    "effect": _("Effect"),
    "cause": _("Cause"),
    "prevention": _("Prevention controls"),
    "detection": _("Detection controls"),
    "controls": _("Current controls"),  # Those that the worksheet does not divide into the two.
}
FACTS_NEEDED = {
    "S": ("effect",),
    "O": ("cause", "prevention", "controls"),
    "D": ("detection", "controls", "cause"),
}


def facts_for(mode: FailureMode, factor_code: str) -> list[tuple[StrOrPromise, StrOrPromise]]:
    """(label, text): what is needed to rate this factor. For a team's own factor, everything."""
    facts = [(FACT_LABELS[name], getattr(mode, name)) for name in FACTS_NEEDED.get(factor_code, FACT_LABELS)]
    if factor_code == "D" and mode.prevention and not (mode.detection or mode.controls):
        facts[0] = (FACT_LABELS["detection"], _("none listed"))
    return [(label, text) for label, text in facts if text]
