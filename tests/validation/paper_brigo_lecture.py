"""Brigo's lecture on reduced form models: Parmalat's intensities, option volatilities and Fiat's resets."""

import math
import tomllib
from datetime import date
from functools import cache, partial
from pathlib import Path

import numpy as np
from scipy.optimize import brentq, least_squares

from pricing import CreditCurve, DiscountCurve
from pricing.dates.tenor import add_months
from pricing.intensity import InterpolatedCurve
from pricing.market_models import ForwardPeriods, IntensityCurve, RunningCds, RunningOption
from tests.validation.okane_options import FIAT_ASKS_BP, FIAT_BIDS_BP, FIAT_DAY
from tests.validation.reference import BP
from tests.validation.tables import Row, Table

PRINTED = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
TENORS = 1, 3, 5, 7, 10
OPTION_DAY, OPTION_MATURITY = date(2004, 3, 26), date(2009, 6, 20)


def quotes(market):
    maturities = [date(2003 + years, market["month"], 20) for years in TENORS]
    return dict(zip(maturities, np.multiply(market["spreads_bp"], BP).tolist(), strict=True))


def stripped(market, payoff, shape, rates=None):
    rates = rates or DiscountCurve.flat(market["day"], "EUR", 0.035)
    return IntensityCurve.fit(rates, quotes(market), market["recovery"], payoff=payoff, shape=shape)


def in_percent(curve):
    """The intensities per 360-day year, and the survival."""
    survival = [curve.survival(day) for day in curve.intensities]
    return np.array([*curve.intensities.values()]) * 36000 / 365, 100 * np.array(survival)


def on_standard_contracts(market, shape, curve):
    credit = CreditCurve.from_par_spreads(curve.rates, quotes(market), market["recovery"])
    standard = InterpolatedCurve.fit(credit, "hazard") if shape == "linear" else credit
    return [100 * standard.survival(day) for day in curve.intensities]


def parmalat_rows(market, fit):
    curve = stripped(market, fit["payoff"], fit["shape"])
    intensities, survival = in_percent(curve)
    exact = fit["payoff"] == "exact"
    checks = on_standard_contracts(market, fit["shape"], curve) if exact else [None] * len(TENORS)
    within = 0.05 if exact else None
    rows = [
        Row(f"intensity on {day}, %{' (negative)' * int(ours < 0)}", printed, ours, fit["within"][0])
        for day, printed, ours in zip(curve.intensities, fit["intensity"], intensities, strict=True)
    ]
    return rows + [
        Row(f"survival to {day}, %", printed, ours, fit["within"][1], check=check, check_within=within)
        for day, printed, ours, check in zip(
            curve.intensities, fit["survival"], survival, checks, strict=True
        )
    ]


def parmalat_table(market, fit):
    return Table(
        f"Brigo, Tables {market['table']} and {fit['table']}",
        f"Parmalat on {market['day']}: piecewise {fit['shape']} intensity, {fit['payoff']} payoff",
        f"Quotes of {', '.join(map(str, market['spreads_bp']))} bp, recovery {market['recovery']:.0%}. "
        "A flat 3.5% rate, a short first period, and intensities per 360-day year."
        + " The check is the survival on standard contracts."
        * (fit["payoff"] == "exact"),
        partial(parmalat_rows, market, fit),
        "The lecture gives no discount curve. The bounds are the measured gaps, rounded up.",
    )


def exact_payoff_on_10_december():
    market = PRINTED["parmalat"][-1]
    curve = stripped(market, "exact", "constant")
    credit = CreditCurve.from_par_spreads(curve.rates, quotes(market), market["recovery"])
    return [
        Row(
            f"intensity to {day}, %{' (negative)' * int(ours < 0)}",
            None,
            ours,
            check=standard * 36000 / 365,
            check_within=0.2,
        )
        for day, ours, standard in zip(
            curve.intensities, in_percent(curve)[0], credit.hazards.values(), strict=True
        )
    ]


