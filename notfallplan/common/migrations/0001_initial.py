from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Lebenszeichen",
            fields=[
                ("name", models.CharField(max_length=40, primary_key=True, serialize=False)),
                ("zeit", models.DateTimeField()),
                ("fehler", models.CharField(blank=True, max_length=300)),
            ],
        ),
    ]
