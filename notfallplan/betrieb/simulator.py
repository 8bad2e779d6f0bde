"""A stand-in for Twilio on loopback, for the demo and the tests. The real SDK talks to it over HTTP."""

import asyncio
import secrets
import threading
from typing import Any

import requests
from aiohttp import encode_basic_auth, web
from twilio.request_validator import RequestValidator


class Simulator:
    def __init__(self) -> None:
        self.account = "AC" + "0" * 32
        self.token = secrets.token_hex(16)
        self.sender = "+493023125999"
        self.inbound_url = ""
        self.messages: list[dict[str, Any]] = []

    def start(self) -> None:
        app = web.Application()
        app.router.add_post("/2010-04-01/Accounts/{account}/Messages.json", self._create)
        self.loop = asyncio.new_event_loop()
        threading.Thread(target=self.loop.run_forever, daemon=True).start()
        self.runner = web.AppRunner(app, access_log=None)
        asyncio.run_coroutine_threadsafe(self.runner.setup(), self.loop).result()
        site = web.TCPSite(self.runner, "127.0.0.1", 0, backlog=1024)
        asyncio.run_coroutine_threadsafe(site.start(), self.loop).result()
        self.url = f"http://127.0.0.1:{self.runner.addresses[0][1]}"

    def stop(self) -> None:
        asyncio.run_coroutine_threadsafe(self.runner.cleanup(), self.loop).result()
        self.loop.call_soon_threadsafe(self.loop.stop)

    def settings(self) -> dict[str, Any]:
        return {
            "TWILIO_ACCOUNT_SID": self.account,
            "TWILIO_AUTH_TOKEN": self.token,
            "TWILIO_SENDERS": [self.sender],
            "TWILIO_BASE_URL": self.url,
        }

    def phones(self) -> dict[str, list[dict[str, Any]]]:
        phones: dict[str, list[dict[str, Any]]] = {}
        for message in list(self.messages):
            number = message["from" if message["direction"] == "inbound" else "to"]
            phones.setdefault(number, []).append(message)
        return phones

    def reply(self, number: str, text: str) -> None:
        message = self._store(self.sender, number, text, "inbound")
        fields = {"MessageSid": message["sid"], "From": number, "To": self.sender, "Body": text}
        signature = RequestValidator(self.token).compute_signature(self.inbound_url, fields)
        requests.post(self.inbound_url, fields, headers={"X-Twilio-Signature": signature}, timeout=10)

    def _store(self, to: object, sender: object, body: object, direction: str) -> dict[str, Any]:
        message = {
            "sid": "SM" + secrets.token_hex(16),
            "to": to,
            "from": sender,
            "body": body,
            "direction": direction,
        }
        self.messages.append(message)
        return message

    async def _create(self, request: web.Request) -> web.Response:
        if request.headers.get("Authorization") != encode_basic_auth(self.account, self.token):
            return web.json_response({"code": 20003, "message": "Authenticate", "status": 401}, status=401)
        form = await request.post()
        return web.json_response(self._store(form["To"], form["From"], form["Body"], "outbound-api"), status=201)
