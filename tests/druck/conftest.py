import pytest

from notfallplan.druck import jobs
from tests.support.pages import submit


@pytest.fixture
def finished():
    """Runs the job that a page is waiting for, and downloads its file."""

    def finish(page, **fields):
        assert jobs.run_next()
        done = page.client.get(page.wsgi_request.path)
        assert "Fertig" in done.content.decode(), done.context["job"].fehler
        return submit(done, "Herunterladen", **fields).getvalue()

    return finish
