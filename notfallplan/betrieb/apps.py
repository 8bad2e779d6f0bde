from django.apps import AppConfig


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

        trigger.OPENERS += [calls.open_diary]
        erasure.ERASERS += [retention.erase]
        pruefung.CHECKS += [verteiler.findings, todo.findings]
