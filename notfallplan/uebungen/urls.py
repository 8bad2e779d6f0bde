from django.urls import path

from notfallplan.uebungen import views

urlpatterns = [
    path("uebungen/", views.listing, name="uebungen"),
    path("uebungen/neu/", views.edit, name="uebung_neu"),
    path("uebungen/<int:pk>/", views.edit, name="uebung"),
    path("uebungen/<int:pk>/starten/", views.start, name="uebung_starten"),
    path("uebungen/massnahmen/neu/", views.measure, name="massnahme_neu"),
    path("uebungen/massnahmen/<int:pk>/", views.measure, name="massnahme"),
]
