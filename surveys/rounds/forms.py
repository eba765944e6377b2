"""What the forms that open a round share."""

from django import forms
from django.http import HttpRequest

from surveys.common.forms import ConflictChecked, DateInput
from surveys.models import Round, Study


class DeadlineForm(ConflictChecked, forms.ModelForm):
    class Meta:
        model = Round
        fields = ["deadline"]
        widgets = {"deadline": DateInput()}


def no_round_since_shown(request: HttpRequest, study: Study) -> bool:
    """The form's `after` names the round that its page showed. A second click finds a later one."""
    last = study.current_round
    return request.POST.get("after", "0") == str(last.number if last else 0)
