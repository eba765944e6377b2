from django.urls import include, path

STUDY = "studies/<int:study_id>/"

urlpatterns = [
    path("", include("surveys.meeting.urls")),  # First, because every phone asks once a second.
    path("", include("riskapp.accounts.urls")),
    path("", include("riskapp.api.urls")),
    path("", include("surveys.common.jobs.urls")),
    path("", include("surveys.plants.urls")),
    path("", include("surveys.teams.urls")),
    path("", include("surveys.scales.urls")),
    path("", include("surveys.imports.urls")),
    path("", include("surveys.questionnaire.urls")),
    path("", include("surveys.history.urls")),
    path("", include("surveys.actions.urls")),
    path("", include("surveys.search.urls")),
    path(STUDY, include("riskapp.demo.urls")),
    path(STUDY, include("surveys.setup.urls")),
    path(STUDY, include("surveys.editor.urls")),
    path(STUDY, include("surveys.rounds.urls")),
    path(STUDY, include("scoring.ranking.urls")),
    path(STUDY, include("scoring.calculation.urls")),
    path(STUDY, include("scoring.confidence.urls")),
    path(STUDY, include("scoring.meeting.urls")),
    path(STUDY, include("scoring.network.urls")),
    path(STUDY, include("scoring.reports.urls")),
    path(STUDY, include("scoring.exchange.urls")),
]
