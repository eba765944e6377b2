"""Files of the study as it stands today. Those of a large study are made by a job, and kept for a while."""

from dataclasses import asdict, dataclass
from datetime import timedelta
from typing import TYPE_CHECKING, Any

from django.db.models import QuerySet
from django.utils import timezone

from scoring.analysis import analyse
from scoring.common.store import StudyResults
from scoring.models import DraftFile
from scoring.reports import ReportOptions
from scoring.reports.files import FILES
from scoring.reports.revisions import last_results
from surveys.common.editing import locked
from surveys.common.jobs.queue import background_job, job_key, start_job
from surveys.common.tokens import digest
from surveys.models import Job, Study
from surveys.storage.loading import load_snapshot

if TYPE_CHECKING:
    from riskapp.accounts.models import User

KEPT_FOR = timedelta(days=1)
MOST_KEPT_FOR_A_STUDY = 10


@dataclass(frozen=True)
class Draft:
    name: str
    named: bool
    include_unfinished: bool

    def write(self, study: Study) -> bytes:
        options = ReportOptions(
            names=self.named,
            issued=timezone.localdate(),
            previous=last_results(study.revisions.all()),
            include_unfinished=self.include_unfinished,
        )
        analysis = analyse(load_snapshot(study), include_unfinished=self.include_unfinished)
        return FILES[self.name].write(analysis, options)

    def key(self, study: Study) -> str:
        """Unfinished responses always count here, because the raw answers list them."""
        answers = StudyResults(study, include_unfinished=True).fingerprint
        inputs = (self, answers, timezone.localdate(), study.revisions.count())
        return f"draft:{digest(repr(inputs))[:32]}"


def kept_or_started(draft: Draft, study: Study, user: "User") -> bytes | Job:
    key = draft.key(study)
    if kept := study.draft_files.filter(key=job_key(study, key)).first():
        return bytes(kept.content)
    # It failed, or its file has been dropped.
    study.jobs.filter(key=job_key(study, key)).exclude(status__in=Job.UNFINISHED).delete()
    return start_job(study, make_draft, key=key, title="Making the file", user=user, **asdict(draft))


@background_job
def make_draft(job: Job, **draft: Any) -> None:
    assert job.study
    content = Draft(**draft).write(job.study)
    with locked(job.study):
        if Job.objects.filter(pk=job.pk).exists():  # An erasure calls the job off.
            job.study.draft_files.get_or_create(key=job.key, defaults={"content": content})
    _drop_old_files(job.study)


def draft_jobs(study: Study) -> QuerySet[Job]:
    return study.jobs.filter(key__startswith=job_key(study, "draft:"))


def _drop_old_files(study: Study) -> None:
    surplus = study.draft_files.order_by("-pk").values_list("key", flat=True)[MOST_KEPT_FOR_A_STUDY:]
    expired = DraftFile.objects.filter(made_at__lt=timezone.now() - KEPT_FOR).values_list("key", flat=True)
    keys = [*surplus, *expired]
    DraftFile.objects.filter(key__in=keys).delete()
    Job.objects.filter(key__in=keys).delete()
