import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("alarmanweisungen", "0001_initial"),
        ("basisplan", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="alarmanweisung",
            name="alarmstufen",
            field=models.ManyToManyField(
                blank=True,
                help_text="Ohne Auswahl gilt die Alarmanweisung bei jeder Gefahrenlage und Stufe.",
                to="basisplan.alarmstufe",
                verbose_name="Gilt bei",
            ),
        ),
        migrations.AddField(
            model_name="alarmanweisung",
            name="funktion",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, to="basisplan.funktion", verbose_name="Funktion"
            ),
        ),
        migrations.AddField(
            model_name="historicalalarmanweisung",
            name="funktion",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="basisplan.funktion",
                verbose_name="Funktion",
            ),
        ),
    ]
