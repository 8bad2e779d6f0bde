import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import notfallplan.common.tokens


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("einsatz", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Nachricht",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("ziel", models.CharField(db_index=True, max_length=254)),
                ("prioritaet", models.PositiveIntegerField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("wartet", "wartet"),
                            ("sendet", "wird gesendet"),
                            ("gesendet", "gesendet"),
                            ("zugestellt", "zugestellt"),
                            ("fehler", "fehlgeschlagen"),
                            ("abgebrochen", "nicht mehr gesendet"),
                        ],
                        default="wartet",
                        max_length=12,
                    ),
                ),
                ("faellig_um", models.DateTimeField(default=django.utils.timezone.now, null=True)),
                ("versuche", models.PositiveSmallIntegerField(default=0)),
                ("gesendet_um", models.DateTimeField(null=True)),
                ("sid", models.CharField(blank=True, max_length=40)),
                ("fehler", models.CharField(blank=True, max_length=300)),
            ],
        ),
        migrations.CreateModel(
            name="Rueckmeldung",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("weg", models.CharField(choices=[("link", "Link"), ("sms", "SMS")], max_length=12)),
                ("zeit", models.DateTimeField(default=django.utils.timezone.now)),
                ("absender", models.CharField(blank=True, max_length=40)),
                ("text", models.TextField(blank=True)),
                (
                    "antwort",
                    models.CharField(blank=True, choices=[("ja", "kommt"), ("nein", "kommt nicht")], max_length=4),
                ),
                ("minuten", models.PositiveSmallIntegerField(null=True)),
                ("sid", models.CharField(blank=True, max_length=40)),
            ],
        ),
        migrations.CreateModel(
            name="Alarm",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "art",
                    models.CharField(
                        choices=[("alarm", "Alarm"), ("entwarnung", "Entwarnung")], default="alarm", max_length=20
                    ),
                ),
                (
                    "schluessel",
                    models.CharField(default=notfallplan.common.tokens.new_token, max_length=200, unique=True),
                ),
                ("text", models.TextField()),
                ("ausgeloest_von", models.CharField(max_length=400)),
                ("zeit", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "einsatz",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="alarme", to="einsatz.einsatz"
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Empfaenger",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=250)),
                ("funktionen", models.JSONField(default=list)),
                ("buendel", models.CharField(blank=True, max_length=40)),
                ("nur_info", models.BooleanField(default=False)),
                ("prioritaet", models.PositiveIntegerField()),
                ("token", models.CharField(default=notfallplan.common.tokens.new_token, max_length=16, unique=True)),
                (
                    "antwort",
                    models.CharField(blank=True, choices=[("ja", "kommt"), ("nein", "kommt nicht")], max_length=4),
                ),
                ("antwort_um", models.DateTimeField(null=True)),
                ("ankunft_um", models.DateTimeField(null=True)),
                (
                    "einsatz",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="empfaenger", to="einsatz.einsatz"
                    ),
                ),
            ],
            options={
                "ordering": ["prioritaet", "pk"],
            },
        ),
    ]
