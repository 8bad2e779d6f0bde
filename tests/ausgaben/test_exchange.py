import json

import pytest
from django.conf import settings

from notfallplan.ausgaben import entwurf
from notfallplan.ausgaben.exchange import export_plan, import_plan
from notfallplan.ausgaben.freigabe import release
from notfallplan.ausgaben.plan import Plan
from notfallplan.ausgaben.pruefung import check
from notfallplan.basisplan.models import Datei
from notfallplan.common.refusal import Refusal
from notfallplan.personallisten.models import Person

MODULES = sorted((settings.RESOURCE_DIR / "fixtures/module").glob("*.json"))


def empty_the_entwurf():
    entwurf.apply(Plan.empty().document, "", replace=True)
    Datei.objects.all().delete()


def test_export_of_an_import_equals_the_original(plan):
    original = export_plan(plan)
    empty_the_entwurf()
    import_plan(original)
    assert export_plan(Plan.draft()) == original
    assert Plan.draft().sha256 == plan.ausgabe.sha256
    assert import_plan(original).changes == []


def test_export_holds_no_personal_data(plan):
    exported = export_plan(plan).decode()
    assert not [person for person in Person.objects.exclude(vorname="") if person.nachname in exported.split()]
    assert "+4917" not in exported


@pytest.mark.parametrize("module", MODULES, ids=lambda path: path.stem)
def test_module_adds_to_the_example(plan, account, module):
    result = import_plan(module.read_bytes())
    assert not result.whole
    assert not [change for change in result.changes if change.art == "entfernt"]
    assert len(Plan.of(release(account("katastrophenschutz"), "Modul"))["alarmanweisungen"]) > 125


@pytest.mark.parametrize("module", MODULES, ids=lambda path: path.stem)
def test_module_fits_an_empty_plan(db, module):
    empty_the_entwurf()
    assert "KEL-LEITER" in import_plan(module.read_bytes()).notes[0]
    assert [finding.ort for finding in check(Plan.draft())[0]] == ["Krankenhaus"]


def test_cyber_module_has_the_nis2_deadlines():
    module = json.loads((settings.RESOURCE_DIR / "fixtures/module/cyberangriff.json").read_text())
    due = {item["frist_minuten"] for aa in module["alarmanweisungen"] for item in aa["checkliste"]}
    assert {24 * 60, 72 * 60, 30 * 24 * 60} <= due


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda d: d.update(format=2), "neuere Format 2"),
        (lambda d: d.pop("format"), "keine Plandatei"),
        (lambda d: d.update(personen=[]), "unbekannten Abschnitt"),
        (lambda d: d.update(kapitel={}), "muss eine Liste sein"),
        (lambda d: d["kapitel"].append(d["kapitel"][0]), "zweimal"),
        (lambda d: d["kapitel"][0].update(code="mit / Strich"), "Kapitel „mit / Strich“"),
        (lambda d: d["kapitel"][0].update(titel="a\0b"), "keine Plandatei"),
        (lambda d: d["dateien"][0].update(inhalt=d["dateien"][1]["inhalt"]), "beschädigt"),
        (lambda d: d["alarmanweisungen"][-1].update(funktion="NIEMAND"), "nennt „NIEMAND“"),
        (lambda d: d["alarmanweisungen"][-1].update(titel=7), "AA7.022“: Titel"),
        (lambda d: d["alarmanweisungen"][-1].update(checkliste=[{"text": ""}]), "Zeile 1, Aufgabe"),
        (lambda d: d["alarmstufen"][0].update(von=-3), "Ab Patienten"),
        (lambda d: d["begriffe"][0].update(farbe="rot"), "Feld „farbe“"),
    ],
)
def test_damaged_file_is_explained_and_changes_nothing(plan, damage, message):
    document = json.loads(export_plan(plan))
    document["krankenhaus"][0]["name"] = "Anderes Haus"
    damage(document)
    with pytest.raises(Refusal, match=message):
        import_plan(json.dumps(document).encode())
    assert Plan.draft().sha256 == plan.sha256


@pytest.mark.parametrize("content", [b'{"format": 1, "kapi', b"\x89PNG\xff\xfe", b"[]", b"[" * 100_000])
def test_what_is_no_plan_is_refused(db, content):
    with pytest.raises(Refusal, match="keine Plandatei"):
        import_plan(content)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_file_saved_by_a_windows_editor(plan, encoding):
    assert import_plan(export_plan(plan).decode().encode(encoding)).changes == []
