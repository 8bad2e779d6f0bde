"""What sending is compared with. Run as a process of its own: `rivals.py sdk|apprise COUNT`; prints seconds."""

import os
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import apprise
from apprise.plugins.twilio import NotifyTwilio
from twilio.http.http_client import TwilioHttpClient
from twilio.rest import Client

TEXT = "Hagelschauer MANV III. Alarmierte sofort zum Einsatzort. Antwort JA+Min. oder NEIN"
ACCOUNT, TOKEN, SENDER, URL = (
    os.environ[f"TWILIO_{name}"] for name in ("ACCOUNT_SID", "AUTH_TOKEN", "SENDERS", "BASE_URL")
)


def bare_sdk(numbers: list[str]) -> None:
    local = threading.local()

    def send(number: str) -> None:
        if not hasattr(local, "client"):
            # Set up exactly as the product's own.
            http = TwilioHttpClient(timeout=10)
            http.session.trust_env = False
            local.client = Client(ACCOUNT, TOKEN, http_client=http)
            local.client.api.base_url = URL
        local.client.messages.create(to=number, from_=SENDER, body=TEXT)

    with ThreadPoolExecutor(100) as pool:
        list(pool.map(send, numbers))


def with_apprise(numbers: list[str]) -> None:
    # Apprise has no setting for the gateway's address.
    for name in ("notify_sms_url", "notify_call_url"):
        setattr(NotifyTwilio, name, getattr(NotifyTwilio, name).replace("https://api.twilio.com", URL))
        assert getattr(NotifyTwilio, name).startswith(URL)
    urls = [f"twilio://{ACCOUNT}:{TOKEN}@{SENDER[1:]}/{number[1:]}" for number in numbers]
    # By default it gives up after a minute, long before it is through.
    notifier = apprise.Apprise(urls, asset=apprise.AppriseAsset(service_timeout=0))
    assert notifier.notify(body=TEXT)


if __name__ == "__main__":
    assert URL.startswith("http://127.0.0.1:")
    start = time.perf_counter()
    {"sdk": bare_sdk, "apprise": with_apprise}[sys.argv[1]]([f"+49150{n:08}" for n in range(int(sys.argv[2]))])
    print(time.perf_counter() - start)
