"""What can be ordered while an Einsatz runs. Each order is first a `Step`, which the confirmation page shows."""

from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from notfallplan.alarmierung import outbox
from notfallplan.alarmierung.locking import exclusive
from notfallplan.alarmierung.models import Alarm, Antwort, Empfaenger, Nachricht, Rueckmeldung
from notfallplan.alarmierung.recipients import BUENDEL, CALL, SMS, Contact, Recipient, Route, lists_in, recipients
from notfallplan.alarmierung.trigger import Order, new_alarm
from notfallplan.ausgaben import wording
from notfallplan.ausgaben.document import Item
from notfallplan.ausgaben.rendering import Texts
from notfallplan.common.refusal import Refusal
from notfallplan.einsatz import tagebuch
from notfallplan.einsatz.models import Einsatz
from notfallplan.zugang.models import Benutzer, Rolle
from notfallplan.zugang.rules import LEADS, TRIGGERERS, require

Art = Alarm.Art


@dataclass
class Step:
    art: Alarm.Art
    text: str
    summary: str
    roles: Collection[str] = LEADS
    call: list[Recipient] = field(default_factory=list)
    notify: list[Empfaenger] = field(default_factory=list)
    blitz: bool = False
    effect: Callable[[], object] = lambda: None

    @property
    def count(self) -> int:
        return len(self.call) + len(self.notify)


def carry_out(user: Benutzer, einsatz: Einsatz, prepare: Callable[[Einsatz], Step], key: str = "") -> Alarm:
    with exclusive():
        if key and (earlier := einsatz.alarme.filter(schluessel=key).first()):
            return earlier
        einsatz.refresh_from_db()
        if not einsatz.laeuft:
            raise Refusal(f"Der Einsatz {einsatz.pk} ist bereits beendet.")
        step = prepare(einsatz)
        require(user, einsatz.led_by(step.roles), f"„{step.art.label}“ hier nicht anordnen")
        step.effect()
        alarm = new_alarm(user, einsatz, step.art, step.text, key, step.blitz)
        outbox.call_in(alarm, step.call)
        _notify(alarm, step.notify)
        entry = f"{step.summary} An {step.count * einsatz.sendet} Personen: {alarm.text}"
        tagebuch.append(
            einsatz, user, entry, tagebuch.Art.ABSCHLUSS if step.art == Art.ENTWARNUNG else tagebuch.Art.SYSTEM
        )
        return alarm


def told(einsatz: Einsatz) -> QuerySet[Empfaenger]:
    """Everyone who may have heard of the alarm, by message or from their area's call."""
    tried = Nachricht.objects.filter(empfaenger=OuterRef("pk"), versuche__gt=0)
    return einsatz.empfaenger.filter(Exists(tried) | ~Q(antwort="")).select_related("person")


def _newly_needed(einsatz: Einsatz, people: list[Recipient]) -> list[Recipient]:
    known = dict(einsatz.empfaenger.values_list("person", "nur_info"))
    return [p for p in people if p.contact.id not in known or (known[p.contact.id] and not p.only_informed)]


def _release(people: QuerySet[Empfaenger]) -> None:
    """They are no longer called. Whoever has said yes stays on record as coming."""
    outbox.stop_chains(people)
    people.filter(antwort="").update(nur_info=True)


def change_level(einsatz: Einsatz, stufe: Item, text: str = "", patients: int | None = None) -> Step:
    plan = einsatz.plan
    buendel = [*plan.buendel_called_at(stufe), *einsatz.zusatzbuendel]
    people = recipients(plan, stufe, buendel)

    def effect() -> None:
        einsatz.move_to(stufe["code"], patients)
        needed = {entry.contact.id: entry for entry in people if not entry.only_informed}
        rows = list(einsatz.empfaenger.filter(nur_info=False))
        stay = set(stufe["alarmiert"])
        for row in rows:
            if (entry := needed.get(row.person_id or 0)) and set(entry.funktionen) - set(row.funktionen):
                row.funktionen = list(dict.fromkeys(row.funktionen + entry.funktionen))
                row.prioritaet = min(row.prioritaet, entry.priority)
                row.vertretung_um = timezone.now() + einsatz.deputy_wait * (not row.antwort) if einsatz.sendet else None
                row.save(update_fields=["funktionen", "prioritaet", "vertretung_um"])
        surplus = [row.pk for row in rows if row.person_id not in needed and not stay.intersection(row.funktionen)]
        for start in range(0, len(surplus), 5000):
            _release(Empfaenger.objects.filter(pk__in=surplus[start : start + 5000]))

    headline = Order(plan, stufe, einsatz.uebung, text=text).headline
    summary = f"Stufe {stufe['stufe']} statt {einsatz.stufe['stufe']}."
    return Step(Art.STUFE, headline, summary, TRIGGERERS, _newly_needed(einsatz, people), blitz=True, effect=effect)


