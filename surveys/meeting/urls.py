from django.urls import path

from surveys.meeting.views import phones, presenter

urlpatterns = [
    path("m/<slug:token>/news/", phones.news, name="meeting-news"),
    path("m/<slug:token>/vote/", phones.vote, name="meeting-vote"),
    path("m/<slug:token>/", phones.page, name="meeting-phone"),
    path("room/<slug:token>/", phones.join, name="join-meeting"),
    path("studies/<int:study_id>/meeting/<int:meeting_id>/present/", presenter.present, name="present"),
]
