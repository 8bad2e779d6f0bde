from django.http import HttpRequest, HttpResponse

from notfallplan.ausgaben.plan import Plan
from notfallplan.ausgaben.views.reader import requested_plan
from notfallplan.druck.documents import anweisung_pdf
from notfallplan.zugang.rules import READERS, allow


def anweisung_download(plan: Plan, nummer: str) -> HttpResponse:
    content = anweisung_pdf(plan, plan.get_or_404("alarmanweisungen", nummer))
    headers = {"Content-Disposition": f'attachment; filename="{nummer}.pdf"'}
    return HttpResponse(content, content_type="application/pdf", headers=headers)


@allow(READERS)
def anweisung(request: HttpRequest, nummer: str) -> HttpResponse:
    return anweisung_download(requested_plan(request), nummer)
