"""What each way of weighting is called, in the order in which it is offered."""

from django.contrib import messages
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from surveys.models import Response, Study
from surveys.rounds.workflow import how_to_ask_more

EXPERT_SOURCES = {
    "equal": _("All the same"),
    "given": _("A number for each"),
    "traits": _("From title, experience and other traits"),
    "ahp": _("Compared in pairs"),
    "importance": _("Importance in words"),
}


FACTOR_SOURCES = {
    "pairwise": _("Experts compare them in pairs"),
    "importance": _("Experts rate their importance"),
    "given": _("A number for each"),
    "equal": _("All the same"),
}


def warn_if_experts_must_be_asked(request: HttpRequest, study: Study, source_before: str) -> None:
    """The one setting that can need answers which nobody has been asked for."""
    source = study.options.factor_weights
    topic = {"pairwise": "factors:", "importance": "importance:"}.get(source)
    submitted = Response.objects.filter(round__study=study).exclude(submitted_at=None)
    if (
        topic
        and source != source_before
        and submitted
        and not submitted.filter(answers__question__startswith=topic)
    ):
        message = _("Factors count equally until the experts answer this.")
        messages.warning(request, f"{message} {how_to_ask_more(study)}")