def december_on_inferred_rates():
    """Three zero rates are fitted to Table 13. The other tables then show whether rates explain the gaps."""
    last = PRINTED["parmalat"][-1]

    def gaps(market, fit, zeros):
        rates = DiscountCurve.from_quotes(market["day"], "EUR", zeros=dict(zip(zeros_at, zeros, strict=True)))
        ours = in_percent(stripped(market, fit["payoff"], fit["shape"], rates))
        return np.subtract(ours, [fit["intensity"], fit["survival"]])

    zeros_at = "1Y", "4Y", "10Y"
    zeros = least_squares(lambda at: gaps(last, last["fits"][1], at)[1], [0.035] * 3, bounds=(0, 0.1)).x
    rows = [Row(f"{at} zero rate, %", None, 100 * zero) for at, zero in zip(zeros_at, zeros, strict=True)]
    for market in PRINTED["parmalat"][-2:]:
        for fit in market["fits"]:
            worst = np.abs(gaps(market, fit, zeros)).max(axis=1)
            for what, gap, bound in zip(("intensity", "survival"), worst, fit["within"], strict=True):
                within = None if (fit["table"], what) == (9, "intensity") else bound / 3
                rows.append(Row(f"Table {fit['table']}: worst gap in {what}, points", 0, gap, within))
    return rows


@cache
def option_rates(shift):
    """A flat 3%, with `shift` added to each simply compounded zero rate."""
    years = [0.25, 0.5, 1, 2, 3, 4, 5, 6]
    zeros = {f"{round(12 * t)}M": math.log(math.exp(0.03 * t) + shift * t) / t for t in years}
    return DiscountCurve.from_quotes(OPTION_DAY, "EUR", zeros=zeros)


@cache
def option_curve(short, spot, payoff="postponed", recovery=0.4, shift=0.0):
    spreads = {date(2005, 6, 20): short, OPTION_MATURITY: spot}
    return IntensityCurve.fit(option_rates(shift), spreads, recovery, payoff=payoff)


@cache
def short_quote(name):
    """The one-year spread at which the name's first option has its printed forward rate."""
    quote = next(quote for quote in PRINTED["options"] if quote["name"] == name)
    cds, spot = RunningCds(OPTION_MATURITY, start=quote["expiry"]), quote["spot_bp"] * BP

    def gap(short):
        return cds.forward(option_curve(short, spot)).spread - quote["payoff"][1][0] * BP

    return brentq(gap, spot / 10, spot, xtol=1e-9)


def option_figures(quote, payoff="postponed", **moved):
    """The implied volatility in percent per 360-day year, and the forward rate in bp."""
    curve = option_curve(short_quote(quote["name"]), quote["spot_bp"] * BP, payoff, **moved)
    cds = RunningCds(OPTION_MATURITY, payoff, quote["expiry"])
    vol = RunningOption("receiver", cds, quote["strike_bp"] * BP).implied_vol(quote["mid_bp"] * BP, curve)
    return 100 * vol * math.sqrt(360 / 365), cds.forward(curve).spread / BP


def option_rows(varied, choices):
    rows, effects = [], []
    for quote in (quote for quote in PRINTED["options"] if varied in quote):
        base_gaps = np.subtract(option_figures(quote), np.array(quote["payoff"])[:, 0])
        bounds = (0.7, 0.006) if quote["expiry"].month == 6 else (2.4, 0.15)
        for choice, *printed in zip(choices, *quote[varied], strict=True):
            ours = option_figures(quote, **{varied: choice})
            label = f"{quote['name']} {quote['expiry']:%b}, {choice}"
            rows += map(Row, (f"{label}: vol %", f"{label}: rate bp"), printed, ours, bounds)
            effects.append(np.subtract(ours, printed) - base_gaps)
    vol, rate = np.abs(effects).max(axis=0)
    return [
        *rows,
        Row(f"worst gap in the {varied}'s effect: vol %", 0, vol, 0.11),
        Row(f"worst gap in the {varied}'s effect: rate bp", 0, rate, 0.006),
    ]


