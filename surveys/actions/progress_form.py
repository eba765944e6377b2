"""What an action's owner may change. Owners read all of this in their own language."""

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from surveys.common.forms import ConflictChecked, DateInput
from surveys.models import Action


class ProgressForm(ConflictChecked, forms.ModelForm):
    status = forms.ChoiceField(
        label=_("How far is it?"),
        choices=[("open", _("Not started")), ("in-progress", _("In progress")), ("done", _("Done"))],
    )

    class Meta:
        model = Action
        fields = ["status", "evidence", "proposed_due"]
        labels = {"evidence": _("What has been done"), "proposed_due": _("Propose another date")}
        widgets = {"proposed_due": DateInput()}

    def __init__(self, *args: Any, instance: Action) -> None:
        super().__init__(*args, instance=instance, auto_id=f"%s-{instance.pk}")

    def has_changed(self) -> bool:
        """A date that `Action.save` would drop is no change, so a second tap meets no conflict."""
        action = self.instance
        is_dropped = action.status == Action.Status.DONE or self["proposed_due"].data == str(action.due)
        if self.changed_data == ["proposed_due"] and is_dropped and not action.proposed_due:
            return False
        return super().has_changed()

    def clean_proposed_due(self) -> Any:
        day = self.cleaned_data["proposed_due"]
        if day and day < timezone.localdate() and "proposed_due" in self.changed_data:
            raise forms.ValidationError(_("This date has passed. Choose a later one."))
        return day

    def clean(self) -> None:
        given = self.cleaned_data
        if given.get("status") == Action.Status.DONE and not given.get("evidence", "refused").strip():
            self.add_error("evidence", _("Please write what was done."))

    def _conflict_message(self) -> str:
        return str(_("Someone else has changed this action, so nothing was saved. Save again to keep yours."))

    def save(self, commit: bool = True) -> Action:
        if self.instance.status == Action.Status.DONE and "status" in self.changed_data:
            self.instance.reported_on = timezone.localdate()
        return super().save(commit)
