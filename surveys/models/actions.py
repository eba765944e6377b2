from typing import Any

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from surveys.domain.limits import NAME_LENGTH, TEXT_LENGTH
from surveys.domain.text import fold
from surveys.models.jobs import Job
from surveys.models.plants import Plant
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
        if was.pk and fold(self.description) != fold(was.description):
            self.verified_by, self.verified_on = "", None  # What was verified was another text.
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
    def awaits_an_answer(self) -> bool:
        return self.awaits_verification or bool(self.proposed_due)

    @property
    def overdue(self) -> bool:
        return self.status in self.UNFINISHED and self.due is not None and self.due < timezone.localdate()


class Owner(models.Model):
    """What is kept about someone who owns actions in a plant. Their name and address are in those actions."""

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="action_owners", db_index=False)
    key = models.CharField(max_length=64)  # From `surveys.actions.owners.key_of`.
    language = models.CharField(max_length=8, choices=settings.LANGUAGES, blank=True)
    link_revoked = models.BooleanField(default=False)
    site = models.TextField(blank=True)  # What the link starts with in mail, where RISKAPP_URL is not set.
    mail = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")  # The last one.
    mailed_at = models.DateTimeField(null=True)
    listed = models.JSONField(default=list)  # The ids of their actions when that mail was written.
    told = models.JSONField(default=list)  # The same, for the last mail before it that went out.

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "key"], name="one_owner_in_a_plant")]


class OwnerLink(models.Model):
    """As with an expert's link, the token itself is never stored."""

    owner = models.ForeignKey(Owner, models.CASCADE, related_name="links")
    salt = models.CharField(max_length=32)
    digest = models.CharField(max_length=64, unique=True)
