from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from surveys.common.forms import ConflictChecked, amount_field
from surveys.models import Expert, Study


class ExpertForm(ConflictChecked, forms.ModelForm):
    weight = amount_field(_("Weight"), required=False, help_text=_("Blank is 1. 0 leaves the expert out."))

    class Meta:
        model = Expert
        fields = ["name", "email", "language", "weight"]

    def __init__(self, study: Study, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if study.options.expert_weights != "given":
            del self.fields["weight"]
        self.others = study.experts.exclude(pk=self.instance.pk)

    def clean_email(self) -> str:
        email = self.cleaned_data["email"]
        if (
            email
            and "email" in self.changed_data
            and (other := self.others.filter(email__iexact=email).first())
        ):
            raise forms.ValidationError(_("%(expert)s already has this address.") % {"expert": other})
        return email
