import json
import zlib
from typing import Any

from django.conf import settings
from django.db import models

from surveys.domain.snapshot import Snapshot
from surveys.models import Study
from surveys.models.studies import new_version
from surveys.studyfile import read_study_document


class Revision(models.Model):
    """An issued report. Only the erasure of an expert's name ever changes one."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="revisions", db_index=False)
    number = models.PositiveIntegerField()
    issued_on = models.DateField()
    issued_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", db_index=False)
    packed_study_file = models.BinaryField()
    results_file = models.TextField()  # Text, because PostgreSQL's JSON type would reorder the keys.
    name_erased = models.BooleanField(default=False)
    version = models.CharField(max_length=16, default=new_version)  # Renewed by an erasure.

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["study", "number"], name="one_revision_number")]

    @property
    def study_file(self) -> bytes:
        return zlib.decompress(self.packed_study_file)

    @study_file.setter
    def study_file(self, content: bytes) -> None:
        self.packed_study_file = zlib.compress(content)

    @property
    def results(self) -> dict[str, Any]:
        return json.loads(self.results_file)

    def snapshot(self) -> Snapshot:
        # Not parse_study: its limit on size is for uploads.
        return read_study_document(json.loads(self.study_file))


class RevisionFile(models.Model):
    revision = models.ForeignKey(Revision, models.CASCADE, related_name="files", db_index=False)
    name = models.CharField(max_length=20)
    named = models.BooleanField()  # Whether it shows the experts' names.
    content = models.BinaryField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["revision", "name", "named"], name="one_file_in_an_edition")
        ]


class Approval(models.Model):
    """Asked of one member, and given once `approved_at` is set."""

    revision = models.ForeignKey(Revision, models.CASCADE, related_name="approvals", db_index=False)
    approver = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", db_index=False)
    approved_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["revision", "approver"], name="one_approval_each")]


class DraftFile(models.Model):
    """A download that was made in the background. It can be dropped at any time, and is then made again."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="draft_files")
    key = models.CharField(max_length=200, unique=True)  # That of the job which made it.
    made_at = models.DateTimeField(auto_now_add=True)
    content = models.BinaryField()
