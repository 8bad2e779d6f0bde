"""Template tags that every template can use without loading them."""

import re

import lucide.templatetags.lucide as icons
import phonenumbers
from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import mark_safe

register = template.Library()


@register.simple_tag
def icon(name: str, size: int = 20) -> str:
    return icons.lucide(name, size=size, aria_hidden="true", **{"class": "icon"})


@register.simple_tag(takes_context=True)
def tab(context: template.Context, label: str, route: str, *args: object, query: str = "") -> str:
    url = reverse(route, args=args)
    current = mark_safe(' aria-current="page"') if context["request"].path == url else ""
    return format_html('<a href="{}{}"{}>{}</a>', url, query, current, label)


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


@register.filter
def phone(number: str) -> str:
    """A stored number as people dial it from Germany."""
    try:
        parsed = phonenumbers.parse(number)
    except phonenumbers.NumberParseException:
        return number
    style = phonenumbers.PhoneNumberFormat
    return phonenumbers.format_number(parsed, style.NATIONAL if parsed.country_code == 49 else style.INTERNATIONAL)
