import re

from django import template
from django.utils.translation import get_language, gettext

from surveys.domain.question_keys import Values
from surveys.domain.shipped_scales import INFLUENCE, SHIPPED_SCALES, USUAL_FACTOR_NAMES
from surveys.questionnaire.steps import PairsStep, Step
from surveys.questionnaire.wording import factor_wording, facts_for

register = template.Library()
register.filter(facts_for)

PERSIAN_DIGITS = str.maketrans("0123456789,", "۰۱۲۳۴۵۶۷۸۹٬")
NUMBER_OR_ENTITY = re.compile(r"(&#\w+;)|\d+(?:,\d{3})*")

SHIPPED_TEXT = {
    *USUAL_FACTOR_NAMES.values(),
    *(
        text
        for scale in (*SHIPPED_SCALES.values(), INFLUENCE)
        for term in scale.terms
        for text in (term.label, term.description)
        if text
    ),
}


@register.filter
def shipped(text: str) -> str:
    """Translate riskapp's own wording, and leave a facilitator's as it was written."""
    return digits(gettext(text)) if text in SHIPPED_TEXT or str(text).isdecimal() else text


@register.filter(is_safe=True)
def digits(text: object) -> str:
    """Numbers as the reader writes them."""
    if get_language() != "fa":
        return str(text)
    return NUMBER_OR_ENTITY.sub(lambda found: found[1] or found[0].translate(PERSIAN_DIGITS), str(text))


@register.filter
def meaning(factor_code: str) -> str:
    return str(factor_wording(factor_code).meaning)


@register.filter
def statements(step: Step, values: Values) -> list[dict[str, str | None]]:
    return list(step.statements(values)) if isinstance(step, PairsStep) else []
