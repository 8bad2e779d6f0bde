from django.urls import include, path

APPS = ["zugang", "personallisten", "ausgaben", "redaktion", "druck", "alarmierung", "betrieb"]

urlpatterns = [path("", include(f"notfallplan.{app}.urls")) for app in APPS]
