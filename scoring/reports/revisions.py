"""Issuing a report. The study is frozen at once, and every file is then made from that frozen copy alone."""

import json
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from scoring.analysis import analyse, results_document
from scoring.common.progress import Progress, ignore
from scoring.models import Revision, RevisionFile
from scoring.reports import ReportOptions
from scoring.reports.as_issued import study_as_issued
from scoring.reports.files import ISSUED_FILES, is_large
from surveys.common.editing import locked, record
from surveys.common.jobs.queue import background_job, start_job
from surveys.errors import InputError
from surveys.models import Change, Job, Study
from surveys.storage.loading import load_snapshot
from surveys.studyfile import write_study

if TYPE_CHECKING:
    from riskapp.accounts.models import User


def issue_revision(study: Study, user: "User", *, after: str) -> Revision | None:
    """`after` is the last revision that the page showed. Gives None if another has been issued since."""
    with locked(study):
        last = study.revisions.count()
        if after != str(last):
            return None
        revision = _freeze(study, last + 1, user)
        record(study, user, Change.Kind.REPORT, f"Revision {revision.number}", "issued")
        if is_large(study, files=2 * len(ISSUED_FILES)):
            files_job(revision)
            return revision
    make_files(revision)  # After the commit: on SQLite, experts' answers would wait for it.
    return revision


def _freeze(study: Study, number: int, user: "User") -> Revision:
    revision = Revision(study=study, number=number, issued_on=timezone.localdate(), issued_by=user)
    revision.study_file = write_study(load_snapshot(study))
    analysis = analyse(revision.snapshot())  # Read back, so that none is issued whose files cannot be made.
    if not analysis.rankings:
        raise InputError(_("There is no ranking to issue yet."))
    revision.results_file = json.dumps(results_document(analysis), ensure_ascii=False, indent=1)
    revision.save()
    return revision


def files_job(revision: Revision) -> Job:
    return start_job(
        revision.study,
        make_files_in_background,
        key=f"revision:{revision.number}",
        title=f"Making the files of revision {revision.number}",
        number=revision.number,
    )


@background_job
def make_files_in_background(job: Job, number: int) -> None:
    make_files(Revision.objects.get(study=job.study_id, number=number), job.report_progress)


def make_files(revision: Revision, progress: Progress = ignore) -> None:
    """Stores all of them or none, and never replaces one."""
    if revision.files.exists():
        return
    analysis = analyse(study_as_issued(revision))
    options = ReportOptions(
        revision=revision.number,
        issued=revision.issued_on,
        previous=last_results(revision.study.revisions.filter(number__lt=revision.number)),
        shared={},
    )
    files = [RevisionFile(revision=revision, name=name, named=False) for name in ISSUED_FILES]
    files += [
        RevisionFile(revision=revision, name=name, named=True)
        for name, kind in ISSUED_FILES.items()
        if kind.names_experts
    ]
    for done, file in enumerate(files, start=1):
        file.content = ISSUED_FILES[file.name].write(analysis, replace(options, names=file.named))
        progress(done / len(files))
    with locked(revision.study):  # Against an erasure.
        revision.refresh_from_db(fields=["name_erased"])
        if not revision.files.exists():
            for file in files:
                if not (file.named and revision.name_erased):
                    file.save()


def last_results(revisions: QuerySet[Revision]) -> tuple[int, dict[str, Any]] | None:
    """What a report's “what changed” is measured from."""
    last = revisions.defer("packed_study_file").first()
    return (last.number, last.results) if last else None


def listed_revisions(study: Study) -> QuerySet[Revision]:
    """Without their bulk, and with `ready`: whether their files are made."""
    ready = Exists(RevisionFile.objects.filter(revision=OuterRef("pk")))
    revisions = study.revisions.select_related("issued_by").defer("packed_study_file", "results_file")
    revisions = revisions.prefetch_related("approvals__approver")
    return revisions.annotate(ready=ready)
