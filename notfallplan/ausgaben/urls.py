from django.urls import path

from notfallplan.ausgaben.views import public, reader

urlpatterns = [
    path("", public.staff_summary, name="mitarbeiterinfo"),
    path("merkblatt/<nummer>/", public.public_anlage, name="merkblatt"),
    path("dateien/<slug:sha256>", public.file, name="datei"),
    path("plan/", reader.overview, {"template": "inhalt"}, name="plan"),
    path("plan/meine/", reader.own_anweisungen, name="meine"),
    path("plan/suche/", reader.find, name="suche"),
    *(
        path(f"plan/{name}/", reader.overview, {"template": name}, name=name)
        for name in ("matrix", "fuehrung", "gefahrenanalyse", "verzeichnisse")
    ),
    *(
        path(f"plan/{route}/<key>/", reader.document, {"section": section}, name=route)
        for section, route in reader.ROUTES.items()
    ),
]
