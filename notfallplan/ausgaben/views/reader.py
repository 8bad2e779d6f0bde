"""Reading the released plan."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from notfallplan.ausgaben.document import Item
from notfallplan.ausgaben.plan import NoAusgabe, Plan
from notfallplan.ausgaben.rendering import Texts
from notfallplan.zugang.rules import READERS, allow, intranet


def reader_link(section: str, item: Item) -> str | None:
    return reverse("aa", args=[item["nummer"]]) if section == "alarmanweisungen" else None


def page(request: HttpRequest, template: str, plan: Plan, **context: Any) -> HttpResponse:
    return render(request, f"plan/{template}.html", {"plan": plan, "texts": Texts(plan, reader_link), **context})


@intranet
def staff_summary(request: HttpRequest) -> HttpResponse:
    try:
        plan = Plan.current()
    except NoAusgabe:
        return render(request, "plan/kein_plan.html")
    return page(request, "mitarbeiterinfo", plan, texts=Texts(plan))


@allow(READERS)
def contents(request: HttpRequest) -> HttpResponse:
    return page(request, "inhalt", Plan.current())


@allow(READERS)
def anweisung(request: HttpRequest, nummer: str) -> HttpResponse:
    plan = Plan.current()
    return page(request, "aa", plan, aa=plan.get_or_404("alarmanweisungen", nummer))
