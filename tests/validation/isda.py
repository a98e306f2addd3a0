"""Published results of the ISDA standard model, and the library's errors against them.

A grid in `isda_grids/` has its source, rate quotes and a table of contracts. The notional is 10m
unless a column gives it. `upfront` (clean), `cash` (at settlement), `mtm` and `clean_mtm` are the
protection buyer's. `accrued` is rebated to the buyer, over `days`. `price` is clean, in points.
"""

import tomllib
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from pricing import Cds, CreditCurve, DiscountCurve, QuotedSpread, Side, convert_quote
from pricing.curves import CURRENCIES, RateQuote
from pricing.dates import step_in_date

TEN_MILLION = 10e6
CENT = 0.01


@dataclass(frozen=True)
class Error:
    """How far one figure is from ours, and how far it may be, per 10m of notional."""

    where: str
    size: float
    allowed: float

    @property
    def missed(self):
        return not self.size <= self.allowed


@dataclass(frozen=True)
class Grid:
    name: str
    source: str
    currency: str
    contracts: str
    trade_date: date | None = None
    step_in: date | None = None
    settlement: date | None = None
    rates_pct: dict = field(default_factory=dict)
    printed_to: float = 0.0

    @property
    def rows(self):
        header, *lines = (line.split() for line in self.contracts.splitlines())
        return [
            {name: cell for name, cell in zip(header, line, strict=True) if cell != "-"} for line in lines
        ]

    def errors(self):
        """One for every published figure and date."""
        rates = self._discount_curve() if self.trade_date else None
        errors = []
        if rates:
            errors.append(Error("step-in", abs(step_in_date(rates.today) - self.step_in).days, 0))
            errors.append(Error("settlement", abs(rates.settlement_date - self.settlement).days, 0))
        for line, row in enumerate(self.rows, 1):
            terms = dict(row)
            trade = _trade(terms)
            ours = _valued(trade, terms, rates) if rates else _accrued(trade, terms, self.currency)
            # What is left of the row is published, so no column can go unchecked.
            for name, published in terms.items():
                per_10m = TEN_MILLION / {"price": 100, "days": TEN_MILLION}.get(name, trade.notional)
                size = abs(ours[name] - float(published)) * per_10m
                errors.append(Error(f"{name} in row {line}", size, max(CENT, self.printed_to * per_10m)))
        return errors

    def _discount_curve(self):
        quotes = [
            RateQuote(kind, tenor, float(percent) / 100)
            for kind, text in self.rates_pct.items()
            for tenor, percent in (pair.split("=") for pair in text.split())
        ]
        return DiscountCurve.fit(self.trade_date, self.currency, quotes)


def _trade(terms):
    start = terms.pop("accrual_start", None)
    return Cds(
        Side.BUY,
        float(terms.pop("notional", TEN_MILLION)),
        float(terms.pop("coupon_bp")) / 1e4,
        date.fromisoformat(terms.pop("maturity")),
        coupon_months=int(terms.pop("months", 3)),
        accrual_start=start and date.fromisoformat(start),
    )


def _valued(trade, terms, rates):
    quote = QuotedSpread(float(terms.pop("spread_bp")) / 1e4, trade.coupon)
    recovery = float(terms.pop("recovery_pct")) / 100
    risk = trade.risk(CreditCurve.from_quotes(rates, {trade.schedule: quote}, recovery))
    return {
        "upfront": risk.upfront,
        "accrued": -risk.accrued,
        "days": -risk.accrued / (trade.notional * trade.coupon) * 360,
        "cash": risk.cash_settlement,
        "price": 100 * convert_quote(rates, trade.schedule, quote, recovery).price,
        "mtm": risk.mtm,
        "clean_mtm": risk.clean_mtm,
    }


def _accrued(trade, terms, currency):
    today = date.fromisoformat(terms.pop("trade_date"))
    return {"accrued": -trade.accrued(today, CURRENCIES[currency].cds_calendar(today))}


GRIDS = [
    Grid(name, **grid)
    for path in sorted(Path(__file__).with_name("isda_grids").glob("*.toml"))
    for name, grid in tomllib.loads(path.read_text(encoding="utf-8")).items()
]
