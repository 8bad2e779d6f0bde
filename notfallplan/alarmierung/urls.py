from django.urls import path

from notfallplan.alarmierung.views import ausloesen, einsatz, persoenlich, webhooks

urlpatterns = [
    path("alarm/", ausloesen.choose_lage, name="alarm"),
    path("alarm/<lage>/", ausloesen.choose_stufe, name="alarm_stufe"),
    path("alarm/<lage>/bestaetigen/", ausloesen.confirm, name="alarm_bestaetigen"),
    path("einsaetze/", einsatz.einsaetze, name="einsaetze"),
    path("einsaetze/<int:pk>/", einsatz.answers, name="einsatz"),
    path("einsaetze/<int:pk>/beenden/", einsatz.end, name="einsatz_beenden"),
    path("r/<slug:token>", persoenlich.answer, name="antwort"),
    path("r/<slug:token>/aa/<nummer>/", persoenlich.anweisung, name="antwort_aa"),
    path("r/<slug:token>/aa/<nummer>/pdf", persoenlich.anweisung_pdf, name="antwort_aa_pdf"),
    path("webhooks/twilio/sms", webhooks.inbound_sms, name="webhook_sms"),
]
