import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("basisplan", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="historicalalarmstufe",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicalalarmstufe_alarmiert",
            name="alarmstufe",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                db_tablespace="",
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="basisplan.alarmstufe",
            ),
        ),
        migrations.AddField(
            model_name="historicalalarmstufe_alarmiert",
            name="funktion",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                db_tablespace="",
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="basisplan.funktion",
            ),
        ),
        migrations.AddField(
            model_name="historicalalarmstufe_alarmiert",
            name="history",
            field=models.ForeignKey(
                db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, to="basisplan.historicalalarmstufe"
            ),
        ),
        migrations.AddField(
            model_name="historicalalarmstufe_buendel",
            name="alarmstufe",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                db_tablespace="",
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="basisplan.alarmstufe",
            ),
        ),
        migrations.AddField(
            model_name="historicalalarmstufe_buendel",
            name="buendel",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                db_tablespace="",
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="basisplan.buendel",
            ),
        ),
        migrations.AddField(
            model_name="historicalalarmstufe_buendel",
            name="history",
            field=models.ForeignKey(
                db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, to="basisplan.historicalalarmstufe"
            ),
        ),
        migrations.AddField(
            model_name="historicalalarmstufe_informiert",
            name="alarmstufe",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                db_tablespace="",
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="basisplan.alarmstufe",
            ),
        ),
        migrations.AddField(
            model_name="historicalalarmstufe_informiert",
            name="funktion",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                db_tablespace="",
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="basisplan.funktion",
            ),
        ),
        migrations.AddField(
            model_name="historicalalarmstufe_informiert",
            name="history",
            field=models.ForeignKey(
                db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, to="basisplan.historicalalarmstufe"
            ),
        ),
        migrations.AddField(
            model_name="historicalanlage",
            name="datei",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="basisplan.datei",
                verbose_name="Datei",
            ),
        ),
        migrations.AddField(
            model_name="historicalanlage",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicalbegriff",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicalbrandplan",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicalbuendel",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicalfragebogen",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicalfunktion",
            name="berichtet_an",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="basisplan.funktion",
                verbose_name="Berichtet an",
            ),
        ),
        migrations.AddField(
            model_name="historicalfunktion",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicalfunktion",
            name="vertretung",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                help_text="Eine andere Funktion. Persönliche Vertreter stehen bei den Funktionsträgern.",
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="basisplan.funktion",
                verbose_name="Wird vertreten durch",
            ),
        ),
        migrations.AddField(
            model_name="historicalgefahrenlage",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicalkapitel",
            name="gefahrenlage",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                help_text="Das Kapitel steht dann in deren Mappe und wird mit ihr gelöscht.",
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="basisplan.gefahrenlage",
                verbose_name="Gehört zur Gefahrenlage",
            ),
        ),
        migrations.AddField(
            model_name="historicalkapitel",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicalkrankenhaus",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicallandkreis",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicalmaterialliste",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicalmitarbeiterinfo",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicalort",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicalrisiko",
            name="gefahrenlage",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="basisplan.gefahrenlage",
                verbose_name="Abgedeckt durch Gefahrenlage",
            ),
        ),
        migrations.AddField(
            model_name="historicalrisiko",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicalschlagwortkatalog",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicalstichwortkatalog",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicaltextvorlage",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicalunterstuetzung",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="kapitel",
            name="gefahrenlage",
            field=models.ForeignKey(
                blank=True,
                help_text="Das Kapitel steht dann in deren Mappe und wird mit ihr gelöscht.",
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                to="basisplan.gefahrenlage",
                verbose_name="Gehört zur Gefahrenlage",
            ),
        ),
        migrations.AddField(
            model_name="risiko",
            name="gefahrenlage",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                to="basisplan.gefahrenlage",
                verbose_name="Abgedeckt durch Gefahrenlage",
            ),
        ),
        migrations.AddConstraint(
            model_name="alarmstufe",
            constraint=models.UniqueConstraint(
                fields=("gefahrenlage", "stufe"),
                name="stufe_once_per_gefahrenlage",
                violation_error_message="Diese Stufe gibt es bei der Gefahrenlage schon.",
            ),
        ),
    ]
