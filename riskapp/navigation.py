"""The site's menus. A study's follows its life: worksheet, set up, collect, results, act."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from surveys.models import Role, Study


@dataclass(frozen=True)
class Entry:
    route: str
    label: Any
    role: Role = Role.FACILITATOR
    shown: Callable[[Study], bool] = lambda study: True


def _started(study: Study) -> bool:
    return study.stage != "draft"


def _can_reassess(study: Study) -> bool:
    """The first ratings may be typed or imported ones."""
    return _started(study) or (study.experts.exists() and study.rounds.exists())


STUDY_MENU = {
    _("Worksheet"): (
        Entry("modes", _("Worksheet"), Role.VIEWER),
        Entry("own-form", _("Your own form"), shown=lambda study: False),  # The worksheet has a button.
    ),
    _("Set up"): (
        Entry("experts", _("Experts")),
        Entry("factors", _("Scales")),
        Entry("weights", _("Weights")),
        Entry("settings", _("Settings")),
        Entry("details", _("Details")),
    ),
    _("Collect"): (
        Entry("collect", _("Progress")),
        Entry("paper", _("Answers on paper"), shown=_started),
        Entry("second-look", _("Second look"), shown=_started),
        Entry("meeting", _("Meeting"), shown=lambda study: study.meetings.exists()),
        Entry("network-setup", _("Interacting risks"), shown=lambda study: study.has_network),
    ),
    _("Results"): (
        Entry("results", _("Ranking"), Role.VIEWER),
        Entry("confidence", _("How sure"), Role.VIEWER),
        Entry("disagreement", _("Disagreement"), Role.VIEWER, _started),
        Entry("compare", _("Compare methods"), Role.VIEWER),
        Entry("calculation", _("Calculation"), Role.VIEWER),
        Entry("network", _("Network"), Role.VIEWER, lambda study: study.has_network),
    ),
    _("Act"): (
        Entry("actions", _("Actions"), Role.VIEWER),
        Entry("reassessment", _("Reassessment"), shown=_can_reassess),
        Entry("reports", _("Reports"), Role.VIEWER),
    ),
}
PLANT_MENU = (
    Entry("plant", _("Studies"), Role.VIEWER),
    Entry("team", _("Team"), Role.OWNER),
    Entry("library", _("Scale library")),
    Entry("rename-plant", _("Rename"), Role.OWNER),
)
