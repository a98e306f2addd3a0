"""O'Kane's chapter 9, and the constant maturity CDS on Fiat of Brigo's lecture on reduced form models.

`ByHand` writes each formula out as its source prints it, on the reference pricer's legs. `ByLibrary` asks
the library the same questions.
"""

import math
from dataclasses import dataclass, replace
from datetime import date
from functools import cache

import numpy as np
from scipy.special import ndtr

from pricing import Cds, CreditCurve, Side
from pricing.options import Swaption
from pricing.variants import ConstantMaturityCds, DigitalCds, ForwardCds
from tests.validation.library import LIBRARY
from tests.validation.okane import ALL_SWAPS, BUMPED, NOTIONAL, OLD_CONTRACT, TODAY, Case, in_decimals
from tests.validation.reference import BP, DAY, OKANE, Contract, Curve, Market, Rates, add_months

CASES = []


def case(reason):
    def register(compute):
        CASES.append(Case(compute.__name__, compute, OKANE, reason))
        return compute

    return register


@dataclass(frozen=True, eq=False)
class ByHand:
    """Values are the buyer's. A contract that is traded on a day protects from the day after, under ISDA."""

    market: Market

    @cache  # noqa: B019
    def forward(self, day, maturity, standard=False):
        """The spread and annuity of a contract traded on `day`. Unless standard, it starts short."""
        market, rules = self.market, self.market.rules
        later = replace(
            market, today=day, discount=_from(day, market.discount), survival=_from(day, market.survival)
        )
        weight = market.discount(day) * market.survival(day)
        contract = Contract(maturity, start=day + DAY * rules.steps_in)
        protection = later.protection(contract)
        spread = later.par_spread(maturity) if standard else protection / later.annuity(contract)
        return spread, weight * protection / spread

    def forward_spread(self, start, maturity):
        return self.forward(start - DAY * self.market.rules.steps_in, maturity)[0]

    def forward_cds(self, start, maturity, coupon):
        spread, annuity = self.forward(start - DAY * self.market.rules.steps_in, maturity)
        return (spread - coupon) * annuity

    def underlying_spread(self, expiry, maturity):
        return self.forward(expiry, maturity, standard=True)[0]

    def payer(self, expiry, maturity, strike, vol):
        spread, annuity = self.forward(expiry, maturity, standard=True)
        if not strike:
            return spread * annuity
        deviation = vol * math.sqrt(self._years(expiry))
        d1 = math.log(spread / strike) / deviation + deviation / 2
        return annuity * (spread * ndtr(d1) - strike * ndtr(d1 - deviation))

    def protection(self, maturity):
        return self.market.protection(Contract(maturity))

    def premium(self, maturity, coupon):
        return coupon * self.market.annuity(Contract(maturity))

    def annuity(self, maturity):
        return self.protection(maturity) / self.market.par_spread(maturity)

    def floating(self, maturity, months, vol, cap=None, correlation=None):
        """The leg at full participation. A correlation chooses Brigo's model."""
        market, steps_in = self.market, self.market.rules.steps_in
        periods = market.rules.periods(market.today, Contract(maturity))
        coupons = [(end - start).days / 360 * self._paid(end, payment) for start, end, payment in periods]
        if steps_in:
            later = self.forward(periods[1][0] - DAY, maturity)[1]
            coupons[0] = market.annuity(Contract(maturity)) - later
        return np.dot(coupons, self.expected(maturity, months, vol, cap, correlation))

    def expected(self, maturity, months, vol, cap=None, correlation=None):
        """The spread that each coupon is expected to pay, from the one that is fixed today."""
        market, found = self.market, []
        periods = market.rules.periods(market.today, Contract(maturity))
        for left, (start, end, payment) in zip(range(len(periods), 0, -1), periods, strict=True):
            day, last = start - DAY * market.rules.steps_in, add_months(maturity, months - 3 * left)
            reference, variance = market.rules.periods(day, Contract(last)), vol**2 * self._years(day)
            spread, annuity = self.forward(day, last, standard=True)
            if not variance:
                found.append(min(spread, cap or math.inf))
            elif correlation is None:
                riskless = sum((b - a).days / 360 * market.discount(paid) for a, b, paid in reference)
                c0, ratio = market.discount(payment) / riskless, self._paid(end, payment) / annuity
                found.append(_okane(spread, c0, (ratio - c0) / spread, variance, cap) / ratio)
            else:
                found.append(spread + self._brigo(reference, variance * correlation))
        return np.array(found)

    def buckets(self, value):
        """The change in `value(self)` for 1 bp on each quote."""
        market = self.market
        down, up = (-0.01 * BP, 0.01 * BP) if market.rules.derivatives else (0, BP)

        def moved(maturity, by):
            spreads = {**market.spreads, maturity: market.spreads[maturity] + by}
            return value(_fitted(market.rules, market.today, market.rates, spreads))

        return np.array([moved(day, up) - moved(day, down) for day in market.spreads]) * BP / (up - down)

    def equivalents(self, value):
        """The protection, bought at par, that has the same risk."""
        annuities = np.array([self.annuity(maturity) for maturity in self.market.spreads])
        return self.buckets(value) / annuities / BP

    def _brigo(self, periods, covariance):
        """His main formula, less itself with no correlation."""
        market, loss, eve = self.market, 1 - self.market.recovery, DAY * self.market.rules.steps_in
        alphas = [(end - start).days / 360 for start, end, _ in periods]
        weights = [
            alpha * self._paid(end, paid) for alpha, (_, end, paid) in zip(alphas, periods, strict=True)
        ]
        rates = [
            loss / alpha * (market.survival(start - eve) / market.survival(end - eve) - 1)
            for alpha, (start, end, _) in zip(alphas, periods, strict=True)
        ]
        drifts = [rate / (rate + loss / alpha) for rate, alpha in zip(rates, alphas, strict=True)]
        moves = [rate * math.expm1(covariance * sum(drifts[1 : i + 1])) for i, rate in enumerate(rates)]
        return np.average(moves, weights=weights)

    def _paid(self, end, payment):
        return self.market.discount(payment) * self.market.survival(end - DAY * self.market.rules.steps_in)

    def _years(self, day):
        return (day - self.market.today).days / self.market.rules.days_per_year


