from django.urls import path

from surveys.search import views

urlpatterns = [
    path("search/", views.search, name="search"),
    path("studies/<int:study_id>/failure-modes/similar/", views.similar_steps, name="similar-steps"),
]
