import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("alarmierung", "0001_initial"),
        ("einsatz", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="alarm",
            name="einsatz",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="alarme", to="einsatz.einsatz"
            ),
        ),
        migrations.AddField(
            model_name="empfaenger",
            name="alarm",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="alarmierung.alarm"
            ),
        ),
        migrations.AddField(
            model_name="empfaenger",
            name="einsatz",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="empfaenger",
                to="einsatz.einsatz",
            ),
        ),
    ]