def _okane(forward, c0, c1, variance, cap):
    """Sections 9.4.7 and 9.4.9, per unit of the annuity, with every variance taken to the reset."""
    if cap is None:
        return forward * (c0 + c1 * math.exp(variance) * forward)
    below, deviation = math.log(cap / forward), math.sqrt(variance)
    return (
        c0 * forward * ndtr((below - variance / 2) / deviation)
        + c1 * forward**2 * math.exp(variance) * ndtr((below - 3 * variance / 2) / deviation)
        + c0 * cap * ndtr((-below - variance / 2) / deviation)
        + c1 * cap * forward * ndtr((-below + variance / 2) / deviation)
    )


def _from(day, curve):
    """The curve as it will stand on `day`."""
    knots = [curve.today + days * DAY for days in curve.days[1:-1]]
    later = [*(knot for knot in knots if knot > day), max(day, knots[-1]) + 365 * DAY]
    return Curve(day, {knot: curve(knot) / curve(day) for knot in later})


@dataclass(frozen=True, eq=False)
class ByLibrary:
    """With a `measure`, each value is that field of the library's own risk."""

    credit: CreditCurve
    measure: str = ""

    def forward_spread(self, start, maturity):
        return ForwardCds(start, maturity, 0).breakeven(self.credit)

    def forward_cds(self, start, maturity, coupon):
        return self._of(ForwardCds(start, maturity, coupon))

    def underlying_spread(self, expiry, maturity):
        return Swaption("payer", expiry, maturity, 0).forward(self.credit).spread

    def payer(self, expiry, maturity, strike, vol):
        return self._of(Swaption("payer", expiry, maturity, strike), vol)

    def protection(self, maturity):
        return self._of(DigitalCds(maturity, 0, 1 - self.credit.recovery))

    def premium(self, maturity, coupon):
        return -self._of(DigitalCds(maturity, coupon, 0))

    def annuity(self, maturity):
        return Cds(Side.BUY, 1, 0, maturity).risk(self.credit).rpv01

    def floating(self, maturity, months, vol, cap=None, correlation=None):
        contract = ConstantMaturityCds(maturity, f"{months}M", cap=cap)
        return self.protection(maturity) - self._of(contract, vol, None, **_model(correlation))

    def expected(self, maturity, months, vol, cap=None, correlation=None):
        contract = ConstantMaturityCds(maturity, f"{months}M", cap=cap)
        first = contract.coupon(self.credit.par_spread(contract.reference_maturity(self.credit.today)))
        return np.array([first, *contract.expected_spreads(self.credit, vol, **_model(correlation)).values()])

    def buckets(self, value):
        return value(replace(self, measure="cs01_by_tenor"))

    def equivalents(self, value):
        return -value(replace(self, measure="hedges"))

    def _of(self, contract, *inputs, **options):
        if not self.measure:
            return contract.price(self.credit, *inputs, **options)
        return np.array(list(getattr(contract.risk(self.credit, *inputs, **options), self.measure).values()))


