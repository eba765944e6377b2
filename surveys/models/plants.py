from typing import TYPE_CHECKING

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from surveys.domain.limits import NAME_LENGTH

if TYPE_CHECKING:
    from surveys.models.studies import Study


class Role(models.IntegerChoices):
    """Each role may do all that the ones before it may."""

    VIEWER = 1, _("Viewer")
    FACILITATOR = 2, _("Facilitator")
    OWNER = 3, _("Owner")


class Plant(models.Model):
    name = models.CharField(_("plant name"), max_length=NAME_LENGTH)

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("plant", args=[self.pk])

    def deleted_studies(self) -> models.QuerySet["Study"]:
        return self.studies.exclude(deleted_at=None).order_by("-deleted_at")


class Membership(models.Model):
    plant = models.ForeignKey(Plant, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    role = models.PositiveSmallIntegerField(choices=Role)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "user"], name="one_role_in_a_plant")]

    @property
    def facilitates(self) -> bool:
        """Whether they may edit studies and see experts' names."""
        return self.role >= Role.FACILITATOR

    @property
    def owns(self) -> bool:
        return self.role >= Role.OWNER
