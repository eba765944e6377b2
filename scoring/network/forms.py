"""What a facilitator can enter about the network. Each form gives the plan with its change made."""

from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from scoring.analysis import Analysis
from scoring.analysis.risk_model import RiskModel
from scoring.common.wording import shortened
from scoring.network import default_modes
from scoring.network.questions import USUAL_MODES
from scoring.network.rounding import figure
from scoring.network.stage import FEWEST_MODES
from surveys.common.forms import ConflictChecked, DecimalField, Styled, amount_field
from surveys.domain import limits
from surveys.domain.snapshot import Network, Transition
from surveys.errors import InputError


def fraction_field(label: Any, **options: Any) -> forms.FloatField:
    return DecimalField(label=label, min_value=0, max_value=1, **options)


class PlanForm(ConflictChecked, forms.Form):
    """Its fields are the plan's own, unless a subclass says otherwise."""

    def __init__(self, data: Any, plan: Network) -> None:
        self.plan = plan
        super().__init__(data, initial=self.stored())

    def stored(self) -> dict[str, Any]:
        return {name: getattr(self.plan, name) for name in self.base_fields}

    def compared_values(self) -> Any:
        return self.stored()

    def has_entry(self) -> bool:
        return any(value is not None for value in self.stored().values())

    def changed_plan(self) -> Network:
        return replace(self.plan, **self.cleaned_data)


class TopModesForm(PlanForm):
    count = forms.IntegerField(
        label=_("How many of the riskiest"), min_value=FEWEST_MODES, initial=USUAL_MODES
    )

    def __init__(self, data: Any, plan: Network, analysis: Analysis) -> None:
        self.analysis = analysis
        super().__init__(data, plan)

    def stored(self) -> dict[str, Any]:
        return {"modes": self.plan.modes}

    def clean_count(self) -> int:
        try:
            limits.NETWORK.check(self.cleaned_data["count"])
        except InputError as error:
            raise forms.ValidationError(str(error)) from None
        return self.cleaned_data["count"]

    def changed_plan(self) -> Network:
        return replace(self.plan, modes=default_modes(self.analysis, self.cleaned_data["count"]))


class ThresholdForm(PlanForm):
    threshold = amount_field(_("Threshold"), required=False)


class FormulaForm(PlanForm):
    coefficient = amount_field(_("Coefficient"), help_text=_("Usually 5."))
    exponent = amount_field(_("Exponent"), help_text=_("Usually 8."))


class LinkForm(PlanForm):
    chance = fraction_field(
        _("Chance"),
        required=False,
        help_text=_("From 0 to 1: that one occurrence of the cause triggers the effect. 0 cuts the link."),
    )

    def __init__(self, data: Any, plan: Network, cause: str, effect: str) -> None:
        self.pair = (cause, effect)
        super().__init__(data, plan)

    def stored(self) -> dict[str, Any]:
        return {"chance": next((each.chance for each in self.plan.overrides if each[:2] == self.pair), None)}

    def changed_plan(self) -> Network:
        chance = self.cleaned_data["chance"]
        others = [each for each in self.plan.overrides if each[:2] != self.pair]
        own = [] if chance is None else [Transition(*self.pair, chance)]
        return replace(self.plan, overrides=tuple(sorted(others + own)))


class RiskForm(PlanForm):
    spontaneous = fraction_field(
        _("Spontaneous probability"),
        required=False,
        help_text=_("From 0 to 1: that it happens by itself. Empty takes it from the Occurrence score."),
    )
    impact = amount_field(
        _("Impact"),
        required=False,
        help_text=_("Use one unit for all risks. Empty takes the Severity score, from 0 to 10."),
    )

    def __init__(self, data: Any, plan: Network, code: str) -> None:
        self.code = code
        super().__init__(data, plan)

    def stored(self) -> dict[str, Any]:
        return {
            "spontaneous": self.plan.spontaneous.get(self.code),
            "impact": self.plan.impacts.get(self.code),
        }

    def changed_plan(self) -> Network:
        return replace(
            self.plan,
            spontaneous=self._entered(self.plan.spontaneous, "spontaneous"),
            impacts=self._entered(self.plan.impacts, "impact"),
        )

    def _entered(self, values: dict[str, float], field: str) -> dict[str, float]:
        changed = values | {self.code: self.cleaned_data[field]}
        return {code: value for code, value in changed.items() if value is not None}


class StartForm(Styled, forms.Form):
    risk = forms.ChoiceField(label=_("Failure mode"))
    probability = fraction_field(_("New probability, from 0 to 1"))

    def __init__(self, data: Any, model: RiskModel, names: dict[str, str]) -> None:
        super().__init__(data)
        self.fields["risk"].choices = [  # type: ignore[attr-defined]
            (code, f"{code} {shortened(names[code], 50)} ({figure(start)})")
            for code, start in zip(model.codes, model.spontaneous.tolist(), strict=True)
        ]
