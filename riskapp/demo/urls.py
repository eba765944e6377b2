from django.urls import path

from riskapp.demo import views

urlpatterns = [
    path("demo/phone/", views.try_phone, name="try-phone"),
    path("demo/meeting/", views.try_meeting, name="try-meeting"),
]
