"""Logs on standard error, as text or as JSON lines, with secrets taken out."""

import json
import logging
import sys
from datetime import UTC, datetime
from enum import StrEnum
from urllib.parse import quote

_secrets: set[str] = set()
_STANDARD_FIELDS = {*vars(logging.makeLogRecord({})), "message"}


class LogFormat(StrEnum):
    TEXT = "text"
    JSON = "json"


def keep_secret(*secrets: str | None) -> None:
    """From now on, mask these in every log line and error message."""
    _secrets.update(form for secret in secrets if secret for form in (secret, quote(secret, safe="")))


def masked(text: str) -> str:
    for secret in sorted(_secrets, key=len, reverse=True):
        text = text.replace(secret, "***")
    return text


class _Text(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        level = "" if record.levelno == logging.INFO else f"{record.levelname.lower()}: "
        return masked(level + super().format(record))


class _Json(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
            **{name: value for name, value in vars(record).items() if name not in _STANDARD_FIELDS},
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(
            {name: masked(v) if isinstance(v, str) else v for name, v in line.items()}, default=str
        )


def set_up_logging(log_format: LogFormat = LogFormat.TEXT) -> None:
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_Json() if log_format is LogFormat.JSON else _Text())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("services").setLevel(logging.INFO)
    # These report each failed attempt. The services say once what they are waiting for.
    for chatty in ("kafka", "psycopg", "sqlalchemy.pool"):
        logging.getLogger(chatty).setLevel(logging.CRITICAL)
