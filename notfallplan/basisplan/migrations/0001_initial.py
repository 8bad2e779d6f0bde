import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import notfallplan.common.richtext
import notfallplan.common.rows


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Begriff",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "art",
                    models.CharField(
                        choices=[("glossar", "Glossar"), ("abkuerzung", "Abkürzungen"), ("literatur", "Literatur")],
                        default="glossar",
                        max_length=12,
                        verbose_name="Verzeichnis",
                    ),
                ),
                (
                    "begriff",
                    models.CharField(max_length=200, unique=True, verbose_name="Begriff, Abkürzung oder Kurztitel"),
                ),
                ("erklaerung", models.TextField(verbose_name="Erklärung")),
            ],
            options={
                "verbose_name": "Eintrag",
                "verbose_name_plural": "Glossar, Abkürzungen, Literatur",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Brandplan",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                ("titel", models.CharField(max_length=200, verbose_name="Titel")),
                ("quelle", models.CharField(max_length=600, verbose_name="Quelle")),
                ("stand", models.CharField(max_length=60, verbose_name="Stand der Quelle")),
                ("code", models.SlugField(editable=False, max_length=80, unique=True, verbose_name="Kürzel")),
                (
                    "ab_patienten",
                    models.PositiveSmallIntegerField(
                        default=5, verbose_name="Massenereignis ab so vielen Brandverletzten"
                    ),
                ),
                ("gefahrenlage", models.CharField(blank=True, max_length=40, verbose_name="Kürzel der Gefahrenlage")),
                (
                    "kind_bis",
                    models.PositiveSmallIntegerField(default=12, verbose_name="Kind bis einschließlich Jahre"),
                ),
                (
                    "zentrum_ab",
                    models.PositiveSmallIntegerField(
                        default=40, verbose_name="Den höchsten Grad bevorzugen ab Prozent Körperoberfläche"
                    ),
                ),
                (
                    "grade",
                    notfallplan.common.rows.RowsField(
                        blank=True,
                        default=list,
                        help_text="Der höchste zuerst. Die Flächen sind Obergrenzen in Prozent; leer heißt: nimmt diese nicht auf.",
                        verbose_name="Grade der Kliniken",
                    ),
                ),
                (
                    "kriterien",
                    notfallplan.common.rows.RowsField(
                        blank=True, default=list, verbose_name="Kriterien für die Verlegung in ein Zentrum"
                    ),
                ),
            ],
            options={
                "verbose_name": "Regeln für Brandverletzte",
                "verbose_name_plural": "Brandverletzte",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Buendel",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "code",
                    models.CharField(
                        help_text="Großbuchstaben, Ziffern und Bindestriche. Lässt sich später nicht ändern.",
                        max_length=40,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z0-9]+(-[A-Z0-9]+)*\\Z",
                                "Erlaubt sind Großbuchstaben ohne Umlaute, Ziffern und Bindestriche.",
                            )
                        ],
                        verbose_name="Kürzel",
                    ),
                ),
                ("name", models.CharField(max_length=120, verbose_name="Name")),
                ("beschreibung", models.CharField(blank=True, max_length=300, verbose_name="Beschreibung")),
            ],
            options={
                "verbose_name": "Alarmgruppenbündel",
                "verbose_name_plural": "Alarmgruppenbündel",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Datei",
            fields=[
                ("sha256", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("name", models.CharField(max_length=255)),
                ("typ", models.CharField(max_length=40)),
                ("inhalt", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="Fragebogen",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                ("titel", models.CharField(max_length=200, verbose_name="Titel")),
                ("quelle", models.CharField(max_length=600, verbose_name="Quelle")),
                ("stand", models.CharField(max_length=60, verbose_name="Stand der Quelle")),
                (
                    "code",
                    models.CharField(
                        help_text="Großbuchstaben, Ziffern und Bindestriche. Lässt sich später nicht ändern.",
                        max_length=40,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z0-9]+(-[A-Z0-9]+)*\\Z",
                                "Erlaubt sind Großbuchstaben ohne Umlaute, Ziffern und Bindestriche.",
                            )
                        ],
                        verbose_name="Kürzel",
                    ),
                ),
                (
                    "art",
                    models.CharField(
                        choices=[("ereignis", "Ereignis"), ("drohung", "Drohung"), ("medizin", "Medizinischer Notruf")],
                        default="ereignis",
                        max_length=10,
                        verbose_name="Art",
                    ),
                ),
                (
                    "ziel_sekunden",
                    models.PositiveSmallIntegerField(
                        blank=True, default=80, null=True, verbose_name="Zielzeit in Sekunden"
                    ),
                ),
                (
                    "fragen",
                    notfallplan.common.rows.RowsField(
                        blank=True,
                        default=list,
                        help_text="Schlagwort und Feld gelten für Befunde. „70 20 / 70 30“ nennt zuletzt das Schlagwort für Säuglinge.",
                        verbose_name="Fragen",
                    ),
                ),
                ("hinweise", models.TextField(blank=True, verbose_name="Hinweise an den Anrufer")),
                (
                    "zuerst",
                    models.CharField(
                        blank=True,
                        help_text="Wenn kein Stichwort es sagt.",
                        max_length=200,
                        verbose_name="Zuerst anrufen",
                    ),
                ),
                (
                    "gefahrenlage",
                    models.CharField(
                        blank=True, help_text="Ebenso.", max_length=40, verbose_name="Kürzel der Gefahrenlage"
                    ),
                ),
                (
                    "ab_verletzten",
                    models.PositiveSmallIntegerField(
                        default=5, verbose_name="Alarm vorschlagen ab so vielen Verletzten"
                    ),
                ),
                (
                    "kind_bis",
                    models.PositiveSmallIntegerField(default=12, verbose_name="Kind bis einschließlich Jahre"),
                ),
            ],
            options={
                "verbose_name": "Fragebogen",
                "verbose_name_plural": "Fragebögen",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Gefahrenlage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "code",
                    models.CharField(
                        help_text="Großbuchstaben, Ziffern und Bindestriche. Lässt sich später nicht ändern.",
                        max_length=40,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z0-9]+(-[A-Z0-9]+)*\\Z",
                                "Erlaubt sind Großbuchstaben ohne Umlaute, Ziffern und Bindestriche.",
                            )
                        ],
                        verbose_name="Kürzel",
                    ),
                ),
                ("name", models.CharField(max_length=120, verbose_name="Name")),
                (
                    "art",
                    models.CharField(
                        choices=[("extern", "Externe Gefahrenlage"), ("intern", "Interne Gefahrenlage")],
                        default="extern",
                        max_length=10,
                        verbose_name="Art",
                    ),
                ),
                (
                    "codewort",
                    models.CharField(
                        blank=True,
                        help_text="Leer lassen, wenn im Klartext alarmiert wird.",
                        max_length=60,
                        verbose_name="Codewort",
                    ),
                ),
                (
                    "still",
                    models.BooleanField(
                        default=False,
                        help_text="Niemand wird von zu Hause in die Gefahr gerufen.",
                        verbose_name="Stiller Alarm",
                    ),
                ),
            ],
            options={
                "verbose_name": "Gefahrenlage",
                "verbose_name_plural": "Gefahrenlagen",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Krankenhaus",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                ("code", models.SlugField(editable=False, max_length=80, unique=True, verbose_name="Kürzel")),
                ("name", models.CharField(max_length=200, verbose_name="Name")),
                ("anschrift", models.CharField(blank=True, max_length=200, verbose_name="Anschrift")),
                (
                    "rueckruf",
                    models.CharField(
                        blank=True,
                        help_text="Mit Vorwahl. Sie wird Partnerkliniken genannt.",
                        max_length=40,
                        verbose_name="Rückrufnummer",
                    ),
                ),
                ("hinweis", models.TextField(blank=True, verbose_name="Hinweis auf dem Deckblatt")),
                ("pruefen_bis", models.DateField(blank=True, null=True, verbose_name="Nächste Überprüfung des Plans")),
                (
                    "entwarnung",
                    models.CharField(
                        default="Der Einsatz ist beendet. Es gilt wieder Regelbetrieb.",
                        max_length=300,
                        verbose_name="Text der Entwarnung",
                    ),
                ),
                (
                    "genug_personal",
                    models.CharField(
                        default="Es ist genug Personal da. Wer noch nicht unterwegs ist, bleibt bitte zu Hause.",
                        max_length=300,
                        verbose_name="Text für „Genug Personal“",
                    ),
                ),
                (
                    "nachfassen_sekunden",
                    models.PositiveSmallIntegerField(
                        default=120,
                        help_text="Dann folgen die nächste Nummer und ein Anruf.",
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="Sekunden ohne Antwort bis zum nächsten Versuch",
                    ),
                ),
                (
                    "vertretung_sekunden",
                    models.PositiveSmallIntegerField(
                        default=300,
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="Sekunden ohne Zusage bis zur Vertretung",
                    ),
                ),
                (
                    "verfall_minuten",
                    models.PositiveSmallIntegerField(
                        default=180,
                        validators=[django.core.validators.MinValueValidator(5)],
                        verbose_name="Minuten, bis eine nicht gesendete Nachricht verfällt",
                    ),
                ),
                (
                    "schicht_stunden",
                    models.PositiveSmallIntegerField(
                        default=8, verbose_name="Stunden in einer Funktion bis zur Ablösung"
                    ),
                ),
                (
                    "freimachbar_prozent",
                    models.PositiveSmallIntegerField(
                        default=20,
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="Anteil frei zu machender Betten in Prozent",
                    ),
                ),
                ("op_minuten", models.PositiveSmallIntegerField(default=60, verbose_name="Minuten je Notoperation")),
            ],
            options={
                "verbose_name": "Krankenhaus",
                "verbose_name_plural": "Krankenhaus",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Landkreis",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                ("titel", models.CharField(max_length=200, verbose_name="Titel")),
                ("quelle", models.CharField(max_length=600, verbose_name="Quelle")),
                ("stand", models.CharField(max_length=60, verbose_name="Stand der Quelle")),
                ("code", models.SlugField(editable=False, max_length=80, unique=True, verbose_name="Kürzel")),
                (
                    "rtw",
                    models.PositiveSmallIntegerField(
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="Rund um die Uhr besetzte RTW",
                    ),
                ),
                ("seg_san", models.PositiveSmallIntegerField(default=0, verbose_name="SEG-San-Module")),
                ("je_modul", models.PositiveSmallIntegerField(default=15, verbose_name="Verletzte je Modul")),
                (
                    "abweichungen",
                    notfallplan.common.rows.RowsField(
                        blank=True, default=list, verbose_name="Abweichungen von den errechneten Stufen"
                    ),
                ),
                (
                    "schwer_prozent",
                    models.PositiveSmallIntegerField(
                        default=40, verbose_name="Geschätzter Anteil Schwerverletzter in Prozent"
                    ),
                ),
                ("lna_stufe", models.PositiveSmallIntegerField(default=3, verbose_name="LNA und OrgL ab Stufe")),
                (
                    "lna_schwer",
                    models.PositiveSmallIntegerField(
                        default=6, verbose_name="LNA und OrgL ab so vielen Schwerverletzten"
                    ),
                ),
                (
                    "lna_verletzte",
                    models.PositiveSmallIntegerField(default=7, verbose_name="LNA und OrgL ab so vielen Verletzten"),
                ),
                (
                    "melden_stufe",
                    models.PositiveSmallIntegerField(
                        default=3, verbose_name="Krankenhäuser melden Kapazität ab Stufe der Verletzten"
                    ),
                ),
                (
                    "aktivieren_stufe",
                    models.PositiveSmallIntegerField(
                        default=4, verbose_name="Krankenhäuser aktivieren ihren Plan ab Stufe der Verletzten"
                    ),
                ),
                ("massnahmen", notfallplan.common.rows.RowsField(blank=True, default=list, verbose_name="Wer tut was")),
            ],
            options={
                "verbose_name": "Landkreis",
                "verbose_name_plural": "Regionale Alarmstufen",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Materialliste",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "nummer",
                    models.CharField(
                        help_text="Zum Beispiel ML 02.",
                        max_length=12,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator("^ML [0-9]{1,3}\\Z", "Die Nummer hat die Form ML 02.")
                        ],
                        verbose_name="Nummer",
                    ),
                ),
                ("titel", models.CharField(max_length=200, verbose_name="Titel")),
                ("text", notfallplan.common.richtext.RichTextField(blank=True, verbose_name="Hinweise")),
                ("module", notfallplan.common.rows.RowsField(blank=True, default=list, verbose_name="Module")),
            ],
            options={
                "verbose_name": "Materialliste",
                "verbose_name_plural": "Materiallisten",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Mitarbeiterinfo",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                ("code", models.SlugField(editable=False, max_length=80, unique=True, verbose_name="Kürzel")),
                ("titel", models.CharField(max_length=200, verbose_name="Überschrift")),
                (
                    "text",
                    notfallplan.common.richtext.RichTextField(
                        help_text="Im Intranet ohne Anmeldung lesbar: nichts Vertrauliches eintragen.",
                        verbose_name="Text",
                    ),
                ),
            ],
            options={
                "verbose_name": "Abschnitt der Mitarbeiterinformation",
                "verbose_name_plural": "Mitarbeiterinformation",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Ort",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                ("code", models.SlugField(editable=False, max_length=80, unique=True, verbose_name="Kürzel")),
                ("name", models.CharField(max_length=120, unique=True, verbose_name="Name")),
                (
                    "art",
                    models.CharField(
                        choices=[
                            ("sammelplatz", "Sammelplatz für Personal"),
                            ("behandlung", "Behandlungs- oder Wartebereich"),
                            ("station", "Normalstation"),
                            ("intensiv", "Intensivstation"),
                            ("op", "OP-Bereich"),
                        ],
                        default="behandlung",
                        max_length=12,
                        verbose_name="Art",
                    ),
                ),
                ("plaetze", models.PositiveSmallIntegerField(default=0, verbose_name="Betten oder OP-Tische")),
            ],
            options={
                "verbose_name": "Ort",
                "verbose_name_plural": "Orte und Stationen",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Schlagwortkatalog",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                ("titel", models.CharField(max_length=200, verbose_name="Titel")),
                ("quelle", models.CharField(max_length=600, verbose_name="Quelle")),
                ("stand", models.CharField(max_length=60, verbose_name="Stand der Quelle")),
                ("code", models.SlugField(editable=False, max_length=80, unique=True, verbose_name="Kürzel")),
                (
                    "eintraege",
                    notfallplan.common.rows.RowsField(
                        blank=True,
                        default=list,
                        help_text="Zwei Ziffern nennen eine Gruppe, vier ein Schlagwort.",
                        verbose_name="Schlagworte",
                    ),
                ),
                ("tracer", notfallplan.common.rows.RowsField(blank=True, default=list, verbose_name="Tracerdiagnosen")),
                (
                    "klinik_minuten",
                    models.PositiveSmallIntegerField(default=60, verbose_name="Minuten vom Notruf bis in die Klinik"),
                ),
                (
                    "versorgung_minuten",
                    models.PositiveSmallIntegerField(
                        default=90, verbose_name="Minuten vom Notruf bis zur definitiven Versorgung"
                    ),
                ),
                (
                    "luft_minuten",
                    models.PositiveSmallIntegerField(
                        default=15, verbose_name="Minuten, die ein Hubschrauber sparen muss"
                    ),
                ),
            ],
            options={
                "verbose_name": "Schlagwortkatalog",
                "verbose_name_plural": "Schlagworte und Tracerdiagnosen",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Stichwortkatalog",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                ("titel", models.CharField(max_length=200, verbose_name="Titel")),
                ("quelle", models.CharField(max_length=600, verbose_name="Quelle")),
                ("stand", models.CharField(max_length=60, verbose_name="Stand der Quelle")),
                ("code", models.SlugField(editable=False, max_length=80, unique=True, verbose_name="Kürzel")),
                (
                    "eintraege",
                    notfallplan.common.rows.RowsField(
                        blank=True,
                        default=list,
                        help_text="Gefahrenlagen als Kürzel: eine für draußen, eine mit Stufe für das eigene Haus.",
                        verbose_name="Stichworte",
                    ),
                ),
            ],
            options={
                "verbose_name": "Stichwortkatalog",
                "verbose_name_plural": "Stichwortkataloge",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Textvorlage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                ("code", models.SlugField(editable=False, max_length=80, unique=True, verbose_name="Kürzel")),
                ("titel", models.CharField(max_length=120, verbose_name="Titel")),
                ("meldung", models.CharField(max_length=600, verbose_name="Text")),
            ],
            options={
                "verbose_name": "Textvorlage",
                "verbose_name_plural": "Textvorlagen",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Unterstuetzung",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                ("code", models.SlugField(editable=False, max_length=80, unique=True, verbose_name="Kürzel")),
                ("name", models.CharField(max_length=120, unique=True, verbose_name="Name")),
                ("personen", models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="Stärke")),
                (
                    "minuten",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="Minuten bis zum Eintreffen"),
                ),
            ],
            options={
                "verbose_name": "Externe Einheit",
                "verbose_name_plural": "Externe Einheiten",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Anlage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "nummer",
                    models.CharField(
                        help_text="LP 1 für einen Lageplan, IA 1 für eine interne, EA 1 für eine externe Anlage.",
                        max_length=12,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^(LP|IA|EA) [0-9]{1,3}\\Z", "Die Nummer hat die Form LP 1, IA 1 oder EA 1."
                            )
                        ],
                        verbose_name="Nummer",
                    ),
                ),
                ("titel", models.CharField(max_length=200, verbose_name="Titel")),
                ("text", notfallplan.common.richtext.RichTextField(blank=True, verbose_name="Text")),
                (
                    "im_einsatz",
                    models.BooleanField(
                        default=True, help_text="Wird mit dem Basisplan gedruckt.", verbose_name="Im Einsatz nötig"
                    ),
                ),
                ("oeffentlich", models.BooleanField(default=False, verbose_name="Im Intranet ohne Anmeldung lesbar")),
                (
                    "datei",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="basisplan.datei",
                        verbose_name="Datei",
                    ),
                ),
            ],
            options={
                "verbose_name": "Anlage",
                "verbose_name_plural": "Lagepläne und Anlagen",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Funktion",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "code",
                    models.CharField(
                        help_text="Großbuchstaben, Ziffern und Bindestriche. Lässt sich später nicht ändern.",
                        max_length=40,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z0-9]+(-[A-Z0-9]+)*\\Z",
                                "Erlaubt sind Großbuchstaben ohne Umlaute, Ziffern und Bindestriche.",
                            )
                        ],
                        verbose_name="Kürzel",
                    ),
                ),
                ("name", models.CharField(max_length=120, verbose_name="Name")),
                (
                    "stab",
                    models.CharField(
                        blank=True, choices=[("KEL", "KEL"), ("MEL", "MEL")], max_length=3, verbose_name="Mitglied der"
                    ),
                ),
                ("beschreibung", models.CharField(blank=True, max_length=300, verbose_name="Wer übernimmt sie")),
                (
                    "aufgabe",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("entscheidung", "entscheidet über Anrufe des Meldekopfs"),
                            ("durchsage", "macht die Durchsage"),
                            ("tagebuch", "führt das Tagebuch"),
                            ("kraefte", "meldet Personal an und teilt es zu"),
                            ("patienten", "erfasst Patienten"),
                            ("auskunft", "gibt Personenauskunft"),
                        ],
                        help_text="Wer die Funktion im Einsatz übernommen hat, kann dann die zugehörige Seite öffnen.",
                        max_length=12,
                        verbose_name="Aufgabe im System",
                    ),
                ),
                (
                    "berichtet_an",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="basisplan.funktion",
                        verbose_name="Berichtet an",
                    ),
                ),
                (
                    "vertretung",
                    models.ForeignKey(
                        blank=True,
                        help_text="Eine andere Funktion. Persönliche Vertreter stehen bei den Funktionsträgern.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="basisplan.funktion",
                        verbose_name="Wird vertreten durch",
                    ),
                ),
            ],
            options={
                "verbose_name": "Funktion",
                "verbose_name_plural": "Funktionen",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Alarmstufe",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                ("code", models.SlugField(editable=False, max_length=80, unique=True, verbose_name="Kürzel")),
                (
                    "stufe",
                    models.CharField(help_text="Zum Beispiel I, II oder II-III.", max_length=12, verbose_name="Stufe"),
                ),
                ("beschreibung", models.CharField(blank=True, max_length=300, verbose_name="Wann gilt sie")),
                (
                    "von",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Leer, wenn die Stufe nicht von einer Zahl abhängt.",
                        null=True,
                        verbose_name="Ab Patienten",
                    ),
                ),
                (
                    "bis",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Leer bei der höchsten Stufe.",
                        null=True,
                        verbose_name="Bis einschließlich Patienten",
                    ),
                ),
                ("meldung", models.CharField(max_length=600, verbose_name="Alarmtext")),
                (
                    "durchsage",
                    models.CharField(
                        blank=True,
                        help_text="Leer: keine Durchsage.",
                        max_length=300,
                        verbose_name="Durchsage der Pforte",
                    ),
                ),
                (
                    "einzelruf",
                    models.BooleanField(
                        default=False,
                        help_text="Die Bereiche rufen selbst nach ihren Listen an; die Bündel erhalten keine SMS.",
                        verbose_name="Bündel einzeln rufen",
                    ),
                ),
                (
                    "bedarf",
                    notfallplan.common.rows.RowsField(
                        blank=True,
                        default=list,
                        help_text="Für das Lagebild. Es zählt die erste Qualifikation einer Person.",
                        verbose_name="Personalbedarf",
                    ),
                ),
                (
                    "buendel",
                    models.ManyToManyField(
                        blank=True, related_name="+", to="basisplan.buendel", verbose_name="Alarmgruppenbündel"
                    ),
                ),
                (
                    "alarmiert",
                    models.ManyToManyField(
                        blank=True, related_name="+", to="basisplan.funktion", verbose_name="Alarmiert werden"
                    ),
                ),
                (
                    "informiert",
                    models.ManyToManyField(
                        blank=True, related_name="+", to="basisplan.funktion", verbose_name="Nur informiert werden"
                    ),
                ),
                (
                    "gefahrenlage",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        to="basisplan.gefahrenlage",
                        verbose_name="Gefahrenlage",
                    ),
                ),
            ],
            options={
                "verbose_name": "Alarmstufe",
                "verbose_name_plural": "Alarmstufen",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="HistoricalAlarmstufe",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("code", models.SlugField(editable=False, max_length=80, verbose_name="Kürzel")),
                (
                    "stufe",
                    models.CharField(help_text="Zum Beispiel I, II oder II-III.", max_length=12, verbose_name="Stufe"),
                ),
                ("beschreibung", models.CharField(blank=True, max_length=300, verbose_name="Wann gilt sie")),
                (
                    "von",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Leer, wenn die Stufe nicht von einer Zahl abhängt.",
                        null=True,
                        verbose_name="Ab Patienten",
                    ),
                ),
                (
                    "bis",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Leer bei der höchsten Stufe.",
                        null=True,
                        verbose_name="Bis einschließlich Patienten",
                    ),
                ),
                ("meldung", models.CharField(max_length=600, verbose_name="Alarmtext")),
                (
                    "durchsage",
                    models.CharField(
                        blank=True,
                        help_text="Leer: keine Durchsage.",
                        max_length=300,
                        verbose_name="Durchsage der Pforte",
                    ),
                ),
                (
                    "einzelruf",
                    models.BooleanField(
                        default=False,
                        help_text="Die Bereiche rufen selbst nach ihren Listen an; die Bündel erhalten keine SMS.",
                        verbose_name="Bündel einzeln rufen",
                    ),
                ),
                (
                    "bedarf",
                    notfallplan.common.rows.RowsField(
                        blank=True,
                        default=list,
                        help_text="Für das Lagebild. Es zählt die erste Qualifikation einer Person.",
                        verbose_name="Personalbedarf",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "gefahrenlage",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="basisplan.gefahrenlage",
                        verbose_name="Gefahrenlage",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical Alarmstufe",
                "verbose_name_plural": "historical Alarmstufen",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalAlarmstufe_alarmiert",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("m2m_history_id", models.AutoField(primary_key=True, serialize=False)),
                (
                    "alarmstufe",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_tablespace="",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="basisplan.alarmstufe",
                    ),
                ),
                (
                    "funktion",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_tablespace="",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="basisplan.funktion",
                    ),
                ),
                (
                    "history",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        to="basisplan.historicalalarmstufe",
                    ),
                ),
            ],
            options={
                "verbose_name": "HistoricalAlarmstufe_alarmiert",
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalAlarmstufe_buendel",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("m2m_history_id", models.AutoField(primary_key=True, serialize=False)),
                (
                    "alarmstufe",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_tablespace="",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="basisplan.alarmstufe",
                    ),
                ),
                (
                    "buendel",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_tablespace="",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="basisplan.buendel",
                    ),
                ),
                (
                    "history",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        to="basisplan.historicalalarmstufe",
                    ),
                ),
            ],
            options={
                "verbose_name": "HistoricalAlarmstufe_buendel",
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalAlarmstufe_informiert",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("m2m_history_id", models.AutoField(primary_key=True, serialize=False)),
                (
                    "alarmstufe",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_tablespace="",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="basisplan.alarmstufe",
                    ),
                ),
                (
                    "funktion",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_tablespace="",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="basisplan.funktion",
                    ),
                ),
                (
                    "history",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        to="basisplan.historicalalarmstufe",
                    ),
                ),
            ],
            options={
                "verbose_name": "HistoricalAlarmstufe_informiert",
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalAnlage",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "nummer",
                    models.CharField(
                        db_index=True,
                        help_text="LP 1 für einen Lageplan, IA 1 für eine interne, EA 1 für eine externe Anlage.",
                        max_length=12,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^(LP|IA|EA) [0-9]{1,3}\\Z", "Die Nummer hat die Form LP 1, IA 1 oder EA 1."
                            )
                        ],
                        verbose_name="Nummer",
                    ),
                ),
                ("titel", models.CharField(max_length=200, verbose_name="Titel")),
                ("text", notfallplan.common.richtext.RichTextField(blank=True, verbose_name="Text")),
                (
                    "im_einsatz",
                    models.BooleanField(
                        default=True, help_text="Wird mit dem Basisplan gedruckt.", verbose_name="Im Einsatz nötig"
                    ),
                ),
                ("oeffentlich", models.BooleanField(default=False, verbose_name="Im Intranet ohne Anmeldung lesbar")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "datei",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="basisplan.datei",
                        verbose_name="Datei",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical Anlage",
                "verbose_name_plural": "historical Lagepläne und Anlagen",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalBegriff",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "art",
                    models.CharField(
                        choices=[("glossar", "Glossar"), ("abkuerzung", "Abkürzungen"), ("literatur", "Literatur")],
                        default="glossar",
                        max_length=12,
                        verbose_name="Verzeichnis",
                    ),
                ),
                (
                    "begriff",
                    models.CharField(db_index=True, max_length=200, verbose_name="Begriff, Abkürzung oder Kurztitel"),
                ),
                ("erklaerung", models.TextField(verbose_name="Erklärung")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical Eintrag",
                "verbose_name_plural": "historical Glossar, Abkürzungen, Literatur",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalBrandplan",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("titel", models.CharField(max_length=200, verbose_name="Titel")),
                ("quelle", models.CharField(max_length=600, verbose_name="Quelle")),
                ("stand", models.CharField(max_length=60, verbose_name="Stand der Quelle")),
                ("code", models.SlugField(editable=False, max_length=80, verbose_name="Kürzel")),
                (
                    "ab_patienten",
                    models.PositiveSmallIntegerField(
                        default=5, verbose_name="Massenereignis ab so vielen Brandverletzten"
                    ),
                ),
                ("gefahrenlage", models.CharField(blank=True, max_length=40, verbose_name="Kürzel der Gefahrenlage")),
                (
                    "kind_bis",
                    models.PositiveSmallIntegerField(default=12, verbose_name="Kind bis einschließlich Jahre"),
                ),
                (
                    "zentrum_ab",
                    models.PositiveSmallIntegerField(
                        default=40, verbose_name="Den höchsten Grad bevorzugen ab Prozent Körperoberfläche"
                    ),
                ),
                (
                    "grade",
                    notfallplan.common.rows.RowsField(
                        blank=True,
                        default=list,
                        help_text="Der höchste zuerst. Die Flächen sind Obergrenzen in Prozent; leer heißt: nimmt diese nicht auf.",
                        verbose_name="Grade der Kliniken",
                    ),
                ),
                (
                    "kriterien",
                    notfallplan.common.rows.RowsField(
                        blank=True, default=list, verbose_name="Kriterien für die Verlegung in ein Zentrum"
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical Regeln für Brandverletzte",
                "verbose_name_plural": "historical Brandverletzte",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalBuendel",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "code",
                    models.CharField(
                        db_index=True,
                        help_text="Großbuchstaben, Ziffern und Bindestriche. Lässt sich später nicht ändern.",
                        max_length=40,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z0-9]+(-[A-Z0-9]+)*\\Z",
                                "Erlaubt sind Großbuchstaben ohne Umlaute, Ziffern und Bindestriche.",
                            )
                        ],
                        verbose_name="Kürzel",
                    ),
                ),
                ("name", models.CharField(max_length=120, verbose_name="Name")),
                ("beschreibung", models.CharField(blank=True, max_length=300, verbose_name="Beschreibung")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical Alarmgruppenbündel",
                "verbose_name_plural": "historical Alarmgruppenbündel",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalFragebogen",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("titel", models.CharField(max_length=200, verbose_name="Titel")),
                ("quelle", models.CharField(max_length=600, verbose_name="Quelle")),
                ("stand", models.CharField(max_length=60, verbose_name="Stand der Quelle")),
                (
                    "code",
                    models.CharField(
                        db_index=True,
                        help_text="Großbuchstaben, Ziffern und Bindestriche. Lässt sich später nicht ändern.",
                        max_length=40,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z0-9]+(-[A-Z0-9]+)*\\Z",
                                "Erlaubt sind Großbuchstaben ohne Umlaute, Ziffern und Bindestriche.",
                            )
                        ],
                        verbose_name="Kürzel",
                    ),
                ),
                (
                    "art",
                    models.CharField(
                        choices=[("ereignis", "Ereignis"), ("drohung", "Drohung"), ("medizin", "Medizinischer Notruf")],
                        default="ereignis",
                        max_length=10,
                        verbose_name="Art",
                    ),
                ),
                (
                    "ziel_sekunden",
                    models.PositiveSmallIntegerField(
                        blank=True, default=80, null=True, verbose_name="Zielzeit in Sekunden"
                    ),
                ),
                (
                    "fragen",
                    notfallplan.common.rows.RowsField(
                        blank=True,
                        default=list,
                        help_text="Schlagwort und Feld gelten für Befunde. „70 20 / 70 30“ nennt zuletzt das Schlagwort für Säuglinge.",
                        verbose_name="Fragen",
                    ),
                ),
                ("hinweise", models.TextField(blank=True, verbose_name="Hinweise an den Anrufer")),
                (
                    "zuerst",
                    models.CharField(
                        blank=True,
                        help_text="Wenn kein Stichwort es sagt.",
                        max_length=200,
                        verbose_name="Zuerst anrufen",
                    ),
                ),
                (
                    "gefahrenlage",
                    models.CharField(
                        blank=True, help_text="Ebenso.", max_length=40, verbose_name="Kürzel der Gefahrenlage"
                    ),
                ),
                (
                    "ab_verletzten",
                    models.PositiveSmallIntegerField(
                        default=5, verbose_name="Alarm vorschlagen ab so vielen Verletzten"
                    ),
                ),
                (
                    "kind_bis",
                    models.PositiveSmallIntegerField(default=12, verbose_name="Kind bis einschließlich Jahre"),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical Fragebogen",
                "verbose_name_plural": "historical Fragebögen",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalFunktion",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "code",
                    models.CharField(
                        db_index=True,
                        help_text="Großbuchstaben, Ziffern und Bindestriche. Lässt sich später nicht ändern.",
                        max_length=40,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z0-9]+(-[A-Z0-9]+)*\\Z",
                                "Erlaubt sind Großbuchstaben ohne Umlaute, Ziffern und Bindestriche.",
                            )
                        ],
                        verbose_name="Kürzel",
                    ),
                ),
                ("name", models.CharField(max_length=120, verbose_name="Name")),
                (
                    "stab",
                    models.CharField(
                        blank=True, choices=[("KEL", "KEL"), ("MEL", "MEL")], max_length=3, verbose_name="Mitglied der"
                    ),
                ),
                ("beschreibung", models.CharField(blank=True, max_length=300, verbose_name="Wer übernimmt sie")),
                (
                    "aufgabe",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("entscheidung", "entscheidet über Anrufe des Meldekopfs"),
                            ("durchsage", "macht die Durchsage"),
                            ("tagebuch", "führt das Tagebuch"),
                            ("kraefte", "meldet Personal an und teilt es zu"),
                            ("patienten", "erfasst Patienten"),
                            ("auskunft", "gibt Personenauskunft"),
                        ],
                        help_text="Wer die Funktion im Einsatz übernommen hat, kann dann die zugehörige Seite öffnen.",
                        max_length=12,
                        verbose_name="Aufgabe im System",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "berichtet_an",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="basisplan.funktion",
                        verbose_name="Berichtet an",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "vertretung",
                    models.ForeignKey(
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
            ],
            options={
                "verbose_name": "historical Funktion",
                "verbose_name_plural": "historical Funktionen",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalGefahrenlage",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "code",
                    models.CharField(
                        db_index=True,
                        help_text="Großbuchstaben, Ziffern und Bindestriche. Lässt sich später nicht ändern.",
                        max_length=40,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z0-9]+(-[A-Z0-9]+)*\\Z",
                                "Erlaubt sind Großbuchstaben ohne Umlaute, Ziffern und Bindestriche.",
                            )
                        ],
                        verbose_name="Kürzel",
                    ),
                ),
                ("name", models.CharField(max_length=120, verbose_name="Name")),
                (
                    "art",
                    models.CharField(
                        choices=[("extern", "Externe Gefahrenlage"), ("intern", "Interne Gefahrenlage")],
                        default="extern",
                        max_length=10,
                        verbose_name="Art",
                    ),
                ),
                (
                    "codewort",
                    models.CharField(
                        blank=True,
                        help_text="Leer lassen, wenn im Klartext alarmiert wird.",
                        max_length=60,
                        verbose_name="Codewort",
                    ),
                ),
                (
                    "still",
                    models.BooleanField(
                        default=False,
                        help_text="Niemand wird von zu Hause in die Gefahr gerufen.",
                        verbose_name="Stiller Alarm",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical Gefahrenlage",
                "verbose_name_plural": "historical Gefahrenlagen",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalKapitel",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("code", models.SlugField(editable=False, max_length=80, verbose_name="Kürzel")),
                ("titel", models.CharField(max_length=200, verbose_name="Titel")),
                (
                    "ebene",
                    models.PositiveSmallIntegerField(
                        choices=[(1, "Kapitel (1)"), (2, "Abschnitt (1.1)"), (3, "Unterabschnitt (1.1.1)")],
                        default=1,
                        verbose_name="Ebene",
                    ),
                ),
                ("text", notfallplan.common.richtext.RichTextField(blank=True, verbose_name="Text")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "gefahrenlage",
                    models.ForeignKey(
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
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical Kapitel",
                "verbose_name_plural": "historical Kapitel",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalKrankenhaus",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("code", models.SlugField(editable=False, max_length=80, verbose_name="Kürzel")),
                ("name", models.CharField(max_length=200, verbose_name="Name")),
                ("anschrift", models.CharField(blank=True, max_length=200, verbose_name="Anschrift")),
                (
                    "rueckruf",
                    models.CharField(
                        blank=True,
                        help_text="Mit Vorwahl. Sie wird Partnerkliniken genannt.",
                        max_length=40,
                        verbose_name="Rückrufnummer",
                    ),
                ),
                ("hinweis", models.TextField(blank=True, verbose_name="Hinweis auf dem Deckblatt")),
                ("pruefen_bis", models.DateField(blank=True, null=True, verbose_name="Nächste Überprüfung des Plans")),
                (
                    "entwarnung",
                    models.CharField(
                        default="Der Einsatz ist beendet. Es gilt wieder Regelbetrieb.",
                        max_length=300,
                        verbose_name="Text der Entwarnung",
                    ),
                ),
                (
                    "genug_personal",
                    models.CharField(
                        default="Es ist genug Personal da. Wer noch nicht unterwegs ist, bleibt bitte zu Hause.",
                        max_length=300,
                        verbose_name="Text für „Genug Personal“",
                    ),
                ),
                (
                    "nachfassen_sekunden",
                    models.PositiveSmallIntegerField(
                        default=120,
                        help_text="Dann folgen die nächste Nummer und ein Anruf.",
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="Sekunden ohne Antwort bis zum nächsten Versuch",
                    ),
                ),
                (
                    "vertretung_sekunden",
                    models.PositiveSmallIntegerField(
                        default=300,
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="Sekunden ohne Zusage bis zur Vertretung",
                    ),
                ),
                (
                    "verfall_minuten",
                    models.PositiveSmallIntegerField(
                        default=180,
                        validators=[django.core.validators.MinValueValidator(5)],
                        verbose_name="Minuten, bis eine nicht gesendete Nachricht verfällt",
                    ),
                ),
                (
                    "schicht_stunden",
                    models.PositiveSmallIntegerField(
                        default=8, verbose_name="Stunden in einer Funktion bis zur Ablösung"
                    ),
                ),
                (
                    "freimachbar_prozent",
                    models.PositiveSmallIntegerField(
                        default=20,
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="Anteil frei zu machender Betten in Prozent",
                    ),
                ),
                ("op_minuten", models.PositiveSmallIntegerField(default=60, verbose_name="Minuten je Notoperation")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical Krankenhaus",
                "verbose_name_plural": "historical Krankenhaus",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalLandkreis",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("titel", models.CharField(max_length=200, verbose_name="Titel")),
                ("quelle", models.CharField(max_length=600, verbose_name="Quelle")),
                ("stand", models.CharField(max_length=60, verbose_name="Stand der Quelle")),
                ("code", models.SlugField(editable=False, max_length=80, verbose_name="Kürzel")),
                (
                    "rtw",
                    models.PositiveSmallIntegerField(
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="Rund um die Uhr besetzte RTW",
                    ),
                ),
                ("seg_san", models.PositiveSmallIntegerField(default=0, verbose_name="SEG-San-Module")),
                ("je_modul", models.PositiveSmallIntegerField(default=15, verbose_name="Verletzte je Modul")),
                (
                    "abweichungen",
                    notfallplan.common.rows.RowsField(
                        blank=True, default=list, verbose_name="Abweichungen von den errechneten Stufen"
                    ),
                ),
                (
                    "schwer_prozent",
                    models.PositiveSmallIntegerField(
                        default=40, verbose_name="Geschätzter Anteil Schwerverletzter in Prozent"
                    ),
                ),
                ("lna_stufe", models.PositiveSmallIntegerField(default=3, verbose_name="LNA und OrgL ab Stufe")),
                (
                    "lna_schwer",
                    models.PositiveSmallIntegerField(
                        default=6, verbose_name="LNA und OrgL ab so vielen Schwerverletzten"
                    ),
                ),
                (
                    "lna_verletzte",
                    models.PositiveSmallIntegerField(default=7, verbose_name="LNA und OrgL ab so vielen Verletzten"),
                ),
                (
                    "melden_stufe",
                    models.PositiveSmallIntegerField(
                        default=3, verbose_name="Krankenhäuser melden Kapazität ab Stufe der Verletzten"
                    ),
                ),
                (
                    "aktivieren_stufe",
                    models.PositiveSmallIntegerField(
                        default=4, verbose_name="Krankenhäuser aktivieren ihren Plan ab Stufe der Verletzten"
                    ),
                ),
                ("massnahmen", notfallplan.common.rows.RowsField(blank=True, default=list, verbose_name="Wer tut was")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical Landkreis",
                "verbose_name_plural": "historical Regionale Alarmstufen",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalMaterialliste",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "nummer",
                    models.CharField(
                        db_index=True,
                        help_text="Zum Beispiel ML 02.",
                        max_length=12,
                        validators=[
                            django.core.validators.RegexValidator("^ML [0-9]{1,3}\\Z", "Die Nummer hat die Form ML 02.")
                        ],
                        verbose_name="Nummer",
                    ),
                ),
                ("titel", models.CharField(max_length=200, verbose_name="Titel")),
                ("text", notfallplan.common.richtext.RichTextField(blank=True, verbose_name="Hinweise")),
                ("module", notfallplan.common.rows.RowsField(blank=True, default=list, verbose_name="Module")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical Materialliste",
                "verbose_name_plural": "historical Materiallisten",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalMitarbeiterinfo",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("code", models.SlugField(editable=False, max_length=80, verbose_name="Kürzel")),
                ("titel", models.CharField(max_length=200, verbose_name="Überschrift")),
                (
                    "text",
                    notfallplan.common.richtext.RichTextField(
                        help_text="Im Intranet ohne Anmeldung lesbar: nichts Vertrauliches eintragen.",
                        verbose_name="Text",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical Abschnitt der Mitarbeiterinformation",
                "verbose_name_plural": "historical Mitarbeiterinformation",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalOrt",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("code", models.SlugField(editable=False, max_length=80, verbose_name="Kürzel")),
                ("name", models.CharField(db_index=True, max_length=120, verbose_name="Name")),
                (
                    "art",
                    models.CharField(
                        choices=[
                            ("sammelplatz", "Sammelplatz für Personal"),
                            ("behandlung", "Behandlungs- oder Wartebereich"),
                            ("station", "Normalstation"),
                            ("intensiv", "Intensivstation"),
                            ("op", "OP-Bereich"),
                        ],
                        default="behandlung",
                        max_length=12,
                        verbose_name="Art",
                    ),
                ),
                ("plaetze", models.PositiveSmallIntegerField(default=0, verbose_name="Betten oder OP-Tische")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical Ort",
                "verbose_name_plural": "historical Orte und Stationen",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalRisiko",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("code", models.SlugField(editable=False, max_length=80, verbose_name="Kürzel")),
                ("name", models.CharField(max_length=200, verbose_name="Gefährdung")),
                (
                    "wahrscheinlichkeit",
                    models.PositiveSmallIntegerField(
                        choices=[
                            (1, "sehr selten"),
                            (2, "selten"),
                            (3, "gelegentlich"),
                            (4, "wahrscheinlich"),
                            (5, "häufig"),
                        ],
                        verbose_name="Wahrscheinlichkeit",
                    ),
                ),
                (
                    "auswirkung",
                    models.PositiveSmallIntegerField(
                        choices=[(1, "gering"), (2, "spürbar"), (3, "erheblich"), (4, "schwer"), (5, "katastrophal")],
                        verbose_name="Auswirkung",
                    ),
                ),
                ("bemerkung", models.TextField(blank=True, verbose_name="Bemerkung")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "gefahrenlage",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="basisplan.gefahrenlage",
                        verbose_name="Abgedeckt durch Gefahrenlage",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical Risiko",
                "verbose_name_plural": "historical Gefahrenanalyse",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalSchlagwortkatalog",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("titel", models.CharField(max_length=200, verbose_name="Titel")),
                ("quelle", models.CharField(max_length=600, verbose_name="Quelle")),
                ("stand", models.CharField(max_length=60, verbose_name="Stand der Quelle")),
                ("code", models.SlugField(editable=False, max_length=80, verbose_name="Kürzel")),
                (
                    "eintraege",
                    notfallplan.common.rows.RowsField(
                        blank=True,
                        default=list,
                        help_text="Zwei Ziffern nennen eine Gruppe, vier ein Schlagwort.",
                        verbose_name="Schlagworte",
                    ),
                ),
                ("tracer", notfallplan.common.rows.RowsField(blank=True, default=list, verbose_name="Tracerdiagnosen")),
                (
                    "klinik_minuten",
                    models.PositiveSmallIntegerField(default=60, verbose_name="Minuten vom Notruf bis in die Klinik"),
                ),
                (
                    "versorgung_minuten",
                    models.PositiveSmallIntegerField(
                        default=90, verbose_name="Minuten vom Notruf bis zur definitiven Versorgung"
                    ),
                ),
                (
                    "luft_minuten",
                    models.PositiveSmallIntegerField(
                        default=15, verbose_name="Minuten, die ein Hubschrauber sparen muss"
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical Schlagwortkatalog",
                "verbose_name_plural": "historical Schlagworte und Tracerdiagnosen",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalStichwortkatalog",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("titel", models.CharField(max_length=200, verbose_name="Titel")),
                ("quelle", models.CharField(max_length=600, verbose_name="Quelle")),
                ("stand", models.CharField(max_length=60, verbose_name="Stand der Quelle")),
                ("code", models.SlugField(editable=False, max_length=80, verbose_name="Kürzel")),
                (
                    "eintraege",
                    notfallplan.common.rows.RowsField(
                        blank=True,
                        default=list,
                        help_text="Gefahrenlagen als Kürzel: eine für draußen, eine mit Stufe für das eigene Haus.",
                        verbose_name="Stichworte",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical Stichwortkatalog",
                "verbose_name_plural": "historical Stichwortkataloge",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalTextvorlage",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("code", models.SlugField(editable=False, max_length=80, verbose_name="Kürzel")),
                ("titel", models.CharField(max_length=120, verbose_name="Titel")),
                ("meldung", models.CharField(max_length=600, verbose_name="Text")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical Textvorlage",
                "verbose_name_plural": "historical Textvorlagen",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalUnterstuetzung",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("code", models.SlugField(editable=False, max_length=80, verbose_name="Kürzel")),
                ("name", models.CharField(db_index=True, max_length=120, verbose_name="Name")),
                ("personen", models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="Stärke")),
                (
                    "minuten",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="Minuten bis zum Eintreffen"),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical Externe Einheit",
                "verbose_name_plural": "historical Externe Einheiten",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Kapitel",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                ("code", models.SlugField(editable=False, max_length=80, unique=True, verbose_name="Kürzel")),
                ("titel", models.CharField(max_length=200, verbose_name="Titel")),
                (
                    "ebene",
                    models.PositiveSmallIntegerField(
                        choices=[(1, "Kapitel (1)"), (2, "Abschnitt (1.1)"), (3, "Unterabschnitt (1.1.1)")],
                        default=1,
                        verbose_name="Ebene",
                    ),
                ),
                ("text", notfallplan.common.richtext.RichTextField(blank=True, verbose_name="Text")),
                (
                    "gefahrenlage",
                    models.ForeignKey(
                        blank=True,
                        help_text="Das Kapitel steht dann in deren Mappe und wird mit ihr gelöscht.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        to="basisplan.gefahrenlage",
                        verbose_name="Gehört zur Gefahrenlage",
                    ),
                ),
            ],
            options={
                "verbose_name": "Kapitel",
                "verbose_name_plural": "Kapitel",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Risiko",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField(default=0, editable=False)),
                ("code", models.SlugField(editable=False, max_length=80, unique=True, verbose_name="Kürzel")),
                ("name", models.CharField(max_length=200, verbose_name="Gefährdung")),
                (
                    "wahrscheinlichkeit",
                    models.PositiveSmallIntegerField(
                        choices=[
                            (1, "sehr selten"),
                            (2, "selten"),
                            (3, "gelegentlich"),
                            (4, "wahrscheinlich"),
                            (5, "häufig"),
                        ],
                        verbose_name="Wahrscheinlichkeit",
                    ),
                ),
                (
                    "auswirkung",
                    models.PositiveSmallIntegerField(
                        choices=[(1, "gering"), (2, "spürbar"), (3, "erheblich"), (4, "schwer"), (5, "katastrophal")],
                        verbose_name="Auswirkung",
                    ),
                ),
                ("bemerkung", models.TextField(blank=True, verbose_name="Bemerkung")),
                (
                    "gefahrenlage",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        to="basisplan.gefahrenlage",
                        verbose_name="Abgedeckt durch Gefahrenlage",
                    ),
                ),
            ],
            options={
                "verbose_name": "Risiko",
                "verbose_name_plural": "Gefahrenanalyse",
                "ordering": ["position", "pk"],
                "abstract": False,
            },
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
