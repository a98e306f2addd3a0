"""A trade from its cells, with the checks that take more than one field."""

from datetime import date
from typing import Any

from msgspec.structs import replace

from pricing.curves import RateKind
from pricing.curves.conventions import as_currency
from pricing.dates import Tenor
from schemas.products import TRADE_TERMS
from schemas.trades import (
    ConstantMaturityCds,
    ContingentCds,
    FloatingNote,
    IndexOption,
    LoanCds,
    Option,
    RateSwap,
    Trade,
)
from services.errors import RecordError
from services.ingest.input_ticks import check_strikes
from services.ingest.records import choice_reader, to_record

read_product = choice_reader(TRADE_TERMS)
_ANY_TERM = {name for terms in TRADE_TERMS.values() for name in terms.__struct_fields__}
_BEFORE_MATURITY = ("trade_date", "start", "expiry", "cancelled_on", "call_date")


def trade_of(cells: dict[str, Any]) -> Trade:
    """A row's trade, checked."""
    if "product" not in cells:
        raise RecordError("product is missing")
    product = read_product("product", cells.pop("product"))
    terms = TRADE_TERMS[product]
    if foreign := [name for name in cells if name in _ANY_TERM and name not in terms.__struct_fields__]:
        raise RecordError(f"{foreign[0]} is not a term of the product {product}: leave it empty")
    trade = to_record(cells, terms)
    return checked_terms(replace(trade, currency=trade.currency.upper()))


def checked_terms(trade: Trade) -> Trade:
    """In their one spelling."""
    for term in _BEFORE_MATURITY:
        if (day := getattr(trade, term, None)) and day >= trade.maturity:
            raise RecordError(f"{term} {day} is not before the maturity, {trade.maturity}")
    try:
        as_currency(trade.currency)
        trade.check()
        return _of_its_product(_with_model(trade))
    except ValueError as error:
        raise RecordError(str(error)) from None


def _with_model(trade: Trade) -> Trade:
    if not trade.model:
        return trade
    try:
        return replace(trade, model=choice_reader(trade.MODELS)("model", trade.model))
    except RecordError:
        models = " or ".join(trade.MODELS)
        raise RecordError(
            f"unknown model {trade.model!r}: a {trade.product} is valued under {models}"
        ) from None


def _check_call(trade: FloatingNote) -> None:
    from pricing import bonds  # It brings SciPy, which a book of CDS does without.

    if not trade.call_date:
        if trade.called:
            raise RecordError("called is given, but there is no call_date")
        return
    if trade.called == "yes" and (trade.trade_date or date.min) > trade.call_date:
        raise RecordError(f"trade_date {trade.trade_date} is after the call, on {trade.call_date}")
    terms = trade.maturity, trade.coupons_per_year, bonds.Accrual(trade.day_count)
    note = bonds.FloatingNote(trade.coupon_bp / 1e4, *terms, first_accrual=trade.start)
    bonds.CallableFloater(note, trade.call_date)


def _of_its_product(trade: Trade) -> Trade:
    traded = trade.trade_date or date.min
    if isinstance(trade, Option) and traded > trade.expiry:
        raise RecordError(f"trade_date {traded} is after the expiry, {trade.expiry}")
    if isinstance(attach_pct := getattr(trade, "attach_pct", None), float):
        check_strikes(attach_pct, getattr(trade, "detach_pct", 100.0))
    match trade:
        case IndexOption() if (trade.strike_bp is None) == (trade.strike_price is None):
            raise RecordError("expected one of strike_bp and strike_price")
        case LoanCds() if traded > (trade.cancelled_on or date.max):
            raise RecordError(f"trade_date {traded} is after cancelled_on, {trade.cancelled_on}")
        case ConstantMaturityCds():
            tenor = Tenor.parse(trade.reference_tenor)
            if not tenor.months or tenor.months % 3:
                raise RecordError(f"reference_tenor is {tenor}: expected whole quarters, such as 5Y")
            return replace(trade, reference_tenor=str(tenor))
        case FloatingNote():
            _check_call(trade)
        case ContingentCds() if trade.contingent_on == trade.name:
            raise RecordError("contingent_on is the name itself: expected the name whose default pays")
        case RateSwap():
            from pricing.rates import Swap

            if not (trade.start or trade.trade_date):
                raise RecordError("start is missing, and there is no trade_date to start from")
            kind = RateKind(trade.convention)
            start = trade.start or Swap.spot_start(trade.currency, kind, traded)
            Swap(trade.currency, start, trade.maturity, trade.coupon_bp / 1e4, kind)
    return trade
