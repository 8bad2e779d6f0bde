from django.urls import path

from notfallplan.zugang import account, signin

urlpatterns = [
    path("anmelden/", signin.sign_in, name="anmelden"),
    path("anmelden/code/", signin.enter_code, name="anmelden_code"),
    path("abmelden/", signin.sign_out, name="abmelden"),
    path("einrichten/", signin.first_account, name="einrichten"),
    path("konto/", account.own_account, name="konto"),
    path("konto/zweiter-faktor/", account.own_second_factor, name="zweiter_faktor"),
]
