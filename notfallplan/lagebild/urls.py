from django.urls import path

from notfallplan.lagebild import views

urlpatterns = [
    path("einsaetze/<int:pk>/funktionen/", views.chart, name="besetzung"),
    path("einsaetze/<int:pk>/lagebild/", views.board, name="lagebild"),
    path("einsaetze/<int:pk>/lagebericht.pdf", views.situation_report, name="lagebericht"),
    path("einsaetze/<int:pk>/abschluss/", views.closing, name="abschluss"),
    path("einsaetze/<int:pk>/bericht.<slug:kind>", views.final_report, name="einsatzbericht"),
]
