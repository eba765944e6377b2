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
CONTEXT_ROLES = ("structure", "step", "function", "requirement")
CONTROL_ROLES = ("prevention", "detection_controls", "controls")
OWN = "own"  # In a correction: keep the column as one of the team's own, whatever its heading says.
# Several columns can share one of these, and their texts are joined.
SHARED_ROLES = (*CONTEXT_ROLES, "failure_mode", "effect", "cause", *CONTROL_ROLES, "action", "action_taken")
MANY_COLUMNS = (*SHARED_ROLES, *RATING_ROLES, OWN, "ignored")  # A rating may have a column for each expert.
UNSTORED_ROLES = ("rpn_after", "priority", "priority_after", "ignored")  # All but the last are worked out.


def rating_role(factor: str) -> str:
    """A factor beyond S, O and D is coded X1, X2 and so on."""
    return FACTORS.get(factor, f"factor {factor}")
