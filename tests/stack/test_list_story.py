import csv
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE, demo_sign_in, inspect

pytestmark = pytest.mark.stack
SAMPLES = Path(__file__).parents[1] / "personallisten/samples"


def workbook(sample, separator, path):
    book = openpyxl.Workbook()
    for row in csv.reader((SAMPLES / sample).read_text().splitlines(), delimiter=separator):
        book.active.append(row)
    book.save(path)
    return path


def test_keeper_mends_a_workbook_and_is_refused_another_list(installation, browser, tmp_path):
    installation.serve("demo")
    page = demo_sign_in(browser, installation.url, "Listenpflege", PHONE)
    inspect(page, "personal")
    page.get_by_role("link", name="ZNA Pflege").click()
    page.get_by_role("link", name="Tabelle importieren").click()
    page.get_by_label("Tabelle").set_input_files(workbook("bad-rows.csv", ";", tmp_path / "liste.xlsx"))
    page.get_by_role("button", name="Vorschau").click()
    expect(page.get_by_role("alert")).to_contain_text("3 Rufnummern prüfen")
    inspect(page, "import-fehler")
    page.get_by_label("Tabelle").set_input_files(workbook("clean.csv", ",", tmp_path / "liste.xlsx"))
    page.get_by_role("button", name="Korrigierte Tabelle prüfen").click()
    page.get_by_label("von der Liste nehmen").check()
    inspect(page, "import-vorschau")
    page.get_by_role("button", name="Übernehmen").click()
    expect(page.get_by_role("row", name="Schäfer-Öztürk")).to_contain_text("0171 3920003")
    inspect(page, "liste")
    page.get_by_role("link", name="Schäfer-Öztürk").click()
    inspect(page, "person")

    editor = demo_sign_in(browser, installation.url, "Katastrophenschutz")
    editor.get_by_role("link", name="Personal", exact=True).click()
    inspect(editor, "personal-alle")
    editor.get_by_role("link", name="Technik", exact=True).click()
    inspect(editor, "liste-breit")
    assert page.goto(editor.url).status == 403
