import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Ausgabe",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("nummer", models.PositiveIntegerField(unique=True)),
                ("freigegeben_um", models.DateTimeField(default=django.utils.timezone.now)),
                ("freigegeben_von", models.CharField(max_length=400)),
                ("notiz", models.TextField()),
                ("sha256", models.CharField(max_length=64)),
                ("dokument", models.TextField()),
            ],
            options={
                "ordering": ["-nummer"],
            },
        ),
    ]
