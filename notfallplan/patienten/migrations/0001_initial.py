import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("einsatz", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Anfrage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("zeit", models.DateTimeField(default=django.utils.timezone.now)),
                ("wer", models.CharField(max_length=400)),
                ("anfragender", models.CharField(max_length=300, verbose_name="Wer fragt? Mit Rückrufnummer")),
                ("suche", models.CharField(max_length=300, verbose_name="Name oder Beschreibung")),
                ("treffer", models.JSONField(default=list)),
                (
                    "einsatz",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="anfragen", to="einsatz.einsatz"
                    ),
                ),
            ],
            options={
                "ordering": ["-zeit", "-pk"],
            },
        ),
        migrations.CreateModel(
            name="Kapazitaet",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("ort", models.CharField(max_length=80)),
                ("frei", models.PositiveSmallIntegerField()),
                ("freimachbar", models.PositiveSmallIntegerField()),
                ("wer", models.CharField(max_length=400)),
                ("zeit", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "einsatz",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="kapazitaeten", to="einsatz.einsatz"
                    ),
                ),
            ],
            options={
                "ordering": ["zeit", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Patient",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("nummer", models.PositiveIntegerField()),
                (
                    "kategorie",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("I", "SK I"),
                            ("II", "SK II"),
                            ("III", "SK III"),
                            ("IV", "SK IV"),
                            ("U", "unverletzt"),
                        ],
                        max_length=3,
                    ),
                ),
                ("nachname", models.CharField(blank=True, max_length=120, verbose_name="Nachname")),
                ("vorname", models.CharField(blank=True, max_length=120, verbose_name="Vorname")),
                (
                    "geburt",
                    models.CharField(blank=True, max_length=40, verbose_name="Geburtsdatum oder geschätztes Alter"),
                ),
                (
                    "beschreibung",
                    models.CharField(
                        blank=True,
                        help_text="Geschlecht, Haare, Kleidung, Besonderheiten.",
                        max_length=600,
                        verbose_name="Beschreibung",
                    ),
                ),
                (
                    "verbleib",
                    models.CharField(
                        choices=[
                            ("im_haus", "im Haus"),
                            ("unterwegs", "unterwegs, noch nicht angekommen"),
                            ("wartet_op", "wartet auf OP"),
                            ("im_op", "im OP"),
                            ("verlegt", "verlegt"),
                            ("entlassen", "entlassen"),
                            ("verstorben", "verstorben"),
                            ("irrtum", "irrtümlich erfasst, zählt nicht"),
                        ],
                        default="im_haus",
                        max_length=12,
                        verbose_name="Verbleib",
                    ),
                ),
                ("ort", models.CharField(blank=True, max_length=120, verbose_name="Ort")),
                ("team", models.CharField(blank=True, max_length=120, verbose_name="Behandlungsteam")),
                (
                    "ziel",
                    models.CharField(
                        blank=True,
                        help_text="OP-Saal, Zielklinik oder Ziel der Räumung.",
                        max_length=200,
                        verbose_name="Ziel",
                    ),
                ),
                ("aufgenommen_um", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "doppel_von",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="doppel",
                        to="patienten.patient",
                    ),
                ),
                (
                    "einsatz",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="patienten", to="einsatz.einsatz"
                    ),
                ),
            ],
            options={
                "ordering": ["nummer"],
            },
        ),
        migrations.CreateModel(
            name="Ereignis",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("zeit", models.DateTimeField(default=django.utils.timezone.now)),
                ("wer", models.CharField(max_length=400)),
                (
                    "kategorie",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("I", "SK I"),
                            ("II", "SK II"),
                            ("III", "SK III"),
                            ("IV", "SK IV"),
                            ("U", "unverletzt"),
                        ],
                        max_length=3,
                    ),
                ),
                ("text", models.TextField()),
                (
                    "patient",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="ereignisse", to="patienten.patient"
                    ),
                ),
            ],
            options={
                "ordering": ["zeit", "pk"],
            },
        ),
        migrations.AddConstraint(
            model_name="patient",
            constraint=models.UniqueConstraint(fields=("einsatz", "nummer"), name="set_once_per_einsatz"),
        ),
    ]
