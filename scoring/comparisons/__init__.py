"""Results side by side: method against method, before against after, revision against revision."""

from scoring.comparisons.methods import Agreement, agreement
from scoring.comparisons.reassessment import after_action, before_after
from scoring.comparisons.revisions import compare_revisions

__all__ = ["Agreement", "after_action", "agreement", "before_after", "compare_revisions"]
