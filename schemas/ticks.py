"""Ticks: what a producer publishes, and what comes back when one is refused."""

from datetime import date, datetime
from enum import StrEnum
from typing import Literal

from msgspec import Struct


class TickKind(StrEnum):
    """What a tick's value means. The unit is part of the kind."""

    OIS_PCT = "ois_pct"
    DEPOSIT_PCT = "deposit_pct"
    SWAP_PCT = "swap_pct"
    ZERO_PCT = "zero_pct"
    FRA_PCT = "fra_pct"
    FUTURE_PRICE = "future_price"
    RATE_VOL_BP = "rate_vol_bp"
    PAR_SPREAD_BP = "par_spread_bp"
    QUOTED_SPREAD_BP = "quoted_spread_bp"
    UPFRONT_PCT = "upfront_pct"
    PRICE = "price"
    RECOVERY_PCT = "recovery_pct"
    DEFAULT = "default"
    VOL_PCT = "vol_pct"
    MODEL_PARAMETER = "model_parameter"
    BOND_PRICE = "bond_price"
    TRANCHE_UPFRONT_PCT = "tranche_upfront_pct"
    TRANCHE_SPREAD_BP = "tranche_spread_bp"
    CORRELATION_PCT = "correlation_pct"
    FX = "fx"
    ROLL = "roll"


PERCENT_RATE_KINDS = frozenset(
    {TickKind.OIS_PCT, TickKind.DEPOSIT_PCT, TickKind.SWAP_PCT, TickKind.ZERO_PCT, TickKind.FRA_PCT}
)
RATE_KINDS = PERCENT_RATE_KINDS | {TickKind.FUTURE_PRICE, TickKind.RATE_VOL_BP}
"""The kinds that make a discount curve."""
TRANCHE_KINDS = frozenset(
    {TickKind.TRANCHE_UPFRONT_PCT, TickKind.TRANCHE_SPREAD_BP, TickKind.CORRELATION_PCT}
)
"""The kinds that give a portfolio its correlations."""
INPUT_KINDS = TRANCHE_KINDS | {TickKind.VOL_PCT, TickKind.MODEL_PARAMETER, TickKind.BOND_PRICE}
"""The kinds that reach revaluation as they are, with no curve fitted to them."""
CREDIT_KINDS = frozenset(
    {TickKind.PAR_SPREAD_BP, TickKind.QUOTED_SPREAD_BP, TickKind.UPFRONT_PCT, TickKind.PRICE}
)
SHARED_KINDS = RATE_KINDS | {TickKind.DEFAULT, TickKind.FX}
"""The kinds that every worker reads."""

FIXING_SUFFIX = ".ISDA"
"""Ends the name of the rates that convert a currency's quoted spreads."""
DEFAULT_CORRELATION = "default_correlation"
"""A counterparty's `parameter`, for all its reference names or, followed by a colon and a name, for one."""
FIT_ALL_MODELS = "fit_all_models"
"""A portfolio's `parameter`. At 1, every model is fitted to its tranches, used by a trade or not."""


# Unknown fields are refused: a misspelt `coupon_bp` would otherwise become a wrong number.
class Tick(Struct, frozen=True, kw_only=True, omit_defaults=True, forbid_unknown_fields=True, gc=False):
    """One market observation. `withdraw` takes back the quote that it would otherwise replace."""

    time: datetime
    kind: TickKind
    name: str = ""
    currency: str | None = None
    tenor: str | None = None
    value: float | None = None
    coupon_bp: float | None = None
    expiry: date | None = None
    strike: float | None = None
    attach_pct: float | None = None
    detach_pct: float | None = None
    parameter: str | None = None
    action: Literal["withdraw"] | None = None
    version: Literal[1] = 1


class Rejection(Struct, frozen=True, kw_only=True):
    """A record that was refused: where it came from, why, and its text."""

    source: str
    reason: str
    record: str
    version: Literal[1] = 1

    def __str__(self) -> str:
        return f"{self.source}: {self.reason}"
