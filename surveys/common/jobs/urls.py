from django.urls import path

from surveys.common.jobs import views

urlpatterns = [
    path("plants/<int:plant_id>/jobs/<int:job_id>/", views.progress, name="job"),
    path("plants/<int:plant_id>/jobs/<int:job_id>/retry/", views.retry, name="retry-job"),
]
