import secrets
from typing import Any

import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


def key() -> tuple[str, models.Field]:
    return "id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")


def text(name: str) -> models.Field:
    return models.TextField(blank=True, max_length=32000, verbose_name=name)


def renew_versions(apps: Any, schema_editor: Any) -> None:
    studies = apps.get_model("surveys", "Study").objects.using(schema_editor.connection.alias)
    for pk in list(studies.values_list("pk", flat=True)):
        studies.filter(pk=pk).update(version=secrets.token_hex(8))


class Migration(migrations.Migration):
    dependencies = [
        ("surveys", "0003_history_values"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            "Span",
            [
                key(),
                ("column", models.CharField(max_length=12)),
                ("text", models.TextField(blank=True, max_length=32000)),
                (
                    "parent",
                    models.ForeignKey("surveys.span", models.RESTRICT, null=True, related_name="children"),
                ),
                ("study", models.ForeignKey("surveys.study", models.CASCADE, related_name="spans")),
            ],
        ),
        migrations.CreateModel(
            "Agreement",
            [
                key(),
                ("term", models.CharField(max_length=500)),
                ("reason", text("reason")),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("factor", models.ForeignKey("surveys.factor", models.RESTRICT, related_name="agreements")),
                (
                    "failure_mode",
                    models.ForeignKey("surveys.failuremode", models.RESTRICT, related_name="agreements"),
                ),
                (
                    "round",
                    models.ForeignKey(
                        "surveys.round", models.CASCADE, db_index=False, related_name="agreements"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        settings.AUTH_USER_MODEL, models.PROTECT, db_index=False, null=True, related_name="+"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("round", "failure_mode", "factor"), name="one_agreement_in_a_cell"
                    )
                ]
            },
        ),
        migrations.AddField("study", "header", models.JSONField(default=list)),
        migrations.AddField("study", "own_columns", models.JSONField(default=list)),
        migrations.AddField("study", "removed_codes", models.JSONField(default=dict)),
        migrations.AddField("expert", "steps", models.JSONField(default=None, null=True)),
        migrations.AddField("round", "survey", models.BooleanField(default=True)),
        migrations.AddField("round", "share", models.FloatField(null=True)),
        migrations.AlterField("round", "purpose", models.CharField(default="rating", max_length=20)),
        migrations.AddField(
            "failuremode", "position", models.IntegerField(default=0), preserve_default=False
        ),
        migrations.AddField(
            "failuremode",
            "span",
            models.ForeignKey("surveys.span", models.RESTRICT, null=True, related_name="rows"),
        ),
        migrations.AddField("failuremode", "special_class", text("class")),
        migrations.AddField("failuremode", "prevention", text("prevention controls")),
        migrations.AddField("failuremode", "detection", text("detection controls")),
        migrations.AddField("failuremode", "extra", models.JSONField(default=dict)),
        migrations.AddField("failuremode", "shares", models.JSONField(default=dict)),
        migrations.AlterField("rating", "term", models.CharField(blank=True, max_length=500)),
        # A 1.0 server that was left running would store terms' positions, which now read as labels. These two
        # make it read its questions again, and fail. Experts' pages then keep their answers for this release.
        migrations.AlterField("failuremode", "name", models.TextField(db_column="old_name")),
        migrations.RunPython(renew_versions, migrations.RunPython.noop),
    ]
