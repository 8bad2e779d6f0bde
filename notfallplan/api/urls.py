from typing import Any

from django.urls import path

from notfallplan.api import tokens
from notfallplan.api.v1 import api
from notfallplan.zugang import rules

routes: Any = api.urls
for route in routes[0]:
    # The operations check their token themselves.
    (rules.intranet if route.name in ("openapi-json", "openapi-view", "api-root") else rules.everyone)(route.callback)

urlpatterns = [path("api/v1/", routes), path("verwaltung/schluessel/", tokens.manage, name="schluessel")]
