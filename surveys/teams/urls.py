from django.urls import include, path

from surveys.teams import views

team_pages = [
    path("", views.team, name="team"),
    path("<int:member_id>/role/", views.change_role, name="change-role"),
    path("<int:member_id>/remove/", views.remove, name="remove-member"),
    path("invitations/<int:invitation_id>/withdraw/", views.withdraw, name="withdraw-invitation"),
    path("test-mail/", views.try_mail, name="test-mail"),
]

urlpatterns = [path("plants/<int:plant_id>/team/", include(team_pages))]
