"""Release 1.0 stored the history's values as text. They become JSON values.

What was nested, such as an expert's traits, stays the text that it was: it reads the same on the page.
"""

import json
import re
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import migrations, models

# The fields of a row that was added or removed, in the order in which 1.0 wrote those that were not empty.
ROWS = {
    "failure-mode": "name step effect cause controls retired after_action",
    "factor": "name question scale weight",
    "expert": "name email language weight importance traits",
    "round": "purpose deadline cells pairs",
    "action": "description owner due status evidence failure_mode",
    "scale": "name top",
}
YES_OR_NO = {"study": "closed deleted", "failure-mode": "retired", "network": "in_use"}
NUMBERS = {
    "factor": "weight",
    "expert": "weight",
    "scale": "top",
    "setting": "beta shortlist",
    "network": "threshold coefficient exponent",
}


def value_of(kind: str, field: str, text: str) -> Any:
    if not text:
        return None
    if field in ("added", "removed") and kind in ROWS:
        return _row(kind, text)
    if field in YES_OR_NO.get(kind, "").split() and text in ("yes", "no"):
        return text == "yes"
    if field in NUMBERS.get(kind, "").split() and re.fullmatch(r"[0-9]+(\.[0-9]+)?(e[+-][0-9]+)?", text):
        return json.loads(text)
    return text


def _row(kind: str, text: str) -> Any:
    fields = ROWS[kind].split()
    if kind == "scale":
        fields += dict.fromkeys(re.findall(r"; (term [0-9]+): \(label: ", text))
    found = re.fullmatch("".join(f"(?:(?:^|; ){field}: (.*?))?" for field in fields), text, re.DOTALL)
    if not found:
        return text
    parts = zip(fields, found.groups(), strict=True)
    return {field: value_of(kind, field, part) for field, part in parts if part}


def write_as_json(apps: Any, schema_editor: Any) -> None:
    def encoded(kind: str, field: str, text: str) -> str | None:
        return json.dumps(value_of(kind, field, text)) if text else None

    changes = apps.get_model("surveys", "Change").objects.using(schema_editor.connection.alias)
    rows, last = changes.order_by("pk").values_list("pk", "kind", "field", "before", "after"), 0
    while batch := list(rows.filter(pk__gt=last)[:2000]):
        with schema_editor.connection.cursor() as cursor:
            cursor.executemany(
                'UPDATE surveys_change SET "before" = %s, "after" = %s WHERE id = %s',
                [
                    (encoded(kind, field, old), encoded(kind, field, new), pk)
                    for pk, kind, field, old, new in batch
                ],
            )
        last = batch[-1][0]


class Migration(migrations.Migration):
    dependencies = [("surveys", "0002_form_claims")]

    operations = [
        migrations.AlterField("change", "before", models.TextField(null=True)),
        migrations.AlterField("change", "after", models.TextField(null=True)),
        migrations.RunPython(write_as_json),
        migrations.AlterField("change", "before", models.JSONField(null=True, encoder=DjangoJSONEncoder)),
        migrations.AlterField("change", "after", models.JSONField(null=True, encoder=DjangoJSONEncoder)),
    ]
