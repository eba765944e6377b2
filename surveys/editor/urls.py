from django.urls import path

from surveys.editor import views

urlpatterns = [
    path("failure-modes/", views.worksheet, name="modes"),
    path("failure-modes/save/", views.save, name="save-worksheet"),
    path("failure-modes/rating/", views.rating, name="rating"),
    path("failure-modes/paste/", views.paste, name="paste-rows"),
    path("failure-modes/headings/", views.headings, name="worksheet-headings"),
    path("failure-modes/severity/", views.severity, name="shared-severity"),
    path("failure-modes/differences/", views.differences, name="panel-differences"),
    path("failure-modes/<int:mode_id>/remove/", views.remove, name="remove-mode"),
    path("failure-modes/<int:mode_id>/restore/", views.restore, name="restore-mode"),
]
