from typing import Any

from django.db import migrations


def follow_the_move(apps: Any, schema_editor: Any) -> None:
    """A reset mail that release 1.0 queued names its task by module."""
    tasks = apps.get_model("django_tasks_database", "DBTaskResult").objects
    queued = tasks.filter(task_path="riskapp.accounts.passwords.mail_reset_link")
    queued.update(task_path="riskapp.accounts.views.mail_reset_link")


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_sign_on_link"),
        ("django_tasks_database", "0021_conditional_partial_index_ordering"),
    ]
    operations = [migrations.RunPython(follow_the_move, migrations.RunPython.noop)]
