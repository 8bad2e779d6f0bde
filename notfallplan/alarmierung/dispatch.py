"""Claims due messages under a lease, sends them and records what happened.

A message is marked as sent only after the gateway took it. If the process dies in between, the lease
runs out and the message is due again: a duplicate is possible then, a loss is not.
"""

from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from notfallplan.alarmierung import sms
from notfallplan.alarmierung.models import Nachricht

LEASE = timedelta(seconds=25)
Status = Nachricht.Status


def send_due() -> None:
    in_flight: dict[Future[sms.Outcome], Nachricht] = {}
    with ThreadPoolExecutor(settings.TWILIO_CONCURRENCY) as pool:
        while True:
            for row in _claim(settings.TWILIO_CONCURRENCY - len(in_flight)):
                in_flight[pool.submit(sms.send, row)] = row
            if not in_flight:
                return
            done, _ = wait(in_flight, timeout=0.2, return_when=FIRST_COMPLETED)
            with transaction.atomic():
                for future in done:
                    _record(in_flight.pop(future), future.result())


@transaction.atomic
def _claim(limit: int) -> list[Nachricht]:
    now = timezone.now()
    due = Nachricht.objects.filter(faellig_um__lte=now).order_by("prioritaet", "pk")
    rows = list(due.select_for_update(skip_locked=True, of=["self"]).select_related("alarm", "empfaenger")[:limit])
    Nachricht.objects.filter(pk__in=[row.pk for row in rows]).update(
        status=Status.SENDET, faellig_um=now + LEASE, versuche=F("versuche") + 1
    )
    return rows


def _record(row: Nachricht, outcome: sms.Outcome) -> None:
    now = timezone.now()
    mine = Nachricht.objects.filter(pk=row.pk, status=Status.SENDET)
    if outcome.sid:
        mine.update(status=Status.GESENDET, faellig_um=None, gesendet_um=now, sid=outcome.sid, fehler="")
    elif outcome.retry:
        pause = timedelta(seconds=min(2**row.versuche, 15))
        mine.update(status=Status.WARTET, faellig_um=now + pause, fehler=outcome.error)
    else:
        mine.update(status=Status.FEHLER, faellig_um=None, fehler=outcome.error)
