"""The exact text of a message. Editor, Planprüfung, confirmation page and sender all use this."""

from django.conf import settings

from notfallplan.common import gsm

SAMPLE_TOKEN = "X" * 16
EXERCISE = "ÜBUNG: "


def headline(text: str, uebung: bool) -> str:
    return gsm.simplify(" ".join(f"{EXERCISE if uebung else ''}{text}".split()))


def personal_link(token: str) -> str:
    return f"{settings.PUBLIC_URL}/r/{token}" if settings.PUBLIC_URL else ""


def alarm_sms(headline: str, token: str = SAMPLE_TOKEN, only_informed: bool = False, deputy: bool = False) -> str:
    link = personal_link(token)
    if only_informed:
        return f"{headline} Nur Info, nicht kommen. {link}".strip()
    return f"{headline} {'Vertretung! JA+Min./NEIN' if deputy else 'Antwort JA+Min. oder NEIN'} {link}".strip()


def alarm_call(headline: str, token: str, only_informed: bool, deputy: bool) -> str:
    if only_informed:
        return f"{headline} Dies ist nur eine Information. Bitte kommen Sie nicht."
    return headline + " Sie werden als Vertretung gebraucht." * deputy


def alarm_mail(headline: str, token: str, only_informed: bool, deputy: bool) -> str:
    link = f"{settings.LINK_URL}/r/{token}"
    if only_informed:
        return f"{headline}\n\nDies ist nur eine Information. Bitte kommen Sie nicht.\n{link}\n"
    return f"{headline}\n\n{'Sie werden als Vertretung gebraucht. ' * deputy}Bitte antworten Sie hier:\n{link}\n"


def longest(text: str, as_alarm: bool) -> str:
    """A prepared text with everything that can be added to it."""
    line = headline(text, uebung=True)
    return max(alarm_sms(line), alarm_sms(line, only_informed=True), key=len) if as_alarm else line
