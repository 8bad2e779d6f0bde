"""Recording answers. The latest one counts, in whichever order they arrive."""

from datetime import timedelta

from django.db import IntegrityError, transaction
from django.db.models import Q

from notfallplan.alarmierung.models import Antwort, Empfaenger, Rueckmeldung
from notfallplan.alarmierung.understanding import understand


@transaction.atomic
def record(reply: Rueckmeldung) -> None:
    reply.save()
    if reply.empfaenger_id and reply.antwort:
        coming_in = reply.minuten if reply.antwort == Antwort.JA else None
        Empfaenger.objects.filter(Q(antwort_um=None) | Q(antwort_um__lte=reply.zeit), pk=reply.empfaenger_id).update(
            antwort=reply.antwort,
            antwort_um=reply.zeit,
            ankunft_um=None if coming_in is None else reply.zeit + timedelta(minutes=coming_in),
        )


def receive_sms(sid: str, sender: str, text: str) -> None:
    """Nothing links an SMS to the one it answers, so it counts only if the number has one running alarm."""
    candidates = list(Empfaenger.objects.filter(nachrichten__ziel=sender, einsatz__beendet_um=None).distinct())
    answer, minutes = understand(text)
    reply = Rueckmeldung(weg=Rueckmeldung.Weg.SMS, sid=sid, absender=sender, text=text, antwort=answer, minuten=minutes)
    if len(candidates) == 1:
        reply.empfaenger = candidates[0]
    try:
        record(reply)
    except IntegrityError:
        if not Rueckmeldung.objects.filter(sid=sid).exists():
            raise
