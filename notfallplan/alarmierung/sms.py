import threading
from dataclasses import dataclass

from django.conf import settings
from twilio.base.exceptions import TwilioRestException
from twilio.http.http_client import TwilioHttpClient
from twilio.rest import Client

from notfallplan.alarmierung.models import Alarm, Nachricht
from notfallplan.ausgaben import wording

_local = threading.local()


@dataclass(frozen=True)
class Outcome:
    sid: str = ""
    error: str = ""
    retry: bool = False


def configured() -> bool:
    return bool(settings.TWILIO_ACCOUNT_SID and settings.TWILIO_AUTH_TOKEN and settings.TWILIO_SENDERS)


def _client() -> Client:
    """One per thread: the SDK's HTTP client keeps the last response in a shared attribute."""
    if not hasattr(_local, "client"):
        http = TwilioHttpClient(timeout=10)
        _local.client = Client(settings.TWILIO_ACCOUNT_SID, settings.TWILIO_AUTH_TOKEN, http_client=http)
        if settings.TWILIO_BASE_URL:
            # A region, an edge or a proxy from the environment would send the request elsewhere.
            _local.client.region = _local.client.edge = None
            http.session.trust_env = False
            _local.client.api.base_url = settings.TWILIO_BASE_URL
    return _local.client


def send(row: Nachricht) -> Outcome:
    if not configured():
        return Outcome(error="SMS-Versand ist nicht eingerichtet")
    body = row.alarm.text
    if row.alarm.art == Alarm.Art.ALARM:
        body = wording.alarm_sms(body, row.empfaenger.token, row.empfaenger.nur_info)
    sender = settings.TWILIO_SENDERS[row.pk % len(settings.TWILIO_SENDERS)]
    try:
        return Outcome(sid=_client().messages.create(to=row.ziel, from_=sender, body=body).sid)
    except TwilioRestException as error:
        return Outcome(error=f"Twilio-Fehler {error.code}", retry=error.status in (401, 429) or error.status >= 500)
    except Exception:
        return Outcome(error="Twilio ist nicht erreichbar", retry=True)
