from django.urls import include, path

from surveys.questionnaire import views

expert_pages = [
    path("", views.welcome, name="questionnaire"),
    path("save/", views.save, name="questionnaire-save"),
    path("review/", views.review, name="questionnaire-review"),
    path("<slug:slug>/", views.step, name="questionnaire-step"),
    path("<slug:slug>/nearby/", views.nearby_steps, name="questionnaire-nearby"),
    path("<slug:slug>/advice/", views.advice, name="questionnaire-advice"),
]
preview_pages = [
    path("", views.preview, name="preview"),
    path("<slug:language>/", views.preview, name="preview-in"),
    path("<slug:language>/<slug:slug>/", views.preview, name="preview-step"),
]

urlpatterns = [
    path("r/<slug:token>/", include(expert_pages)),
    path("studies/<int:study_id>/preview/", include(preview_pages)),
]
