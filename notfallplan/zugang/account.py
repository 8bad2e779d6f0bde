"""One's own password and second factor."""

import base64

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from notfallplan.zugang import second_factor
from notfallplan.zugang.forms import CodeForm
from notfallplan.zugang.rules import signed_in, user_of


@signed_in
def own_account(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    form = None if user.verzeichnis else PasswordChangeForm(user, request.POST or None)
    if form and form.is_valid():
        update_session_auth_hash(request, form.save())
        messages.success(request, "Ihr Passwort ist geändert.")
        return redirect("konto")
    return render(request, "zugang/konto.html", {"form": form, "set_up": second_factor.is_set_up(user)})


@signed_in
def own_second_factor(request: HttpRequest) -> HttpResponse:
    user, form = user_of(request), CodeForm(request.POST or None)
    set_up, required, codes = second_factor.is_set_up(user), second_factor.is_required(user), []
    if form.is_valid():
        code = form.cleaned_data["password_code"]
        if not set_up:
            codes = second_factor.confirm(user, code)
        elif second_factor.verify(user, code):
            if "abschalten" in request.POST and not required:
                second_factor.remove(user)
                return redirect("konto")
            codes = second_factor.new_recovery_codes(user)
        if not codes:
            form.add_error("password_code", "Der Code stimmt nicht. Geht die Uhr Ihres Telefons richtig?")
    context = {"form": form, "set_up": set_up, "required": required, "codes": codes}
    if not set_up and not codes:
        device = second_factor.draft(user)
        context |= {"url": device.config_url, "secret": base64.b32encode(device.bin_key).decode()}
    return render(request, "zugang/zweiter_faktor.html", context)
