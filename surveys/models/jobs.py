from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from surveys.models.plants import Plant
from surveys.models.studies import Study


class Job(models.Model):
    """Work that runs in the background, as the people who wait for it see it."""

    class Status(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    class MailState(models.TextChoices):
        ON_ITS_WAY = "on-its-way", _("On its way")
        DELAYED = "delayed", _("Delayed")
        SENT = "sent", _("Sent")
        UNKNOWN = "unknown", _("Not confirmed")
        NOT_DELIVERED = "not-delivered", _("Not delivered")
        NOT_NEEDED = "not-needed", _("No longer needed")

    UNFINISHED = (Status.WAITING, Status.RUNNING)

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="jobs")
    study = models.ForeignKey(Study, models.CASCADE, null=True, related_name="jobs")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    key = models.CharField(max_length=200, unique=True)  # The same work is never queued twice.
    title = models.CharField(max_length=200)
    function = models.CharField(max_length=200)
    arguments = models.JSONField(default=dict)
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING, db_index=True)
    progress = models.FloatField(default=0)
    attempts = models.PositiveSmallIntegerField(default=0)
    error = models.TextField(blank=True)
    result = models.JSONField(null=True, default=None)
    task_id = models.CharField(max_length=64, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    last_sign_of_life = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    @property
    def finished(self) -> bool:
        return self.status not in self.UNFINISHED

    @property
    def mail_state(self) -> "Job.MailState":
        """For a `mail_job`. When it is delayed, `last_sign_of_life` is the next try."""
        if self.status == self.Status.DONE:
            return self.MailState(self.result or self.MailState.SENT)  # Release 1.0 kept no result.
        if self.status == self.Status.FAILED:
            return self.MailState.NOT_DELIVERED
        return self.MailState.DELAYED if self.error else self.MailState.ON_ITS_WAY

    def report_progress(self, fraction: float) -> None:
        if abs(fraction - self.progress) >= 0.01:
            self.progress = fraction
            Job.objects.filter(pk=self.pk).update(progress=fraction)
