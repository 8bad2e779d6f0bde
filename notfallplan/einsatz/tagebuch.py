"""The Einsatztagebuch: numbered without gaps, each entry bound to the one before by a hash."""

import hashlib
import json
from datetime import UTC, datetime

from django.db import transaction
from django.db.models import OuterRef, QuerySet, Subquery
from django.utils import timezone

from notfallplan.common.refusal import Refusal
from notfallplan.einsatz.models import Einsatz, Tagebucheintrag

Art = Tagebucheintrag.Art
SYSTEM = "System"


def digest(previous: str, entry: Tagebucheintrag) -> str:
    """This list is a stored format: changing it would break every existing chain."""
    times = [time.astimezone(UTC).isoformat(timespec="microseconds") for time in (entry.ereignis_um, entry.erfasst_um)]
    values = [previous, entry.einsatz_id, entry.nummer, entry.art, *times, entry.verfasser, entry.adressat, entry.bezug]
    return hashlib.sha256(json.dumps([*values, entry.text]).encode()).hexdigest()


def lock(einsatz: Einsatz) -> Einsatz:
    """Writers queue on the Einsatz's row. Returns it as it stands then."""
    return Einsatz.objects.select_for_update(no_key=True).get(pk=einsatz.pk)


def lock_running(einsatz: Einsatz) -> None:
    if not lock(einsatz).laeuft:
        raise Refusal("Der Einsatz ist beendet; es lässt sich nichts mehr eintragen.")


@transaction.atomic
def append(
    einsatz: Einsatz,
    author: object,
    text: str,
    art: str = Art.SYSTEM,
    at: datetime | None = None,
    to: str = "",
    about: int | None = None,
    key: str = "",
) -> Tagebucheintrag:
    """`at` is the time of the event, if that was not just now. The same `key` twice is one entry."""
    previous = lock(einsatz).tagebuch_hash
    if key and (earlier := einsatz.tagebuch.filter(schluessel=key, text=text).first()):
        return earlier
    last, now = einsatz.tagebuch.last(), timezone.now()
    if last and last.art == Art.ABSCHLUSS:
        raise Refusal("Der Einsatz ist beendet und sein Tagebuch geschlossen.")
    if about is not None and not einsatz.tagebuch.filter(nummer=about).exists():
        raise Refusal(f"Den Eintrag {about} gibt es nicht.")
    entry = Tagebucheintrag(
        einsatz=einsatz,
        nummer=last.nummer + 1 if last else 1,
        art=str(art),
        ereignis_um=at or now,
        erfasst_um=now,
        verfasser=str(author),
        adressat=to,
        bezug=about,
        text=text,
        schluessel=key,
    )
    entry.hash = einsatz.tagebuch_hash = digest(previous, entry)
    entry.save()
    einsatz.save(update_fields=["tagebuch_hash"])
    return entry


def as_they_stand(entries: QuerySet[Tagebucheintrag]) -> QuerySet[Tagebucheintrag]:
    """Each with `korrektur`, the text of its latest correction if it has one."""
    later = Tagebucheintrag.objects.filter(einsatz=OuterRef("einsatz"), art=Art.KORREKTUR, bezug=OuterRef("nummer"))
    return entries.annotate(korrektur=Subquery(later.reverse().values("text")[:1]))


def open_orders(einsatz: Einsatz) -> QuerySet[Tagebucheintrag]:
    done = einsatz.tagebuch.filter(art=Art.ERLEDIGT).values("bezug")
    return as_they_stand(einsatz.tagebuch.filter(art=Art.AUFTRAG).exclude(nummer__in=done))


@transaction.atomic
def mark_done(einsatz: Einsatz, author: object, number: int) -> None:
    lock(einsatz)
    if order := open_orders(einsatz).filter(nummer=number).first():
        append(einsatz, author, f"Auftrag an {order.adressat} erledigt.", Art.ERLEDIGT, about=number)


@transaction.atomic
def verify(einsatz: Einsatz) -> str:
    """What is wrong with the chain, or nothing."""
    previous, head = "", lock(einsatz).tagebuch_hash
    for number, entry in enumerate(einsatz.tagebuch.all(), 1):
        if entry.nummer != number:
            return f"Eintrag {number} fehlt."
        if entry.hash != (previous := digest(previous, entry)):
            return f"Eintrag {number} wurde verändert."
    return "" if previous == head else "Am Ende fehlen Einträge, oder es wurden welche angehängt."
