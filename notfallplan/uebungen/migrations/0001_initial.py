import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("einsatz", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Massnahme",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("feststellung", models.TextField(verbose_name="Was ist aufgefallen?")),
                ("massnahme", models.CharField(max_length=400, verbose_name="Was ist zu tun?")),
                ("verantwortlich", models.CharField(max_length=200, verbose_name="Verantwortlich")),
                ("frist", models.DateField(verbose_name="Bis wann?")),
                ("stelle", models.CharField(blank=True, max_length=250, verbose_name="Stelle im Plan")),
                ("ausgabe", models.PositiveIntegerField(null=True)),
                (
                    "einsatz",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="massnahmen",
                        to="einsatz.einsatz",
                    ),
                ),
            ],
            options={
                "ordering": ["frist", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Uebung",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("titel", models.CharField(max_length=200, verbose_name="Titel")),
                ("geplant_am", models.DateField(verbose_name="Geplant am")),
                ("alarmstufe", models.CharField(max_length=80, verbose_name="Gefahrenlage und Stufe")),
                (
                    "form",
                    models.CharField(
                        choices=[
                            ("voll", "mit echten Nachrichten"),
                            ("trocken", "Trockenübung ohne Nachrichten"),
                            ("probe", "Probealarm, nur Erreichbarkeit"),
                        ],
                        default="trocken",
                        max_length=10,
                        verbose_name="Art",
                    ),
                ),
                ("ziele", models.TextField(blank=True, verbose_name="Szenario und Ziele")),
                (
                    "einsatz",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="planung",
                        to="einsatz.einsatz",
                    ),
                ),
            ],
            options={
                "ordering": ["geplant_am", "pk"],
            },
        ),
    ]
