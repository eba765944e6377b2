from django.urls import path

from surveys.actions import views

urlpatterns = [
    path("actions/", views.actions, name="actions"),
    path("actions/<int:action_id>/", views.edit, name="action"),
    path("actions/<int:action_id>/remove/", views.remove, name="remove-action"),
    path("reassessment/", views.reassessment, name="reassessment"),
]
