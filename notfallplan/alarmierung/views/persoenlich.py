"""The personal link in a message. Phones and scanners open links unasked, so only a POST changes anything."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.csrf import csrf_exempt

from notfallplan.alarmierung import replies
from notfallplan.alarmierung.forms import AnswerForm
from notfallplan.alarmierung.models import Antwort, Empfaenger, Rueckmeldung
from notfallplan.ausgaben.document import Item
from notfallplan.ausgaben.rendering import Texts
from notfallplan.druck.views.drucken import anweisung_download
from notfallplan.zugang.rules import everyone


def own_anweisungen(empfaenger: Empfaenger) -> list[Item]:
    einsatz = empfaenger.einsatz
    return einsatz.plan.anweisungen_for(einsatz.alarmstufe, empfaenger.funktionen) if einsatz.laeuft else []


@everyone
@csrf_exempt  # The token is the secret, and the answer must work without cookies.
def answer(request: HttpRequest, token: str) -> HttpResponse:
    empfaenger = get_object_or_404(Empfaenger.objects.select_related("einsatz"), token=token)
    einsatz = empfaenger.einsatz
    form = AnswerForm(request.POST or None)
    if einsatz.laeuft and form.is_valid():
        choice = Antwort.NEIN if form.cleaned_data["antwort"] == "nein" else Antwort.JA
        minutes = form.cleaned_data["minuten"]
        replies.record(Rueckmeldung(empfaenger=empfaenger, weg=Rueckmeldung.Weg.LINK, antwort=choice, minuten=minutes))
        return redirect("antwort", token)
    context = {
        "empfaenger": empfaenger,
        "einsatz": einsatz,
        "alarm": einsatz.alarme.last(),
        "form": form,
        "anweisungen": own_anweisungen(empfaenger),
        "plan": einsatz.plan,
        "texts": Texts(einsatz.plan),
    }
    return render(request, "persoenlich/antwort.html", context)


def _own(token: str, nummer: str) -> tuple[Empfaenger, Item]:
    empfaenger = get_object_or_404(Empfaenger, token=token)
    for aa in own_anweisungen(empfaenger):
        if aa["nummer"] == nummer:
            return empfaenger, aa
    raise Http404


@everyone
def anweisung(request: HttpRequest, token: str, nummer: str) -> HttpResponse:
    empfaenger, aa = _own(token, nummer)
    plan = empfaenger.einsatz.plan
    context = {
        "empfaenger": empfaenger,
        "einsatz": empfaenger.einsatz,
        "aa": aa,
        "plan": plan,
        "texts": Texts(plan),
    }
    return render(request, "persoenlich/aa.html", context)


@everyone
def anweisung_pdf(request: HttpRequest, token: str, nummer: str) -> HttpResponse:
    empfaenger, _ = _own(token, nummer)
    return anweisung_download(empfaenger.einsatz.plan, nummer, empfaenger.name)
