"""What an SMS answer means. A wrong yes leaves a post empty unnoticed, so only plain forms count as one."""

import re
import unicodedata

from notfallplan.alarmierung.models import Antwort

MAX_MINUTES = 24 * 60

YES = {"ja", "j", "jo", "jep", "jawohl", "yes", "komme", "komm", "unterwegs"}
NO = {"nein", "n", "nee", "ne", "no"}
NEGATION = {"nicht", "nich", "krank", "urlaub", "verhindert", "absage"}
# Words that change nothing about a yes or about a no.
BESIDE_YES = {
    "ich",
    "bin",
    "in",
    "ca",
    "circa",
    "etwa",
    "ungefähr",
    "so",
    "gegen",
    "ok",
    "okay",
    "klar",
    "da",
    "dort",
    "vor",
    "ort",
    "gerne",
    "gern",
    "brauche",
    "werde",
    "sein",
    "kann",
    "kommen",
    "los",
    "fahre",
    "mache",
    "mich",
    "auf",
    "den",
    "dem",
    "weg",
    "schon",
    "und",
    "danke",
    "bis",
    "spätestens",
    "gleich",
    "sofort",
    "jetzt",
}
BESIDE_NO = {
    "ich",
    "bin",
    "im",
    "ja",
    "aber",
    "doch",
    "leider",
    "kann",
    "komme",
    "komm",
    "kommen",
    "schaffe",
    "es",
    "geht",
    "heute",
    "sorry",
    "tut",
    "mir",
    "leid",
    "möglich",
    "verfügbar",
    "danke",
    "mehr",
    "das",
}
NUMBER_WORDS = {
    **dict.fromkeys(["ein", "eine", "einer"], "1"),
    **{"zwei": "2", "drei": "3", "fünf": "5", "zehn": "10", "fünfzehn": "15", "zwanzig": "20"},
    **{"dreissig": "30", "vierzig": "40", "fünfzig": "50", "anderthalb": "1,5", "eineinhalb": "1,5"},
}
FRACTIONS = [
    (r"(?:1 )?(?:drei ?viertel ?|3 viertel ?)|3/4 ?", "0,75 "),
    (r"1 1/2 ?", "1,5 "),
    (r"(?:1 )?halben? ?|1/2 ?", "0,5 "),
    (r"(?:1 )?viertel ?|1/4 ?", "0,25 "),
]
HOURS = r"(?:stunden?|std|h)\b\.?"
MINUTES = r"(?:minuten?|mins?|m)\b\.?"
DURATION = re.compile(
    rf"(?<![\w:.,/])(?:\d{{1,3}} ?(?:-|bis) ?)?"
    rf"(?:(?P<hours>\d{{1,2}}(?:[.,]\d+)?) ?{HOURS}(?: ?(?:und )?(?P<extra>\d\d?) ?(?:{MINUTES})?)?"
    rf"|(?P<minutes>\d{{1,3}}) ?(?:{MINUTES})?)(?![:.,/]?\d)"
)


def understand(text: str) -> tuple[str, int | None]:
    """The answer and the minutes until arrival; an empty answer means that a person must read it."""
    text = _normalise(text)
    if "?" in text:
        return "", None
    words = set(re.findall(r"\w+", text))
    if _is_no(text, words):
        return Antwort.NEIN, None
    durations = list(DURATION.finditer(text))
    rest = set(re.findall(r"\w+", DURATION.sub(" ", text)))
    says_yes = rest & YES or {"bin", "da"} <= rest or (durations and rest <= {"in", "ca", "ok"})
    if not says_yes or rest - YES - BESIDE_YES or len(durations) > 1:
        return "", None
    if not durations:
        return Antwort.JA, 0 if {"bin", "da"} <= rest and "gleich" not in rest else None
    hours, extra, minutes = (durations[0][name] or "0" for name in ("hours", "extra", "minutes"))
    total = round(float(hours.replace(",", ".")) * 60) + int(extra) + int(minutes)
    # "gegen 5" and "bis 8" are times of day.
    if total > MAX_MINUTES or rest & {"gegen", "bis"}:
        return "", None
    return Antwort.JA, total


def _is_no(text: str, words: set[str]) -> bool:
    if words & (NO | NEGATION) and words <= NO | NEGATION | BESIDE_NO:
        return bool(words & NEGATION) or not words & YES
    # "Nein, bin auf Kreta" is a no whatever the reason, unless the reason speaks of coming.
    return bool(re.match(r"nein\b", text)) and not words & {*YES, "aber", "doch", "erst", "später", "kommen"}


def _normalise(text: str) -> str:
    text = re.sub(r"(\d)([½¼¾])", r"\1 \2", text)
    text = unicodedata.normalize("NFKC", text).casefold().replace("⁄", "/").replace("–", "-")
    text = re.sub(r"\w+", lambda word: NUMBER_WORDS.get(word[0], word[0]), " ".join(text.split()))
    text = re.sub(r"(?<=[a-zäöü])([.,:+]?)(?=\d)", r"\1 ", text)
    for pattern, decimal in FRACTIONS:
        text = re.sub(rf"\b(?:{pattern})(?=stunde|std|h\b)", decimal, text)
    return text
