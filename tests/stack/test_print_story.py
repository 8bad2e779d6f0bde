"""The whole plan through the print worker, and the offline copy from file://."""

import re
import subprocess

import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE, inspect, password_sign_in
from tests.support.pages import pdf_pages
from tests.support.processes import program

pytestmark = pytest.mark.stack
PASSPHRASE = "vier lange Worte reichen"


def test_offline_copy_with_lists(installation, browser, tmp_path):
    installation.load_example()
    installation.start("worker", "--druck")
    installation.serve()
    page = password_sign_in(browser, installation.url, "katastrophenschutz")
    page.get_by_role("link", name="Drucken", exact=True).click()
    for name in ["Verteiler", "Einweisung", "Drucken"]:
        page.get_by_role("navigation", name="Drucken").get_by_role("link", name=name).click()
        inspect(page, name.lower())
    page.get_by_role("button", name="Verschlüsselt mit Personallisten").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    page.get_by_label("Kennsatz", exact=True).fill(PASSPHRASE, timeout=400_000)
    page.get_by_label("Kennsatz wiederholen").fill(PASSPHRASE)
    inspect(page, "druckauftrag")
    with page.expect_download() as download:
        page.get_by_role("button", name="Herunterladen").click()

    def unpack(passphrase):
        command = [program("7z"), "x", "-y", f"-p{passphrase}", f"-o{tmp_path}/stick", download.value.path()]
        return subprocess.run(command, capture_output=True).returncode

    assert unpack("falsch") != 0
    assert unpack(PASSPHRASE) == 0
    assert installation.python("print(Zugriff.objects.get().art)") == "offline"

    pages = pdf_pages((tmp_path / "stick/pdf/gesamtplan.pdf").read_bytes())
    assert len(re.findall(r"AA\d\.\d{3}, Seite 1 von", " ".join(pages))) == 125
    stranded = [page[-160:] for page in pages if re.search(r"(Auftrag|Durchführung|Grundlagen) AA\S+ Seite \d", page)]
    assert stranded == []

    offline = browser.open((tmp_path / "stick/index.html").as_uri(), PHONE)
    offline.get_by_label("Im Plan suchen").fill("RAEUMUNG rauchabschnitte")
    inspect(offline, "offline")
    offline.locator("#hits").get_by_role("link", name="LP 5").click()
    assert offline.get_by_role("img").evaluate("image => image.decode().then(() => image.naturalWidth)") > 0
    offline.goto((tmp_path / "stick/aa3-301.html").as_uri())
    inspect(offline, "offline-aa")
    for file in (tmp_path / "stick").glob("*.html"):
        targets = re.findall(r'(?:href|src)="(?!https?:|tel:|mailto:)([^"]+)"', file.read_text())
        assert [target for target in targets if not (file.parent / target).exists()] == []
