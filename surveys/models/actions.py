from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from surveys.domain.limits import NAME_LENGTH, TEXT_LENGTH
from surveys.models.worksheet import FailureMode


class Action(models.Model):
    class Status(models.TextChoices):
        OPEN = "open", _("Open")
        IN_PROGRESS = "in-progress", _("In progress")
        DONE = "done", _("Done")
        DROPPED = "dropped", _("Dropped")

    UNFINISHED = (Status.OPEN, Status.IN_PROGRESS)

    failure_mode = models.ForeignKey(FailureMode, models.CASCADE, related_name="actions")
    description = models.TextField(_("what will be done"), max_length=TEXT_LENGTH)
    owner = models.CharField(_("owner"), max_length=NAME_LENGTH, blank=True)
    due = models.DateField(_("due"), null=True, blank=True)
    status = models.CharField(_("status"), max_length=20, choices=Status, default=Status.OPEN)
    evidence = models.TextField(_("evidence"), max_length=TEXT_LENGTH, blank=True)
    done_at = models.DateTimeField(null=True)  # None also where it was imported as done.

    class Meta:
        ordering = ["pk"]

    @property
    def overdue(self) -> bool:
        return self.status in self.UNFINISHED and self.due is not None and self.due < timezone.localdate()
