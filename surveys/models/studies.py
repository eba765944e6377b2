import secrets
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from surveys.domain import snapshot
from surveys.domain.json_values import from_json
from surveys.domain.limits import CODE_LENGTH, NAME_LENGTH, TEXT_LENGTH
from surveys.domain.names import distinct_names
from surveys.domain.question_keys import REVIEWED_ALL
from surveys.domain.rows import SPANNING_COLUMNS
from surveys.models.plants import Plant

if TYPE_CHECKING:
    from surveys.models.meetings import Meeting
    from surveys.models.responses import Round


def new_version() -> str:
    # Random, not counted, so that a restored backup can never repeat a version with other content.
    return secrets.token_hex(8)


class Study(models.Model):
    """Change a study and its parts inside `surveys.common.editing.editing`, which renews `version`."""

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="studies")
    title = models.CharField(_("study title"), max_length=NAME_LENGTH)
    introduction = models.TextField(_("a word to the experts"), max_length=TEXT_LENGTH, blank=True)
    source = models.TextField(_("source"), max_length=TEXT_LENGTH, blank=True)
    closed = models.BooleanField(default=False)
    is_demo = models.BooleanField(default=False)  # Only `riskapp.demo` sets it. No copy or file carries it.
    review_due = models.DateField(_("next review"), null=True, blank=True)
    header = models.JSONField(
        default=list
    )  # [[heading, text]], because PostgreSQL reorders an object's keys.
    own_columns = models.JSONField(default=list)  # The headings of the rows' `extra`, in order.
    # These five hold the study file's keys of the same names.
    settings = models.JSONField(default=dict)
    traits = models.JSONField(null=True, default=None)
    expert_comparisons = models.JSONField(default=dict)
    network = models.JSONField(null=True, default=None)
    removed_codes = models.JSONField(default=dict)
    version = models.CharField(max_length=16, default=new_version)
    created_at = models.DateTimeField(auto_now_add=True)
    deleted_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("study", args=[self.pk])

    @property
    def options(self) -> snapshot.Settings:
        return from_json(snapshot.Settings, self.settings)

    @property
    def has_had_experts(self) -> bool:
        return "experts" in self.removed_codes or self.experts.exists()

    @cached_property
    def current_round(self) -> "Round | None":
        """The last one that the experts were asked."""
        return self.rounds.filter(survey=True).last()

    @cached_property
    def row_names(self) -> dict[str, str]:
        """By code. A row's name depends on the other rows, so all are read at once."""
        above_step, levels = models.F("span" + "__parent" * len(SPANNING_COLUMNS)), self.structures()
        rows = self.failure_modes.values("code", "cause", "retired", *SPANNING_COLUMNS, level=above_step)
        return distinct_names(
            [snapshot.FailureMode(structure=levels.get(row.pop("level"), ()), **row) for row in rows]
        )

    def forget_cached(self) -> None:
        for name in ("current_round", "row_names"):
            vars(self).pop(name, None)

    def structures(self) -> dict[int, tuple[str, ...]]:
        """By the span of a structure level: its text, after those of the levels above it."""
        levels = {span.pk: span for span in self.spans.filter(column="structure")}

        def texts(pk: int | None) -> tuple[str, ...]:
            return (*texts(levels[pk].parent_id), levels[pk].text) if pk else ()

        return {pk: texts(pk) for pk in levels}

    @property
    def running_meeting(self) -> "Meeting | None":
        return self.meetings.filter(ended_at=None).first()

    @property
    def stage(self) -> Literal["draft", "open", "closed"]:
        if self.current_round is None:
            return "draft"
        return "closed" if self.closed else "open"

    @property
    def has_network(self) -> bool:
        """A study file can bring influence ratings without a `network` key."""
        return (
            self.network is not None or self.rounds.filter(responses__answers__question=REVIEWED_ALL).exists()
        )


class Scale(models.Model):
    """In a plant's library, or in one study. Studies take copies, so the library never reaches them."""

    plant = models.ForeignKey(Plant, models.CASCADE, null=True, related_name="scales")
    study = models.ForeignKey(Study, models.CASCADE, null=True, related_name="scales")
    name = models.CharField(max_length=NAME_LENGTH)
    top = models.FloatField()
    terms = models.JSONField()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["study", "name"], name="one_scale_name_in_a_study"),
            models.UniqueConstraint(fields=["plant", "name"], name="one_scale_name_in_a_library"),
        ]

    def __str__(self) -> str:
        return self.name

    def frozen(self) -> snapshot.Scale:
        return from_json(snapshot.Scale, {"name": self.name, "top": self.top, "terms": self.terms})


class CodedRow(models.Model):
    """A part of a study that others refer to by code, which therefore never changes."""

    code = models.CharField(_("code"), max_length=CODE_LENGTH)

    class Meta:
        abstract = True
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["study", "code"], name="one_%(class)s_code")]


class Factor(CodedRow):
    study = models.ForeignKey(Study, models.CASCADE, related_name="factors")
    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    question = models.CharField(_("question to the experts"), max_length=NAME_LENGTH, blank=True)
    scale = models.ForeignKey(Scale, models.RESTRICT, related_name="factors")
    weight = models.FloatField(null=True)

    def __str__(self) -> str:
        return self.name
