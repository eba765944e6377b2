from django.urls import include, path

from surveys.history import views

study_pages = [
    path("history/", views.history, name="history"),
    path("history/<int:change_id>/erase/", views.erase_removed_expert, name="erase-removed-expert"),
    path("experts/<int:expert_id>/erase/", views.erase_expert, name="erase-expert"),
]
plant_buttons = [
    path("delete/", views.set_deleted, {"deleted": True}, name="delete-study"),
    path("restore/", views.set_deleted, {"deleted": False}, name="restore-study"),
]

urlpatterns = [
    path("studies/<int:study_id>/", include(study_pages)),
    path("plants/<int:plant_id>/studies/<int:study_id>/", include(plant_buttons)),
]
