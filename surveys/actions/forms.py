from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from surveys.common.forms import ConflictChecked, DateInput, Styled
from surveys.domain.limits import TEXT_LENGTH
from surveys.models import Action, Study

LONGEST_MENU = 100
LONGEST_NAME_IN_A_MENU = 120


class ActionForm(ConflictChecked, forms.ModelForm):
    """The page must include `actions/fields.html`, which holds the suggestions for a long list."""

    new_field = "owner_email"
    code = forms.ChoiceField(
        label=_("Failure mode"),
        error_messages={"invalid_choice": _("This study has no failure mode with the code “%(value)s”.")},
    )

    class Meta:
        model = Action
        fields = ["code", "description", "owner", "owner_email", "due", "status", "evidence"]
        widgets = {"due": DateInput()}
        labels = {"owner_email": _("Their e-mail address")}
        help_texts = {
            "owner_email": _("For mail. One of their actions with it is enough."),
            "evidence": _("What shows that it is done, such as a work order or a test record."),
        }

    def __init__(self, study: Study, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.modes = study.failure_modes.filter(Q(retired=False) | Q(pk=self.instance.failure_mode_id))
        self.suggestions: list[tuple[str, str]] = []
        if self.instance.pk:
            self.initial["code"] = self.instance.failure_mode.code
        modes = self.modes.only("study", "code", "cause")
        self._offer([(mode.code, mode.full_name[:LONGEST_NAME_IN_A_MENU]) for mode in modes])

    def _offer(self, names: list[tuple[str, str]]) -> None:
        field = self.fields["code"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = [("", _("Choose…")), *((code, f"{code} {name}") for code, name in names)]
        if len(names) > LONGEST_MENU:
            self.suggestions = names
            field.widget = forms.TextInput({"list": "failure-modes", "autocomplete": "off", "dir": "auto"})
            field.help_text = _("Type its code, or type part of its name and pick it.")

    def clean_owner_email(self) -> str:
        """The former owner's address must not pass unseen to a new owner."""
        return "" if self.left_out and "owner" in self.changed_data else self.cleaned_data["owner_email"]

    def save(self, commit: bool = True) -> Action:
        self.instance.failure_mode = self.modes.get(code=self.cleaned_data["code"])
        return super().save(commit)


class NoActionForm(Styled, forms.Form):
    reason = forms.CharField(
        label=_("Why no action is needed"), max_length=TEXT_LENGTH, widget=forms.Textarea
    )