def _model(correlation):
    return {} if correlation is None else {"model": "brigo", "correlation": correlation}


def _fitted(pricer, today, rates, spreads, recovery=0.4):
    return _fitted_once(
        pricer, today, tuple(rates.swaps.items()), rates.flat, tuple(spreads.items()), recovery
    )


@cache
def _fitted_once(pricer, today, swaps, flat, spreads, recovery):
    market = pricer.from_spreads(today, Rates(swaps=dict(swaps), flat=flat), dict(spreads), recovery)
    return ByLibrary(market.credit) if pricer is LIBRARY else ByHand(market)


def years(count):
    return add_months(TODAY, 12 * count)


def first_fixing(pricer, start):
    """The day on which a period from `start` is fixed, so that the first coupon moves with the curve."""
    return start if pricer is OKANE else start - DAY


# Chapter 9 gives no date or rates. They are chapter 8's, and tenors run exactly from that date.
SPREADS = in_decimals(map(years, (1, 2, 3, 5, 7, 10)), [100, 120, 145, 220, 245, 270])
ONE_BY_FIVE = years(1), years(6)
VOL, CAP = 0.6, 1000 * BP


def table_9_3(pricer, today=TODAY, recovery=0.4):
    return _fitted(pricer, today, ALL_SWAPS, SPREADS, recovery)


@case(
    "Not reproduced. The book gives no rates or recovery. At 5% and 40% the gap grows with the start, and "
    "the table behaves as if rates were near 10%."
)
def forward_spread_curves(pricer):
    tenors = (1, 2, 3, 4, 5, 7, 10)

    def table(spot_bp, rate):
        market = _fitted(pricer, TODAY, Rates(flat=rate), in_decimals(map(years, tenors), spot_bp))
        return [
            [market.forward_spread(years(start), years(start + tenor)) / BP for start in (1, 2, 3, 4)]
            for tenor in tenors
        ]

    upward, inverted = [105, 110, 120, 130, 140, 150, 155], [180, 160, 150, 140, 130, 120, 100]
    return {
        "upward_bp": table(upward, 0.05),
        "inverted_bp": table(inverted, 0.05),
        "upward_at_10_pct": table(upward, 0.1),
        "inverted_at_10_pct": table(inverted, 0.1),
    }


@case(
    "Not reproduced. The large hedges agree within 4%, but the small 2Y and 3Y ones have the other sign. The "
    "book divides by annuities that fit no recovery, and not its 40%."
)
def forward_cds_hedge(pricer):
    market = table_9_3(pricer)

    def value(market):
        return market.forward_cds(*ONE_BY_FIVE, 300 * BP) * NOTIONAL

    return {
        "forward_bp": market.forward_spread(*ONE_BY_FIVE) / BP,
        "buckets": market.buckets(value),
        "sold_millions": market.equivalents(value) / 1e6,
    }


@case(f"{OLD_CONTRACT} Its rules give its prices within 0.3%.")
def swaption_price(pricer):
    market = table_9_3(pricer)
    return {
        "cents": market.payer(*ONE_BY_FIVE, 200 * BP, VOL) / BP,
        "zero_strike_cents": market.payer(*ONE_BY_FIVE, 0, VOL) / BP,
    }


