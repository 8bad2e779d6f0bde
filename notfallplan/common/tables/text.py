"""CSV and TSV, in whichever encoding and with whichever separator."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice

from notfallplan.common.refusal import Refusal
from notfallplan.common.tables.sheet import collect

MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# What Excel writes as "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)", and on a Polish or Turkish Windows.
CODE_PAGES = ["cp1252", "cp850", "mac_roman", "cp1250", "cp1254"]
IN_NAMES = "áàâãåçéèêëíìîïñóòôõúùûøæčćšžřěıİğşłśżźńąę"
SEPARATORS = ";\t,|"
NO_TABLE = "Die Datei ist keine Tabelle. Lesbar sind XLSX, XLS, ODS, CSV und TSV."
Rating = Callable[[list[list[str]]], int]


def read(text: str, rate: Rating) -> list[list[str]]:
    """`rate` says how much the first rows look like the table that is wanted; it settles the separator."""
    text = text.rstrip("\x1a\x00")
    if re.search(r"[\x00-\x08\x0e-\x19]", text) or text.lstrip().startswith(("%PDF", "{\\rtf")):
        raise Refusal(NO_TABLE)
    if declared := re.match(r'"?sep=(.)"?[;,\t]*(?:\r\n?|\n)', text, re.IGNORECASE):
        return collect(_rows(text[declared.end() :], declared[1], strict=True))

    def fit(separator: str) -> tuple[int, int]:
        rows = list(islice(_rows(text[:100_000], separator, strict=False), 60))
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return rate(rows), max(widths.values(), default=0)

    return collect(_rows(text, max(SEPARATORS, key=fit), strict=True))


def decode(content: bytes) -> str:
    encoding = next((name for mark, name in MARKS if content.startswith(mark)), "")
    head = content[:400]
    if not encoding and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise Refusal("Die Datei ist beschädigt, unvollständig oder keine Tabelle.") from None
    # Line by line, because lists get pasted together from several sources.
    lines = content.removeprefix(codecs.BOM_UTF8).splitlines(keepends=True)
    # A line of UTF-8 with one damaged byte stays UTF-8, so that the damage is reported and not spread.
    legacy = [line for line in lines if set(re.findall(r"[^\x00-\x7f]", line.decode(errors="replace"))) == {"\ufffd"}]
    if len(legacy) * 2 > sum(not line.isascii() for line in lines):
        legacy = [line for line in lines if "\ufffd" in line.decode(errors="replace")]
    sample = b"".join(legacy[:500])
    page = max(CODE_PAGES, key=lambda name: _plausibility(sample.decode(name, "replace")))
    old = set(legacy)
    return "".join(line.decode(page if line in old else "utf-8", "replace") for line in lines)


def _plausibility(text: str) -> int:
    score = 0
    for before, char, after in re.findall(r"(?=(.)([^\x00-\x7f])(.))", f" {text} ", re.DOTALL):
        if char.isalpha() and not (char.isupper() and before.islower()):
            # The same byte is the ý that ends "Novotný" and the ı within "Yılmaz".
            usual = char in IN_NAMES or char.lower() in IN_NAMES or (char == "ý" and not after.isalpha())
            score += 3 if char in "äöüßÄÖÜ" else usual
        elif before.isalpha() and char not in "’´“”–\xa0":
            score -= 2
    return score


def _rows(text: str, separator: str, strict: bool) -> Iterator[list[str]]:
    # Blanks between a closing quote and the separator are harmless, but the strict reader refuses them.
    text = re.sub(rf'(?<=[^"{re.escape(separator)}\n]") +(?={re.escape(separator)}|\r|$)', "", text, flags=re.MULTILINE)
    number = 0
    try:
        for row in csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=strict, skipinitialspace=True):
            number += 1
            yield [_unprotected(cell) for cell in row]
    except csv.Error:
        if strict:
            raise Refusal(f"In Zeile {number + 1} ist ein Anführungszeichen nicht richtig geschlossen.") from None


def _unprotected(cell: str) -> str:
    """The reverse of `writing.protected`."""
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if re.match(r"'+[=+@-]", cell) else cell
