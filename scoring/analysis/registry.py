"""Every ranking method, once. Pages, reports and the command line all read this."""

from collections.abc import Callable
from dataclasses import dataclass

from scoring import methods
from scoring.analysis.group import GroupRatings
from scoring.common.tables import Column
from scoring.methods import Scored
from scoring.methods.arrays import Floats, Integers


@dataclass(frozen=True, kw_only=True)
class Method:
    name: str
    title: str
    explanation: str
    formula: str  # Names the variant, where a method is published in several.
    decimals: int
    in_trials: str = ""  # How it did on real ratings. Shown where a method is chosen.
    uses_factor_weights: bool = False
    higher_is_riskier: bool = True
    scores_alone: bool = False  # Whether a failure mode's score owes nothing to the other failure modes.
    # A method scores either the group's ratings or the other methods' (method, mode) ranks.
    score: Callable[[GroupRatings], Scored] | None = None
    merge: Callable[[Integers], Scored] | None = None

    @property
    def ignores_factor_weights(self) -> bool:
        return not self.uses_factor_weights and self.merge is None

    @property
    def column(self) -> Column:
        """For its scores."""
        return Column(self.title, self.decimals)


def _or_crisp(special: Floats | None, group: GroupRatings) -> Floats:
    return group.factor_weights.crisp if special is None else special


_METHODS = (
    Method(
        name="rpn-mean",
        title="Classic RPN",
        explanation="Each expert's ranks multiplied together, then averaged over the experts.",
        formula="An expert's gap takes the cell's weighted mean rank. Score = the mean of the products.",
        decimals=1,
        scores_alone=True,
        score=lambda group: methods.rpn(group.ranks, group.expert_weights, weighted=False),
    ),
    Method(
        name="rpn-weighted",
        title="Weighted RPN",
        explanation="Each expert's ranks multiplied together, then averaged under the expert weights.",
        formula="An expert's gap takes the cell's weighted mean rank. Score = Σ expert weight × product.",
        decimals=1,
        scores_alone=True,
        score=lambda group: methods.rpn(group.ranks, group.expert_weights),
    ),
    Method(
        name="fuzzy-rpn",
        title="Fuzzy RPN",
        explanation="The group's rating of each factor becomes a score out of 10; these are multiplied.",
        formula="Score = the product of the factor scores.",
        in_trials="The default. On real people's ratings it found the most of the true shortlist.",
        decimals=1,
        scores_alone=True,
        score=lambda group: methods.fuzzy_rpn(group.fuzzy, defuzzification=group.defuzzification),
    ),
    Method(
        name="fuzzy-product",
        title="Fuzzy product",
        explanation="The group's fuzzy ratings are multiplied first, and only then become one number.",
        formula="Corner by corner; score = 10ⁿ × the defuzzified product, for n factors.",
        decimals=1,
        scores_alone=True,
        score=lambda group: methods.fuzzy_product(group.fuzzy, defuzzification=group.defuzzification),
    ),
    Method(
        name="fuzzy-wgm",
        title="Fuzzy geometric mean",
        explanation="Like a product, but each factor counts by its weight, and the score stays on 0 to 10.",
        formula="Π rating^weight, corner by corner; score = 10 × that, defuzzified.",
        decimals=2,
        uses_factor_weights=True,
        scores_alone=True,
        score=lambda group: methods.fuzzy_wgm(
            group.fuzzy, group.factor_weights.crisp, defuzzification=group.defuzzification
        ),
    ),
    Method(
        name="fuzzy-topsis",
        title="Fuzzy TOPSIS",
        explanation="How close a failure mode is to the worst imaginable one, from 0 to 1.",
        formula="Chen's form: each rating is divided by its factor's largest d, then weighted. "
        "A distance is √((Δa² + Δb²/2 + Δc²/2 + Δd²)/3); score = D⁻ / (D⁺ + D⁻).",
        decimals=3,
        uses_factor_weights=True,
        score=lambda group: methods.fuzzy_topsis(group.fuzzy, _or_crisp(group.factor_weights.fuzzy, group)),
    ),
    Method(
        name="if-topsis",
        title="Intuitionistic TOPSIS",
        explanation="How close a failure mode is to the study's worst ratings, allowing for hesitation.",
        formula="Pairs are combined by IFWA, and weighted as (1 − (1 − μ)^w, ν^w), or (μ·μw, ν + νw − ν·νw) "
        "under a weight in words. S = √(Σ(Δμ² + Δν² + Δπ²) / 2n); score = S⁻ / (S⁺ + S⁻).",
        in_trials="On real people's ratings it found less of the true shortlist than Fuzzy RPN.",
        decimals=3,
        uses_factor_weights=True,
        score=lambda group: methods.if_topsis(
            group.intuitionistic, _or_crisp(group.factor_weights.intuitionistic, group)
        ),
    ),
    Method(
        name="fuzzy-vikor",
        title="Fuzzy VIKOR",
        explanation="Half from the total over all factors, and half from the worst single factor.",
        formula="x = weight × (factor score − lowest) / (highest − lowest); S = Σx and R = max x. "
        "Score = the mean of S and R, each scaled to 0-1 the same way (v = 0.5).",
        in_trials="On real people's ratings it found less of the true shortlist than Fuzzy RPN.",
        decimals=3,
        uses_factor_weights=True,
        score=lambda group: methods.fuzzy_vikor(group.factor_scores, group.factor_weights.crisp),
    ),
    Method(
        name="mean-rank",
        title="Mean rank",
        explanation="The average of its ranks under the merged methods. Here lower is riskier.",
        formula="Ties count as their average place.",
        decimals=1,
        higher_is_riskier=False,
        merge=methods.mean_rank,
    ),
    Method(
        name="borda",
        title="Borda",
        explanation="How many other failure modes it outranks in most of the merged methods.",
        formula="A beats B when more methods put A above B than B above A. Score = wins.",
        decimals=0,
        merge=methods.borda,
    ),
    Method(
        name="copeland",
        title="Copeland",
        explanation="How many other failure modes it outranks, less how many outrank it.",
        formula="A beats B when more methods put A above B than B above A. Score = wins − losses.",
        decimals=0,
        merge=methods.copeland,
    ),
    Method(
        name="network",
        title="Network criticality",
        explanation="How often it happens once other risks can trigger it, times all that it triggers.",
        formula="Score = frequency × consequence.",
        decimals=1,
    ),
)
METHODS = {method.name: method for method in _METHODS}
