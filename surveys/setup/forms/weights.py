"""One form for each source of weights that the facilitator fills in."""

from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from surveys.common.forms import ConflictChecked, amount_field
from surveys.domain.question_keys import neutral_term
from surveys.domain.shipped_scales import IMPORTANCE, USUAL_IMPORTANCE, find_scale
from surveys.models import Expert, Factor, Study
from surveys.questionnaire.questions import strength_options
from surveys.setup.forms.traits import study_traits
from surveys.setup.weight_sources import EXPERT_SOURCES, FACTOR_SOURCES

# Past this many, only neighbours in the list are compared: enough to connect them all.
MOST_COMPARED_IN_FULL = 7


class WeightsForm(ConflictChecked, forms.Form):
    def __init__(self, study: Study, data: QueryDict | None, prefix: str) -> None:
        super().__init__(data, prefix=prefix)
        self.study = study
        self.groups: dict[str, list[str]] = {}
        self.build()

    def build(self) -> None:
        """Add the fields. A source that needs none keeps this."""

    def save(self) -> None:
        """Store what was entered."""

    def add(self, group: str, name: str, field: forms.Field) -> None:
        self.fields[name] = field
        self.groups.setdefault(group, []).append(name)

    def grouped(self) -> dict[str, list[forms.BoundField]]:
        return {group: [self[name] for name in names] for group, names in self.groups.items()}


class GivenWeights(WeightsForm):
    rows: Sequence[Expert | Factor]

    def build(self) -> None:
        self.rows = list(self.study.experts.all() if self.prefix == "experts" else self.study.factors.all())
        for row in self.rows:
            field = amount_field(row.name, initial=row.weight, required=False)
            field.widget.attrs["placeholder"] = "1"  # What a blank counts as.
            self.add("", str(row.pk), field)

    def clean(self) -> dict[str, Any]:
        if self.rows and not self.errors and all(weight == 0 for weight in self.cleaned_data.values()):
            raise forms.ValidationError(_("At least one weight must be above 0."))
        return self.cleaned_data

    def save(self) -> None:
        for row in self.rows:
            row.weight = self.cleaned_data[str(row.pk)]
            row.save(update_fields=["weight"])


class ImportanceWeights(WeightsForm):
    def build(self) -> None:
        self.experts = list(self.study.experts.all())
        choices = [(label, label) for label in reversed(IMPORTANCE.labels)]
        for expert in self.experts:
            field = forms.ChoiceField(
                label=expert.name, choices=choices, initial=expert.importance or USUAL_IMPORTANCE
            )
            self.add("", str(expert.pk), field)

    def save(self) -> None:
        for expert in self.experts:
            if str(expert.pk) in self.changed_data:
                expert.importance = self.cleaned_data[str(expert.pk)]
        Expert.objects.bulk_update(self.experts, ["importance"])


class TraitWeights(WeightsForm):
    def build(self) -> None:
        self.experts, self.traits = list(self.study.experts.all()), study_traits(self.study)
        for expert in self.experts:
            for number, trait in enumerate(self.traits):
                levels = {repr(float(score)): f"{label} ({score:g})" for label, score in trait.levels}
                current = repr(float(expert.traits[trait.name])) if trait.name in expert.traits else ""
                choices = {"": "—", **levels}
                choices.setdefault(
                    current, _("%(score)s (no such level now)") % {"score": current.removesuffix(".0")}
                )
                field = forms.ChoiceField(
                    label=trait.name, choices=choices.items(), initial=current, required=False
                )
                self.add(str(expert), f"{expert.pk}-{number}", field)

    def save(self) -> None:
        for expert in self.experts:
            chosen = (
                (trait.name, self.cleaned_data[f"{expert.pk}-{number}"])
                for number, trait in enumerate(self.traits)
            )
            expert.traits = {name: float(score) for name, score in chosen if score}
        Expert.objects.bulk_update(self.experts, ["traits"])


class ComparedWeights(WeightsForm):
    def build(self) -> None:
        study, stored = self.study, self.study.expert_comparisons
        self.scale = find_scale(
            [scale.frozen() for scale in study.scales.all()], study.options.comparison_scale
        )
        self.judgments: dict[str, tuple[str | None, dict[str, list[str]]]] = {}
        traits = {trait.name: trait.name for trait in study_traits(study)}
        experts = dict(study.experts.values_list("code", "name"))
        self._compare(_("Which trait matters more?"), None, traits, stored.get("traits", []))
        for trait in traits:
            heading = _("%(trait)s: who counts for more?") % {"trait": trait}
            self._compare(heading, trait, experts, stored.get("by_trait", {}).get(trait, []))

    def _compare(
        self, heading: Any, trait: str | None, names: dict[str, str], stored: list[list[str]]
    ) -> None:
        given = {frozenset(judgment[:2]): judgment for judgment in stored}
        needed = set(combinations(names, 2) if len(names) <= MOST_COMPARED_IN_FULL else pairwise(names))
        for pair in combinations(names, 2):
            if pair in needed or frozenset(pair) in given:
                self._add_pair(str(heading), trait, pair, names, given.get(frozenset(pair)))

    def _add_pair(
        self,
        heading: str,
        trait: str | None,
        pair: tuple[str, str],
        names: dict[str, str],
        given: list[str] | None,
    ) -> None:
        first, second = pair
        options = {}
        if (neutral := neutral_term(self.scale)) is not None:
            options["equal"] = (str(_("Equally")), [first, second, neutral])
        for side, (more, less) in (("first", pair), ("second", pair[::-1])):
            for option in strength_options(self.scale):
                label = option.value
                words = option.label if option.label == label else f"{option.label} ({label})"
                options[f"{side}-{self.scale.labels.index(label)}"] = (
                    f"{names[more]}: {words}",
                    [more, less, label],
                )
        current = next(
            (value for value, (_w, judgment) in options.items() if judgment == given),
            "equal" if given else "",
        )
        if given and current in options:
            options[current] = (options[current][0], given)  # "Equally" may be stored either way round.
        name = f"pair-{len(self.fields)}"
        self.judgments[name] = (trait, {value: judgment for value, (_w, judgment) in options.items()})
        choices = [("", "—"), *((value, words) for value, (words, _j) in options.items())]
        label = f"{names[first]} / {names[second]}"
        self.add(
            heading, name, forms.ChoiceField(label=label, choices=choices, initial=current, required=False)
        )

    def save(self) -> None:
        comparisons: dict[str, Any] = {"traits": [], "by_trait": {}}
        for name, (trait, judgments) in self.judgments.items():
            if chosen := self.cleaned_data[name]:
                listed = (
                    comparisons["traits"] if trait is None else comparisons["by_trait"].setdefault(trait, [])
                )
                listed.append(judgments[chosen])
        self.study.expert_comparisons = comparisons
        self.study.save(update_fields=["expert_comparisons"])


EXPERT_FORMS = {
    "given": GivenWeights,
    "importance": ImportanceWeights,
    "traits": TraitWeights,
    "ahp": ComparedWeights,
}
FACTOR_FORMS = {"given": GivenWeights}


class SourcesForm(ConflictChecked, forms.Form):
    expert_weights = forms.ChoiceField(label=_("How experts are weighted"), choices=EXPERT_SOURCES.items())
    factor_weights = forms.ChoiceField(label=_("How factors are weighted"), choices=FACTOR_SOURCES.items())

    def __init__(self, study: Study, *args: Any) -> None:
        super().__init__(*args, initial=vars(study.options))
        for field in self.fields.values():
            field.widget.attrs["data-submit-on-change"] = True
