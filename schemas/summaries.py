"""What revaluation works out about a portfolio or a counterparty, and stores beside the curves."""

import datetime as dt
from typing import Literal

from msgspec import Struct

from schemas.curves import CurveStatus, MarketMessage, Message
from schemas.ticks import TickKind


class BasisPoint(Struct, frozen=True):
    """One quoted contract of an index, beside the same contract on its constituents."""

    tenor: str
    maturity: dt.date
    coupon_bp: float
    spread_bp: float | None
    upfront_pct: float
    intrinsic_spread_bp: float | None = None
    intrinsic_upfront_pct: float | None = None
    average_spread_bp: float | None = None
    spread_multiplier: float | None = None
    hazard_multiplier: float | None = None


class IndexBasis(Message, frozen=True, kw_only=True, tag="basis"):
    """An index against its constituents. Revaluation stores it with the curves, and it is on no topic."""

    name: str
    currency: str
    reason: str = ""
    names: int = 0
    names_defaulted: int = 0
    names_lacking: int = 0
    factor: float = 1.0
    points: tuple[BasisPoint, ...] = ()

    @property
    def key(self) -> str:
        return basis_key(self.name, self.currency)

    @property
    def is_blank(self) -> bool:
        return not self.points


class CorrelationPoint(Struct, frozen=True):
    """One quote, and the base correlation at its detachment, or else the `reason` that there is none.

    With no `maturity` it holds for all, and with no `detach_pct` it is flat.
    """

    kind: TickKind
    tenor: str
    maturity: dt.date | None
    attach_pct: float | None
    detach_pct: float | None
    coupon_bp: float | None
    quote: float
    correlation_pct: float | None
    reason: str = ""


class LossPoint(Struct, frozen=True):
    """The chance of a portfolio's loss. One between two points is shared, and the last takes all beyond."""

    loss_pct: float
    probability: float


class Correlations(Message, frozen=True, kw_only=True, tag="correlation"):
    """A portfolio's base correlations. The correlation lane stores it with the curves, and publishes it.

    `losses` are the distribution at `horizon` that they imply.
    """

    name: str
    currency: str
    status: CurveStatus = "no_market"
    reason: str = ""
    points: tuple[CorrelationPoint, ...] = ()
    horizon: dt.date | None = None
    losses: tuple[LossPoint, ...] = ()

    @property
    def key(self) -> str:
        return correlation_key(self.name, self.currency)

    @property
    def is_blank(self) -> bool:
        return not self.points


class FitPoint(Struct, frozen=True):
    """A tranche's market quote beside a model's: a spread in `bp`, or an upfront in `pct`.

    `correlation_pct` is the base correlation at its detachment that the model's prices imply.
    """

    maturity: dt.date
    attach_pct: float
    detach_pct: float
    unit: str
    quote: float
    model_quote: float | None
    correlation_pct: float | None


class ModelFit(Struct, frozen=True):
    """One loss model on a portfolio's tranches. With no fit, it has only a `reason`."""

    model: str
    status: CurveStatus
    reason: str
    fit_error: float | None = None
    parameters: dict[str, float] = {}
    points: tuple[FitPoint, ...] = ()


class ModelFits(Message, frozen=True, kw_only=True, tag="fits"):
    """A portfolio's loss models. The models lane stores it with the curves, and publishes it."""

    name: str
    currency: str
    fits: tuple[ModelFit, ...] = ()

    @property
    def key(self) -> str:
        return fits_key(self.name, self.currency)

    @property
    def is_blank(self) -> bool:
        return not self.fits


class NettedName(Struct, frozen=True):
    """The CDS on one reference name in a netting set, and the change in its CVA as that name widens."""

    name: str
    trades: int
    correlation: float | None
    mtm: float
    cs01: float | None = None
    reason: str = ""


class LeftOut(Struct, frozen=True):
    """Trades of a netting set that its CVA does not count."""

    reason: str
    trade_ids: tuple[str, ...]


class ExposurePoint(Struct, frozen=True):
    """Exposure on `date`. `default_probability` and `cva` are of the period that ends then."""

    date: dt.date
    expected_exposure: float
    exposure_at_default: float
    peak_exposure: float
    default_probability: float
    cva: float


class CvaPoint(Struct, frozen=True):
    """The CVA with every name at one `correlation` with the counterparty."""

    correlation: float
    cva: float
    standard_error: float


class CounterpartyRisk(Message, frozen=True, kw_only=True, tag="cva"):
    """The CVA of the trades with the counterparty `name`. It is stored with the curves, and is on no topic.

    `booking_ids` is the sum of the ids of the `trades` behind it, so a reader can tell when it lags the book.
    """

    name: str
    currency: str
    status: CurveStatus | Literal["partial", "defaulted"] = "no_market"
    reason: str = ""
    trades: int = 0
    booking_ids: int = 0
    mtm: float | None = None
    cva: float | None = None
    standard_error: float | None = None
    cva_independent: float | None = None
    independent_error: float | None = None
    counterparty_cs01: float | None = None
    reference_cs01: float | None = None
    corr01: float | None = None
    oldest_quote_time: dt.datetime | None = None
    names: tuple[NettedName, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    profile: tuple[ExposurePoint, ...] = ()
    by_correlation: tuple[CvaPoint, ...] = ()

    @property
    def key(self) -> str:
        return cva_key(self.name, self.currency)

    @property
    def is_blank(self) -> bool:
        return not self.trades


Summary = IndexBasis | Correlations | ModelFits | CounterpartyRisk
StoredMessage = MarketMessage | Summary


def basis_key(name: str, currency: str) -> str:
    return f"basis/{currency}/{name}"


def correlation_key(name: str, currency: str) -> str:
    return f"correlation/{currency}/{name}"


def fits_key(name: str, currency: str) -> str:
    return f"fits/{currency}/{name}"


def cva_key(counterparty: str, currency: str) -> str:
    return f"cva/{currency}/{counterparty}"
