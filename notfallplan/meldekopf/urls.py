from django.urls import path

from notfallplan.meldekopf.views import anrufe, hilfen

urlpatterns = [
    path("meldekopf/", anrufe.new_call, name="meldekopf"),
    path("meldekopf/bogen/<code>/", anrufe.new_call, name="fragebogen"),
    path("meldekopf/bogen/<code>/pdf", anrufe.paper, name="fragebogen_pdf"),
    path("meldekopf/anruf/<slug:key>/", anrufe.call, name="anruf"),
    path("meldekopf/anrufe/", anrufe.listing, name="anrufe"),
    path("meldekopf/anrufe/<int:pk>/", anrufe.status, name="anruf_stand"),
    path("meldekopf/<int:pk>", anrufe.decide, name="anruf_entscheiden"),
    path("meldekopf/codes/", hilfen.lookup, name="codes"),
    path("meldekopf/tracer/", hilfen.tracer, name="tracer"),
    path("meldekopf/transport/", hilfen.transport, name="transport"),
]
