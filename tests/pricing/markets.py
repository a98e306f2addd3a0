"""Markets for the tests, kept as plain quotes so that any one can be moved and all refitted."""

from dataclasses import dataclass, field, replace
from datetime import date

from pricing import (
    Cds,
    CreditCurve,
    DiscountCurve,
    NegativeHazard,
    ParSpread,
    Price,
    QuotedSpread,
    Side,
    Upfront,
    convert_quote,
)
from pricing.dates import Adjustment, Schedule

BP = 1e-4
TODAY = date(2026, 11, 12)
OIS = {"1M": 0.043, "6M": 0.042, "1Y": 0.040, "3Y": 0.036, "5Y": 0.037, "10Y": 0.039, "30Y": 0.041}
FIXING = {"3M": 0.0435, "2Y": 0.038, "10Y": 0.040}


def par(**spreads_bp):
    """par(y1=50, m6=40) is {"1Y": ..., "6M": ...}."""
    return {key[1:] + key[0].upper(): ParSpread(spread * BP) for key, spread in spreads_bp.items()}


PAR = par(m6=40, y1=50, y3=85, y5=120, y10=150)
QUOTED = {tenor: QuotedSpread(quote.spread, 0.01) for tenor, quote in PAR.items()}
UPFRONTS = {"1Y": Upfront(-0.01, 0.05), "3Y": Upfront(0.02, 0.05), "5Y": Upfront(0.07, 0.05)}
PRICES = {"2Y": Price(1.008, 0.01), "5Y": Price(0.985, 0.01), "7Y": Price(0.96, 0.01)}
MIXED = {
    "1Y": ParSpread(0.02),
    "3Y": QuotedSpread(0.027, 0.05),
    "5Y": Upfront(0.09, 0.01),
    "10Y": Price(1.09, 0.05),
}
INVERTED = par(y1=800, y2=550, y3=400, y5=150, y10=260)


@dataclass(frozen=True)
class Market:
    quotes: dict
    today: date = TODAY
    currency: str = "USD"
    rate_quotes: dict = field(default_factory=lambda: {"ois": OIS})
    recovery: float = 0.4
    fixing: dict | None = None
    negative_hazard: NegativeHazard = NegativeHazard.ALLOW

    @property
    def rates(self):
        return DiscountCurve.from_quotes(self.today, self.currency, **self.rate_quotes)

    @property
    def conversion(self):
        return self.fixing and DiscountCurve.from_quotes(self.today, self.currency, ois=self.fixing)

    @property
    def credit(self):
        return CreditCurve.from_quotes(
            self.rates,
            self.quotes,
            self.recovery,
            negative_hazard=self.negative_hazard,
            conversion=self.conversion,
        )

    def with_spreads_moved(self, by, *contracts):
        quotes = dict(self.quotes)
        for contract in contracts or self.quotes:
            quote = quotes[contract]
            if isinstance(quote, Upfront | Price):
                converted = convert_quote(self.conversion or self.rates, contract, quote, self.recovery)
                quote = QuotedSpread(converted.quoted_spread, quote.coupon)
            quotes[contract] = replace(quote, spread=quote.spread + by)
        return replace(self, quotes=quotes)

    def with_rate_moved(self, by, tenor):
        moved = {
            kind: {name: rate + by * (name == tenor) for name, rate in rates.items()}
            for kind, rates in self.rate_quotes.items()
        }
        return replace(self, rate_quotes=moved)


MARKETS = {
    "par": Market(PAR),
    "quoted": Market(QUOTED),
    "upfront": Market(UPFRONTS, recovery=0.25),
    "price": Market(PRICES),
    "mixed": Market(MIXED),
    "quoted on a fixing": Market(QUOTED, fixing=FIXING),
    "upfront on a fixing": Market(UPFRONTS, fixing=FIXING),
    "mixed on a fixing": Market(MIXED, fixing=FIXING),
    "negative hazard": Market(INVERTED),
    "floored": Market(INVERTED, negative_hazard=NegativeHazard.FLOOR),
    "floored quoted": Market(
        {tenor: QuotedSpread(quote.spread, 0.05) for tenor, quote in INVERTED.items()},
        negative_hazard=NegativeHazard.FLOOR,
    ),
    "negative rates": Market(
        MIXED, currency="EUR", rate_quotes={"ois": {"6M": -0.0057, "2Y": -0.0055, "7Y": -0.003}}
    ),
    "hazard offsets the rate": Market(par(y1=30, y5=30), rate_quotes={"zeros": {"1Y": -0.00507}}),
    "deposits, swaps and zeros": Market(
        MIXED,
        currency="GBP",
        rate_quotes={"deposits": {"1W": 0.05, "6M": 0.048}, "swaps": {"2Y": 0.044}, "zeros": {"8Y": 0.04}},
    ),
    "Tokyo holidays": Market(MIXED, date(2026, 9, 18), "JPY", recovery=0.35),
    "distressed": Market(par(m6=6000, y1=5000, y3=4000, y5=3700), recovery=0.2),
    "no recovery": Market(QUOTED, recovery=0.0),
    "non-standard quotes": Market(
        {
            Schedule(date(2028, 2, 29), coupon_months=6): QuotedSpread(0.012, 0.05),
            Schedule(date(2031, 5, 31), date(2026, 10, 5), 1, Adjustment.MODIFIED_FOLLOWING): ParSpread(
                0.015
            ),
            date(2034, 1, 7): Upfront(0.05, 0.01),
        }
    ),
}

# Around a coupon on a Sunday, then one on a weekday, and one moved by Juneteenth.
for _first, _days in ((date(2026, 12, 1), range(17, 23)), (date(2028, 3, 1), (18, 19, 20))):
    MARKETS |= {str(day): Market(MIXED, day) for day in (_first.replace(day=day) for day in _days)}
MARKETS |= {str(day): Market(MIXED, day) for day in (date(2033, 6, 17), date(2033, 6, 19), date(2033, 6, 20))}


def trades(today):
    """Short of the first quote, between quotes, beyond the last, and with odd dates."""
    year = today.year
    return [
        Cds(Side.BUY, 10e6, 0.01, date.fromordinal(today.toordinal() + 1)),
        Cds(Side.SELL, 10e6, 0.05, date.fromordinal(today.toordinal() + 2)),
        Cds(Side.BUY, 10e6, 0.01, date(year + 4, 6, 20)),
        Cds(Side.SELL, 10e6, 0.05, date(year + 14, 12, 20)),
        Cds(
            Side.BUY,
            10e6,
            0.018,
            date(year + 6, 8, 31),
            accrual_start=today,
            coupon_months=6,
            adjustment=Adjustment.MODIFIED_FOLLOWING,
        ),
    ]
