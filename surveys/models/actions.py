from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from surveys.domain.limits import NAME_LENGTH, TEXT_LENGTH
from surveys.domain.text import fold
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
    owner_email = models.EmailField(_("owner's e-mail address"), blank=True)
    due = models.DateField(_("due"), null=True, blank=True)
    proposed_due = models.DateField(null=True, blank=True)  # By its owner.
    status = models.CharField(_("status"), max_length=20, choices=Status, default=Status.OPEN)
    evidence = models.TextField(_("evidence"), max_length=TEXT_LENGTH, blank=True)
    done_at = models.DateTimeField(null=True)  # None also where it was imported as done.
    reported_on = models.DateField(null=True)  # When its owner said that it is done.
    verified_by = models.CharField(max_length=NAME_LENGTH, blank=True)
    verified_on = models.DateField(null=True)

    class Meta:
        ordering = ["pk"]

    def save(self, *args: Any, **kwargs: Any) -> None:
        """Every page saves through here, so that a change has the same effects wherever it is made."""
        was = Action.objects.filter(pk=self.pk).first() or Action()
        if (self.status, self.failure_mode_id) != (was.status, was.failure_mode_id):
            self._start_new_status(was)
        if was.owner and fold(self.owner) != fold(was.owner):
            self._hand_over(was)
        if self.due != was.due or self.proposed_due == self.due or self.status not in self.UNFINISHED:
            self.proposed_due = None
        super().save(*args, **kwargs)

    def _start_new_status(self, was: "Action") -> None:
        self.done_at = timezone.now() if self.status == self.Status.DONE else None
        if self.status != self.Status.DONE:
            self.reported_on = None
        if was.pk:
            self.verified_by, self.verified_on = "", None

    def _hand_over(self, was: "Action") -> None:
        """An address that was left as it stood is the last owner's, who must no longer see the action."""
        self.proposed_due = None
        if self.owner_email == was.owner_email:
            self.owner_email = ""

    @property
    def awaits_verification(self) -> bool:
        """What a facilitator marks as done needs no second word."""
        return self.status == self.Status.DONE and bool(self.reported_on) and not self.verified_on

    @property
    def overdue(self) -> bool:
        return self.status in self.UNFINISHED and self.due is not None and self.due < timezone.localdate()
