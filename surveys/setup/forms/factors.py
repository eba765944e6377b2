from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from surveys.common.forms import ConflictChecked
from surveys.domain.shipped_scales import FIVE_WORDS
from surveys.domain.snapshot import Scale
from surveys.models import Factor
from surveys.questionnaire.questions import scale_options
from surveys.questionnaire.wording import factor_wording
from surveys.scales.factor_scales import scale_is_fixed


class FactorForm(ConflictChecked, forms.ModelForm):
    choice = forms.ChoiceField(label=_("Scale"))

    class Meta:
        model = Factor
        fields = ["name", "question"]

    def __init__(self, menu: dict[str, dict[str, Scale]], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.scales = {key: scale for group in menu.values() for key, scale in group.items()}
        field: Any = self.fields["choice"]
        field.choices = [
            (heading, [(key, each.name) for key, each in group.items()]) for heading, group in menu.items()
        ]
        if self.instance.pk:
            field.initial, field.disabled = f"own-{self.instance.scale_id}", scale_is_fixed(self.instance)
            field.widget.attrs["data-submit-on-change"] = True
            wording = factor_wording(self.instance.code, scale_options(self.instance.scale.frozen()))
            self.fields["question"].widget.attrs["placeholder"] = wording.question
        else:
            field.initial = next((key for key, scale in self.scales.items() if scale == FIVE_WORDS), None)

    def compared_values(self) -> Any:
        return super().compared_values() if self.instance.pk else None

    @property
    def scale(self) -> Scale:
        return self.scales[self.cleaned_data["choice"]]
