"""Signing in and out, without losing what was typed when a login has expired."""

from typing import Any

from django.contrib.auth import views as auth_views
from django.contrib.auth.forms import AuthenticationForm
from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from notfallplan.zugang import rules

RESUME_SALT = "zugang.resume"


class SignInView(auth_views.LoginView):
    template_name = "zugang/anmelden.html"

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        response = super().form_valid(form)
        return resume(self.request) or response


sign_in = rules.everyone(SignInView.as_view())
sign_out = rules.everyone(auth_views.LogoutView.as_view())


def _input_of(request: HttpRequest) -> dict[str, Any]:
    fields = [
        (name, value)
        for name, values in request.POST.lists()
        for value in values
        if name != "csrfmiddlewaretoken" and "password" not in name
    ]
    return {"path": request.get_full_path(), "fields": fields, "files": bool(request.FILES)}


def sign_in_and_resume(request: HttpRequest) -> HttpResponse:
    """Answers a form sent without a login: the sign-in page, carrying the form's input along."""
    pending = signing.dumps(_input_of(request), salt=RESUME_SALT, compress=True)
    context = {"form": AuthenticationForm(request), "next": "", "pending": pending}
    return render(request, "zugang/anmelden.html", context, status=401)


def resume(request: HttpRequest) -> HttpResponse | None:
    """After signing in, offers to send the carried input again."""
    try:
        pending = signing.loads(request.POST.get("pending", ""), salt=RESUME_SALT)
    except signing.BadSignature:
        return None
    return render(request, "zugang/fortsetzen.html", pending)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    # Signing in from another tab renews the token and so outdates open forms. Their input is offered
    # again only if the browser vouches that it came from our own page.
    own_origin = f"{request.scheme}://{request.get_host()}"
    if request.headers.get("Origin") == own_origin and "password" not in request.POST:
        return render(request, "zugang/fortsetzen.html", _input_of(request), status=403)
    return render(request, "zugang/formular_abgelaufen.html", status=403)
