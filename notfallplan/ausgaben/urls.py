from django.urls import path

from notfallplan.ausgaben.views import reader

urlpatterns = [
    path("", reader.staff_summary, name="mitarbeiterinfo"),
    path("plan/", reader.contents, name="plan"),
    path("plan/aa/<nummer>/", reader.anweisung, name="aa"),
]
