import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import notfallplan.common.tokens


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("ausgaben", "0001_initial"),
        ("personallisten", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Dokumentstaende",
            fields=[
                (
                    "ausgabe",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        serialize=False,
                        to="ausgaben.ausgabe",
                    ),
                ),
                ("staende", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="Druckstueck",
            fields=[
                ("token", models.CharField(max_length=16, primary_key=True, serialize=False)),
                ("kennung", models.CharField(max_length=60)),
                ("stand", models.CharField(max_length=64)),
            ],
        ),
        migrations.CreateModel(
            name="Exemplar",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("nummer", models.PositiveIntegerField(unique=True, verbose_name="Nummer")),
                ("inhaber", models.CharField(max_length=200, verbose_name="Inhaber")),
                ("ort", models.CharField(max_length=200, verbose_name="Aufbewahrungsort")),
                ("umfang", models.CharField(default="gesamt", max_length=80, verbose_name="Umfang")),
                ("mit_personallisten", models.BooleanField(default=False, verbose_name="Mit Personallisten")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("angelegt", "noch nicht übergeben"),
                            ("ausgegeben", "ausgegeben"),
                            ("zurueck", "zurückgegeben"),
                            ("vernichtet", "vernichtet"),
                            ("verloren", "verloren"),
                        ],
                        default="angelegt",
                        max_length=12,
                    ),
                ),
                ("token", models.CharField(default=notfallplan.common.tokens.new_token, max_length=16, unique=True)),
                ("ausgabe", models.PositiveIntegerField(null=True)),
                ("inhalt", models.JSONField(default=dict)),
                ("gedruckte_ausgabe", models.PositiveIntegerField(null=True)),
                ("gedruckt", models.JSONField(default=dict)),
            ],
            options={
                "ordering": ["nummer"],
            },
        ),
        migrations.CreateModel(
            name="Druckauftrag",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("token", models.CharField(default=notfallplan.common.tokens.new_token, max_length=16, unique=True)),
                ("titel", models.CharField(max_length=300)),
                ("art", models.CharField(max_length=20)),
                ("angaben", models.JSONField()),
                ("erstellt_um", models.DateTimeField(default=django.utils.timezone.now)),
                ("faellig_um", models.DateTimeField(default=django.utils.timezone.now, null=True)),
                ("prozent", models.PositiveSmallIntegerField(default=0)),
                ("dateiname", models.CharField(blank=True, max_length=200)),
                ("fehler", models.TextField(blank=True)),
                (
                    "benutzer",
                    models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to=settings.AUTH_USER_MODEL),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Einweisung",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=400)),
                ("funktionen", models.JSONField(default=list)),
                ("ausgabe", models.PositiveIntegerField()),
                ("zeit", models.DateTimeField(default=django.utils.timezone.now)),
                ("durch", models.CharField(blank=True, max_length=400)),
                (
                    "person",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="einweisungen",
                        to="personallisten.person",
                    ),
                ),
            ],
            options={
                "ordering": ["-zeit", "-pk"],
            },
        ),
        migrations.CreateModel(
            name="Vorgang",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "art",
                    models.CharField(
                        choices=[
                            ("uebergabe", "Übergabe"),
                            ("austausch", "Austausch"),
                            ("rueckgabe", "Rückgabe"),
                            ("vernichtung", "Vernichtung"),
                            ("verlust", "Verlust"),
                            ("druck", "Druck"),
                            ("aenderung", "Änderung"),
                        ],
                        max_length=12,
                    ),
                ),
                ("zeit", models.DateTimeField(default=django.utils.timezone.now)),
                ("erfasst_von", models.CharField(max_length=400)),
                ("ausgabe", models.PositiveIntegerField(null=True)),
                ("notiz", models.TextField(blank=True)),
                (
                    "exemplar",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="vorgaenge", to="druck.exemplar"
                    ),
                ),
            ],
            options={
                "ordering": ["-zeit", "-pk"],
            },
        ),
    ]
