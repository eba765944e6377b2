from django.db import models

from surveys.models.studies import Study


class KeptWorkbook(models.Model):
    """The team's own form, as it was uploaded. It may name experts, so only facilitators get it."""

    study = models.OneToOneField(Study, models.CASCADE, related_name="+")
    filename = models.CharField(max_length=255)
    content = models.BinaryField()
    options = models.JSONField()  # The `surveys.worksheets.Options` that it was read with.
    codes = models.JSONField()  # The study's code for each of its rows, or "".
    kept_at = models.DateTimeField(auto_now_add=True)


class Exchange(models.Model):
    """One upload or download of the form. A file that comes back is compared with it."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="exchanges")
    state = models.BinaryField()  # `Exchanged`, as packed JSON.
    marks = models.BinaryField()
    at = models.DateTimeField()

    class Meta:
        ordering = ["-pk"]
