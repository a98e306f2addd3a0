"""What a desk books: the terms of trades, and reference data."""

from datetime import date, timedelta
from enum import StrEnum
from typing import Annotated, ClassVar, Literal

from msgspec import Meta, Struct

Label = Annotated[str, Meta(min_length=1, max_length=200)]
Spread = Annotated[float, Meta(ge=0, le=100_000)]
SignedSpread = Annotated[float, Meta(ge=-2000, le=10_000)]
RatePct = Annotated[float, Meta(ge=-20, le=100)]
Percent = Annotated[float, Meta(ge=0, le=100)]
Factor = Annotated[float, Meta(gt=0, le=1)]
Frequency = Literal[1, 2, 4, 12]
DayCount = Literal["30/360", "ACT/ACT ICMA", "ACT/360", "ACT/365F"]

FACTOR_MODELS = (
    *("gaussian", "random_recovery", "student_t", "double_t", "clayton", "gumbel", "frank", "joe"),
    *("marshall_olkin", "composite_basket", "mixing", "random_factor_loading", "implied_copula"),
    *("intensity_gamma", "affine_jump_diffusion"),
)
"""The models of a portfolio's loss that are built up from its names."""
TOP_DOWN_MODEL = "markov"
"""The one that has no names, and so no risk by name."""
LOSS_MODELS = (*FACTOR_MODELS, TOP_DOWN_MODEL)


class Lane(StrEnum):
    """Which workers value a product. A new one goes last, since results are stored by its place."""

    MAIN = "main"
    INDICES = "indices"
    CORRELATION = "correlation"
    SWAPTIONS = "swaptions"
    CVA = "cva"
    MODELS = "models"


class Trade(Struct, frozen=True, kw_only=True, tag_field="product", omit_defaults=True, gc=False):
    """The terms that all products share. `upfront_paid` is the cash paid at settlement, net of accrued."""

    MODELS: ClassVar[tuple[str, ...]] = ("isda",)
    LANE: ClassVar[Lane] = Lane.MAIN

    trade_id: Label
    book: Label
    name: Label
    currency: str
    side: Literal["buy", "sell"]
    notional: Annotated[float, Meta(gt=0, le=1e15)]
    coupon_bp: Spread
    maturity: date
    counterparty: Label | None = None
    trade_date: date | None = None
    model: Label | None = None
    upfront_paid: Annotated[float, Meta(ge=-1e15, le=1e15)] | None = None
    version: Literal[1] = 1

    @property
    def product(self) -> str:
        return str(self.__struct_config__.tag)

    @property
    def lane(self) -> Lane:
        return self.LANE

    @property
    def fitted_to(self) -> str | None:
        """The portfolio to whose tranche quotes its model is fitted, if it has such a model."""
        return self.name if self.model_name in LOSS_MODELS and self.lane is Lane.MODELS else None

    def check(self) -> None:
        """Raise `ValueError` for terms that contradict each other."""

    @property
    def signed_notional(self) -> float:
        return self.notional if self.side in ("buy", "receive") else -self.notional

    @property
    def last_coupon(self) -> date | None:
        """Where the terms end the trade early. An amendment that does so takes back any later coupons."""
        return None

    @property
    def market_names(self) -> tuple[str, ...]:
        """Those whose quotes it needs, beside their constituents'."""
        return (self.name,)

    @property
    def model_name(self) -> str:
        """The one that was booked, or else the product's first."""
        return (self.model or self.MODELS[0]).lower()


class Cds(Trade, frozen=True, kw_only=True, tag="cds"):
    """A single-name CDS with quarterly coupons, counted back from its maturity."""


class ForwardCds(Trade, frozen=True, kw_only=True, tag="forward_cds"):
    """Protection and coupons run from `start`. An earlier default ends the trade with no payment."""

    start: date


class DigitalCds(Trade, frozen=True, kw_only=True, tag="digital_cds"):
    """A default pays `payout_pct` of the notional, whatever is recovered."""

    payout_pct: Annotated[float, Meta(gt=0, le=100)] = 100.0


class LoanCds(Trade, frozen=True, kw_only=True, tag="loan_cds"):
    """A CDS that ends when the loan is repaid. `cancelled_on` says that it has been."""

    cancelled_on: date | None = None

    @property
    def last_coupon(self) -> date | None:
        return self.cancelled_on and self.cancelled_on + timedelta(1)


class ConstantMaturityCds(Trade, frozen=True, kw_only=True, tag="cmcds"):
    """Each coupon is a share of the `reference_tenor` par spread, capped, as it was when the period began."""

    MODELS = ("okane", "brigo")

    coupon_bp: Annotated[float, Meta(ge=0, le=0)] = 0.0
    reference_tenor: Label
    participation_pct: Annotated[float, Meta(gt=0, le=1000)]
    cap_bp: Annotated[float, Meta(gt=0, le=100_000)] | None = None
    fixing_bp: Spread | None = None


class Index(Trade, frozen=True, kw_only=True, tag="index"):
    """A CDS on the portfolio `name`. `notional` is at a factor of 1. `index_factor` is as traded."""

    LANE = Lane.INDICES

    index_factor: Factor | None = None


class Option(Trade, frozen=True, kw_only=True):
    """`side` is of the option. `exercised` overrides the choice that the close of `expiry` would make."""

    option: Literal["payer", "receiver"]
    expiry: date
    settlement: Literal["physical", "cash"] = "physical"
    exercised: Literal["yes", "no"] | None = None

    @property
    def last_coupon(self) -> date | None:
        return self.expiry if self.exercised == "no" or self.settlement == "cash" else None


