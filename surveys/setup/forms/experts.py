from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from surveys.common.forms import ConflictChecked, amount_field
from surveys.models import Expert, Study
from surveys.rounds.links import replace_link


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
        self.former_address, self.link_renewed = self.instance.email, False
        if self.former_address and study.current_round:
            self.fields["email"].help_text = _("Changing it renews the expert's link.")

    def save(self, commit: bool = True) -> Expert:
        """Whoever reads the former address may have the link."""
        expert = super().save(commit)
        if commit and self.former_address and self.former_address.lower() != expert.email.lower():
            self.link_renewed = expert.links.exists()
            replace_link(expert, revoked=expert.link_revoked)
        return expert

    def clean_email(self) -> str:
        email = self.cleaned_data["email"]
        if (
            email
            and "email" in self.changed_data
            and (other := self.others.filter(email__iexact=email).first())
        ):
            raise forms.ValidationError(_("%(expert)s already has this address.") % {"expert": other})
        return email
