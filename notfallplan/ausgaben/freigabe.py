import hashlib

from django.db import transaction

from notfallplan.ausgaben.document import canonical, snapshot
from notfallplan.ausgaben.models import Ausgabe
from notfallplan.zugang.models import Benutzer
from notfallplan.zugang.rules import EDITORS, require


@transaction.atomic
def release(user: Benutzer, note: str) -> Ausgabe:
    """Freezes the Entwurf as the next Ausgabe."""
    require(user, EDITORS, "den Plan nicht freigeben")
    text = canonical(snapshot())
    latest = Ausgabe.objects.first()
    return Ausgabe.objects.create(
        nummer=latest.nummer + 1 if latest else 1,
        freigegeben_von=str(user),
        notiz=note,
        sha256=hashlib.sha256(text.encode()).hexdigest(),
        dokument=text,
    )
