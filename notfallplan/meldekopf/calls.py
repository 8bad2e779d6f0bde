"""Passing a call on, and recording what was decided."""

from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from notfallplan.alarmierung import outbox
from notfallplan.alarmierung.locking import exclusive
from notfallplan.alarmierung.recipients import CALL, Contact, ranks, succession
from notfallplan.basisplan.models import Funktion
from notfallplan.common.logs import redact
from notfallplan.einsatz import tagebuch
from notfallplan.einsatz.models import Einsatz
from notfallplan.meldekopf.advice import advise, read_back
from notfallplan.meldekopf.models import Ankuendigung, Anruf


def undecided() -> QuerySet[Anruf]:
    return Anruf.objects.filter(weitergegeben_um__isnull=False, entschieden_um=None)


def deciders(call: Anruf) -> list[list[Contact]]:
    """Rank by rank."""
    plan, lage = call.plan, advise(call.plan, call.bogen, call.antworten).lage
    holders = ranks(lage["code"] if lage else "")
    codes = [item["code"] for item in plan["funktionen"] if item["aufgabe"] == Funktion.Aufgabe.ENTSCHEIDUNG]
    return [rank for code in codes for rank in succession(plan, holders, code)]


def pass_on(call: Anruf) -> None:
    """Whatever is filled in. The deputies' messages wait as rows, until someone decides."""
    with exclusive():
        if not Anruf.objects.filter(pk=call.pk, weitergegeben_um=None).update(weitergegeben_um=timezone.now()):
            return
        advice = advise(call.plan, call.bogen, call.antworten)
        link = settings.SITE_URL + reverse("anruf_entscheiden", args=[call.pk])
        text = f"Meldekopf, bitte entscheiden: {advice.headline or call.bogen['titel']}. {link}"
        wait = timedelta(seconds=call.plan.hospital["nachfassen_sekunden"])
        for position, rank in enumerate(deciders(call)):
            for contact in rank:
                first_call = [route for route in contact.routes if route[0] == CALL][:1]
                outbox.send_text(
                    f"anruf:{call.pk}", dict.fromkeys(contact.routes[:1] + first_call), text, wait * position
                )


def stop_ringing(call: Anruf) -> None:
    with exclusive():
        outbox.cancel(outbox.texts_of(f"anruf:{call.pk}"))


@transaction.atomic
def decide(call: Anruf, who: object, text: str, einsatz: Einsatz | None = None) -> None:
    """With an Einsatz, the call and every decision on it go into its diary."""
    stop_ringing(call)
    call = Anruf.objects.get(pk=call.pk)
    if call.einsatz_id and (einsatz is None or call.einsatz == einsatz):
        return
    decision = call.entscheidungen.create(wer=str(who), text=text)
    Anruf.objects.filter(pk=call.pk).update(entschieden_um=decision.zeit, einsatz=einsatz)
    if einsatz:
        # The chain can never be erased, so it takes neither the caller nor a patient's findings.
        facts = [] if call.bogen["art"] == "medizin" else read_back(call.bogen, call.antworten, with_caller=False)
        report = redact(" ".join([f"Anruf am Meldekopf ({call.bogen['titel']}).", *(f"{q} {a}." for q, a in facts)]))
        tagebuch.append(einsatz, call.aufgenommen_von, report, tagebuch.Art.MELDUNG, call.begonnen_um)
        for entry in call.entscheidungen.all():
            tagebuch.append(einsatz, entry.wer, redact(entry.text), tagebuch.Art.ENTSCHEIDUNG, entry.zeit)


def open_diary(einsatz: Einsatz, who: object, call_key: int) -> None:
    if call := Anruf.objects.filter(pk=call_key).first():
        proposal = advise(call.plan, call.bogen, call.antworten).headline or "keiner"
        decide(call, who, f"Alarm {einsatz}. Vorschlag war: {proposal}.", einsatz)


def apply_retention() -> None:
    limit = timezone.now() - timedelta(days=settings.KEEP_DAYS["PATIENTS"])
    Anruf.objects.filter(begonnen_um__lt=limit).delete()
    Ankuendigung.objects.filter(notruf_um__lt=limit).delete()
