from django.urls import path

from scoring.calculation import views

urlpatterns = [
    path("calculation/", views.weights, name="calculation"),
    path("ranking/row/", views.row, name="row"),
    # Their addresses in release 1.0.
    path("working/", views.weights, name="weights-working"),
    path("working/failure-mode/", views.row, name="mode-working"),
]
