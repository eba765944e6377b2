"""Release 1.0 found each study's shortlist for the plant's page in a job that no longer exists.

Such a job only kept a result for later. The page now starts its own.
"""

from typing import Any

from django.db import migrations


def forget(apps: Any, schema_editor: Any) -> None:
    jobs = apps.get_model("surveys", "Job").objects.using(schema_editor.connection.alias)
    jobs.filter(arguments__compute="scoring.pages.top_risks.store_shortlist").delete()


class Migration(migrations.Migration):
    dependencies = [("surveys", "0013_search_index")]
    operations = [migrations.RunPython(forget, migrations.RunPython.noop)]
