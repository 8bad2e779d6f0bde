from django.urls import path

from notfallplan.region.views import landkreis, verlegung

urlpatterns = [
    path("region/", landkreis.levels, name="region"),
    path("region/stufen.pdf", landkreis.levels, {"as_pdf": True}, name="region_pdf"),
    path("region/kliniken/", landkreis.clinics, name="kliniken"),
    path("region/kliniken/neu/", landkreis.edit_clinic, name="klinik_neu"),
    path("region/kliniken/<int:pk>/", landkreis.edit_clinic, name="klinik"),
    path("einsaetze/<int:pk>/kapazitaetsmeldung/", landkreis.capacity_report, name="kapazitaetsmeldung"),
    path(
        "einsaetze/<int:pk>/kapazitaetsmeldung.pdf",
        landkreis.capacity_report,
        {"as_pdf": True},
        name="kapazitaetsmeldung_pdf",
    ),
    path("einsaetze/<int:pk>/verlegung/", verlegung.overview, name="verlegung"),
    path("einsaetze/<int:pk>/verlegung/befund/", verlegung.finding, name="brandbefund"),
    path("einsaetze/<int:pk>/verlegung/antwort/<int:abfrage>/", verlegung.enter_answer, name="abfrage_antwort"),
    path("einsaetze/<int:pk>/verlegung/<slug:art>/", verlegung.overview, name="verlegung_art"),
    path("einsaetze/<int:pk>/verlegung/<slug:art>/abfragen/", verlegung.ask, name="abfragen"),
    path("r/k/<slug:token>", verlegung.own_answer, name="klinik_antwort"),
]