@case(BUMPED)
def swaption_hedge(pricer):
    market = table_9_3(pricer)

    def value(market):
        return market.payer(*ONE_BY_FIVE, 200 * BP, VOL)

    return {
        "bumped_price_pct": 100 * (value(market) + market.buckets(value)),
        "sold_millions": market.equivalents(value) * NOTIONAL / 1e6,
    }


@case(
    "Not reproduced. The book prints this one forward as 266 and as 267 bp. Its annuities are up to 7% too "
    "high for its 40% recovery, and within 0.5% of those with none."
)
def swaption_forward_and_annuities(pricer):
    return {
        "forward_bp": table_9_3(pricer).underlying_spread(*ONE_BY_FIVE) / BP,
        "rpv01_no_recovery": [table_9_3(pricer, recovery=0.0).annuity(maturity) for maturity in SPREADS],
    }


@case(f"{OLD_CONTRACT} Only our running coupon accrues to a default.")
def cmds_participation(pricer):
    market = table_9_3(pricer, first_fixing(pricer, TODAY))
    return {"participation_pct": 100 * market.protection(years(5)) / market.floating(years(5), 60, VOL, CAP)}


@case(
    "Not reproduced. The book names no curve, and we take Table 9.3's with no cap. It divides by the value "
    "of a payment at the reset, which leaves an adjustment at zero volatility. We divide by the coupon's."
)
def cmds_convexity(pricer):
    market = table_9_3(pricer, first_fixing(pricer, TODAY))
    forward, adjusted = (market.expected(years(5), 60, vol)[16] / BP for vol in (0, VOL))
    return {"forward_bp": forward, "adjusted_bp": adjusted}


@case(
    "Not reproduced. Signs and sizes agree, but the small hedges are up to 11% off, and the book's annuities "
    "fit no recovery. Protection less premium is 10m at 5Y and nothing elsewhere, as it must be."
)
def cmds_leg_hedges(pricer):
    market = table_9_3(pricer, first_fixing(pricer, TODAY))
    legs = {
        "premium": lambda market: market.premium(years(5), 220 * BP),
        "protection": lambda market: market.protection(years(5)),
        "floating": lambda market: 0.7355 * market.floating(years(5), 60, VOL, CAP),
    }
    sold = {name: market.equivalents(value) * NOTIONAL / 1e6 for name, value in legs.items()}
    return {**sold, "cds": sold["protection"] - sold["premium"]}


FIAT_DAY, FIAT_MATURITY = date(2004, 12, 20), date(2009, 12, 20)
FIAT_BIDS_BP = [99.9, 172.5, 243.73, 348.85, 380, 395.16]
FIAT_ASKS_BP = [175.57, 231.38, 286.13, 366.54, 410, 412.73]


@case(
    "Not reproduced. The lecture omits its curves: we assume 3% rates, and quotes that mature on 20 March, "
    "as its five flat quarters suggest. Its convexity is 7% above ours, and its participation 0.027 below at "
    "every volatility. That gap comes from our flat hazard rates: his linear ones close it, in 'Fiat' below."
)
def fiat_constant_maturity(pricer):
    maturities = [add_months(FIAT_DAY, 12 * count + 3) for count in (1, 2, 3, 5, 7, 10)]
    mids = in_decimals(maturities, np.add(FIAT_BIDS_BP, FIAT_ASKS_BP) / 2)
    market = _fitted(pricer, first_fixing(pricer, FIAT_DAY), Rates(flat=0.03), mids)
    plain = market.floating(FIAT_MATURITY, 63, 0, None, 0)
    legs = np.array(
        [
            [market.floating(FIAT_MATURITY, 63, vol, None, rho) for rho in (0.7, 0.8, 0.9, 0.99)]
            for vol in (0.1, 0.2, 0.4, 0.6)
        ]
    )
    adjusted, forwards = (market.expected(FIAT_MATURITY, 63, vol, None, 0.9) for vol in (0.4, 0))
    return {
        "convexity": legs - plain,
        "spread_multiplier": adjusted / forwards,
        "participation": market.protection(FIAT_MATURITY) / legs,
        "no_convexity": market.protection(FIAT_MATURITY) / plain,
    }
