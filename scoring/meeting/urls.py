from django.urls import path

from scoring.meeting.views import agenda, results

urlpatterns = [
    path("meeting/", agenda.plan, name="meeting"),
    path("meeting/<int:meeting_id>/", agenda.edit, name="agenda"),
    path("meeting/<int:meeting_id>/shortlist/", results.shortlist, name="meeting-shortlist"),
    path("meeting/<int:meeting_id>/end/", results.end, name="end-meeting"),
    path("reports/minutes/<int:meeting_id>/", results.minutes, name="minutes"),
    path("reports/minutes/<int:meeting_id>/pdf/", results.minutes, {"as_pdf": True}, name="minutes-pdf"),
]
