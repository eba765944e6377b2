"""The traits that experts are scored or compared on."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from surveys.common.forms import ConflictChecked, amount_field
from surveys.domain import limits
from surveys.domain.json_values import from_json, to_json
from surveys.domain.shipped_scales import TRAITS
from surveys.domain.snapshot import Trait
from surveys.models import Expert, Study

PLAIN_LEVELS = tuple((str(score), float(score)) for score in range(5, 0, -1))


def study_traits(study: Study) -> list[Trait]:
    """A study file may score and compare traits without listing them; those come first then."""
    comparisons = study.expert_comparisons
    used = [
        *comparisons.get("by_trait", {}),
        *(name for judgment in comparisons.get("traits", ()) for name in judgment[:2]),
        *(name for scores in study.experts.values_list("traits", flat=True) for name in scores),
    ]
    shipped = {trait.name: trait for trait in TRAITS}
    if study.traits is not None:
        listed = {trait.name: trait for trait in from_json(tuple[Trait, ...], study.traits)}
    else:
        listed = shipped if set(used) <= shipped.keys() else {}
    for name in used:
        listed.setdefault(name, shipped.get(name) or Trait(name, PLAIN_LEVELS))
    return list(listed.values())


class LevelsField(forms.CharField):
    def clean(self, value: Any) -> tuple[tuple[str, float], ...]:
        lines = [line for line in super().clean(value).splitlines() if line.strip()]
        if len(lines) > limits.TERMS.most:
            raise forms.ValidationError(_("The limit is %(most)d levels.") % {"most": limits.TERMS.most})
        levels = tuple(self._level(line) for line in lines)
        if len({score for _label, score in levels}) < len(levels):  # An expert's level is kept as its score.
            raise forms.ValidationError(_("Two levels have the same score. Put them on one line."))
        return levels

    def _level(self, line: str) -> tuple[str, float]:
        label, _equals, score = (part.strip() for part in line.rpartition("="))
        try:
            name = forms.CharField(max_length=limits.NAME_LENGTH).clean(label)
            return name, amount_field("").clean(score)
        except forms.ValidationError:
            raise forms.ValidationError(_("Write “%(line)s” like “Engineer = 3”.") % {"line": line}) from None


class TraitsForm(ConflictChecked, forms.Form):
    def __init__(self, traits: list[Trait], data: QueryDict | None) -> None:
        super().__init__(data)
        self.traits = traits
        self.count = max(len(traits), min(len(traits) + 1, limits.TRAITS.most))
        for row, trait in enumerate([*traits, Trait("")][: self.count]):
            self.fields[f"name-{row}"] = forms.CharField(
                label=_("Trait"), required=False, max_length=limits.NAME_LENGTH, initial=trait.name
            )
            self.fields[f"levels-{row}"] = LevelsField(
                label=_("Levels and their scores"),
                required=False,
                initial="\n".join(f"{label} = {score:.10g}" for label, score in trait.levels),
                widget=forms.Textarea(attrs={"rows": 5, "dir": "auto"}),
            )

    def rows(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"name-{row}"], self[f"levels-{row}"]) for row in range(self.count)]

    def clean(self) -> dict[str, Any]:
        names = [self.cleaned_data.get(f"name-{row}") for row in range(self.count)]
        for row, name in enumerate(names):
            if name and name in names[:row]:
                self.add_error(f"name-{row}", _("Two traits have this name."))
        return self.cleaned_data

    def save(self, study: Study) -> None:
        if not (changed := self.changed_data):
            return
        rows = [
            Trait(
                self.cleaned_data[name.name],
                self.cleaned_data[levels.name] if levels.name in changed else old.levels,
            )
            for (name, levels), old in zip(self.rows(), [*self.traits, Trait("")], strict=False)
        ]
        kept = {old.name: (old, new) for old, new in _successors(self.traits, rows)}
        experts = list(study.experts.all())
        for expert in experts:
            expert.traits = {
                kept[name][1].name: _rescored(score, *kept[name])
                for name, score in expert.traits.items()
                if name in kept
            }
        Expert.objects.bulk_update(experts, ["traits"])
        study.traits = to_json([trait for trait in rows if trait.name])
        study.expert_comparisons = _renamed(
            study.expert_comparisons, {old: new.name for old, (_o, new) in kept.items()}
        )
        study.save(update_fields=["traits", "expert_comparisons"])


def _successors(old: list[Trait], new: list[Trait]) -> Iterator[tuple[Trait, Trait]]:
    """A trait is known by its name wherever it has moved to. A new name in its row renames it."""
    by_name, old_names = {trait.name: trait for trait in new}, {trait.name for trait in old}
    for before, in_its_row in zip(old, new, strict=False):
        if before.name in by_name:
            yield before, by_name[before.name]
        elif in_its_row.name and in_its_row.name not in old_names:
            yield before, in_its_row


def _rescored(score: float, old: Trait, new: Trait) -> float:
    """An engineer stays an engineer when that level's score changes."""
    labels = [label for label, level in old.levels if level == score]
    return dict(new.levels).get(labels[0], score) if len(labels) == 1 else score


def _renamed(comparisons: dict[str, Any], names: dict[str, str]) -> dict[str, Any]:
    return {
        "traits": [
            [names[more], names[less], label]
            for more, less, label in comparisons.get("traits", ())
            if more in names and less in names
        ],
        "by_trait": {
            names[old]: each for old, each in comparisons.get("by_trait", {}).items() if old in names
        },
    }