def fiat_columns(length):
    """The lecture's main formula at 40% and 0.9, for a reference rate of `length` quarters."""
    rates = DiscountCurve.flat(FIAT_DAY, "EUR", 0.03)
    maturities = [add_months(FIAT_DAY, 12 * years + 3) for years in (1, 2, 3, 5, 7, 10)]
    mids = dict(zip(maturities, np.add(FIAT_BIDS_BP, FIAT_ASKS_BP) / 2 * BP, strict=True))
    curve = IntensityCurve.fit(rates, mids, 0.4, payoff="exact", shape="linear")
    periods = ForwardPeriods.on(curve, RunningCds(add_months(FIAT_DAY, 126)).dates(rates))
    annuities, spreads = periods.annuities, periods.spreads
    defaults = 1 - periods.survival[1:] / periods.survival[:-1]
    plain, convex = np.zeros((2, 20))
    for reset in range(20):
        span = slice(reset, reset + length)
        drifts = 0.9 * 0.4**2 * periods.years[reset] * 365 / 360 * (defaults[span].cumsum() - defaults[reset])
        plain[reset] = np.average(spreads[span], weights=annuities[span])
        convex[reset] = np.average(spreads[span] * np.exp(drifts), weights=annuities[span])
    protection = np.cumsum(annuities * spreads)[:20]
    standard = protection[-1] / annuities[:20].sum()
    return {
        "x": plain / standard,
        "y": convex / standard,
        "psi": protection / np.cumsum(annuities[:20] * plain),
        "phi": protection / np.cumsum(annuities[:20] * convex),
    }


def fiat_rows():
    stated, longer = fiat_columns(21), fiat_columns(22)
    rows = [
        Row(f"{column} at reset {reset + 1}", printed, stated[column][reset], within)
        for column, within in {"x": 0.032, "y": 0.032, "psi": 0.008, "phi": 0.008}.items()
        for reset, printed in enumerate(PRINTED["fiat"][column])
    ]
    return rows + [
        Row(f"worst gap in {column} with 22 quarters", 0, np.abs(longer[column] - printed).max(), 0.008)
        for column, printed in PRINTED["fiat"].items()
    ]


OPTIONS_ASSUMED = (
    "A flat 3% rate, and volatility per 360-day year. The lecture gives one CDS quote for each name, so we "
    "add the one-year quote at which the June option has its printed forward rate at 40% recovery. Those "
    "three rates are inputs, and every other figure is a result."
)
OPTIONS_DIFFER = (
    "The lecture omits its curves. The June volatilities are about half a point high, as if rates were 0.4 "
    "points lower. The December one is 2.3 points low, which we cannot account for, though a strike of "
    "60 bp for the printed 61 would give 51.65. The bounds are the measured gaps, rounded up."
)

TABLES = [
    *(parmalat_table(market, fit) for market in PRINTED["parmalat"] for fit in market["fits"]),
    Table(
        "Brigo, Table 11",
        "Parmalat on 2003-12-10 under the exact payoff, which the lecture leaves out",
        "A flat 3.5% rate. The check is the hazard rate on standard contracts.",
        exact_payoff_on_10_december,
        "The second intensity is negative: the quotes allow an arbitrage.",
    ),
    Table(
        "Brigo, Tables 9, 10 and 12 to 15",
        "Parmalat in December, on a discount curve inferred from Table 13",
        "Three zero rates, fitted to the survival of Table 13 alone.",
        december_on_inferred_rates,
        "A rising curve removes most of each gap: the bounds are a third of those at a flat 3.5%. Table 9's "
        "intensities come no nearer, and have no bound. The one-year rate is too low to be the market's.",
        quick=False,
    ),
    Table(
        "Brigo, CDS option quotes",
        "Implied volatilities and forward rates under the two postponed payoffs",
        OPTIONS_ASSUMED,
        partial(option_rows, "payoff", ("postponed", "postponed_2")),
        OPTIONS_DIFFER,
    ),
    Table(
        "Brigo, Table 19",
        "Implied volatilities and forward rates by recovery",
        OPTIONS_ASSUMED,
        partial(option_rows, "recovery", (0.2, 0.3, 0.4, 0.5, 0.6)),
        OPTIONS_DIFFER,
    ),
    Table(
        "Brigo, Table 20",
        "Implied volatilities and forward rates by shift of the simply compounded zero rates",
        OPTIONS_ASSUMED,
        partial(option_rows, "shift", (-0.005, 0.0, 0.005)),
        OPTIONS_DIFFER,
    ),
    Table(
        "Brigo, Fiat by reset",
        "Constant maturity rates over the standard rate (x, y), and participation rates (psi, phi)",
        "A flat 3% rate, and a piecewise linear intensity through mid quotes that mature on 20 March.",
        fiat_rows,
        "The lecture omits its curves. Its x and y fit a reference rate of 22 quarters better than the 21 "
        "that it states. The bounds are the measured gaps, rounded up.",
    ),
]
