from django.urls import path

from notfallplan.druck import views

urlpatterns = [path("plan/aa/<nummer>/pdf", views.anweisung, name="aa_pdf")]
