from django.urls import path

from notfallplan.betrieb import demo, frame

urlpatterns = [
    path("start/", frame.landing, name="start"),
    path("demo/anmelden/", demo.sign_in, name="demo_anmelden"),
    path("demo/abspielen/", demo.play_scenario, name="demo_abspielen"),
    path("demo/telefone/", demo.phones, name="demo_telefone"),
]
