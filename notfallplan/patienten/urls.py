from django.urls import path

from notfallplan.patienten import views

urlpatterns = [
    path("einsaetze/<int:pk>/patienten/", views.listing, name="patienten"),
    path("einsaetze/<int:pk>/patienten/<int:nummer>/", views.detail, name="patient"),
    path("einsaetze/<int:pk>/patienten/<int:nummer>/doppel/", views.merge, name="patient_doppel"),
    path("einsaetze/<int:pk>/auskunft/", views.enquiry, name="auskunft"),
    path("einsaetze/<int:pk>/kapazitaet/", views.beds, name="kapazitaet"),
    path("druck/aufnahmesets/", views.labels, name="aufnahmesets"),
    # Printed on labels that lie in store for years.
    path("set/<int:nummer>", views.scanned, name="aufnahmeset"),
]
