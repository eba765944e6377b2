"""Today's results as files, and issued revisions."""

from functools import lru_cache
from operator import attrgetter

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from scoring.analysis import analyse
from scoring.common.results_pages import wants_unfinished
from scoring.common.store import StudyResults
from scoring.common.tables import DataTable
from scoring.comparisons import compare_revisions
from scoring.models import Revision
from scoring.reports import ReportOptions
from scoring.reports.anonymity import as_shown
from scoring.reports.approvals import approve, name_approver
from scoring.reports.as_issued import study_as_issued
from scoring.reports.drafts import Draft, draft_jobs, kept_or_started
from scoring.reports.files import FILES, ISSUED_FILES, file_ending, is_large, wants_names
from scoring.reports.revisions import files_job, issue_revision, listed_revisions
from surveys.common.access import MemberRequest, study_view
from surveys.common.downloads import download
from surveys.common.listing import list_rows
from surveys.domain.snapshot import Snapshot
from surveys.models import Job, Role, Study


@study_view(Role.VIEWER)
def reports(request: MemberRequest, study: Study) -> HttpResponse:
    revisions = list(listed_revisions(study))
    listing = list_rows(
        request,
        revisions,
        search=lambda revision: f"{revision.number} {revision.issued_on} {revision.issued_by}",
        sorts={"number": attrgetter("number")},
    )
    context = {"study": study, "results": StudyResults(study), "files": FILES}
    return render(request, "reports/reports.html", context | {"revisions": revisions, "listing": listing})


@study_view(edits=False)
@require_POST
def issue(request: MemberRequest, study: Study) -> HttpResponse:
    if revision := issue_revision(study, request.user, after=request.POST.get("after", "")):
        messages.success(request, _("Revision %(number)d is issued.") % {"number": revision.number})
        return redirect("revision", study.pk, revision.number)
    if last := study.revisions.count():
        message = _("Revision %(number)d has been issued since you opened the page, so no other was.")
        messages.info(request, message % {"number": last})
        return redirect("revision", study.pk, last)
    return redirect("reports", study.pk)


@study_view(Role.VIEWER)
def revision_page(request: MemberRequest, study: Study, number: int) -> HttpResponse:
    revision = get_object_or_404(listed_revisions(study), number=number)
    # A small study's files have no job, unless whatever was making them was cut off.
    job = None if revision.files.exists() else files_job(revision)
    kept = set(revision.files.values_list("name", flat=True))  # Release 1.0 issued no brief.
    approvals = {each.approver_id: each for each in revision.approvals.all()}
    context = {
        "study": study,
        "revision": revision,
        "job": job,
        "files": {name: kind for name, kind in ISSUED_FILES.items() if name in kept},
        "own_approval": approvals.get(request.user.pk),
        "members": study.plant.memberships.exclude(user__in=approvals).select_related("user"),
    }
    return render(request, "reports/revision.html", context)


@study_view(edits=False)
@require_POST
def set_approver(request: MemberRequest, study: Study, number: int, named: bool) -> HttpResponse:
    revision = get_object_or_404(listed_revisions(study), number=number)
    name_approver(revision, request.POST.get("member", ""), request.user, named=named)
    return redirect("revision", study.pk, number)


@study_view(Role.VIEWER, edits=False)
@require_POST
def approve_revision(request: MemberRequest, study: Study, number: int) -> HttpResponse:
    approve(get_object_or_404(listed_revisions(study), number=number), request.user)
    messages.success(request, _("You have approved revision %(number)d.") % {"number": number})
    return redirect("revision", study.pk, number)


@study_view(Role.VIEWER)
def revision_file(request: MemberRequest, study: Study, number: int, name: str) -> HttpResponse:
    revision = get_object_or_404(listed_revisions(study), number=number)
    prefix = f"-revision-{number}"
    if name == "results.json":
        return download(revision.results_file.encode(), study.title, f"{prefix}.{name}")
    if name == "study.json":
        if not request.membership.facilitates:
            raise PermissionDenied
        return download(revision.study_file, study.title, f"{prefix}.{name}")
    if name not in ISSUED_FILES:
        raise Http404
    named = wants_names(request, name) and not revision.name_erased
    if file := revision.files.filter(name=name, named=named).first():
        return download(bytes(file.content), study.title, prefix + file_ending(name, named=named))
    return redirect("revision", study.pk, number)


@study_view(Role.VIEWER)
def compare(request: MemberRequest, study: Study) -> HttpResponse:
    revisions = {str(revision.number): revision for revision in listed_revisions(study)}
    chosen = {request.GET.get("from", ""), request.GET.get("to", "")}
    if len(chosen & revisions.keys()) < 2:
        messages.error(request, _("Choose two different revisions to compare."))
        return redirect("reports", study.pk)
    older, newer = sorted((revisions[number] for number in chosen), key=attrgetter("number"))
    tables = _comparison(older, newer, request.membership.facilitates, older.version + newer.version)
    context = {"study": study, "older": older, "newer": newer, "tables": tables}
    return render(request, "reports/compare.html", context)


@lru_cache(maxsize=4)
def _comparison(older: Revision, newer: Revision, named: bool, versions: str) -> list[DataTable]:
    """Kept, so that paging through one of its tables does not read both studies again."""
    return compare_revisions(_shown(older, named), older.results, _shown(newer, named), newer.results)


def _shown(revision: Revision, named: bool) -> Snapshot:
    """Comments and actions can mention an expert by name."""
    study = study_as_issued(revision)
    return study if named else as_shown(analyse(study), ReportOptions(names=False)).study


@study_view(Role.VIEWER)
def download_file(request: MemberRequest, study: Study, name: str) -> HttpResponse:
    made = todays_file(request, study, name)
    return redirect("draft", study.pk, made.pk) if isinstance(made, Job) else made


def todays_file(request: MemberRequest, study: Study, name: str) -> HttpResponse | Job:
    """The download, or the job that is making it."""
    if name not in FILES:
        raise Http404
    draft = Draft(name, wants_names(request, name), include_unfinished=wants_unfinished(request))
    at_once = FILES[name].quick or not is_large(study)
    made = draft.write(study) if at_once else kept_or_started(draft, study, request.user)
    return (
        made if isinstance(made, Job) else download(made, study.title, file_ending(name, named=draft.named))
    )


@study_view(Role.VIEWER)
def draft_page(request: MemberRequest, study: Study, job_id: int) -> HttpResponse:
    """Follows one job, not the study: while answers keep coming, no file would ever be the latest."""
    job = draft_jobs(study).filter(pk=job_id).first()
    if job is None:
        return render(request, "reports/draft.html", {"study": study})
    draft = _draft_of(request, job)
    address = reverse("draft-file", args=[study.pk, job.pk])
    context = {"study": study, "job": job, "kind": FILES[draft.name], "address": address}
    return render(request, "reports/draft.html", context)


@study_view(Role.VIEWER)
def draft_file(request: MemberRequest, study: Study, job_id: int) -> HttpResponse:
    job = draft_jobs(study).filter(pk=job_id, status=Job.Status.DONE).first()
    if job is None:
        return redirect("draft", study.pk, job_id)
    draft, kept = _draft_of(request, job), get_object_or_404(study.draft_files, key=job.key)
    return download(bytes(kept.content), study.title, file_ending(draft.name, named=draft.named))


def _draft_of(request: MemberRequest, job: Job) -> Draft:
    draft = Draft(**job.arguments)
    if draft.named and not request.membership.facilitates:
        raise Http404
    return draft
