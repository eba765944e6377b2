from django.urls import path

from scoring.exchange import views

urlpatterns = [
    path("form/", views.own_form, name="own-form"),
    path("form/download/", views.download_form, name="download-form"),
    path("form/import/<slug:key>/", views.import_again, name="import-again"),
]
