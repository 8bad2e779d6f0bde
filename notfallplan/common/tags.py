"""Template tags that every template can use without loading them."""

import re

import lucide.templatetags.lucide as icons
from django import template
from django.utils.html import format_html

register = template.Library()


@register.simple_tag
def icon(name: str, size: int = 20) -> str:
    return icons.lucide(name, size=size, aria_hidden="true", **{"class": "icon"})


@register.filter
def counted(number: int, forms: str) -> str:
    """`3|counted:"Person,Personen"` gives "3 Personen"."""
    singular, plural = forms.split(",")
    return f"{number:,}".replace(",", ".") + " " + (singular if number == 1 else plural)


@register.filter
def link_personal(text: str) -> str:
    """Makes the personal link at the end of an SMS clickable."""
    if match := re.search(r"https?://\S+(/r/\w+)$", text):
        return format_html('{}<a href="{}">{}</a>', text[: match.start()], match[1], match[0])
    return text
