import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("alarmierung", "0002_initial"),
        ("personallisten", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="empfaenger",
            name="person",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="alarmierungen",
                to="personallisten.person",
            ),
        ),
        migrations.AddField(
            model_name="nachricht",
            name="alarm",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="nachrichten",
                to="alarmierung.alarm",
            ),
        ),
        migrations.AddField(
            model_name="nachricht",
            name="empfaenger",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="nachrichten",
                to="alarmierung.empfaenger",
            ),
        ),
        migrations.AddField(
            model_name="rueckmeldung",
            name="empfaenger",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="rueckmeldungen",
                to="alarmierung.empfaenger",
            ),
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
