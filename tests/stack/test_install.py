import subprocess
import sys

import pytest
import requests

from tests.support.pages import pdf_text
from tests.support.processes import ROOT

pytestmark = pytest.mark.stack


def test_wheel_and_git_url_both_run_the_demo_outside_the_checkout(installation, tmp_path):
    def run(*command):
        subprocess.run(command, check=True, cwd=tmp_path)

    pip = [tmp_path / "venv/bin/pip", "install", "-q", "-c", ROOT / "constraints.txt"]
    run(sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", ROOT)
    run(sys.executable, "-m", "venv", "venv")
    installation.program = [tmp_path / "venv/bin/notfallplan"]

    for source in [[next(tmp_path.glob("*.whl"))], ["--force-reinstall", "--no-deps", f"git+file://{ROOT}"]]:
        run(*pip, *source)
        demo = installation.serve("demo")
        assert "Sammelplätze" in requests.get(installation.url, timeout=10).text
        assert requests.get(f"{installation.url}/r/static/css/base.css", timeout=10).ok
        installation.run("print_plan", "--aa", "AA3.301", "--out", "aa.pdf")
        assert "Checkliste" in pdf_text((tmp_path / "aa.pdf").read_bytes())
        demo.terminate()
        demo.wait()
