from django.conf import settings
from django.db import models

from surveys.domain.limits import NAME_LENGTH
from surveys.models.experts import Expert
from surveys.models.plants import Plant
from surveys.models.responses import Round
from surveys.models.studies import Study


class Upload(models.Model):
    """A file that waits for its uploader's decision. Any web process or worker can pick it up."""

    key = models.CharField(max_length=32, unique=True)
    plant = models.ForeignKey(Plant, models.CASCADE, related_name="uploads")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    filename = models.CharField(max_length=255)
    content = models.BinaryField()
    # A worksheet has the title and the corrections (`surveys.worksheets.Options`) given so far.
    title = models.CharField(max_length=NAME_LENGTH, blank=True)
    options = models.JSONField(default=dict)
    # A worksheet that is imported again has its study.
    study = models.ForeignKey(Study, models.CASCADE, null=True, related_name="+")
    # A rating sheet has the round and the expert whose answers it holds.
    round = models.ForeignKey(Round, models.CASCADE, null=True, related_name="+")
    expert = models.ForeignKey(Expert, models.CASCADE, null=True, related_name="+")
