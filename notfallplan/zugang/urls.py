from django.urls import path

from notfallplan.zugang import views

urlpatterns = [
    path("anmelden/", views.sign_in, name="anmelden"),
    path("abmelden/", views.sign_out, name="abmelden"),
]
