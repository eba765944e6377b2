from django.urls import path

from scoring.calculation import views

urlpatterns = [
    path("working/", views.weights, name="weights-working"),
    path("working/failure-mode/", views.failure_mode, name="mode-working"),
]
