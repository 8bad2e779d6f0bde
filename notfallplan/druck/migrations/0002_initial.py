import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("druck", "0001_initial"),
        ("personallisten", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="druckauftrag",
            name="benutzer",
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name="einweisung",
            name="person",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="einweisungen",
                to="personallisten.person",
            ),
        ),
        migrations.AddField(
            model_name="vorgang",
            name="exemplar",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="vorgaenge", to="druck.exemplar"
            ),
        ),
    ]
