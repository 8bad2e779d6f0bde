import pytest

from notfallplan.alarmierung.understanding import understand, understand_presence


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("ja", None),
        (" JA! ", None),
        ("Ja, 20 min", 20),
        ("ja20", 20),
        ("JA+20", 20),
        ("Ja,20", 20),
        ("ja 20min.", 20),
        ("20", 20),
        ("komme in 1/2 Stunde", 30),
        ("Komme in ½ Std.", 30),
        ("ja in 1 Std", 60),
        ("ja, in einer halben Stunde", 30),
        ("ja in einer Viertelstunde", 15),
        ("bin in einer Dreiviertelstunde da", 45),
        ("ja 1,5 h", 90),
        ("ja 1 1/2 Std", 90),
        ("ja 1 Std 20 min", 80),
        ("Ja ca. 20-30 Minuten", 30),
        ("komme in zehn Minuten", 10),
        ("bin schon da", 0),
        ("bin unterwegs", None),
        ("ja, bin auf dem Weg", None),
        ("ja 0", 0),
        ("ja 2 min", 2),
    ],
)
def test_yes(text, minutes):
    assert understand(text) == ("ja", minutes)


@pytest.mark.parametrize(
    "text",
    [
        "nein",
        "NEIN.",
        "komme nicht",
        "ja, kann aber nicht",
        "kann leider nicht kommen",
        "Nein, bin auf Kreta",
        "bin krank",
        "komme nicht, bin krank",
    ],
)
def test_no(text):
    assert understand(text) == ("nein", None)


@pytest.mark.parametrize(
    "text",
    [
        *[
            "",
            "👍",
            "ok",
            "ja?",
            "vielleicht",
            "ja nein",
            "komme morgen",
            "weiß nicht",
            "ja, wenn der Bus fährt",
        ],
        *[
            "komme um 5",
            "ja gegen 5",
            "ja 14:30",
            "ja 99999",
            "ja 20 oder 40",
            "nein, komme doch",
            "komme nicht vor 8",
        ],
        *["Ich bin gerade am Steuer und melde mich", "ja in 30 Stunden", "komme nciht"],
        *["1", "2", "0", "ja 2", "ja 930", "Ja, bin 2 Std weg"],
        *["Ja ich komme, bin nicht im Urlaub", "bin nicht krank, komme", "bin krank, komme aber"],
        *["Nein, bin schon im OP", "Nein, bin schon da", "nein, bin im Haus"],
    ],
)
def test_anything_else_is_left_to_a_person(text):
    assert understand(text) == ("", None)


@pytest.mark.parametrize(
    ("answer", "texts"),
    [
        ("ja", ["JA", "Ja, bin im Haus", "im Haus", "bin da"]),
        ("nein", ["nein", "Nicht im Haus", "Nein, bin zu Hause", "bin nicht im Haus", "nein, im Urlaub"]),
        ("", ["Ja, 20 min", "unterwegs", "ja, komme", "ja, nicht im Haus", "nein, im Haus", "im Haus?"]),
    ],
)
def test_a_silent_hazard_asks_who_is_in_the_house(answer, texts):
    assert {text: understand_presence(text)[0] for text in texts} == dict.fromkeys(texts, answer)
