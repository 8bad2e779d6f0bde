import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import notfallplan.common.tokens


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("einsatz", "0001_initial"),
        ("patienten", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Partnerklinik",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120, unique=True, verbose_name="Name")),
                (
                    "kategorie",
                    models.CharField(
                        choices=[
                            ("zentrum", "Brandverletztenzentrum"),
                            ("erste", "Erste Stufe (Universitäts- oder Zentralklinik)"),
                            ("zweite", "Zweite Stufe (mit Intensivstation)"),
                            ("sonstige", "Sonstige Klinik"),
                        ],
                        default="zweite",
                        max_length=10,
                        verbose_name="Kategorie",
                    ),
                ),
                ("grad", models.CharField(blank=True, max_length=40, verbose_name="Grad für Brandverletzte")),
                ("benannt", models.BooleanField(default=True, verbose_name="Wird bei einer Kapazitätsabfrage gefragt")),
                ("ansprechstelle", models.CharField(blank=True, max_length=200, verbose_name="Ansprechstelle")),
                ("mobil", models.CharField(blank=True, max_length=20)),
                ("telefon", models.CharField(blank=True, max_length=20)),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="E-Mail")),
                ("fahrzeit_minuten", models.PositiveSmallIntegerField(verbose_name="Fahrzeit in Minuten")),
                ("ausland", models.CharField(blank=True, max_length=60, verbose_name="Land, falls im Ausland")),
                (
                    "vermittlung",
                    models.CharField(blank=True, max_length=300, verbose_name="Vermittlungsstelle mit Rufnummer"),
                ),
            ],
            options={
                "ordering": ["fahrzeit_minuten", "name"],
            },
        ),
        migrations.CreateModel(
            name="Brandbefund",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "alter",
                    models.PositiveSmallIntegerField(
                        validators=[django.core.validators.MaxValueValidator(120)], verbose_name="Alter in Jahren"
                    ),
                ),
                (
                    "flaeche",
                    models.PositiveSmallIntegerField(
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="Verbrannte Körperoberfläche in Prozent, ab Grad II",
                    ),
                ),
                ("befunde", models.JSONField(blank=True, default=list)),
                (
                    "patient",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="brandbefund", to="patienten.patient"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Expertenanfrage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "art",
                    models.CharField(
                        choices=[("experte", "Experte für die Sichtung"), ("team", "Expertenteam (Arzt und Pflege)")],
                        default="experte",
                        max_length=10,
                        verbose_name="Angefragt ist",
                    ),
                ),
                ("zeit", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "antwort",
                    models.CharField(blank=True, choices=[("ja", "zugesagt"), ("nein", "abgelehnt")], max_length=4),
                ),
                ("beantwortet_um", models.DateTimeField(null=True)),
                (
                    "einsatz",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="expertenanfragen",
                        to="einsatz.einsatz",
                    ),
                ),
                (
                    "klinik",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="region.partnerklinik",
                        verbose_name="Angefragt bei",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Abfrage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "art",
                    models.CharField(
                        choices=[("brand", "Brandverletzte"), ("manv", "Verletzte nach Sichtungskategorie")],
                        max_length=5,
                    ),
                ),
                ("lage", models.TextField()),
                ("token", models.CharField(default=notfallplan.common.tokens.new_token, max_length=16, unique=True)),
                ("gefragt_um", models.DateTimeField(default=django.utils.timezone.now)),
                ("beantwortet_um", models.DateTimeField(null=True)),
                ("plaetze", models.JSONField(default=dict)),
                ("notiz", models.CharField(blank=True, max_length=300)),
                (
                    "einsatz",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="abfragen", to="einsatz.einsatz"
                    ),
                ),
                ("klinik", models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="region.partnerklinik")),
            ],
            options={
                "ordering": ["klinik__fahrzeit_minuten", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Zuweisung",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("platz", models.CharField(max_length=5)),
                ("wer", models.CharField(max_length=400)),
                ("zeit", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "abfrage",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="zuweisungen", to="region.abfrage"
                    ),
                ),
                (
                    "patient",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="zuweisung", to="patienten.patient"
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="abfrage",
            constraint=models.UniqueConstraint(fields=("einsatz", "klinik", "art"), name="klinik_asked_once"),
        ),
    ]
