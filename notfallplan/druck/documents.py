from django.conf import settings
from django.template.loader import render_to_string

from notfallplan.ausgaben.document import Item
from notfallplan.ausgaben.plan import Plan
from notfallplan.ausgaben.rendering import Texts
from notfallplan.common import pdf


def anweisung_pdf(plan: Plan, aa: Item) -> bytes:
    css = (settings.RESOURCE_DIR / "static/css/print.css").read_text()
    context = {"plan": plan, "aa": aa, "texts": Texts(plan, explain=False), "css": css}
    (result,) = pdf.render([render_to_string("druck/aa.html", context)])
    return result
