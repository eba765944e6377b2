"""The worksheet's rows, and the texts that span them."""

from django.db import models
from django.db.models import F
from django.utils.translation import gettext_lazy as _

from surveys.domain.limits import TEXT_LENGTH
from surveys.domain.rows import SPANNING_COLUMNS
from surveys.models.studies import CodedRow, Study

# From a row to each of its spans, by column.
SPAN_LOOKUPS = {column: "span" + "__parent" * up for up, column in enumerate(reversed(SPANNING_COLUMNS))}


class Span(models.Model):
    """A text that spans rows, stored once. Spans nest: structure levels, then `SPANNING_COLUMNS`."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="spans")
    parent = models.ForeignKey("self", models.RESTRICT, null=True, related_name="children")
    column = models.CharField(max_length=12)
    text = models.TextField(max_length=TEXT_LENGTH, blank=True)


class WithSpanningTexts(models.Manager["FailureMode"]):
    def get_queryset(self) -> models.QuerySet["FailureMode"]:
        texts = {column: F(f"{lookup}__text") for column, lookup in SPAN_LOOKUPS.items()}
        return super().get_queryset().annotate(**texts)


class FailureMode(CodedRow):
    """One row: a cause. `surveys.storage.rows` makes rows with their spans."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="failure_modes", db_index=False)
    position = models.IntegerField()
    span = models.ForeignKey(Span, models.RESTRICT, related_name="rows")  # Its effect, the innermost.
    special_class = models.TextField(_("class"), max_length=TEXT_LENGTH, blank=True)
    cause = models.TextField(_("cause"), max_length=TEXT_LENGTH, blank=True)
    prevention = models.TextField(_("prevention controls"), max_length=TEXT_LENGTH, blank=True)
    detection = models.TextField(_("detection controls"), max_length=TEXT_LENGTH, blank=True)
    # Only those that are not divided into the two above.
    controls = models.TextField(_("current controls"), max_length=TEXT_LENGTH, blank=True)
    retired = models.BooleanField(default=False)
    no_action_needed = models.TextField(max_length=TEXT_LENGTH, blank=True)  # The reason.
    # These three hold the study file's keys of the same names.
    extra = models.JSONField(default=dict)
    shares = models.JSONField(default=dict)
    after_action = models.JSONField(default=dict)

    # Read from the spans. To change one, change the span.
    step: str
    function: str
    requirement: str
    name: str
    effect: str

    objects = WithSpanningTexts()

    class Meta(CodedRow.Meta):
        base_manager_name = "objects"
        ordering = ["position", "pk"]
        indexes = [models.Index(fields=["study", "position"], name="rows_in_order")]

    def __str__(self) -> str:
        return f"{self.code} {self.full_name}"

    @property
    def distinct_name(self) -> str:
        """For a list, fetch the rows through their study or prefetch it, so that they share one."""
        return self.study.row_names.get(self.code, self.name)

    @property
    def full_name(self) -> str:
        """With its cause, as a worksheet has one row for each cause of a failure mode."""
        return f"{self.distinct_name} ({self.cause})" if self.cause else self.distinct_name

    @property
    def all_controls(self) -> str:
        return "\n".join(filter(None, [self.controls, self.prevention, self.detection]))
