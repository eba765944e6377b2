"""What the forms that open a round share."""

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from surveys.common.forms import ConflictChecked, DateInput, Styled
from surveys.errors import InputError
from surveys.models import Round, Study
from surveys.rounds.workflow import share_within


class DeadlineForm(ConflictChecked, forms.ModelForm):
    class Meta:
        model = Round
        fields = ["deadline"]
        widgets = {"deadline": DateInput()}


class HowMuchForm(Styled, forms.Form):
    """Filling in either field makes a full round a short survey."""

    minutes = forms.IntegerField(label=_("Minutes for each expert"), min_value=1, required=False)
    percent = forms.FloatField(label=_("Or % of their rows"), min_value=1, max_value=100, required=False)

    def share(self, study: Study) -> float | None:
        if not self.is_valid():
            name, problems = next(iter(self.errors.items()))
            raise InputError(f"{self[name].label}: {problems[0]}")
        minutes, percent = self.cleaned_data["minutes"], self.cleaned_data["percent"]
        if minutes and percent:
            raise InputError(str(_("Give minutes or a share of the rows, not both.")))
        if minutes:
            return share_within(study, minutes)
        return percent / 100 if percent and percent < 100 else None


def no_round_since_shown(request: HttpRequest, study: Study) -> bool:
    """The form's `after` names the round that its page showed. A second click finds a later one."""
    last = study.current_round
    return request.POST.get("after", "0") == str(last.number if last else 0)
