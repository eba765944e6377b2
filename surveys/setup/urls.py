from django.urls import path

from surveys.setup.views import experts, factors, studies, weights

urlpatterns = [
    path("", studies.front_door, name="study"),
    path("details/", studies.details, name="details"),
    path("details/copy/", studies.copy, name="copy-study"),
    path("study.json", studies.export, name="export-study"),
    path("scales/", factors.factors, name="factors"),
    path("scales/<int:factor_id>/remove/", factors.remove, name="remove-factor"),
    path("experts/", experts.experts, name="experts"),
    path("experts/<int:expert_id>/", experts.edit, name="expert"),
    path("experts/<int:expert_id>/remove/", experts.remove, name="remove-expert"),
    path("weights/", weights.weights, name="weights"),
    path("weights/traits/", weights.traits, name="traits"),
]
