import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import notfallplan.common.richtext
import notfallplan.common.rows


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("basisplan", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Baustein",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "code",
                    models.CharField(
                        help_text="Großbuchstaben, Ziffern und Bindestriche. Lässt sich später nicht ändern.",
                        max_length=40,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z0-9]+(-[A-Z0-9]+)*\\Z",
                                "Erlaubt sind Großbuchstaben ohne Umlaute, Ziffern und Bindestriche.",
                            )
                        ],
                        verbose_name="Kürzel",
                    ),
                ),
                ("titel", models.CharField(max_length=200, verbose_name="Titel")),
                ("text", notfallplan.common.richtext.RichTextField(verbose_name="Text")),
            ],
            options={
                "verbose_name": "Baustein",
                "verbose_name_plural": "Bausteine",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Alarmanweisung",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "nummer",
                    models.CharField(
                        help_text="Gruppe, Punkt, Stufe (0 für alle) und laufende Nummer, zum Beispiel AA3.301.",
                        max_length=12,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^AA[0-9]{1,2}\\.[0-9]{3}\\Z", "Die Nummer hat die Form AA3.301."
                            )
                        ],
                        verbose_name="Nummer",
                    ),
                ),
                ("titel", models.CharField(max_length=200, verbose_name="Titel")),
                ("grundlagen", notfallplan.common.richtext.RichTextField(blank=True, verbose_name="Grundlagen")),
                ("auftrag", notfallplan.common.richtext.RichTextField(blank=True, verbose_name="Auftrag")),
                ("durchfuehrung", notfallplan.common.richtext.RichTextField(blank=True, verbose_name="Durchführung")),
                ("checkliste", notfallplan.common.rows.RowsField(blank=True, default=list, verbose_name="Checkliste")),
                (
                    "unterlagen",
                    models.CharField(
                        blank=True,
                        help_text="Zum Beispiel: AA3.302, ML 01, LP 2",
                        max_length=1000,
                        verbose_name="Mitgeltende Unterlagen",
                    ),
                ),
                (
                    "alarmstufen",
                    models.ManyToManyField(
                        blank=True,
                        help_text="Ohne Auswahl gilt die Alarmanweisung bei jeder Gefahrenlage und Stufe.",
                        to="basisplan.alarmstufe",
                        verbose_name="Gilt bei",
                    ),
                ),
                (
                    "funktion",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, to="basisplan.funktion", verbose_name="Funktion"
                    ),
                ),
            ],
            options={
                "verbose_name": "Alarmanweisung",
                "verbose_name_plural": "Alarmanweisungen",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="HistoricalAlarmanweisung",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "nummer",
                    models.CharField(
                        db_index=True,
                        help_text="Gruppe, Punkt, Stufe (0 für alle) und laufende Nummer, zum Beispiel AA3.301.",
                        max_length=12,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^AA[0-9]{1,2}\\.[0-9]{3}\\Z", "Die Nummer hat die Form AA3.301."
                            )
                        ],
                        verbose_name="Nummer",
                    ),
                ),
                ("titel", models.CharField(max_length=200, verbose_name="Titel")),
                ("grundlagen", notfallplan.common.richtext.RichTextField(blank=True, verbose_name="Grundlagen")),
                ("auftrag", notfallplan.common.richtext.RichTextField(blank=True, verbose_name="Auftrag")),
                ("durchfuehrung", notfallplan.common.richtext.RichTextField(blank=True, verbose_name="Durchführung")),
                ("checkliste", notfallplan.common.rows.RowsField(blank=True, default=list, verbose_name="Checkliste")),
                (
                    "unterlagen",
                    models.CharField(
                        blank=True,
                        help_text="Zum Beispiel: AA3.302, ML 01, LP 2",
                        max_length=1000,
                        verbose_name="Mitgeltende Unterlagen",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "funktion",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="basisplan.funktion",
                        verbose_name="Funktion",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical Alarmanweisung",
                "verbose_name_plural": "historical Alarmanweisungen",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalAlarmanweisung_alarmstufen",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("m2m_history_id", models.AutoField(primary_key=True, serialize=False)),
                (
                    "alarmanweisung",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_tablespace="",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="alarmanweisungen.alarmanweisung",
                    ),
                ),
                (
                    "alarmstufe",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_tablespace="",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="basisplan.alarmstufe",
                    ),
                ),
                (
                    "history",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        to="alarmanweisungen.historicalalarmanweisung",
                    ),
                ),
            ],
            options={
                "verbose_name": "HistoricalAlarmanweisung_alarmstufen",
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalBaustein",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "code",
                    models.CharField(
                        db_index=True,
                        help_text="Großbuchstaben, Ziffern und Bindestriche. Lässt sich später nicht ändern.",
                        max_length=40,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z0-9]+(-[A-Z0-9]+)*\\Z",
                                "Erlaubt sind Großbuchstaben ohne Umlaute, Ziffern und Bindestriche.",
                            )
                        ],
                        verbose_name="Kürzel",
                    ),
                ),
                ("titel", models.CharField(max_length=200, verbose_name="Titel")),
                ("text", notfallplan.common.richtext.RichTextField(verbose_name="Text")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical Baustein",
                "verbose_name_plural": "historical Bausteine",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
    ]
