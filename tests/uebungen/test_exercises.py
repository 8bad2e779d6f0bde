from datetime import timedelta

import pytest
import time_machine

from notfallplan.alarmanweisungen.models import Alarmanweisung
from notfallplan.alarmierung import blitz
from notfallplan.alarmierung.dispatch import send_due
from notfallplan.ausgaben import pruefung
from notfallplan.einsatz.models import Einsatz
from tests.support.pages import submit, text_of
from tests.support.story import change_and_release


def hold(editor, form):
    fields = {"titel": "Jahresübung", "geplant_am": "2027-03-01", "alarmstufe": "MANV-I", "form": form}
    start = editor.get(
        f"/uebungen/{submit(editor.get('/uebungen/neu/'), 'Speichern', **fields).context['planned'][0].pk}/starten/"
    )
    submit(start, "ÜBUNG")
    submit(start, "ÜBUNG")
    send_due()
    return Einsatz.objects.get()


@pytest.mark.parametrize(
    ("form", "texts", "on_intranet"),
    [("trocken", set(), 0), ("probe", {"ÜBUNG: Probe"}, 0), ("voll", {"ÜBUNG: Hagel", "ÜBUNG: Entwa"}, 1)],
)
def test_what_each_kind_sends(editor, twilio, form, texts, on_intranet):
    einsatz = hold(editor, form)
    assert len(blitz.current()) == on_intranet
    submit(editor.get(f"/einsaetze/{einsatz.pk}/abschluss/"), "Beenden")
    send_due()
    assert {message["body"][:12] for message in twilio.messages} == texts
    assert "MANV" not in text_of(editor.get("/einsaetze/"))


def test_a_measure_stays_on_the_list_until_an_ausgabe_settles_it(editor, kel):
    fields = {
        "feststellung": "Funk fehlte",
        "massnahme": "Funk ergänzen",
        "verantwortlich": "TvD",
        "frist": "2020-01-01",
    }
    page = submit(kel.get("/uebungen/massnahmen/neu/"), "Speichern", stelle="alarmanweisungen:AA3.303", **fields)
    assert "Funk ergänzen (TvD, überfällig seit" in text_of(editor.get("/entwurf/"))
    change_and_release(Alarmanweisung, "AA3.301", titel="Anderes")
    measure = editor.get(f"/uebungen/massnahmen/{page.context['open'][0].pk}/")
    assert "/entwurf/alarmanweisungen/bearbeiten/AA3.303" in measure.content.decode()
    submit(measure, "Speichern", umgesetzt="on")
    assert "wartet auf die Freigabe" in text_of(editor.get("/entwurf/"))
    change_and_release(Alarmanweisung, "AA3.303", titel="Mit Funk")
    assert "Funk ergänzen" not in text_of(editor.get("/entwurf/"))


def test_yearly_exercise_falls_due(signed_in, plan):
    def due():
        return any(finding.ort == "Übungen" for finding in pruefung.check(plan)[1])

    assert not due()
    with time_machine.travel(timedelta(days=366)):
        assert due()
        editor = signed_in("katastrophenschutz")
        submit(editor.get(f"/einsaetze/{hold(editor, 'trocken').pk}/abschluss/"), "Beenden")
        assert not due()
