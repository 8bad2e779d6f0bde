import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("einsatz", "0001_initial"),
        ("personallisten", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="anwesenheit",
            name="person",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="anwesenheiten",
                to="personallisten.person",
            ),
        ),
    ]
