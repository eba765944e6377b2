"""The method, with every variant and setting named, so that someone else can repeat it."""

from dataclasses import asdict

from scoring.analysis import Analysis
from scoring.analysis.registry import METHODS
from scoring.calculation import choices
from scoring.calculation.weights import source_of_factor_weights
from scoring.common.tables import DataTable, text_columns
from scoring.methods.consistency import ACCEPTABLE_RATIO, RANDOM_INDEX
from surveys.domain.setting_titles import SETTING_TITLES


def settings_table(analysis: Analysis) -> DataTable:
    settings = analysis.study.settings
    headline = analysis.headline.method if analysis.rankings else METHODS[settings.headline]
    unused = "Not used with these settings."
    source = source_of_factor_weights(analysis)
    compares = settings.expert_weights == "ahp" or source == "pairwise"
    meanings = {
        "headline": f"{headline.title} decides the rank.",
        "shortlist": "How many risks the team can act on.",
        "expert_weights": choices.EXPERT_WEIGHTS[settings.expert_weights],
        "factor_weights": choices.FACTOR_WEIGHTS[source],
        "importance_scale": "The words for a factor's importance." if source == "importance" else unused,
        "ahp": choices.AHP[settings.ahp] if compares else unused,
        "comparison_mean": choices.COMPARISON_MEAN[settings.comparison_mean]
        if source == "pairwise"
        else unused,
        "comparison_scale": "The words for how much more one item matters." if compares else unused,
        "aggregation": choices.AGGREGATION[settings.aggregation],
        "beta": "1 goes by expert weight alone, 0 by agreement alone."
        if settings.aggregation == "similarity"
        else unused,
        "defuzzification": choices.DEFUZZIFICATION[settings.defuzzification],
        "merge": "The rankings that Mean rank, Borda and Copeland combine.",
    }
    values = asdict(settings) | {
        "headline": headline.name,
        "shortlist": analysis.shortlist or settings.shortlist or "",
        "factor_weights": source,
        "merge": ", ".join(analysis.merged_from or settings.merge),
    }
    rows = [[title, str(values[name]), meanings[name]] for name, title in SETTING_TITLES.items()]
    return DataTable("Settings", text_columns("Setting", "Value", "Meaning"), [*rows, *_fixed_rules()])


def _fixed_rules() -> list[list[str]]:
    index = ", ".join(f"{value:.2f}" for value in RANDOM_INDEX.values())
    return [
        [
            "Random index",
            "Saaty",
            f"For {min(RANDOM_INDEX)} to {max(RANDOM_INDEX)} items: {index}. "
            f"A consistency ratio above {ACCEPTABLE_RATIO:.2f} is flagged, and still used.",
        ],
        [
            "Action priority",
            "AIAG and VDA, 2019",
            "From the weighted mean ranks of severity, occurrence and detection, rounded half up, "
            "where all three run from 1 to 10.",
        ],
        ["Missing answers", "Left out", "“Cannot judge” and no answer never count as a low rating."],
        ["Ties", "1, 2, 2, 4", "Scores within one part in a thousand million share a rank."],
    ]


def methods_table(analysis: Analysis) -> DataTable:
    methods = [ranking.method for ranking in analysis.rankings.values()]
    rows = [
        [
            *(method.title, method.name),
            f"{method.explanation} {method.formula}",
            "Through its methods" if method.merge else "Used" if method.uses_factor_weights else "Ignored",
        ]
        for method in methods
    ]
    return DataTable("Ranking methods", text_columns("Method", "Key", "Score", "Factor weights"), rows)
