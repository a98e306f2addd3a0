"""Versioned messages and trade terms. The `json` folder has the same as JSON Schema."""

from schemas.curves import Close, CreditCurve, CreditEvent, CurveMessage, Progress, RateCurve
from schemas.ticks import Rejection, Tick, TickKind
from schemas.trades import Cds, Constituent, Name, Trade

__all__ = [
    "Cds",
    "Close",
    "Constituent",
    "CreditCurve",
    "CreditEvent",
    "CurveMessage",
    "Name",
    "Progress",
    "RateCurve",
    "Rejection",
    "Tick",
    "TickKind",
    "Trade",
]
