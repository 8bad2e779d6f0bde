"""What Twilio tells us. Requests can repeat and arrive in any order."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseForbidden
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST
from twilio.request_validator import RequestValidator

from notfallplan.alarmierung import replies
from notfallplan.zugang.rules import everyone


def is_signed(request: HttpRequest) -> bool:
    # Behind a proxy Django sees another scheme and host than the one that Twilio signed.
    url = settings.PUBLIC_URL + request.get_full_path()
    signature = request.headers.get("X-Twilio-Signature", "")
    token = settings.TWILIO_AUTH_TOKEN
    return bool(token and settings.PUBLIC_URL and RequestValidator(token).validate(url, request.POST, signature))


@everyone
@csrf_exempt
@require_POST
def inbound_sms(request: HttpRequest) -> HttpResponse:
    if not is_signed(request):
        return HttpResponseForbidden()
    replies.receive_sms(*(request.POST.get(name, "") for name in ("MessageSid", "From", "Body")))
    return HttpResponse("<Response/>", content_type="text/xml")
