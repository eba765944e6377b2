"""The questionnaire's plain explanation of comparisons that contradict each other."""

from typing import Any

import numpy as np
from django import template

from scoring.analysis.comparisons import Comparison, judged_matrix, weigh
from scoring.analysis.scales import comparison_ratios
from scoring.methods.ahp import crisp_matrix
from scoring.methods.consistency import advice
from surveys.domain.question_keys import Values
from surveys.domain.snapshot import Judgment
from surveys.questionnaire.steps import PairsStep

register = template.Library()


@register.inclusion_tag("questionnaire/comparison_advice.html")
def comparison_advice(step: PairsStep, values: Values) -> dict[str, Any]:
    """Empty until all pairs are answered, and while the answers fit together."""
    found = step.judgments(values)
    names = {str(item.pk): item.name for pair in step.pairs for item in (pair.first, pair.second)}
    judgments = [Judgment(str(more), str(less), label) for more, less, label in found]
    matrix = judged_matrix(list(names), judgments, step.scale) if len(found) == len(step.pairs) else None
    if matrix is None:
        return {}
    comparison = weigh("", list(names), matrix, "geometric-mean")
    explain = _Explainer(step, comparison, list(names.values()))
    if not comparison.consistency.flagged and not (len(names) == 3 and explain.triangle()["circular"]):
        return {}
    if worst := advice(comparison.ahp.crisp, comparison.ahp.weights, ~matrix.filled):
        pair = (worst.first, worst.second)
        return {"misfit": explain.said(*pair), "suggested": explain.statement(*pair, worst.suggested)}
    return explain.triangle()


class _Explainer:
    def __init__(self, step: PairsStep, comparison: Comparison, names: list[str]) -> None:
        self.step, self.names, self.crisp = step, names, comparison.ahp.crisp
        self.order = np.argsort(-comparison.ahp.weights, kind="stable").tolist()

    def triangle(self) -> dict[str, Any]:
        """With three items no answer is more at fault than another, so all three are laid out."""
        first, second, third = self.order
        circle = np.array([self.crisp[first, second], self.crisp[second, third], self.crisp[third, first]])
        return {
            "chain": [self.said(first, second), self.said(second, third)],
            "implied": self.statement(first, third, circle[0] * circle[1]),
            "actual": self.said(first, third),
            "circular": bool((circle > 1).all() or (circle < 1).all()),
        }

    def said(self, one: int, other: int) -> dict[str, Any]:
        return self.statement(one, other, self.crisp[one, other])

    def statement(self, one: int, other: int, ratio: float) -> dict[str, Any]:
        """The nearest that the scale's words come to saying one : other = ratio."""
        if ratio < 1:
            return self.statement(other, one, 1 / ratio)
        scale = self.step.scale
        strengths = crisp_matrix(np.array(list(comparison_ratios(scale).values())))
        term = int(np.abs(np.log(strengths / ratio)).argmin())
        return self.step.statement(self.names[one], self.names[other], scale.labels[term])