def add_buendel(einsatz: Einsatz, code: str, only_inform: bool = False, text: str = "") -> Step:
    people = recipients(einsatz.plan, einsatz.stufe, [code], with_holders=False)
    for entry in people:
        entry.only_informed = only_inform
    # So far these were only asked whether they are in the house. Now they are asked to come.
    at_home = einsatz.empfaenger.none()
    if einsatz.lage["still"] and not only_inform:
        asked = einsatz.empfaenger.filter(alarm__art__in=Alarm.OF_A_LEVEL, nur_info=False).exclude(antwort=Antwort.JA)
        at_home = asked.filter(person__eintraege__liste__in=lists_in([code]))
    again = set(at_home.values_list("person", flat=True))
    call = _newly_needed(einsatz, people) + [entry for entry in people if entry.contact.id in again]

    def effect() -> None:
        at_home.update(antwort="", antwort_um=None)
        if not only_inform:
            einsatz.zusatzbuendel = list(dict.fromkeys([*einsatz.zusatzbuendel, code]))
            einsatz.save(update_fields=["zusatzbuendel"])

    # Calling people from home towards a danger is the KEL's decision alone.
    roles = {Rolle.KEL} if einsatz.lage["still"] and not only_inform else LEADS
    summary = f"{einsatz.plan.index['buendel'][code]['name']} {'informiert' if only_inform else 'alarmiert'}."
    headline = Order(einsatz.plan, einsatz.stufe, einsatz.uebung, text=text).headline
    return Step(Art.BUENDEL, headline, summary, roles, call, effect=effect)


def groups(einsatz: Einsatz) -> dict[str, str]:
    named = {f"buendel:{item['code']}": item["name"] for item in einsatz.plan["buendel"]}
    general = {"alle": "Alle Alarmierten", "ja": "Alle, die zugesagt haben", "offen": "Alle ohne Antwort"}
    return general | {"MEL": "MEL", "KEL": "KEL", "funktionen": "Alle Funktionsträger"} | named


def follow_up(einsatz: Einsatz, chosen: Collection[str], text: str, blitz: bool = False) -> Step:
    funktionen = einsatz.plan.index["funktionen"]

    def belongs(row: Empfaenger) -> set[str]:
        staebe = {funktionen[code]["stab"] for code in row.funktionen}
        return {"alle", row.antwort or "offen", f"buendel:{row.buendel}", *staebe, "funktionen" * bool(staebe)}

    # Those whose alarm is still waiting get the follow-up behind it.
    waiting = einsatz.empfaenger.filter(stand=Empfaenger.Stand.WARTET, nur_info=False).select_related("person")
    people = [row for row in told(einsatz) | waiting if belongs(row).intersection(chosen)]
    summary = f"Folgemeldung ({', '.join(groups(einsatz)[name] for name in chosen)})."
    return Step(Art.FOLGE, wording.headline(text, einsatz.uebung), summary, notify=people, blitz=blitz)


def enough(einsatz: Einsatz) -> Step:
    staff = Q(prioritaet__gte=BUENDEL)
    people = list(told(einsatz).filter(staff, nur_info=False).exclude(antwort=Antwort.NEIN))
    text = wording.headline(Texts(einsatz.plan).plain(einsatz.plan.hospital["genug_personal"]), einsatz.uebung)
    return Step(
        Art.GENUG, text, "Genug Personal.", notify=people, effect=lambda: _release(einsatz.empfaenger.filter(staff))
    )


def all_clear(einsatz: Einsatz, note: str = "") -> Step:
    def effect() -> None:
        einsatz.beendet_um = timezone.now()
        einsatz.save(update_fields=["beendet_um"])
        einsatz.besetzungen.filter(bis=None).update(bis=einsatz.beendet_um)
        outbox.cancel(Nachricht.objects.filter(alarm__einsatz=einsatz))
        outbox.cancel(Nachricht.objects.filter(alarm=None, bezug__startswith=f"einsatz:{einsatz.pk}:"))
        outbox.stop_timers(einsatz.empfaenger.all())

    subject = einsatz.lage["codewort"] or einsatz.lage["name"]
    text = f"Entwarnung {subject}. {Texts(einsatz.plan).plain(einsatz.plan.hospital['entwarnung'])}"
    # Nobody was asked to come to a Probealarm.
    people = [] if einsatz.form == Einsatz.Form.PROBE else list(told(einsatz))
    text = wording.headline(text, einsatz.uebung)
    return Step(Art.ENTWARNUNG, text, f"Einsatz beendet. {note}".strip(), notify=people, blitz=True, effect=effect)


def end(user: Benutzer, einsatz: Einsatz) -> Alarm:
    return carry_out(user, einsatz, all_clear)


def _notify(alarm: Alarm, people: list[Empfaenger]) -> None:
    """By every mobile number that the alarm went to, and by a call to those who answered a call."""
    if not people:
        return
    used: dict[int, dict[Route, str]] = defaultdict(dict)
    tried = Nachricht.objects.filter(alarm__einsatz=alarm.einsatz, versuche__gt=0).order_by("pk")
    for pk, kanal, ziel, status in tried.values_list("empfaenger", "kanal", "ziel", "status"):
        used[pk][kanal, ziel] = status
    by_key = Rueckmeldung.objects.filter(empfaenger__einsatz=alarm.einsatz, weg=Rueckmeldung.Weg.TASTE)
    answered_at = dict(by_key.values_list("empfaenger", "absender"))
    rows = []
    for row in people:
        if row.person:
            contact, history = Contact.of(row.person), used[row.pk]
            routes = [route for route in contact.routes if history.get(route) != Nachricht.Status.FEHLER]
            texts = [route for route in routes if route[0] == SMS and route in history]
            call = [(CALL, answered_at[row.pk])] if row.pk in answered_at else []
            rows += outbox.notices(
                alarm, row, (texts + call or routes[:1] or contact.routes[-1:]) + outbox.by_mail(contact)
            )
    outbox.write(alarm, rows)
