import os
import re
import subprocess
import sys
from datetime import timedelta

import time_machine
from django.utils import timezone

from notfallplan.common import heartbeat
from tests.support.pages import text_of
from tests.support.processes import ROOT
from tests.support.story import alarm


def test_health_follows_work_really_done(client, editor, twilio, settings, caplog):
    def failing():
        response = client.get("/healthz")
        return response.status_code, {name for name, ok in response.json()["checks"].items() if not ok}

    assert failing() == (503, {"sender", "backup"})
    for name in (heartbeat.WEB, heartbeat.BACKUP):
        heartbeat.beat(name)
    assert failing() == (200, set())
    settings.REDIS_URL = "redis://127.0.0.1:9"
    assert failing() == (200, {"worker"})
    alarm("MANV", "I")
    with time_machine.travel(timezone.now() + timedelta(seconds=90)):
        heartbeat.beat(heartbeat.WORKER)
        assert failing() == (503, {"queue"})
        assert "älteste Nachricht wartet seit" in text_of(editor.get("/verwaltung/status/"))
    assert caplog.messages == ["Service Unavailable: /healthz"] * 2
    caplog.clear()


def test_metrics_need_their_token(client, db, settings):
    assert client.get("/metrics").status_code == 404
    settings.METRICS_TOKEN = "geheim"
    assert client.get("/metrics", headers={"Authorization": "Bearer falsch"}).status_code == 401
    alarm("MANV", "I")
    lines = client.get("/metrics", headers={"Authorization": "Bearer geheim"}).content.decode().splitlines()
    assert "notfallplan_running_einsaetze 1" in lines
    assert all(re.fullmatch(r"# TYPE \w+ gauge|\w+(\{.*\})? [\d.e-]+", line) for line in lines)


def test_deploy_check_is_clean_and_warns_of_plain_http(installation):
    installation.env["NOTFALLPLAN_URL"] = "https://alarm.klinikum.example"
    installation.run("check", "--deploy", "--fail-level", "WARNING")
    installation.env["NOTFALLPLAN_INTRANET_URL"] = "http://notfallplan.klinikum.example"
    assert "notfallplan.W001" in installation.run("check", "--deploy").stderr


def test_env_example_names_exactly_the_settings_that_are_read():
    spy = (
        "from notfallplan.betrieb import environment as env\n"
        "read = env.text\n"
        "env.text = lambda name, default='': print(name) or read(name, default)\n"
        "import notfallplan.settings"
    )
    read = subprocess.run(
        [sys.executable, "-c", spy], capture_output=True, text=True, check=True, env=os.environ, cwd=ROOT
    )
    explained = set(re.findall(r"^(\w+)=", (ROOT / ".env.example").read_text(), re.MULTILINE))
    assert set(read.stdout.split()) == explained - {"POSTGRES_PASSWORD"}
