from django.urls import path

from surveys.editor import views

urlpatterns = [
    path("failure-modes/", views.failure_modes, name="modes"),
    path("failure-modes/<int:mode_id>/remove/", views.remove, name="remove-mode"),
    path("failure-modes/<int:mode_id>/restore/", views.restore, name="restore-mode"),
]