class Swaption(Option, frozen=True, kw_only=True, tag="swaption"):
    """An option on a CDS whose coupon is the strike. `coupon_bp` is not used."""

    MODELS = ("black", "cir", "jcir")
    LANE = Lane.SWAPTIONS

    coupon_bp: Spread = 0.0
    strike_bp: Spread
    knockout: Literal["yes", "no"] = "yes"


class IndexOption(Option, frozen=True, kw_only=True, tag="index_option"):
    """An option on an index, struck at a spread or at a price. It never knocks out."""

    MODELS = ("arbitrage_free", "black", "adjusted_black", "rutkowski")
    LANE = Lane.INDICES

    strike_bp: Annotated[float, Meta(gt=0, le=100_000)] | None = None
    strike_price: Annotated[float, Meta(gt=0, le=200)] | None = None
    knockout: Literal["no"] = "no"
    index_factor: Factor | None = None


class Bond(Trade, frozen=True, kw_only=True, tag="bond"):
    """A fixed rate bond of the issuer `name`. `notional` is the face, and `start` the first accrual date."""

    MODELS = ("hazard",)

    coupons_per_year: Frequency = 2
    day_count: DayCount = "30/360"
    start: date | None = None


class FloatingNote(Trade, frozen=True, kw_only=True, tag="frn"):
    """A floating rate note, whose margin is `coupon_bp`.

    The issuer may redeem it at par on `call_date`. `called` overrides the choice that that close would make.
    """

    MODELS = ("hazard",)

    coupon_bp: SignedSpread
    coupons_per_year: Frequency = 4
    day_count: DayCount = "ACT/360"
    start: date | None = None
    fixing_pct: RatePct | None = None
    call_date: date | None = None
    called: Literal["yes", "no"] | None = None

    @property
    def last_coupon(self) -> date | None:
        return self.call_date if self.called == "yes" else None


class AssetSwap(Trade, frozen=True, kw_only=True, tag="asset_swap"):
    """A bond whose coupons are swapped from `start` for the floating rate plus `spread_bp`.

    It is a par asset swap or, with `market_price`, a market one on that full price.
    """

    MODELS = ("hazard",)

    start: date
    spread_bp: SignedSpread
    market_price: Annotated[float, Meta(gt=0, le=300)] | None = None
    coupons_per_year: Frequency = 2
    day_count: DayCount = "30/360"
    fixing_pct: RatePct | None = None


class RateSwap(Trade, frozen=True, kw_only=True, tag="irs"):
    """An interest rate swap at the fixed rate `coupon_bp`, from `start`, or else spot from `trade_date`."""

    MODELS = ("single_curve",)

    side: Literal["receive", "pay"]  # type: ignore[assignment]
    coupon_bp: SignedSpread
    start: date | None = None
    convention: Literal["ois", "swap", "deposit"] = "ois"
    fixing_pct: RatePct | None = None


class Tranche(Trade, frozen=True, kw_only=True, tag="tranche"):
    """Protection on a slice of the portfolio `name`. `notional` is the tranche's, before any loss.

    A bespoke one takes its model from the portfolio `mapped_to`: base correlations through a `mapping`.
    """

    MODELS = ("base_correlation", *LOSS_MODELS)
    LANE = Lane.CORRELATION

    attach_pct: Percent
    detach_pct: Percent
    mapped_to: Label | None = None
    mapping: Literal["tlp", "atm", "none"] = "tlp"
    interpolation: Literal["linear", "spline", "monotone"] = "linear"

    @property
    def lane(self) -> Lane:
        return Lane.MODELS if self.model_name in LOSS_MODELS else self.LANE

    @property
    def fitted_to(self) -> str | None:
        return self.mapped_to or self.name if self.lane is Lane.MODELS else None

    @property
    def market_names(self) -> tuple[str, ...]:
        return (self.name, self.mapped_to) if self.mapped_to else (self.name,)


class Basket(Trade, frozen=True, kw_only=True, tag="basket"):
    """The `nth` default in the portfolio `name` pays that name's loss on the whole notional."""

    MODELS = ("gaussian",)
    LANE = Lane.CORRELATION

    nth: Annotated[int, Meta(ge=1, le=1000)]


class ContingentCds(Trade, frozen=True, kw_only=True, tag="contingent_cds"):
    """A default of `contingent_on` pays its loss on the value, if positive, of a CDS on `name`.

    That CDS is `underlying` protection at `coupon_bp`. The premium is `upfront_paid`.
    `closeout_pct` is its value as agreed after that default, in place of the value at that day's close.
    """

    MODELS = ("gaussian",)
    LANE = Lane.CVA

    contingent_on: Label
    underlying: Literal["buy", "sell"] = "buy"
    closeout_pct: Annotated[float, Meta(ge=-1000, le=1000)] | None = None

    @property
    def market_names(self) -> tuple[str, ...]:
        return self.name, self.contingent_on


class Name(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """The legal entity behind a curve. A default hits every curve of the entity.

    An index series gives its `series_start`, from which the tenors of its quotes then count.
    """

    name: Label
    entity: Label
    seniority: Label | None = None
    sector: Label | None = None
    series_start: date | None = None
    version: Literal[1] = 1


class Constituent(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """One name's weight in a portfolio."""

    portfolio: Label
    name: Label
    weight: Annotated[float, Meta(ge=0, le=1e15)]
    version: Literal[1] = 1
