"""How a study is scored. Changing a setting rescores it; no expert is asked again."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from scoring.analysis.registry import METHODS
from scoring.calculation import choices
from surveys.common.forms import ConflictChecked, DecimalField
from surveys.domain import limits
from surveys.domain.json_values import to_json
from surveys.domain.question_keys import ABOUT_IMPORTANCE, ABOUT_PAIRS
from surveys.domain.scale_rules import Use, scale_problems
from surveys.domain.setting_titles import SETTING_TITLES
from surveys.domain.shipped_scales import COMPARISON_SCALES, IMPORTANCE, SHIPPED_SCALES, find_scale
from surveys.models import Study
from surveys.questionnaire.saved_answers import anyone_answered
from surveys.setup.weight_sources import EXPERT_SOURCES, FACTOR_SOURCES

GROUPS = {
    _("What the pages lead with"): ("headline", "shortlist"),
    _("Weights"): ("expert_weights", "factor_weights", "importance_scale"),
    _("Combining the experts' ratings"): ("aggregation", "beta", "defuzzification"),
    _("Comparisons in pairs"): ("comparison_scale", "ahp", "comparison_mean"),
    _("Merged rankings"): ("merge",),
}
FIXED = _("Fixed while the study is open, and once answers have been given with it.")


def _explained(sentences: dict[str, str], titles: dict[str, Any] | None = None) -> list[tuple[str, str]]:
    markup = '{} <span class="detail d-block">{}</span>'
    return [
        (
            value,
            format_html(markup, (titles or {}).get(value) or value.replace("-", " ").capitalize(), sentence),
        )
        for value, sentence in sentences.items()
    ]


def _one_of(sentences: dict[str, str], titles: dict[str, Any] | None = None) -> forms.ChoiceField:
    return forms.ChoiceField(choices=_explained(sentences, titles), widget=forms.RadioSelect)


class SettingsForm(ConflictChecked, forms.Form):
    headline = forms.ChoiceField(widget=forms.RadioSelect)
    shortlist = forms.IntegerField(
        min_value=1,
        max_value=limits.FAILURE_MODES.most,
        required=False,
        help_text=_("How many risks the team can act on. Blank is 10, or a third of a small study."),
    )
    expert_weights = _one_of(choices.EXPERT_WEIGHTS, EXPERT_SOURCES)
    factor_weights = _one_of(choices.FACTOR_WEIGHTS, FACTOR_SOURCES)
    importance_scale = forms.ChoiceField(
        help_text=_("The words in which experts rate a factor's importance.")
    )
    aggregation = _one_of(choices.AGGREGATION)
    beta = DecimalField(
        min_value=0,
        max_value=1,
        help_text=_(
            "From 0, where only agreement with the others counts, to 1, where only the expert's weight does."
        ),
    )
    defuzzification = _one_of(choices.DEFUZZIFICATION)
    comparison_scale = forms.ChoiceField(
        help_text=_("The answers to “By how much?”, and the ratios that they mean.")
    )
    ahp = _one_of(choices.AHP)
    comparison_mean = _one_of(choices.COMPARISON_MEAN)
    merge = forms.MultipleChoiceField(
        widget=forms.CheckboxSelectMultiple,
        help_text=_("The methods that mean rank, Borda and Copeland combine."),
    )

    def __init__(self, study: Study, data: QueryDict | None) -> None:
        self.study, self.settings = study, study.options
        super().__init__(data, initial=to_json(self.settings))
        fields: dict[str, Any] = self.fields
        for name, field in fields.items():
            field.label = SETTING_TITLES[name]
        offered = study.has_network or "network" in (self.settings.headline, *self.settings.merge)
        methods = {name: method for name, method in METHODS.items() if name != "network" or offered}
        titles = {name: method.title for name, method in methods.items()}
        fields["headline"].choices = _explained(
            {name: f"{method.explanation} {method.in_trials}".strip() for name, method in methods.items()},
            titles,
        )
        fields["merge"].choices = [
            (name, method.title) for name, method in methods.items() if not method.merge
        ]
        self._offer_scales(
            "importance_scale", "rating", [IMPORTANCE.name, "Five levels", "Five words", "Seven words"]
        )
        self._offer_scales("comparison_scale", "comparison", [scale.name for scale in COMPARISON_SCALES])
        self._fix_if_answered(
            "importance_scale", ABOUT_IMPORTANCE, self.settings.factor_weights == "importance"
        )
        compared = any(study.expert_comparisons.values())
        self._fix_if_answered("comparison_scale", ABOUT_PAIRS, self._asks_pairs(), also=compared)

    def _offer_scales(self, name: str, use: Use, shipped: list[str]) -> None:
        own = [scale.frozen() for scale in self.study.scales.all()]
        others = [scale.name for scale in own if use == "rating" and scale.name not in SHIPPED_SCALES]
        names = dict.fromkeys([*shipped, *others, getattr(self.settings, name)])
        field: Any = self.fields[name]
        field.choices = [
            (each, each) for each in names if not any(scale_problems(find_scale(own, each), use))
        ]

    def _asks_pairs(self) -> bool:
        round_ = self.study.current_round
        return self.settings.factor_weights == "pairwise" or bool(round_ and round_.pairs)

    def _fix_if_answered(self, name: str, questions: str, asked: bool, also: bool = False) -> None:
        if anyone_answered(self.study, questions) or also or (asked and self.study.stage == "open"):
            self.fields[name].disabled = True
            self.fields[name].help_text = f"{self.fields[name].help_text} {FIXED}"

    def groups(self) -> dict[Any, list[forms.BoundField]]:
        return {heading: [self[name] for name in names] for heading, names in GROUPS.items()}

    def save(self) -> None:
        self.study.settings = self.cleaned_data | {"merge": list(dict.fromkeys(self.cleaned_data["merge"]))}
        self.study.save(update_fields=["settings"])
