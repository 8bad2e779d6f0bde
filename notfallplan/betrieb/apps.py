from urllib.parse import urlsplit

from django.apps import AppConfig
from django.conf import settings
from django.core import checks


def unencrypted(**kwargs: object) -> list[checks.CheckMessage]:
    plain = {url for url in (settings.SITE_URL, settings.LINK_URL) if url.startswith("http:")}
    remote = sorted(url for url in plain if urlsplit(url).hostname not in ("localhost", "127.0.0.1"))
    return [checks.Warning(f"{url} is not an https address.", id="notfallplan.W001") for url in remote]


class BetriebConfig(AppConfig):
    name = "notfallplan.betrieb"

    def ready(self) -> None:
        # Makes ours the Celery app that every process publishes with.
        import notfallplan.celery  # noqa: F401
        from notfallplan.alarmierung import retention, trigger
        from notfallplan.ausgaben import pruefung
        from notfallplan.druck import verteiler
        from notfallplan.meldekopf import calls
        from notfallplan.personallisten import erasure
        from notfallplan.uebungen import todo

        checks.register(unencrypted, deploy=True)
        # What a lower floor lets a higher one add to it.
        trigger.OPENERS += [calls.open_diary]
        erasure.ERASERS += [retention.erase]
        erasure.FINDERS += [retention.traces]
        pruefung.CHECKS += [verteiler.findings, todo.findings]
