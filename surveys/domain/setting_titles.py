"""What the settings are called, in pages, the history and reports."""

from surveys.domain.translation import _

# By the field of Settings.
SETTING_TITLES = {
    "headline": _("Headline method"),
    "shortlist": _("Shortlist"),
    "expert_weights": _("Expert weights"),
    "factor_weights": _("Factor weights"),
    "importance_scale": _("Importance scale"),
    "ahp": _("Weights from comparisons"),
    "comparison_mean": _("Group comparison"),
    "comparison_scale": _("Comparison scale"),
    "aggregation": _("Aggregation"),
    "beta": "β",
    "defuzzification": _("Defuzzification"),
    "merge": _("Merged methods"),
}
