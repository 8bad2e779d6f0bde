from django.urls import path

from notfallplan.betrieb import accounts, demo, frame, guidance, watching

urlpatterns = [
    path("start/", frame.landing, name="start"),
    path("hilfe/", guidance.help_page, name="hilfe"),
    path("hilfe/<slug:role>/", guidance.help_page, name="hilfe_rolle"),
    path("hilfe/<slug:role>.pdf", guidance.help_page, {"as_pdf": True}, name="hilfe_pdf"),
    path("verwaltung/", accounts.listing, name="konten"),
    path("verwaltung/konten/neu/", accounts.edit, name="konto_neu"),
    path("verwaltung/konten/<int:pk>/", accounts.edit, name="konto_aendern"),
    path("verwaltung/status/", watching.status_page, name="status"),
    path("healthz", watching.healthz, name="healthz"),
    path("metrics", watching.metrics, name="metrics"),
    path("demo/anmelden/", demo.sign_in, name="demo_anmelden"),
    path("demo/abspielen/", demo.play_scenario, name="demo_abspielen"),
    path("demo/telefone/", demo.phones, name="demo_telefone"),
]
