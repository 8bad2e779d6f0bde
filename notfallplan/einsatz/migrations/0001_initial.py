import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("ausgaben", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Einsatz",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("gefahrenlage", models.CharField(max_length=40)),
                ("alarmstufe", models.CharField(max_length=80)),
                ("uebung", models.BooleanField(default=False)),
                ("erwartete_patienten", models.PositiveIntegerField(blank=True, null=True)),
                ("begonnen_um", models.DateTimeField(default=django.utils.timezone.now)),
                ("beendet_um", models.DateTimeField(blank=True, db_index=True, null=True)),
                ("ausgabe", models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="ausgaben.ausgabe")),
            ],
            options={
                "ordering": ["-begonnen_um"],
            },
        ),
        migrations.CreateModel(
            name="Tagebucheintrag",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("nummer", models.PositiveIntegerField()),
                ("zeit", models.DateTimeField(default=django.utils.timezone.now)),
                ("verfasser", models.CharField(max_length=400)),
                ("text", models.TextField()),
                (
                    "einsatz",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="tagebuch", to="einsatz.einsatz"
                    ),
                ),
            ],
            options={
                "ordering": ["nummer"],
                "constraints": [models.UniqueConstraint(fields=("einsatz", "nummer"), name="eintrag_numbered_once")],
            },
        ),
    ]
