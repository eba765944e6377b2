from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from surveys.common.forms import DateInput
from surveys.domain.limits import TEXT_LENGTH
from surveys.errors import InputError
from surveys.models import Action

LONGEST_NAME = 80  # It is shown on the room's screen.


class GuestForm(forms.Form):
    name = forms.CharField(max_length=LONGEST_NAME)
    key = forms.RegexField(r"^[0-9a-f]{32}\Z", widget=forms.HiddenInput)


class MoveForm(forms.Form):
    seen = forms.IntegerField(widget=forms.HiddenInput)
    cell = forms.CharField(required=False)
    term = forms.CharField(required=False)
    reason = forms.CharField(label=_("Reason"), required=False, max_length=TEXT_LENGTH)


class PersonForm(forms.Form):
    guest = forms.IntegerField(required=False)
    expert = forms.IntegerField(required=False)  # None is a new one.
    name = forms.CharField(label=_("Name"), required=False, max_length=LONGEST_NAME)


class SpokenVoteForm(forms.Form):
    ballot = forms.IntegerField()
    expert = forms.IntegerField(label=_("Who"))
    answer = forms.CharField(label=_("Their answer"))


class NewActionForm(forms.ModelForm):
    class Meta:
        model = Action
        fields = ["description", "owner", "due"]
        widgets = {"due": DateInput()}


def valid_data(form: forms.BaseForm) -> dict[str, Any]:
    for field in form:
        if field.errors:
            raise InputError(f"{field.label}: {field.errors[0]}")
    return form.cleaned_data
