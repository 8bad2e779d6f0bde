"""Following the answers, and the all-clear."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from notfallplan.alarmierung import overview, trigger
from notfallplan.einsatz.models import Einsatz
from notfallplan.zugang.models import Zugriff
from notfallplan.zugang.rules import LEADS, TRIGGERERS, allow, log_access, user_of


@allow(TRIGGERERS)
def einsaetze(request: HttpRequest) -> HttpResponse:
    everything = Einsatz.objects.select_related("ausgabe").defer("ausgabe__dokument")
    context = {"running": everything.filter(beendet_um=None), "ended": everything.exclude(beendet_um=None)}
    return render(request, "einsatz/liste.html", context)


@allow(TRIGGERERS)
def answers(request: HttpRequest, pk: int) -> HttpResponse:
    einsatz = get_object_or_404(Einsatz, pk=pk)
    user = user_of(request)
    show_names = user.has_role(LEADS) and einsatz.laeuft
    if show_names and "HX-Request" not in request.headers:
        log_access(user, Zugriff.Art.ANSICHT, f"Alarmierte des Einsatzes {einsatz.pk}")
    context = {"einsatz": einsatz, "show_names": show_names, **overview.answers(einsatz)}
    return render(request, "einsatz/rueckmeldungen.html", context)


@allow(LEADS)
def end(request: HttpRequest, pk: int) -> HttpResponse:
    einsatz = get_object_or_404(Einsatz, pk=pk)
    if not einsatz.laeuft:
        return redirect("einsatz", pk)
    if request.method == "POST":
        trigger.end(user_of(request), einsatz)
        messages.success(request, "Der Einsatz ist beendet. Die Entwarnung wird gesendet.")
        return redirect("einsatz", pk)
    context = {
        "einsatz": einsatz,
        "text": trigger.all_clear_text(einsatz),
        "told": trigger.told(einsatz).count(),
    }
    return render(request, "einsatz/beenden.html", context)
