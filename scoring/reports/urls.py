from django.urls import path

from scoring.reports import views

urlpatterns = [
    path("downloads/<str:name>", views.download_file, name="download"),
    path("reports/", views.reports, name="reports"),
    path("reports/drafts/<int:job_id>/", views.draft_page, name="draft"),
    path("reports/drafts/<int:job_id>/file", views.draft_file, name="draft-file"),
    path("reports/issue/", views.issue, name="issue-report"),
    path("reports/revisions/<int:number>/", views.revision_page, name="revision"),
    path("reports/revisions/<int:number>/approve/", views.approve_revision, name="approve-revision"),
    path(
        "reports/revisions/<int:number>/approvers/", views.set_approver, {"named": True}, name="name-approver"
    ),
    path(
        "reports/revisions/<int:number>/approvers/remove/",
        views.set_approver,
        {"named": False},
        name="remove-approver",
    ),
    path("reports/revisions/<int:number>/<str:name>", views.revision_file, name="revision-file"),
    path("reports/compare/", views.compare, name="compare-revisions"),
]
