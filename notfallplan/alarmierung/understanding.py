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
    "aufdemweg",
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
# In the reason for a no, these may mean that the writer comes after all, or is at work already.
DOUBT_A_NO = {*YES, "aber", "doch", "erst", "später", "kommen", "schon", "bereits", "da", "dienst", "op", "klinik"}
IN_HOUSE = {"haus", "da", "hier", "ort"}
# A number without a unit counts as minutes only in this range: "2" is the key for no, "930" a time of day.
BARE_MINUTES = range(5, 181)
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
    bare = durations[0]["minutes"] and durations[0][0].strip()[-1].isdecimal()
    if bare and total not in BARE_MINUTES and (total or not rest & YES):
        return "", None
    return Antwort.JA, total


def understand_presence(text: str) -> tuple[str, int | None]:
    """The answer to "Im Haus?". Being on the way is no yes, and a person must stop them."""
    plain = _normalise(text)
    words = set(re.findall(r"\w+", plain))
    if "?" in plain:
        return "", None
    agrees = YES - {"komme", "komm", "unterwegs"}
    if words & (agrees | IN_HOUSE) and words <= agrees | IN_HOUSE | {"ich", "bin", "im", "vor", "schon"}:
        return Antwort.JA, 0
    away = re.fullmatch(r"(nein\W*)?(ich )?(bin )?(nicht (im haus|da)|zu ?hause|daheim)\W*", plain)
    return (Antwort.NEIN if away or (_is_no(plain, words) and not words & IN_HOUSE) else ""), None


def _is_no(text: str, words: set[str]) -> bool:
    denied = re.search(r"\bnicht? (?:mehr |im )*(?:krank|urlaub|verhindert)", text)
    if denied or (words & {"komme", "komm", "kommen"} and not words & {"nicht", "nich"}):
        return False
    if words & (NO | NEGATION) and words <= NO | NEGATION | BESIDE_NO:
        return bool(words & NEGATION) or not words & YES
    # "Nein, bin auf Kreta" is a no whatever the reason, unless the reason speaks of coming.
    return bool(re.match(r"nein\b", text)) and not words & DOUBT_A_NO and not re.search(r"(?<!nicht )im haus", text)


def _normalise(text: str) -> str:
    text = re.sub(r"(\d)([½¼¾])", r"\1 \2", text)
    text = unicodedata.normalize("NFKC", text).casefold().replace("⁄", "/").replace("–", "-")
    text = re.sub(r"\w+", lambda word: NUMBER_WORDS.get(word[0], word[0]), " ".join(text.split()))
    text = re.sub(r"(?<=[a-zäöü])([.,:+]?)(?=\d)", r"\1 ", text)
    text = re.sub(r"\bauf de[mn] weg\b", "aufdemweg", text)
    for pattern, decimal in FRACTIONS:
        text = re.sub(rf"\b(?:{pattern})(?=stunde|std|h\b)", decimal, text)
    return text
