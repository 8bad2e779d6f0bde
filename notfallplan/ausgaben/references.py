"""The two things an editor can type into any text: `[[BAUSTEIN]]` and a document's number."""

import re

BAUSTEIN = re.compile(r"\[\[\s*([^\[\]<>]{1,60}?)\s*\]\]")
_GAP = r"(?:[ \u00a0]|&nbsp;)?"
REFERENCE = re.compile(rf"\b(?:AA{_GAP}\d{{1,2}}\.\d{{3}}|(?:ML|LP|IA|EA){_GAP}\d{{1,3}})\b")
NUMBERED = ("alarmanweisungen", "materiallisten", "anlagen")


def normalise(reference: str) -> str:
    """One spelling for `AA 3.301` and `AA3.301`, or `ML 02` and `ML2`."""
    compact = re.sub(r"\s|&nbsp;", "", reference).upper()
    return re.sub(r"^([A-Z]{2})0+(?=\d)", r"\1", compact)
