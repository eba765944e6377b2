import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("surveys", "0005_fill_worksheet_tables")]

    operations = [
        migrations.RemoveField("failuremode", "step"),
        migrations.RemoveField("failuremode", "name"),
        migrations.RemoveField("failuremode", "effect"),
        migrations.AlterField(
            "failuremode", "span", models.ForeignKey("surveys.span", models.RESTRICT, related_name="rows")
        ),
        migrations.AlterModelOptions(
            name="failuremode",
            options={"base_manager_name": "objects", "ordering": ["position", "pk"]},
        ),
        migrations.AlterField(
            model_name="change",
            name="kind",
            field=models.CharField(
                choices=[
                    ("study", "Study"),
                    ("setting", "Setting"),
                    ("failure-mode", "Failure mode"),
                    ("factor", "Factor"),
                    ("scale", "Scale"),
                    ("expert", "Expert"),
                    ("round", "Round"),
                    ("response", "Response"),
                    ("answer", "Answer"),
                    ("agreement", "Agreed rating"),
                    ("action", "Action"),
                    ("network", "Network"),
                    ("report", "Report"),
                ],
                max_length=20,
            ),
        ),
        migrations.AlterField(
            model_name="failuremode",
            name="study",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="failure_modes",
                to="surveys.study",
            ),
        ),
        migrations.AddIndex(
            model_name="failuremode",
            index=models.Index(fields=["study", "position"], name="rows_in_order"),
        ),
    ]
