from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin


class Refusal(Exception):
    """Something that will not be done. The message is German, names the cause and is shown as it is."""


class RefusalMiddleware(MiddlewareMixin):
    """Shows a refusal that no form has taken up as a page of its own."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, Refusal):
            return render(request, "abgelehnt.html", {"reason": exception}, status=409)
        return None
