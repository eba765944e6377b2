from django import template
from django.utils.translation import gettext

from surveys.domain.question_keys import Values
from surveys.domain.shipped_scales import INFLUENCE, SHIPPED_SCALES, USUAL_FACTOR_NAMES
from surveys.questionnaire.steps import PairsStep, Step
from surveys.questionnaire.wording import factor_wording

register = template.Library()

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
    return gettext(text) if text in SHIPPED_TEXT else text


@register.filter
def meaning(factor_code: str) -> str:
    return str(factor_wording(factor_code).meaning)


@register.filter
def statements(step: Step, values: Values) -> list[dict[str, str | None]]:
    return list(step.statements(values)) if isinstance(step, PairsStep) else []
