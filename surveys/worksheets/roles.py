"""What a worksheet's column can be."""

from surveys.domain.translation import _

# A column with none of these is one of the team's own.
ROLES = {
    "code": _("Code"),
    "structure": _("Level above the step"),
    "step": _("Step"),
    "function": _("Function"),
    "requirement": _("Requirement"),
    "failure_mode": _("Failure mode"),
    "effect": _("Effect"),
    "class": _("Class"),
    "cause": _("Cause"),
    "controls": _("Current controls"),
    "prevention": _("Prevention controls"),
    "detection_controls": _("Detection controls"),
    "severity": _("Severity"),
    "occurrence": _("Occurrence"),
    "detection": _("Detection"),
    "rpn": _("RPN"),
    "priority": _("Action priority"),
    "action": _("Recommended actions"),
    "owner": _("Owner"),
    "due": _("Due"),
    "status": _("Status"),
    "action_taken": _("Actions taken"),
    "severity_after": _("Severity after action"),
    "occurrence_after": _("Occurrence after action"),
    "detection_after": _("Detection after action"),
    "rpn_after": _("RPN after action"),
    "priority_after": _("Action priority after action"),
    "expert": _("Expert"),
    "ignored": _("Leave out"),
}
FACTORS = {"S": "severity", "O": "occurrence", "D": "detection"}
RATING_ROLES = tuple(FACTORS.values())
AFTER_ROLES = {role: f"{role}_after" for role in RATING_ROLES}
# Several columns can share one of these, and their texts are joined.
SHARED_ROLES = ("step", "failure_mode", "effect", "cause", "controls", "action", "action_taken")


def rating_role(factor: str) -> str:
    """Only riskapp's own report has factors beyond S, O and D."""
    return FACTORS.get(factor, f"factor {factor}")
