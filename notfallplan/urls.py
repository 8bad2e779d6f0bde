from django.urls import include, path

APPS = [
    *("zugang", "personallisten", "ausgaben", "redaktion", "druck", "einsatz", "alarmierung", "patienten"),
    *("lagebild", "uebungen", "meldekopf", "region", "api", "betrieb"),
]

urlpatterns = [path("", include(f"notfallplan.{app}.urls")) for app in APPS]
