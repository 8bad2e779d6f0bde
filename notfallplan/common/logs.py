import logging
import re

PRIVATE = re.compile(r"(?<=/r/)(?!static/)\S+|(?:\+|%2B)\d{7,}|\b0\d[\d /-]{7,}\d\b|[\w.+-]+@[\w-]+\.[\w.-]+")


def redact(text: str) -> str:
    return PRIVATE.sub("[entfernt]", text)


class RedactingFormatter(logging.Formatter):
    """Keeps phone numbers, addresses and personal links out of the log, whoever wrote the line."""

    def format(self, record: logging.LogRecord) -> str:
        message = redact(super().format(record))
        return f"{self.formatTime(record)} {record.levelname} {record.name}: {message}"
