from django.urls import path

from surveys.rounds.views import buttons, mail, progress

urlpatterns = [
    path("collect/", progress.collect, name="collect"),
    path("collect/qr-codes/", progress.qr_codes, name="qr-codes"),
    path("collect/open/", buttons.open_study, name="open-study"),
    path("collect/close/", buttons.set_stage, {"change": "close"}, name="close-study"),
    path("collect/reopen/", buttons.set_stage, {"change": "reopen"}, name="reopen-study"),
    path("collect/withdraw/", buttons.set_stage, {"change": "withdraw"}, name="withdraw-round"),
    path("collect/deadline/", buttons.set_deadline, name="deadline"),
    path("collect/suggestions/", buttons.decide_suggestion, name="decide-suggestion"),
    path("collect/invite/", mail.send_mail, {"reminder": False}, name="invite"),
    path("collect/remind/", mail.send_mail, {"reminder": True}, name="remind"),
    path("collect/links/<int:expert_id>/revoke/", buttons.change_link, {"revoked": True}, name="revoke-link"),
    path("collect/links/<int:expert_id>/renew/", buttons.change_link, {"revoked": False}, name="renew-link"),
    path("collect/responses/<int:response_id>/", progress.response, name="response"),
    path(
        "collect/responses/<int:response_id>/reopen/",
        buttons.change_response,
        {"submitted": False},
        name="reopen-response",
    ),
    path(
        "collect/responses/<int:response_id>/count/",
        buttons.change_response,
        {"submitted": True},
        name="count-response",
    ),
]
