from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase

from notfallplan.zugang import views
from notfallplan.zugang.rules import Rule

CLOSED = Rule()


class AccessMiddleware(LoginRequiredMiddleware):
    def process_view(
        self,
        request: HttpRequest,
        view_func: Callable[..., HttpResponseBase],
        view_args: Any,
        view_kwargs: Any,
    ) -> HttpResponseBase | None:
        if getattr(view_func, "access_rule", CLOSED).admits(request):
            return None
        if request.user.is_authenticated:
            raise PermissionDenied
        if "HX-Request" in request.headers:
            # A live page must turn stale, not swap the sign-in form into its table.
            return HttpResponse(status=401)
        if request.method == "POST":
            return views.sign_in_and_resume(request)
        return self.handle_no_permission(request, view_func)
