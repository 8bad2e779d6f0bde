import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import notfallplan.common.tokens


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("ausgaben", "0001_initial"),
        ("einsatz", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Ankuendigung",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("diagnose", models.CharField(max_length=200)),
                ("notruf_um", models.DateTimeField()),
                ("eingetroffen_um", models.DateTimeField(null=True)),
                ("versorgt_um", models.DateTimeField(null=True)),
            ],
            options={
                "ordering": ["-notruf_um"],
            },
        ),
        migrations.CreateModel(
            name="Anruf",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "schluessel",
                    models.CharField(default=notfallplan.common.tokens.new_token, max_length=16, unique=True),
                ),
                ("fragebogen", models.CharField(max_length=40)),
                ("antworten", models.JSONField(default=dict)),
                ("gemeldet", models.JSONField(default=dict)),
                ("aufgenommen_von", models.CharField(max_length=400)),
                ("begonnen_um", models.DateTimeField(default=django.utils.timezone.now)),
                ("weitergegeben_um", models.DateTimeField(null=True)),
                ("entschieden_um", models.DateTimeField(null=True)),
                ("ausgabe", models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="ausgaben.ausgabe")),
                (
                    "einsatz",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="anrufe",
                        to="einsatz.einsatz",
                    ),
                ),
            ],
            options={
                "ordering": ["-begonnen_um"],
            },
        ),
        migrations.CreateModel(
            name="Entscheidung",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("zeit", models.DateTimeField(default=django.utils.timezone.now)),
                ("wer", models.CharField(max_length=400)),
                ("text", models.TextField()),
                (
                    "anruf",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="entscheidungen", to="meldekopf.anruf"
                    ),
                ),
            ],
            options={
                "ordering": ["zeit", "pk"],
            },
        ),
    ]
