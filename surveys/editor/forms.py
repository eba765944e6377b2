from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from surveys.common.forms import ConflictChecked, Styled
from surveys.domain.limits import TEXT_LENGTH
from surveys.models import FailureMode

FIELDS = ["step", "name", "effect", "cause", "controls"]


class FailureModeForm(ConflictChecked, forms.Form):
    step = forms.CharField(label=_("Step"), required=False, max_length=TEXT_LENGTH, widget=forms.Textarea)
    name = forms.CharField(label=_("Failure mode"), max_length=TEXT_LENGTH, widget=forms.Textarea)
    effect = forms.CharField(label=_("Effect"), required=False, max_length=TEXT_LENGTH, widget=forms.Textarea)
    cause = forms.CharField(label=_("Cause"), required=False, max_length=TEXT_LENGTH, widget=forms.Textarea)
    controls = forms.CharField(
        label=_("Current controls"), required=False, max_length=TEXT_LENGTH, widget=forms.Textarea
    )

    def __init__(self, *args: Any, instance: FailureMode | None = None, **kwargs: Any) -> None:
        super().__init__(*args, initial=vars(instance) if instance else None, **kwargs)
        self.instance = instance


class PasteForm(Styled, forms.Form):
    rows = forms.CharField(
        label=_("Rows from a spreadsheet"),
        help_text=_(
            "Copy them with their headings, or in the order step, failure mode, effect, cause, "
            "current controls. A plain list works too."
        ),
        strip=False,
        widget=forms.Textarea(attrs={"rows": 5, "wrap": "off"}),
    )
