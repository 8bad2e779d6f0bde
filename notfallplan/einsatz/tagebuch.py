from django.db import transaction

from notfallplan.einsatz.models import Einsatz, Tagebucheintrag


@transaction.atomic
def append(einsatz: Einsatz, author: object, text: str) -> Tagebucheintrag:
    # Writers queue on the Einsatz's row, so the numbers have no gaps.
    Einsatz.objects.select_for_update().get(pk=einsatz.pk)
    last = einsatz.tagebuch.last()
    return einsatz.tagebuch.create(nummer=last.nummer + 1 if last else 1, verfasser=str(author), text=text)
