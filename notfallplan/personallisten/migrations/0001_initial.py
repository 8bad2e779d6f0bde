import uuid

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import notfallplan.common.tokens
import notfallplan.personallisten.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Bereich",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120, unique=True, verbose_name="Name")),
            ],
            options={
                "ordering": ["name"],
                "permissions": [("pflegen", "Darf die Listen des Bereichs pflegen")],
            },
        ),
        migrations.CreateModel(
            name="Nummernproblem",
            fields=[
                ("nummer", models.CharField(max_length=20, primary_key=True, serialize=False)),
                ("grund", models.CharField(max_length=300)),
                ("zeit", models.DateTimeField(default=django.utils.timezone.now)),
            ],
        ),
        migrations.CreateModel(
            name="HistoricalPerson",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("kennung", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                ("personalnummer", models.CharField(blank=True, max_length=40, verbose_name="Personalnummer")),
                ("nachname", models.CharField(max_length=120, verbose_name="Nachname")),
                ("vorname", models.CharField(blank=True, max_length=120, verbose_name="Vorname")),
                ("diensttelefon", models.BooleanField(default=False, verbose_name="Diensttelefon statt Person")),
                (
                    "qualifikationen",
                    models.CharField(
                        blank=True, help_text="Durch Kommas getrennt.", max_length=300, verbose_name="Qualifikationen"
                    ),
                ),
                ("mobil_dienstlich", models.CharField(blank=True, max_length=20, verbose_name="Mobil dienstlich")),
                ("mobil_privat", models.CharField(blank=True, max_length=20, verbose_name="Mobil privat")),
                ("festnetz", models.CharField(blank=True, max_length=20, verbose_name="Festnetz")),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="E-Mail")),
                (
                    "adresse",
                    models.CharField(
                        blank=True, help_text="Freiwillig; nur für den Melder.", max_length=300, verbose_name="Adresse"
                    ),
                ),
                (
                    "anfahrt_minuten",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="Anfahrt in Minuten"),
                ),
                ("bestaetigt_am", models.DateField(editable=False, null=True)),
                ("ohne_liste_seit", models.DateField(editable=False, null=True)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "benutzer",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="Konto",
                    ),
                ),
                (
                    "bereich",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="personallisten.bereich",
                        verbose_name="Bereich",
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
                "verbose_name": "historical person",
                "verbose_name_plural": "historical persons",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalPersonalliste",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("name", models.CharField(db_index=True, max_length=120, verbose_name="Name")),
                ("buendel", models.JSONField(blank=True, default=list, verbose_name="Alarmgruppenbündel")),
                (
                    "pruefen_bis",
                    models.DateField(
                        default=notfallplan.personallisten.models.first_review, verbose_name="Nächste Prüfung"
                    ),
                ),
                (
                    "pruefabstand_tage",
                    models.PositiveSmallIntegerField(
                        default=180,
                        validators=[
                            django.core.validators.MinValueValidator(21),
                            django.core.validators.MaxValueValidator(730),
                        ],
                        verbose_name="Tage zwischen zwei Prüfungen",
                    ),
                ),
                ("bestaetigt_am", models.DateField(editable=False, null=True)),
                ("bestaetigt_von", models.CharField(blank=True, editable=False, max_length=400)),
                ("erinnert_am", models.DateField(editable=False, null=True)),
                ("zuordnung", models.JSONField(default=dict, editable=False)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "bereich",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="personallisten.bereich",
                        verbose_name="Bereich",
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
                "verbose_name": "historical personalliste",
                "verbose_name_plural": "historical personallistes",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Person",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kennung", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ("personalnummer", models.CharField(blank=True, max_length=40, verbose_name="Personalnummer")),
                ("nachname", models.CharField(max_length=120, verbose_name="Nachname")),
                ("vorname", models.CharField(blank=True, max_length=120, verbose_name="Vorname")),
                ("diensttelefon", models.BooleanField(default=False, verbose_name="Diensttelefon statt Person")),
                (
                    "qualifikationen",
                    models.CharField(
                        blank=True, help_text="Durch Kommas getrennt.", max_length=300, verbose_name="Qualifikationen"
                    ),
                ),
                ("mobil_dienstlich", models.CharField(blank=True, max_length=20, verbose_name="Mobil dienstlich")),
                ("mobil_privat", models.CharField(blank=True, max_length=20, verbose_name="Mobil privat")),
                ("festnetz", models.CharField(blank=True, max_length=20, verbose_name="Festnetz")),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="E-Mail")),
                (
                    "adresse",
                    models.CharField(
                        blank=True, help_text="Freiwillig; nur für den Melder.", max_length=300, verbose_name="Adresse"
                    ),
                ),
                (
                    "anfahrt_minuten",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="Anfahrt in Minuten"),
                ),
                ("bestaetigt_am", models.DateField(editable=False, null=True)),
                ("ohne_liste_seit", models.DateField(editable=False, null=True)),
                (
                    "benutzer",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="Konto",
                    ),
                ),
                (
                    "bereich",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, to="personallisten.bereich", verbose_name="Bereich"
                    ),
                ),
            ],
            options={
                "ordering": ["nachname", "vorname", "pk"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalFunktionstraeger",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("funktion", models.CharField(max_length=40, verbose_name="Funktion")),
                (
                    "rang",
                    models.PositiveSmallIntegerField(
                        default=1,
                        help_text="1 wird alarmiert, 2 ist die erste Vertretung.",
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="Rang",
                    ),
                ),
                (
                    "gefahrenlagen",
                    models.JSONField(blank=True, default=list, verbose_name="Nur bei diesen Gefahrenlagen"),
                ),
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
                (
                    "person",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="personallisten.person",
                        verbose_name="Person",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical funktionstraeger",
                "verbose_name_plural": "historical funktionstraegers",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Funktionstraeger",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("funktion", models.CharField(max_length=40, verbose_name="Funktion")),
                (
                    "rang",
                    models.PositiveSmallIntegerField(
                        default=1,
                        help_text="1 wird alarmiert, 2 ist die erste Vertretung.",
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="Rang",
                    ),
                ),
                (
                    "gefahrenlagen",
                    models.JSONField(blank=True, default=list, verbose_name="Nur bei diesen Gefahrenlagen"),
                ),
                (
                    "person",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="funktionen",
                        to="personallisten.person",
                        verbose_name="Person",
                    ),
                ),
            ],
            options={
                "ordering": ["rang", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Abwesenheit",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("von", models.DateField(verbose_name="Von")),
                ("bis", models.DateField(verbose_name="Bis einschließlich")),
                (
                    "person",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="abwesenheiten",
                        to="personallisten.person",
                    ),
                ),
            ],
            options={
                "ordering": ["von"],
            },
        ),
        migrations.CreateModel(
            name="Personalliste",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120, unique=True, verbose_name="Name")),
                ("buendel", models.JSONField(blank=True, default=list, verbose_name="Alarmgruppenbündel")),
                (
                    "pruefen_bis",
                    models.DateField(
                        default=notfallplan.personallisten.models.first_review, verbose_name="Nächste Prüfung"
                    ),
                ),
                (
                    "pruefabstand_tage",
                    models.PositiveSmallIntegerField(
                        default=180,
                        validators=[
                            django.core.validators.MinValueValidator(21),
                            django.core.validators.MaxValueValidator(730),
                        ],
                        verbose_name="Tage zwischen zwei Prüfungen",
                    ),
                ),
                ("bestaetigt_am", models.DateField(editable=False, null=True)),
                ("bestaetigt_von", models.CharField(blank=True, editable=False, max_length=400)),
                ("erinnert_am", models.DateField(editable=False, null=True)),
                ("zuordnung", models.JSONField(default=dict, editable=False)),
                (
                    "bereich",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, to="personallisten.bereich", verbose_name="Bereich"
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalEintrag",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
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
                (
                    "person",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="personallisten.person",
                    ),
                ),
                (
                    "liste",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="personallisten.personalliste",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical eintrag",
                "verbose_name_plural": "historical eintrags",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Eintrag",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField()),
                (
                    "person",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="eintraege",
                        to="personallisten.person",
                    ),
                ),
                (
                    "liste",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="eintraege",
                        to="personallisten.personalliste",
                    ),
                ),
            ],
            options={
                "ordering": ["position", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Prueflink",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("token", models.CharField(default=notfallplan.common.tokens.new_token, max_length=16, unique=True)),
                ("gueltig_bis", models.DateTimeField()),
                ("person", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="personallisten.person")),
            ],
        ),
        migrations.CreateModel(
            name="BereichRecht",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "content_object",
                    models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="personallisten.bereich"),
                ),
                ("permission", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="auth.permission")),
                ("user", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to=settings.AUTH_USER_MODEL)),
            ],
            options={
                "abstract": False,
                "unique_together": {("user", "permission", "content_object")},
            },
        ),
        migrations.AddConstraint(
            model_name="person",
            constraint=models.UniqueConstraint(
                condition=models.Q(("personalnummer", ""), _negated=True),
                fields=("personalnummer",),
                name="personalnummer_once",
                violation_error_message="Diese Personalnummer ist schon vergeben.",
            ),
        ),
        migrations.AddConstraint(
            model_name="funktionstraeger",
            constraint=models.UniqueConstraint(fields=("funktion", "person"), name="person_once_per_funktion"),
        ),
        migrations.AddConstraint(
            model_name="abwesenheit",
            constraint=models.CheckConstraint(
                condition=models.Q(("bis__gte", models.F("von"))),
                name="abwesenheit_in_order",
                violation_error_message="Das Ende liegt vor dem Beginn.",
            ),
        ),
        migrations.AddConstraint(
            model_name="eintrag",
            constraint=models.UniqueConstraint(fields=("liste", "person"), name="person_once_per_liste"),
        ),
    ]
