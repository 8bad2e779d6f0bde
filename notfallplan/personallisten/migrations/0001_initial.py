import uuid

import simple_history.models
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Bereich",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120, unique=True, verbose_name="Name")),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Eintrag",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField()),
            ],
            options={
                "ordering": ["position", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Funktionstraeger",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("funktion", models.CharField(max_length=40, verbose_name="Funktion")),
                ("rang", models.PositiveSmallIntegerField(default=1, verbose_name="Rang")),
                (
                    "gefahrenlagen",
                    models.JSONField(blank=True, default=list, verbose_name="Nur bei diesen Gefahrenlagen"),
                ),
            ],
            options={
                "ordering": ["rang", "pk"],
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
            name="HistoricalFunktionstraeger",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("funktion", models.CharField(max_length=40, verbose_name="Funktion")),
                ("rang", models.PositiveSmallIntegerField(default=1, verbose_name="Rang")),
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
            name="HistoricalPerson",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("kennung", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                ("personalnummer", models.CharField(blank=True, max_length=40, verbose_name="Personalnummer")),
                ("nachname", models.CharField(max_length=120, verbose_name="Nachname")),
                ("vorname", models.CharField(blank=True, max_length=120, verbose_name="Vorname")),
                ("diensttelefon", models.BooleanField(default=False, verbose_name="Diensttelefon statt Person")),
                ("qualifikationen", models.CharField(blank=True, max_length=300, verbose_name="Qualifikationen")),
                ("mobil_dienstlich", models.CharField(blank=True, max_length=20, verbose_name="Mobil dienstlich")),
                ("mobil_privat", models.CharField(blank=True, max_length=20, verbose_name="Mobil privat")),
                ("festnetz", models.CharField(blank=True, max_length=20, verbose_name="Festnetz")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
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
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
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
                ("qualifikationen", models.CharField(blank=True, max_length=300, verbose_name="Qualifikationen")),
                ("mobil_dienstlich", models.CharField(blank=True, max_length=20, verbose_name="Mobil dienstlich")),
                ("mobil_privat", models.CharField(blank=True, max_length=20, verbose_name="Mobil privat")),
                ("festnetz", models.CharField(blank=True, max_length=20, verbose_name="Festnetz")),
            ],
            options={
                "ordering": ["nachname", "vorname", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Personalliste",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120, unique=True, verbose_name="Name")),
                ("buendel", models.JSONField(blank=True, default=list, verbose_name="Alarmgruppenbündel")),
            ],
            options={
                "ordering": ["name"],
            },
        ),
    ]
