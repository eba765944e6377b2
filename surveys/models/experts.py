from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from surveys.domain.limits import NAME_LENGTH
from surveys.models.studies import CodedRow, Study


class Expert(CodedRow):
    study = models.ForeignKey(Study, models.CASCADE, related_name="experts")
    name = models.CharField(_("name or role"), max_length=NAME_LENGTH)
    email = models.EmailField(_("e-mail address"), blank=True)
    language = models.CharField(_("language"), max_length=8, choices=settings.LANGUAGES, default="en")
    weight = models.FloatField(_("weight"), null=True, blank=True)
    importance = models.CharField(max_length=NAME_LENGTH, blank=True)
    traits = models.JSONField(default=dict)
    steps = models.JSONField(null=True, default=None)  # Those that they are asked about. None is all.
    link_revoked = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"{self.code} {self.name}"


class Link(models.Model):
    """The token itself is never stored: `surveys.rounds.links` derives it from the site's secret."""

    expert = models.ForeignKey(Expert, models.CASCADE, related_name="links")
    salt = models.CharField(max_length=32)
    digest = models.CharField(max_length=64, unique=True)
