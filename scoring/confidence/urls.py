from django.urls import path

from scoring.confidence.views import disagreement, how_sure, rounds, second_look

urlpatterns = [
    path("confidence/", how_sure.how_sure, name="confidence"),
    path("disagreement/", disagreement.heat_map, name="disagreement"),
    path("disagreement/failure-mode/", disagreement.failure_mode, name="mode-disagreement"),
    path("ranking/rounds/<int:number>/", rounds.after_round, name="round-results"),
    path("second-look/", second_look.choose_cells, name="second-look"),
    path("second-look/open/", second_look.open_second_look, name="open-second-look"),
]
