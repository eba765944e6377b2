"""Rows get their spans, answers name terms by label, deleted codes are set aside, and queued jobs still run."""

from collections import defaultdict
from typing import Any

from django.db import migrations
from django.db.models import Case, Value, When

# The labels of release 1.0's own scales. Its other scales are labelled 1, 2, 3 and so on.
SHIPPED = {
    "Five words": "Very low|Low|Medium|High|Very high",
    "Seven words": "Very low|Low|Fairly low|Medium|Fairly high|High|Very high",
    "Nine words": "Negligible|None|Very low|Low|Medium|Fairly high|High|Nearly very high|Very high",
    "Injury": "First aid|Medical treatment|Days off work|Weeks off work|Lasting partial disability|Lasting full disability|One death|Several deaths",
    "Five levels": "Very low|Low|Average|High|Very high",
    "Severity in ten levels": "None|Very slight|Slight|Very low|Low|Average|High|Very high|Hazardous with warning|Hazardous without warning",
    "Detection in ten levels": "Certain|Very high|High|Fairly high|Average|Low|Very low|Unlikely|Very unlikely|Impossible",
    "Importance in five words": "Very unimportant|Unimportant|Medium|Important|Very important",
    "Comparison in five words": "Equally|A little more|Clearly more|Much more|Overwhelmingly more",
    "Influence": "None|Very low|Low|High|Very high",
}
CODED = {"failure-mode": "failure_modes", "expert": "experts", "factor": "factors"}


def fill(apps: Any, schema_editor: Any) -> None:
    for study in apps.get_model("surveys", "Study").objects.all():
        make_spans(apps, study)
        label_ratings(study)
        label_other_answers(apps, study)
        set_codes_aside(study)
    tasks = apps.get_model("django_tasks_database", "DBTaskResult").objects
    tasks.filter(task_path="surveys.jobs.queue.run_job").update(task_path="surveys.common.jobs.queue.run_job")


def make_spans(apps: Any, study: Any) -> None:
    span, rows = apps.get_model("surveys", "Span"), list(study.failure_modes.order_by("pk"))
    for column in ("step", "function", "requirement", "name", "effect"):
        spans, above = [], None
        for position, row in enumerate(rows):
            if (row.span_id, getattr(row, column, "")) != above:
                above = row.span_id, getattr(row, column, "")
                spans.append(span(study=study, parent_id=above[0], column=column, text=above[1]))
            row.position, row.next_span = position, spans[-1]
        span.objects.bulk_create(spans)
        for row in rows:
            row.span_id = row.next_span.pk
    study.failure_modes.bulk_update(rows, ["position", "span"], batch_size=200)


def label_ratings(study: Any) -> None:
    for factor in study.factors.select_related("scale"):
        labels = [When(term=str(at), then=Value(term["label"])) for at, term in enumerate(factor.scale.terms)]
        factor.ratings.update(term=Case(*labels, default=Value("")))


def label_other_answers(apps: Any, study: Any) -> None:
    own = {scale.name: [term["label"] for term in scale.terms] for scale in study.scales.all()}

    def labels(name: str) -> list[str]:
        return own.get(name) or (
            SHIPPED[name].split("|") if name in SHIPPED else list(map(str, range(1, 11)))
        )

    answers = apps.get_model("surveys", "Answer").objects.filter(response__round__study=study)
    for chosen, terms in (
        (
            {"question__startswith": "importance:"},
            labels(study.settings.get("importance_scale", "Importance in five words")),
        ),
        ({"question__endswith": ":much"}, labels(study.settings.get("comparison_scale", "Comparison 1-9"))),
        ({"question__startswith": "influence:"}, SHIPPED["Influence"].split("|")),
    ):
        answers.filter(**chosen).update(
            value=Case(*(When(value=str(at), then=Value(label)) for at, label in enumerate(terms)))
        )


def set_codes_aside(study: Any) -> None:
    removed = defaultdict(list)
    for kind, code in (
        study.changes.filter(field="removed", kind__in=CODED).order_by("pk").values_list("kind", "subject")
    ):
        removed[CODED[kind]].append(code)
    study.removed_codes = removed
    study.save(update_fields=["removed_codes"])


class Migration(migrations.Migration):
    dependencies = [("surveys", "0004_worksheet_tables"), ("django_tasks_database", "0001_initial")]

    operations = [migrations.RunPython(fill)]
