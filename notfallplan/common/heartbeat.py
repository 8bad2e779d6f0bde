from datetime import timedelta

from django.utils import timezone

from notfallplan.common.models import Lebenszeichen

WORKER, WEB, PRINTER = "worker", "web", "druck"
HOURLY = "stuendlich"
INTERVAL = 5
SILENCE = timedelta(seconds=30)


def beat(name: str) -> None:
    row = Lebenszeichen(name=name, zeit=timezone.now())
    Lebenszeichen.objects.bulk_create([row], update_conflicts=True, unique_fields=["name"], update_fields=["zeit"])


def alive(*names: str) -> bool:
    return Lebenszeichen.objects.filter(name__in=names, zeit__gt=timezone.now() - SILENCE).exists()


def claim(name: str, every: timedelta) -> bool:
    """True for one of all processes that ask, once in each period."""
    now = timezone.now()
    _, created = Lebenszeichen.objects.get_or_create(name=name, defaults={"zeit": now})
    return created or bool(Lebenszeichen.objects.filter(name=name, zeit__lte=now - every).update(zeit=now))
