from django.urls import include, path

APPS = "zugang personallisten ausgaben redaktion druck einsatz alarmierung patienten lagebild uebungen betrieb".split()  # noqa: SIM905

urlpatterns = [path("", include(f"notfallplan.{app}.urls")) for app in APPS]
