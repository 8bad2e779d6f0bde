"""Turns stored text into what a reader sees: Bausteine filled in, references linked, abbreviations explained."""

import re
from collections.abc import Callable

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe

from notfallplan.ausgaben.document import Item
from notfallplan.ausgaben.plan import Plan
from notfallplan.ausgaben.references import BAUSTEIN, NUMBERED, REFERENCE, normalise
from notfallplan.common.richtext import map_text, plain_text

# Gives the address of a section's item, or None where the reader cannot go there.
Linker = Callable[[str, Item], str | None]

ALONE_IN_PARAGRAPH = re.compile(rf"<p>\s*{BAUSTEIN.pattern}\s*</p>")


def no_links(section: str, item: Item) -> None:
    return None


class Texts:
    def __init__(self, plan: Plan, link: Linker = no_links, explain: bool = True) -> None:
        self.plan = plan
        self.link = link
        self.numbered = {normalise(item["nummer"]): (section, item) for section in NUMBERED for item in plan[section]}
        self.abbreviations = {
            str(escape(entry["begriff"])): entry["erklaerung"]
            for entry in plan["begriffe"]
            if explain and entry["art"] == "abkuerzung"
        }
        words = "|".join(map(re.escape, sorted(self.abbreviations, key=len, reverse=True))) or "(?!)"
        self.marks = re.compile(rf"(?P<reference>{REFERENCE.pattern})|(?<![\w&])(?:{words})(?!\w)")

    def rich(self, text: str) -> SafeString:
        return mark_safe(map_text(self.expand(text), lambda part: self.marks.sub(self._mark, part)))

    def line(self, text: str) -> SafeString:
        return self.rich(escape(text))

    def plain(self, text: str) -> str:
        return BAUSTEIN.sub(lambda match: plain_text(self.expand(str(escape(match[0])))), text)

    def expand(self, text: str, within: tuple[str, ...] = ()) -> str:
        """Fills in Bausteine. One that is unknown or contains itself stays visible as typed."""

        def body(match: re.Match[str]) -> str:
            code = match[1].upper()
            baustein = self.plan.index["bausteine"].get(code)
            return self.expand(baustein["text"], (*within, code)) if baustein and code not in within else match[0]

        def inline(match: re.Match[str]) -> str:
            html = body(match)
            single = re.fullmatch(r"<p>((?:(?!<p>).)*)</p>", html, re.DOTALL)
            return single[1] if single else str(escape(plain_text(html)))

        if "[[" not in text:
            return text
        parts = ALONE_IN_PARAGRAPH.split(text)
        matches = ALONE_IN_PARAGRAPH.finditer(text)
        return "".join(
            body(next(matches)) if index % 2 else map_text(part, lambda run: BAUSTEIN.sub(inline, run))
            for index, part in enumerate(parts)
        )

    def documents_in(self, text: str) -> list[tuple[str, Item]]:
        found = dict.fromkeys(normalise(reference) for reference in REFERENCE.findall(self.expand(text)))
        return [self.numbered[key] for key in found if key in self.numbered]

    def _mark(self, match: re.Match[str]) -> str:
        if not match["reference"]:
            return format_html('<abbr title="{}">{}</abbr>', self.abbreviations[match[0]], mark_safe(match[0]))
        target = self.numbered.get(normalise(match[0]))
        if target and (url := self.link(*target)):
            return format_html(
                '<a href="{}" class="ref" title="{}">{}</a>', url, target[1]["titel"], target[1]["nummer"]
            )
        return match[0]
