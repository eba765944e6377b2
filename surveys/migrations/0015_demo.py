from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("surveys", "0014_forget_shortlist_jobs")]
    operations = [migrations.AddField("study", "is_demo", models.BooleanField(default=False))]
