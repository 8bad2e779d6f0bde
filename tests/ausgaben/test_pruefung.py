import datetime

import pytest
import time_machine
from django.core.management import CommandError, call_command

from notfallplan.alarmanweisungen.models import Alarmanweisung, Baustein
from notfallplan.ausgaben.freigabe import release
from notfallplan.ausgaben.plan import Plan
from notfallplan.ausgaben.pruefung import check
from notfallplan.basisplan.models import Alarmstufe, Funktion, Gefahrenlage
from notfallplan.common.refusal import Refusal
from notfallplan.personallisten.models import Funktionstraeger


def change(model, key, **values):
    return lambda: model.objects.filter(**{model.KEY: key}).update(**values)


@pytest.mark.parametrize(
    ("mistake", "where", "message"),
    [
        (change(Alarmanweisung, "AA3.301", auftrag="<p>siehe AA 9.999</p>"), "AA3.301", "AA 9.999 führt ins Leere"),
        (change(Alarmanweisung, "AA3.301", unterlagen="ML 77"), "AA3.301", "ML 77 führt ins Leere"),
        (change(Alarmstufe, "MANV-I", meldung="[[FEHLT]]"), "MANV I", "[[FEHLT]] führt ins Leere"),
        (change(Baustein, "KATLAGER", text="<p>[[KATLAGER]]</p>"), "Katastrophenlager", "enthält sich selbst"),
        (change(Alarmstufe, "MANV-II", von=25), "MANV II", "Lücke: Für 20 bis 24"),
        (change(Alarmstufe, "MANV-II", von=19), "MANV II", "Überschneidung: Bei 19"),
        (change(Alarmstufe, "MANV-III", bis=500), "MANV III", "mehr als 500"),
        (lambda: Alarmstufe.objects.get(code="IT-I").alarmiert.clear(), "IT I", "alarmiert niemanden"),
        (change(Alarmanweisung, "AA3.302", checkliste=[]), "AA3.302", "Checkliste fehlt"),
        (
            lambda: Alarmanweisung.objects.get(nummer="AA6.102").alarmstufen.set([Alarmstufe.objects.first()]),
            "ABC",
            "PDLvD (MEL) wird",
        ),
        (change(Gefahrenlage, "IT", codewort="Wundertüte"), "IT-Ausfall", "gilt schon für"),
        (change(Gefahrenlage, "IT", codewort="hagelschauer  WUNDERTUETE"), "IT-Ausfall", "gilt schon für"),
        (
            lambda: Funktion.objects.filter(code="HOTLINE").update(berichtet_an=Funktion.objects.get(code="HOTLINE")),
            "Hotline",
            "im Kreis",
        ),
    ],
)
def test_error_is_found_linked_and_stops_the_release(editor, account, mistake, where, message):
    mistake()
    (finding,) = check(Plan.draft())[0]
    assert where in finding.ort
    assert message in finding.meldung
    assert editor.get(finding.url).status_code == 200
    with pytest.raises(Refusal, match="1 Fehler"):
        release(account("katastrophenschutz"), "trotzdem")


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Funktionstraeger.objects.filter(funktion="TVD").delete(), "keinen erreichbaren Funktionsträger"),
        (lambda: Funktionstraeger.objects.filter(funktion="TVD", rang=2).delete(), "keine Vertretung"),
        (lambda: Alarmanweisung.objects.get(nummer="AA3.301").alarmstufen.clear(), "gilt die Anweisung überall"),
        (change(Alarmstufe, "MANV-I", meldung="x" * 120), "2 SMS-Segmente"),
        (
            lambda: Gefahrenlage.objects.get(code="MANV").risiko_set.update(
                gefahrenlage=None, auswirkung=5, wahrscheinlichkeit=5
            ),
            "hohen Risiko",
        ),
    ],
)
def test_warning(db, mistake, message):
    before = set(check(Plan.draft())[1])
    mistake()
    errors, warnings = check(Plan.draft())
    assert not errors
    assert [finding for finding in set(warnings) - before if message in finding.meldung]


@time_machine.travel(datetime.date(2030, 1, 1))
def test_overdue_review_and_material(db):
    messages = " ".join(finding.meldung for finding in check(Plan.draft())[1])
    assert "Überprüfung des Plans war am 01.12.2027 fällig" in messages
    assert "Prüfung von Modul 01" in messages


def test_command_fails_only_on_errors(db):
    call_command("check_plan")
    Alarmanweisung.objects.filter(nummer="AA1.001").update(checkliste=[])
    with pytest.raises(CommandError, match="1 Fehler"):
        call_command("check_plan", json=True)
