"""Plan text in templates. The context's `texts` decides where references lead."""

from typing import Any

from django import template
from django.template import Context

from notfallplan.ausgaben.document import Item
from notfallplan.ausgaben.plan import Plan, has_threshold

register = template.Library()


@register.simple_tag(takes_context=True)
def rich(context: Context, text: str) -> str:
    return context["texts"].rich(text)


@register.simple_tag(takes_context=True)
def line(context: Context, text: str) -> str:
    return context["texts"].line(text)


@register.simple_tag(takes_context=True)
def documents_in(context: Context, text: str) -> list[Any]:
    return [item for _, item in context["texts"].documents_in(text)]


@register.filter
def funktion_name(plan: Plan, code: str) -> str:
    return plan.funktion_name(code)


@register.filter
def scope_of(plan: Plan, aa: Item) -> str:
    """Where an Alarmanweisung applies, e.g. "MANV III; INTOX II, III"."""
    parts = []
    for lage in plan["gefahrenlagen"]:
        stufen = plan.stufen_of(lage["code"])
        names = [stufe["stufe"] for stufe in stufen if stufe["code"] in aa["alarmstufen"]]
        if names:
            parts.append(lage["code"] if len(names) == len(stufen) else f"{lage['code']} {', '.join(names)}")
    return "; ".join(parts) or "allen Gefahrenlagen"


@register.filter
def threshold(stufe: Item) -> str:
    if not has_threshold(stufe):
        return ""
    if stufe["bis"] is None:
        return f"ab {stufe['von']} Patienten"
    return f"{stufe['von']} bis {stufe['bis']} Patienten" if stufe["von"] else f"bis {stufe['bis']} Patienten"


@register.filter
def duration(minutes: int) -> str:
    if minutes > 72 * 60 and minutes % 1440 == 0:
        return f"{minutes // 1440} Tage"
    return f"{minutes // 60} Std." if minutes >= 120 and minutes % 60 == 0 else f"{minutes} Min."
