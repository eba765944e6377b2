"""Who may GET and POST each route. A new route fails test_routes.py until it is entered here."""

from typing import NamedTuple

ANYONE = {"owner", "facilitator", "viewer", "outsider", "expert", "stranger"}
SIGNED_IN = {"owner", "facilitator", "viewer", "outsider"}
VIEWERS = {"owner", "facilitator", "viewer"}
FACILITATORS = {"owner", "facilitator"}
OWNERS = {"owner"}
EXPERTS = {"expert"}
NOBODY = set()  # Each has a token of its own kind, which none of the six holds.


class Rule(NamedTuple):
    get: set | None  # None for a button, which takes POST only.
    post: set


TABLE = [
    (Rule(ANYONE, ANYONE), "sign-in forgotten-password"),
    (Rule(None, ANYONE), "sign-out"),
    (Rule(NOBODY, NOBODY), "welcome join reset-password my-actions"),
    (Rule(NOBODY, NOBODY), "sign-on openid_connect_callback"),  # Until single sign-on is set up.
    (Rule(SIGNED_IN, SIGNED_IN), "home search account change-password"),
    (
        Rule(EXPERTS, EXPERTS),
        "questionnaire questionnaire-review questionnaire-step questionnaire-nearby questionnaire-advice",
    ),
    (Rule(None, SIGNED_IN), "revoke-token"),
    (Rule(None, EXPERTS), "questionnaire-save"),
    (Rule(EXPERTS, EXPERTS), "meeting-phone meeting-news"),
    (Rule(None, EXPERTS), "meeting-vote"),
    (Rule(NOBODY, NOBODY), "join-meeting"),
    (Rule(FACILITATORS, FACILITATORS), "meeting agenda present meeting-shortlist"),
    (Rule(None, FACILITATORS), "end-meeting"),
    (Rule(VIEWERS, VIEWERS), "minutes minutes-pdf"),
    (Rule(OWNERS, OWNERS), "team rename-plant"),
    (Rule(None, OWNERS), "change-role remove-member withdraw-invitation test-mail"),
    (Rule(VIEWERS, VIEWERS), "job"),
    (Rule(None, VIEWERS), "approve-revision retry-job"),
    (
        Rule(VIEWERS, FACILITATORS),
        """
        results results-json round-results compare calculation row weights-working mode-working
        plant study actions modes rating shared-severity panel-differences
        confidence disagreement mode-disagreement
        network network-what-if network-simulation network-influence network-calculation network-working
        reports download draft draft-file revision revision-file compare-revisions
        """,
    ),
    (
        Rule(FACILITATORS, FACILITATORS),
        """
        library library-scale upload import paste-rows worksheet-headings
        details export-study factors factor-scale experts expert add-experts weights traits settings
        collect qr-codes response preview preview-in preview-step paper rating-sheet paper-check
        second-look open-second-look action reassessment
        network-setup network-modes network-links network-link network-risks network-risk
        history erase-expert erase-removed-expert own-form import-again
        similar-steps no-action owners erase-owner
        """,
    ),
    (
        Rule(None, FACILITATORS),
        """
        verify-action answer-proposal mail-owners renew-owner-link revoke-owner-link owner-language
        load-example draw-scale cancel-import copy-study delete-study restore-study
        save-worksheet remove-mode restore-mode keep-scale remove-factor remove-expert remove-action
        open-study close-study reopen-study withdraw-round deadline invite remind
        revoke-link renew-link reopen-response count-response decide-suggestion issue-report
        name-approver remove-approver download-form try-phone try-meeting
        add-network-mode remove-network-mode open-influences open-link-comparisons drop-network network-action
        """,
    ),
]
RULES = {route: rule for rule, routes in TABLE for route in routes.split()}

# Their subject may rightly have gone (a day has passed, a second click), and they say so in place of a 404.
SAY_IT_IS_GONE = {
    "draft",
    "draft-file",
    "import",
    "import-again",
    "cancel-import",
    "paper-check",
    "remove-action",
}
# Management must see who is doing what, also where the owner of an action happens to be an expert.
SHOW_ACTIONS_AS_TYPED = {"actions", "home", "search", "plant", "modes"}

# The API's operations, by who may call them. A read-only token may call only the first three groups.
API_TABLE = [
    (SIGNED_IN, "list_plants"),
    (
        VIEWERS,
        """
        list_studies get_results list_results get_report list_rows list_agreed_ratings list_actions
        list_plant_actions list_rounds
        """,
    ),
    (FACILITATORS, "get_study list_experts"),
    (
        FACILITATORS,
        """
        create_study add_row change_row remove_row agree_ratings add_action change_action remove_action
        add_expert change_expert delete_expert list_links open_round close_round
        """,
    ),
]
