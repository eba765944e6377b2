"""How far to trust a ranking, and what to ask next. Needs no database and no Django set-up.

Each result is a frozen dataclass of plain values.
"""

from scoring.confidence.advice import Advice, advise_round
from scoring.confidence.assessment import Confidence, assess
from scoring.confidence.disagreement import Disagreement, assess_disagreement
from scoring.confidence.movement import Movement, analyse_up_to, last_movement, movement_between, what_moved
from scoring.confidence.questions import minutes_for, running_minutes
from scoring.confidence.sensitivity import Sensitivity, assess_sensitivity
from scoring.confidence.short_survey import worth_asking
from scoring.confidence.verdict import chance_in_words

__all__ = [
    "Advice",
    "Confidence",
    "Disagreement",
    "Movement",
    "Sensitivity",
    "advise_round",
    "analyse_up_to",
    "assess",
    "assess_disagreement",
    "assess_sensitivity",
    "chance_in_words",
    "last_movement",
    "minutes_for",
    "movement_between",
    "running_minutes",
    "what_moved",
    "worth_asking",
]
