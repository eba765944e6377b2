from django.urls import path

from scoring.ranking import views

urlpatterns = [
    path("settings/", views.settings, name="settings"),
    path("ranking/", views.ranking, name="results"),
    path("results.json", views.results_json, name="results-json"),
    path("compare/", views.compare, name="compare"),
]
