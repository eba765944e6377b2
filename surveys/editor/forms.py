from django import forms
from django.utils.translation import gettext_lazy as _

from surveys.common.forms import ConflictChecked, Styled
from surveys.models import FailureMode

FIELDS = ["step", "name", "effect", "cause", "controls"]


class FailureModeForm(ConflictChecked, forms.ModelForm):
    class Meta:
        model = FailureMode
        fields = FIELDS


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
