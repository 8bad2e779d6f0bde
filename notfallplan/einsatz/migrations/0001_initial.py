import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("ausgaben", "0001_initial"),
        ("personallisten", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Einsatz",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("gefahrenlage", models.CharField(max_length=40)),
                ("alarmstufe", models.CharField(max_length=80)),
                ("fruehere_stufen", models.JSONField(default=list)),
                ("zusatzbuendel", models.JSONField(default=list)),
                ("uebung", models.BooleanField(default=False)),
                (
                    "form",
                    models.CharField(
                        choices=[
                            ("voll", "mit echten Nachrichten"),
                            ("trocken", "Trockenübung ohne Nachrichten"),
                            ("probe", "Probealarm, nur Erreichbarkeit"),
                        ],
                        default="voll",
                        max_length=10,
                    ),
                ),
                ("erwartete_patienten", models.PositiveIntegerField(blank=True, null=True)),
                ("begonnen_um", models.DateTimeField(default=django.utils.timezone.now)),
                ("beendet_um", models.DateTimeField(blank=True, db_index=True, null=True)),
                ("tagebuch_hash", models.CharField(blank=True, max_length=64)),
                ("ausgabe", models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="ausgaben.ausgabe")),
            ],
            options={
                "ordering": ["-begonnen_um"],
            },
        ),
        migrations.CreateModel(
            name="Haken",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("anweisung", models.CharField(max_length=12)),
                ("punkt", models.PositiveSmallIntegerField()),
                (
                    "status",
                    models.CharField(
                        choices=[("erledigt", "erledigt"), ("entfaellt", "entfällt"), ("offen", "wieder offen")],
                        max_length=10,
                    ),
                ),
                ("notiz", models.CharField(blank=True, max_length=300)),
                ("wer", models.CharField(max_length=400)),
                ("zeit", models.DateTimeField(default=django.utils.timezone.now)),
                ("schluessel", models.CharField(max_length=60, unique=True)),
                (
                    "einsatz",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="haken", to="einsatz.einsatz"
                    ),
                ),
            ],
            options={
                "ordering": ["zeit", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Einheit",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120)),
                ("angefordert_um", models.DateTimeField(default=django.utils.timezone.now)),
                ("erwartet_um", models.DateTimeField(null=True)),
                ("eingetroffen_um", models.DateTimeField(null=True)),
                (
                    "einsatz",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="einheiten", to="einsatz.einsatz"
                    ),
                ),
            ],
            options={
                "ordering": ["angefordert_um", "pk"],
                "constraints": [models.UniqueConstraint(fields=("einsatz", "name"), name="einheit_once")],
            },
        ),
        migrations.CreateModel(
            name="Besetzung",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("funktion", models.CharField(max_length=40)),
                ("name", models.CharField(max_length=400)),
                ("notiz", models.TextField(blank=True)),
                ("von", models.DateTimeField(default=django.utils.timezone.now)),
                ("bis", models.DateTimeField(null=True)),
                (
                    "benutzer",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "person",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="personallisten.person",
                    ),
                ),
                (
                    "einsatz",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="besetzungen", to="einsatz.einsatz"
                    ),
                ),
            ],
            options={
                "ordering": ["von", "pk"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("bis", None)), fields=("einsatz", "funktion"), name="one_in_post"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Anwesenheit",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=250, verbose_name="Name")),
                ("qualifikation", models.CharField(blank=True, max_length=300, verbose_name="Qualifikation")),
                ("sammelplatz", models.CharField(blank=True, max_length=120)),
                ("zuteilung", models.CharField(blank=True, max_length=120)),
                ("seit", models.DateTimeField(default=django.utils.timezone.now)),
                ("bis", models.DateTimeField(null=True)),
                (
                    "person",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="anwesenheiten",
                        to="personallisten.person",
                    ),
                ),
                (
                    "einsatz",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="anwesende", to="einsatz.einsatz"
                    ),
                ),
            ],
            options={
                "ordering": ["seit", "pk"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("bis", None)), fields=("einsatz", "person"), name="present_once"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Tagebucheintrag",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("nummer", models.PositiveIntegerField()),
                (
                    "art",
                    models.CharField(
                        choices=[
                            ("meldung", "Meldung"),
                            ("auftrag", "Auftrag"),
                            ("entscheidung", "Entscheidung"),
                            ("korrektur", "Korrektur"),
                            ("erledigt", "Erledigt"),
                            ("system", "Ereignis"),
                            ("abschluss", "Abschluss"),
                        ],
                        max_length=12,
                    ),
                ),
                ("ereignis_um", models.DateTimeField()),
                ("erfasst_um", models.DateTimeField()),
                ("verfasser", models.CharField(max_length=400)),
                ("adressat", models.CharField(blank=True, max_length=200)),
                ("bezug", models.PositiveIntegerField(null=True)),
                ("text", models.TextField()),
                ("hash", models.CharField(max_length=64)),
                ("schluessel", models.CharField(blank=True, max_length=40)),
                (
                    "einsatz",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tagebuch",
                        to="einsatz.einsatz",
                    ),
                ),
            ],
            options={
                "ordering": ["nummer"],
                "constraints": [models.UniqueConstraint(fields=("einsatz", "nummer"), name="eintrag_numbered_once")],
            },
        ),
    ]
