import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("ausgaben", "0001_initial"),
        ("einsatz", "0002_initial"),
        ("personallisten", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="besetzung",
            name="benutzer",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="besetzung",
            name="person",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to="personallisten.person"
            ),
        ),
        migrations.AddField(
            model_name="einsatz",
            name="ausgabe",
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="ausgaben.ausgabe"),
        ),
        migrations.AddField(
            model_name="einheit",
            name="einsatz",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="einheiten", to="einsatz.einsatz"
            ),
        ),
        migrations.AddField(
            model_name="besetzung",
            name="einsatz",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="besetzungen", to="einsatz.einsatz"
            ),
        ),
        migrations.AddField(
            model_name="anwesenheit",
            name="einsatz",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="anwesende", to="einsatz.einsatz"
            ),
        ),
        migrations.AddField(
            model_name="haken",
            name="einsatz",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="haken", to="einsatz.einsatz"
            ),
        ),
        migrations.AddField(
            model_name="tagebucheintrag",
            name="einsatz",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="tagebuch",
                to="einsatz.einsatz",
            ),
        ),
        migrations.AddConstraint(
            model_name="einheit",
            constraint=models.UniqueConstraint(fields=("einsatz", "name"), name="einheit_once"),
        ),
        migrations.AddConstraint(
            model_name="besetzung",
            constraint=models.UniqueConstraint(
                condition=models.Q(("bis", None)), fields=("einsatz", "funktion"), name="one_in_post"
            ),
        ),
        migrations.AddConstraint(
            model_name="anwesenheit",
            constraint=models.UniqueConstraint(
                condition=models.Q(("bis", None)), fields=("einsatz", "person"), name="present_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="tagebucheintrag",
            constraint=models.UniqueConstraint(fields=("einsatz", "nummer"), name="eintrag_numbered_once"),
        ),
    ]
