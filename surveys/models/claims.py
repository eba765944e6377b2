from django.db import models
from django.utils import timezone


class FormClaim(models.Model):
    """A posted form that is being handled, or has been. See `surveys.common.once`."""

    digest = models.CharField(max_length=64, unique=True)
    made_at = models.DateTimeField(default=timezone.now)
    outcome = models.BinaryField(null=True)  # None until the view has finished.
