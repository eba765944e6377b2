from collections import Counter
from typing import Any, cast

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from surveys.common.forms import ConflictChecked, amount_field
from surveys.common.tokens import digest
from surveys.models import Expert, Study
from surveys.models.worksheet import SPAN_LOOKUPS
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


class ExpertWithStepsForm(ExpertForm):
    new_field = "own_steps"
    own_steps = forms.MultipleChoiceField(
        label=_("Steps to ask them about"),
        help_text=_("With none ticked, they are asked about every step, also those added later."),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )

    def __init__(self, study: Study, *args: Any, **kwargs: Any) -> None:
        super().__init__(study, *args, **kwargs)
        own = self.instance.steps
        rows = Counter(
            study.failure_modes.filter(retired=False).values_list(f"{SPAN_LOOKUPS['step']}__text", flat=True)
        )
        # By digest, because a browser changes the line breaks in a value.
        self.steps = {digest(step)[:16]: step for step in [*rows, *(own or ())]}
        if len(self.steps) < 2 and own is None:
            del self.fields["own_steps"]
            return
        field = cast(forms.MultipleChoiceField, self.fields["own_steps"])
        field.choices = [
            (key, f"{step or _('No step')} ({ngettext('%d row', '%d rows', rows[step]) % rows[step]})")
            for key, step in self.steps.items()
        ]
        self.initial["own_steps"] = [key for key, step in self.steps.items() if step in (own or ())]
        if own == []:
            field.help_text = _("They have no step left, so they are asked nothing. Tick at least one.")

    def save(self, commit: bool = True) -> Expert:
        if "own_steps" in self.changed_data:
            ticked = self.cleaned_data["own_steps"]
            self.instance.steps = [step for key, step in self.steps.items() if key in ticked] or None
        return super().save(commit)
