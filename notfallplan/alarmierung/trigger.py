"""Starting and ending an Einsatz. One transaction writes everything; sending follows the commit."""

from dataclasses import dataclass

from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.utils import timezone

from notfallplan.alarmierung import wake
from notfallplan.alarmierung.models import Alarm, Empfaenger, Nachricht
from notfallplan.alarmierung.recipients import recipients
from notfallplan.ausgaben import wording
from notfallplan.ausgaben.document import Item
from notfallplan.ausgaben.plan import Plan
from notfallplan.ausgaben.rendering import Texts
from notfallplan.common.refusal import Refusal
from notfallplan.common.tokens import new_token
from notfallplan.einsatz import tagebuch
from notfallplan.einsatz.models import Einsatz
from notfallplan.zugang.models import Benutzer
from notfallplan.zugang.rules import LEADS, TRIGGERERS, require

MAX_TEXT = 600


@dataclass(frozen=True)
class Order:
    """What the person who triggers has decided."""

    plan: Plan
    stufe: Item
    uebung: bool = False
    patients: int | None = None
    text: str = ""

    @property
    def headline(self) -> str:
        return wording.headline(self.text.strip() or Texts(self.plan).plain(self.stufe["meldung"]), self.uebung)


def trigger(user: Benutzer, order: Order, key: str = "") -> tuple[Alarm, bool]:
    """Returns the alarm and whether it is new; a key that was used before gives that alarm."""
    require(user, TRIGGERERS, "keinen Alarm auslösen")
    if len(order.text) > MAX_TEXT:
        raise Refusal(f"Der Text hat {len(order.text)} Zeichen; erlaubt sind {MAX_TEXT}.")
    if len(key) > 200:
        raise Refusal("Der Schlüssel darf höchstens 200 Zeichen haben.")
    try:
        with transaction.atomic():
            return _record(user, order, key or new_token()), True
    except IntegrityError:
        if earlier := Alarm.objects.filter(schluessel=key).first():
            return earlier, False
        raise


def _record(user: Benutzer, order: Order, key: str) -> Alarm:
    assert order.plan.ausgabe
    einsatz = Einsatz.objects.create(
        ausgabe=order.plan.ausgabe,
        gefahrenlage=order.stufe["gefahrenlage"],
        alarmstufe=order.stufe["code"],
        uebung=order.uebung,
        erwartete_patienten=order.patients,
    )
    alarm = einsatz.alarme.create(schluessel=key, text=order.headline, ausgeloest_von=str(user))
    people = Empfaenger.objects.bulk_create(
        Empfaenger(
            einsatz=einsatz,
            person=entry.person,
            name=str(entry.person),
            funktionen=entry.funktionen,
            buendel=entry.buendel,
            nur_info=entry.only_informed,
            prioritaet=entry.priority,
        )
        for entry in recipients(order.plan, order.stufe)
    )
    _queue(alarm, people)
    tagebuch.append(einsatz, user, f"Alarm {einsatz} an {len(people)} Personen: {alarm.text}")
    return alarm


@transaction.atomic
def end(user: Benutzer, einsatz: Einsatz) -> Alarm:
    """The all-clear: cancels what has not left and tells everyone who may have heard of the alarm."""
    require(user, LEADS, "keinen Einsatz beenden")
    if not Einsatz.objects.filter(pk=einsatz.pk, beendet_um=None).update(beendet_um=timezone.now()):
        raise Refusal(f"Der Einsatz {einsatz.pk} ist bereits beendet.")
    einsatz.refresh_from_db(fields=["beendet_um"])
    Nachricht.objects.filter(alarm__einsatz=einsatz, faellig_um__isnull=False).update(
        status=Nachricht.Status.ABGEBROCHEN, faellig_um=None
    )
    alarm = einsatz.alarme.create(art=Alarm.Art.ENTWARNUNG, text=all_clear_text(einsatz), ausgeloest_von=str(user))
    _queue(alarm, list(told(einsatz).select_related("person")))
    tagebuch.append(einsatz, user, alarm.text)
    return alarm


def told(einsatz: Einsatz) -> QuerySet[Empfaenger]:
    return einsatz.empfaenger.filter(nachrichten__versuche__gt=0).distinct()


def all_clear_text(einsatz: Einsatz) -> str:
    subject = einsatz.lage["codewort"] or einsatz.lage["name"]
    closing = Texts(einsatz.plan).plain(einsatz.plan.hospital.get("entwarnung", ""))
    return wording.headline(f"Entwarnung {subject}. {closing}", einsatz.uebung)


def _queue(alarm: Alarm, people: list[Empfaenger]) -> None:
    rows = []
    for empfaenger in people:
        number = empfaenger.person.mobil if empfaenger.person else ""
        row = Nachricht(alarm=alarm, empfaenger=empfaenger, ziel=number, prioritaet=empfaenger.prioritaet)
        if not number:
            row.status, row.faellig_um, row.fehler = Nachricht.Status.FEHLER, None, "keine Mobilnummer"
        rows.append(row)
    Nachricht.objects.bulk_create(rows)
    transaction.on_commit(wake.senders)
