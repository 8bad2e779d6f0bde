"""Counts and ages as callers say them and the Meldekopf types them. The page shows what was understood."""

import re
from datetime import date

from django.utils import timezone

RANGE = re.compile(r"(?:zwischen )?([0-9]+) ?(?:-|–|bis|oder) ?([0-9]+)|zwischen ([0-9]+) und ([0-9]+)")
UNITS = {"jahr": 1, "mon": 12, "woch": 52, "tag": 365}
OLDEST = 120


def head_count(text: str) -> int | None:
    """ "30 bis 50" is 50, "20 leicht, 15 schwer" is 35, and "40, davon 10 schwer" is 40."""
    text = re.sub(r"(?<=[0-9])\.(?=[0-9]{3}\b)", "", text.lower())
    text = RANGE.sub(lambda match: max(filter(None, match.groups()), key=int), text)
    counts = [int(figure) for figure in re.findall(r"(?<![0-9])[0-9]{1,5}(?![0-9])", text)]
    names_a_total = re.search(r"davon|darunter|gesamt|zusammen|eher|vielleicht|[(:=]", text)
    return max(counts, default=None) if names_a_total or not counts else sum(counts)


def age(text: str, child: int) -> int | None:
    """In whole years, from an age, a date or a year of birth. `child` is what a mere "Kind" counts as."""
    text, today = text.lower(), timezone.localdate()
    if born := re.search(r"([0-9]{1,2})\. ?([0-9]{1,2})\. ?([0-9]+)", text):
        try:
            birthday = date(int(born[3]), int(born[2]), int(born[1]))
        except (ValueError, OverflowError):
            return None
        years = today.year - birthday.year - ((today.month, today.day) < (birthday.month, birthday.day))
    elif year := re.search(r"\b(?:19|20)[0-9]{2}\b", text):
        # The younger of the two possible ages, as the rules for a child are the more careful ones.
        years = today.year - int(year[0]) - (int(year[0]) < today.year)
    elif figure := re.search(r"[0-9]+", text):
        years = int(figure[0]) // next((per_year for unit, per_year in UNITS.items() if unit in text), 1)
    else:
        return 0 if re.search("säugling|baby|neugebor", text) else child if "kind" in text else None
    return years if 0 <= years <= OLDEST else None
