from django.urls import include, path

from surveys.actions.views import actions, my_actions, owners, reassessment

action_pages = [
    path("", actions.actions, name="actions"),
    path("no-action/", actions.no_action, name="no-action"),
    path("<int:action_id>/", actions.edit, name="action"),
    path("<int:action_id>/remove/", actions.remove, name="remove-action"),
    path("<int:action_id>/verify/", actions.verify, name="verify-action"),
    path("<int:action_id>/date/", actions.answer_proposal, name="answer-proposal"),
    path("owners/", owners.owners, name="owners"),
    path("owners/mail/", owners.mail_now, name="mail-owners"),
    path("owners/<int:owner_id>/renew/", owners.set_link, {"revoked": False}, name="renew-owner-link"),
    path("owners/<int:owner_id>/revoke/", owners.set_link, {"revoked": True}, name="revoke-owner-link"),
    path("owners/<int:owner_id>/language/", owners.set_language, name="owner-language"),
    path("owners/<int:owner_id>/erase/", owners.erase_owner, name="erase-owner"),
]

urlpatterns = [
    path("studies/<int:study_id>/actions/", include(action_pages)),
    path("studies/<int:study_id>/reassessment/", reassessment.reassessment, name="reassessment"),
    path("a/<slug:token>/", my_actions.my_actions, name="my-actions"),
]
