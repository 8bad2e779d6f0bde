import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("personallisten", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="bereichrecht",
            name="user",
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name="historicaleintrag",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicalfunktionstraeger",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicalperson",
            name="benutzer",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
                verbose_name="Konto",
            ),
        ),
        migrations.AddField(
            model_name="historicalperson",
            name="bereich",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="personallisten.bereich",
                verbose_name="Bereich",
            ),
        ),
        migrations.AddField(
            model_name="historicalperson",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="historicalpersonalliste",
            name="bereich",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="personallisten.bereich",
                verbose_name="Bereich",
            ),
        ),
        migrations.AddField(
            model_name="historicalpersonalliste",
            name="history_user",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="person",
            name="benutzer",
            field=models.OneToOneField(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                to=settings.AUTH_USER_MODEL,
                verbose_name="Konto",
            ),
        ),
        migrations.AddField(
            model_name="person",
            name="bereich",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, to="personallisten.bereich", verbose_name="Bereich"
            ),
        ),
        migrations.AddField(
            model_name="historicalfunktionstraeger",
            name="person",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="personallisten.person",
                verbose_name="Person",
            ),
        ),
        migrations.AddField(
            model_name="historicaleintrag",
            name="person",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="personallisten.person",
            ),
        ),
        migrations.AddField(
            model_name="funktionstraeger",
            name="person",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="funktionen",
                to="personallisten.person",
                verbose_name="Person",
            ),
        ),
        migrations.AddField(
            model_name="eintrag",
            name="person",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="eintraege", to="personallisten.person"
            ),
        ),
        migrations.AddField(
            model_name="abwesenheit",
            name="person",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="abwesenheiten", to="personallisten.person"
            ),
        ),
        migrations.AddField(
            model_name="personalliste",
            name="bereich",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, to="personallisten.bereich", verbose_name="Bereich"
            ),
        ),
        migrations.AddField(
            model_name="historicaleintrag",
            name="liste",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="personallisten.personalliste",
            ),
        ),
        migrations.AddField(
            model_name="eintrag",
            name="liste",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="eintraege", to="personallisten.personalliste"
            ),
        ),
        migrations.AddField(
            model_name="prueflink",
            name="person",
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="personallisten.person"),
        ),
        migrations.AlterUniqueTogether(
            name="bereichrecht",
            unique_together={("user", "permission", "content_object")},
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
