"""A plant's name, and a new study that is sound without opening one setting."""

from django import forms
from django.utils.translation import gettext_lazy as _

from surveys.common.forms import ConflictChecked, Styled
from surveys.domain.limits import NAME_LENGTH
from surveys.domain.shipped_scales import FIVE_WORDS, OCCURRENCE, SHIPPED_SCALES, USUAL_FACTOR_NAMES
from surveys.domain.snapshot import Factor, Scale, Settings, Snapshot
from surveys.models import Plant


def _ten_point(wording: str) -> tuple[Scale, ...]:
    return (
        SHIPPED_SCALES[f"Severity 1-10, {wording}"],
        OCCURRENCE,
        SHIPPED_SCALES[f"Detection 1-10, {wording}"],
    )


STARTING_SCALES = {
    "process": (_("A process, rated 1-10"), _ten_point("process")),
    "design": (_("A design, rated 1-10"), _ten_point("design")),
    "environmental": (_("Environmental harm, rated 1-10"), _ten_point("environmental")),
    "words": (_("Anything, rated in five words"), (FIVE_WORDS,) * 3),
}


class NewStudyForm(Styled, forms.Form):
    title = forms.CharField(label=_("Study title"), max_length=NAME_LENGTH)
    subject = forms.ChoiceField(
        label=_("What it looks at"),
        choices=[(key, label) for key, (label, _scales) in STARTING_SCALES.items()],
    )

    def snapshot(self, plant: Plant) -> Snapshot:
        scales = STARTING_SCALES[self.cleaned_data["subject"]][1]
        factors = zip(USUAL_FACTOR_NAMES.items(), scales, strict=True)
        return Snapshot(
            plant=plant.name,
            title=self.cleaned_data["title"],
            scales=tuple(dict.fromkeys(scales)),
            factors=tuple(Factor(code, name, scale.name) for (code, name), scale in factors),
            failure_modes=(),
            experts=(),
            settings=Settings(factor_weights="pairwise"),
        )


class PlantForm(ConflictChecked, forms.ModelForm):
    class Meta:
        model = Plant
        fields = ["name"]
