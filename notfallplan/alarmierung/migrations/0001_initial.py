import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import notfallplan.common.tokens


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("einsatz", "0001_initial"),
        ("personallisten", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Takt",
            fields=[
                ("name", models.CharField(max_length=60, primary_key=True, serialize=False)),
                ("frei_um", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="Alarm",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "art",
                    models.CharField(
                        choices=[
                            ("alarm", "Alarm"),
                            ("info", "Information"),
                            ("stufe", "Stufe geändert"),
                            ("buendel", "Bündel nachalarmiert"),
                            ("buendel_info", "Bündel informiert"),
                            ("folge", "Folgemeldung"),
                            ("genug", "Genug Personal"),
                            ("entwarnung", "Entwarnung"),
                        ],
                        default="alarm",
                        max_length=20,
                    ),
                ),
                (
                    "schluessel",
                    models.CharField(default=notfallplan.common.tokens.new_token, max_length=200, unique=True),
                ),
                ("text", models.TextField()),
                ("blitz", models.BooleanField(default=False)),
                ("ausgeloest_von", models.CharField(max_length=400)),
                ("zeit", models.DateTimeField(default=django.utils.timezone.now)),
                ("verfaellt_um", models.DateTimeField()),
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
                ("qualifikation", models.CharField(blank=True, max_length=300)),
                ("funktionen", models.JSONField(default=list)),
                ("vertretung", models.BooleanField(default=False)),
                ("buendel", models.CharField(blank=True, max_length=40)),
                ("nur_info", models.BooleanField(default=False)),
                ("prioritaet", models.PositiveIntegerField()),
                ("token", models.CharField(default=notfallplan.common.tokens.new_token, max_length=16)),
                (
                    "stand",
                    models.CharField(
                        choices=[
                            ("wartet", "wird benachrichtigt"),
                            ("gesendet", "keine Antwort"),
                            ("fehler", "nicht erreicht"),
                        ],
                        default="wartet",
                        max_length=10,
                    ),
                ),
                ("fehler", models.CharField(blank=True, max_length=300)),
                ("schritt", models.PositiveSmallIntegerField(default=0)),
                ("nachfassen_um", models.DateTimeField(null=True)),
                ("vertretung_um", models.DateTimeField(null=True)),
                (
                    "antwort",
                    models.CharField(blank=True, choices=[("ja", "kommt"), ("nein", "kommt nicht")], max_length=4),
                ),
                ("antwort_um", models.DateTimeField(null=True)),
                ("ankunft_um", models.DateTimeField(null=True)),
                (
                    "alarm",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="alarmierung.alarm",
                    ),
                ),
                (
                    "einsatz",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="empfaenger",
                        to="einsatz.einsatz",
                    ),
                ),
                (
                    "person",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="alarmierungen",
                        to="personallisten.person",
                    ),
                ),
            ],
            options={
                "ordering": ["prioritaet", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Nachricht",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("bezug", models.CharField(blank=True, max_length=40)),
                (
                    "kanal",
                    models.CharField(
                        choices=[("blitz", "Blitzmeldung"), ("sms", "SMS"), ("anruf", "Anruf"), ("email", "E-Mail")],
                        max_length=5,
                    ),
                ),
                ("ziel", models.CharField(max_length=254)),
                ("text", models.TextField()),
                ("schritt", models.PositiveSmallIntegerField(null=True)),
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
                            ("verfallen", "verfallen"),
                            ("abgebrochen", "nicht mehr gesendet"),
                        ],
                        default="wartet",
                        max_length=12,
                    ),
                ),
                ("faellig_um", models.DateTimeField(default=django.utils.timezone.now, null=True)),
                ("verfaellt_um", models.DateTimeField()),
                ("versuche", models.PositiveSmallIntegerField(default=0)),
                ("unklar_seit", models.DateTimeField(null=True)),
                ("gesendet_um", models.DateTimeField(null=True)),
                ("sid", models.CharField(blank=True, max_length=40)),
                ("fehler", models.CharField(blank=True, max_length=300)),
                (
                    "alarm",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="nachrichten",
                        to="alarmierung.alarm",
                    ),
                ),
                (
                    "empfaenger",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="nachrichten",
                        to="alarmierung.empfaenger",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Rueckmeldung",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "weg",
                    models.CharField(
                        choices=[("link", "Link"), ("sms", "SMS"), ("taste", "Tastendruck"), ("liste", "Anrufliste")],
                        max_length=12,
                    ),
                ),
                ("zeit", models.DateTimeField(default=django.utils.timezone.now)),
                ("absender", models.CharField(blank=True, max_length=40)),
                ("text", models.TextField(blank=True)),
                (
                    "antwort",
                    models.CharField(blank=True, choices=[("ja", "kommt"), ("nein", "kommt nicht")], max_length=4),
                ),
                ("minuten", models.PositiveSmallIntegerField(null=True)),
                ("sid", models.CharField(blank=True, max_length=60)),
                ("offen", models.CharField(blank=True, max_length=100)),
                ("erfasst_von", models.CharField(blank=True, max_length=400)),
                (
                    "empfaenger",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rueckmeldungen",
                        to="alarmierung.empfaenger",
                    ),
                ),
            ],
            options={
                "ordering": ["zeit", "pk"],
            },
        ),
        migrations.AddIndex(
            model_name="empfaenger",
            index=models.Index(
                condition=models.Q(("nachfassen_um__isnull", False)),
                fields=["nachfassen_um"],
                name="empfaenger_follow_up",
            ),
        ),
        migrations.AddIndex(
            model_name="empfaenger",
            index=models.Index(
                condition=models.Q(("vertretung_um__isnull", False)), fields=["vertretung_um"], name="empfaenger_deputy"
            ),
        ),
        migrations.AddConstraint(
            model_name="empfaenger",
            constraint=models.UniqueConstraint(fields=("einsatz", "person"), name="person_once_per_einsatz"),
        ),
        migrations.AddConstraint(
            model_name="empfaenger",
            constraint=models.UniqueConstraint(fields=("token",), name="empfaenger_token_once"),
        ),
        migrations.AddIndex(
            model_name="nachricht",
            index=models.Index(
                condition=models.Q(("faellig_um__isnull", False)),
                fields=["kanal", "prioritaet", "id"],
                name="nachricht_open",
            ),
        ),
        migrations.AddIndex(
            model_name="nachricht",
            index=models.Index(fields=["ziel"], name="nachricht_ziel"),
        ),
        migrations.AddIndex(
            model_name="nachricht",
            index=models.Index(condition=models.Q(("alarm", None)), fields=["bezug"], name="nachricht_bezug"),
        ),
        migrations.AddConstraint(
            model_name="rueckmeldung",
            constraint=models.UniqueConstraint(
                condition=models.Q(("sid", ""), _negated=True), fields=("sid",), name="inbound_sms_once"
            ),
        ),
    ]
