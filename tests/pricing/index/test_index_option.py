import math
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from benchmarks.index_option_reference import BruteForce
from pricing import CalibrationError, Cds, CreditCurve, DiscountCurve, PricingError, QuotedSpread, Side
from pricing import convert_quote as convert
from pricing.cds import CurveSet, QuoteTable
from pricing.cds.batch import CurveBatch
from pricing.dates import Schedule, cash_settlement_date
from pricing.index import IndexOption, IndexOptionModel, Pool, adjust_to_index
from pricing.index.pool import NameLegs

BP = 1e-4
TODAY, EXPIRY, MATURITY = date(2026, 3, 11), date(2026, 9, 16), date(2030, 12, 20)
SIDES = ("payer", "receiver")
TWO_DEFAULTS = Pool(factor=123 / 125, loss=2 / 125 * 0.55)


def market(today=TODAY):
    rates = DiscountCurve.from_quotes(today, "USD", ois={"3M": 0.043, "1Y": 0.041, "5Y": 0.038, "10Y": 0.039})
    quotes = {date(2028, 12, 20): QuotedSpread(45 * BP), MATURITY: QuotedSpread(70 * BP)}
    return CreditCurve.from_quotes(rates, quotes)


CREDIT = market()
RATES, DISCOUNT = CREDIT.rates, CREDIT.rates.discount(cash_settlement_date(EXPIRY))
every_model = pytest.mark.parametrize("model", IndexOptionModel)
both_pools = pytest.mark.parametrize("pool", [Pool(), TWO_DEFAULTS], ids=["whole", "two defaults"])


def option(side="payer", strike_bp=80, expiry=EXPIRY, coupon=0.01):
    return IndexOption(side, expiry, MATURITY, coupon, strike=strike_bp * BP)


@pytest.mark.parametrize("days", [1, 91, 730])
@pytest.mark.parametrize("spread_bp", [5, 60, 500, 3000])
def test_the_integrals_agree_with_brute_force(spread_bp, days):
    credit = CreditCurve.from_quotes(RATES, {MATURITY: QuotedSpread(spread_bp * BP)})
    expiry, coupon = TODAY + timedelta(days), 0.01 if spread_bp < 300 else 0.05
    reference = BruteForce(credit, expiry, MATURITY, coupon)
    for vol in (0.1, 0.5, 1, 2):
        # Here spreads reach the largest that a flat curve has, where the payoff has a slight kink.
        per_10m = 0.5 if (spread_bp, days, vol) == (3000, 730, 2) else 0.005
        for strike_bp in spread_bp * np.array([0.2, 1, 1.3, 5]):
            prices = [option(side, strike_bp, expiry, coupon).price(credit, vol) for side in SIDES]
            assert prices == approx(reference.prices(strike_bp * BP, vol), abs=per_10m / 10e6)


@pytest.mark.parametrize(
    ("rate", "recovery", "expiry", "maturity"),
    [
        (-0.01, 0.4, EXPIRY, MATURITY),
        (0.25, 0.0, EXPIRY, date(2056, 6, 20)),
        (0.04, 0.9, date(2026, 6, 19), date(2026, 6, 20)),
        (0.04, 0.4, date(2026, 6, 21), date(2026, 9, 20)),
    ],
)
def test_odd_markets_and_dates_agree_with_brute_force(rate, recovery, expiry, maturity):
    credit = CreditCurve.from_par_spreads(DiscountCurve.flat(TODAY, "USD", rate), {maturity: 0.01}, recovery)
    prices = [IndexOption(side, expiry, maturity, 0.01, strike=0.012).price(credit, 0.6) for side in SIDES]
    assert prices == approx(BruteForce(credit, expiry, maturity, 0.01).prices(0.012, 0.6), abs=1e-9)


@both_pools
def test_prices_agree_with_a_simulation_of_the_spread_at_expiry(pool):
    """Each path is converted by the bootstrap, with no interpolation, and exercised or left."""
    reference, paths = BruteForce(CREDIT, EXPIRY, MATURITY, 0.01), 40_000
    z = ndtri((np.arange(paths) + np.random.default_rng(11).random(paths)) / paths)
    spreads = np.exp(reference.centre(0.5) + 0.5 * math.sqrt(reference.years) * z)[:, None]
    quotes = QuoteTable.of_par_spreads([Schedule(MATURITY)], spreads, [0.4] * paths)
    quotes = replace(quotes, kinds=quotes.kinds + 1, coupons=quotes.coupons + 0.01)
    upfronts = CurveSet(reference.rates, quotes).standard["upfront"][:, 0]
    for strike_bp in (70, 100):
        gains = pool.loss + pool.factor * upfronts - reference.strike_upfront(strike_bp * BP)
        for side, sign in zip(SIDES, (1, -1), strict=True):
            simulated = DISCOUNT * np.maximum(sign * gains, 0).mean()
            assert option(side, strike_bp).price(CREDIT, 0.5, pool) == approx(simulated, abs=5e-7)


@both_pools
def test_parity_agrees_with_a_simulation_of_each_names_default(pool):
    """Names that default by expiry pay their loss. The rest deliver a CDS, whose own default is drawn too."""
    names = [CreditCurve.from_par_spreads(RATES, {"5Y": spread}) for spread in (0.003, 0.006, 0.012)]
    curves = adjust_to_index(names, [1, 1, 1], CREDIT).curves
    days = [EXPIRY + timedelta(n) for n in range((MATURITY - EXPIRY).days + 1)]
    discounts, periods = np.array([RATES.discount(day) for day in days]), Schedule(MATURITY).periods(EXPIRY)
    numbers = np.array([[day.toordinal() for day in period] for period in periods])
    paid = np.array([period.fraction * RATES.discount(period.payment) for period in periods])
    rebate = (EXPIRY.toordinal() + 1 - numbers[0, 0]) / 360 * DISCOUNT
    total, paths = 0.0, 400_000
    for name in range(3):
        draws = (np.arange(paths) + np.random.default_rng(name).random(paths)) / paths
        day = np.searchsorted(-CurveBatch.from_set(curves, name).survival(days)[0], -draws)
        period = np.searchsorted(numbers[:, 1], EXPIRY.toordinal() + day, side="right")
        accrued = (EXPIRY.toordinal() + day + 1 - np.append(numbers[:, 0], 0)[period]) / 360
        on_default = (0.6 - 0.01 * accrued) * np.append(discounts, 0)[day]
        survivors = on_default + 0.01 * (rebate - np.cumsum([0, *paid])[period])
        total += np.where(day == 0, 0.6 * DISCOUNT, survivors).mean() / 3
    simulated = pool.factor * total + DISCOUNT * (pool.loss - option().strike_upfront(RATES, 0.4))
    payer, receiver = (option(side).price(CREDIT, 0.5, pool) for side in SIDES)
    assert payer - receiver == approx(simulated, abs=1e-5)


@both_pools
@pytest.mark.parametrize("model", ["arbitrage_free", "adjusted_black"])
@pytest.mark.parametrize("strike_bp", [0, 20, 80, 100, 400, 9000])
def test_a_payer_less_a_receiver_is_the_forward_less_the_exercise_amount(strike_bp, model, pool):
    reference = BruteForce(CREDIT, EXPIRY, MATURITY, 0.01)
    forward = pool.loss + pool.factor * reference.mean - reference.strike_upfront(strike_bp * BP)
    assert option("payer", strike_bp).exercise_value(CREDIT, pool) == approx(forward, abs=1e-13)
    for vol in (0, 0.5, 2):
        payer, receiver = (option(side, strike_bp).price(CREDIT, vol, pool, model=model) for side in SIDES)
        assert payer - receiver == approx(DISCOUNT * forward, abs=1e-11)


def call(forward, strike, deviation):
    upper = math.log(forward / strike) / deviation + deviation / 2
    return forward * ndtr(upper) - strike * ndtr(upper - deviation)


def test_plain_black_and_rutkowskis_formula_are_as_published():
    protection, annuity, front_end, _ = option().name_legs(CurveBatch.of(CREDIT))[:, 0]
    deviation, on_collapse = 0.5 * math.sqrt(189 / 365), 0.001 * 0.6 * DISCOUNT
    for model, forward, extra in (
        ("black", protection / annuity, front_end),
        ("rutkowski", (protection + front_end - on_collapse) / annuity, on_collapse),
    ):
        payer, receiver = (option(side).price(CREDIT, 0.5, model=model, collapse=0.001) for side in SIDES)
        assert payer == approx(annuity * call(forward, 80 * BP, deviation) + extra, abs=1e-15)
        assert payer - receiver == approx(protection + front_end - 80 * BP * annuity, abs=1e-15)


def test_a_far_payer_keeps_only_the_losses_that_its_model_pays_for_certain():
    far, front_end = option("payer", 5000), 0.6 * (1 - CREDIT.survival(EXPIRY)) * DISCOUNT
    prices = [far.price(CREDIT, 0.5, model=model, collapse=0.001) for model in IndexOptionModel]
    assert prices == approx([0, front_end, 0, 0.001 * 0.6 * DISCOUNT], abs=1e-15)


def test_front_end_protection_is_in_the_price_and_the_forward():
    """A user reports 0.1687% and a forward of about 68.2 bp from Bloomberg, on rates that are not known.

    The report (QuantLib's issue 1341) has the index at 66 bp in its text and 65 in its code, and the two
    figures lie between ours. At the level that gives its forward, we have its price.
    """
    rates, maturity = DiscountCurve.flat(date(2022, 4, 1), "USD", 0.025), date(2027, 6, 20)
    payer = IndexOption("payer", date(2022, 6, 15), maturity, 0.01, strike=75 * BP)

    def index(spread):
        return CreditCurve.from_quotes(rates, {maturity: QuotedSpread(spread)})

    assert payer.price(index(65 * BP), 0.5) < 0.001687 < payer.price(index(66 * BP), 0.5)
    level = brentq(lambda spread: payer.forward(index(spread)).adjusted - 68.2 * BP, 65 * BP, 66 * BP)
    assert payer.price(index(level), 0.5) == approx(0.00169, abs=0.00002)

    # The user's own pricer leaves the protection out, and has 0.127% on a forward of about 65.4 bp.
    credit = index(65.4 * BP)
    without = Pool(removed=NameLegs(0, 0, payer.name_legs(CurveBatch.of(credit))[2, 0], 0))
    assert payer.forward(credit, without) == approx((65.4 * BP,) * 2, abs=0.01 * BP)
    assert payer.price(credit, 0.5, without) == approx(0.00127, abs=0.00005)


@every_model
@both_pools
def test_a_price_strike_is_the_spread_strike_with_its_upfront(model, pool):
    for side in SIDES:
        by_spread = option(side, 130)
        by_price = replace(by_spread, strike=None, strike_price=1 - by_spread.strike_upfront(RATES, 0.4))
        assert by_price.price(CREDIT, 0.5, pool, model=model) == approx(
            by_spread.price(CREDIT, 0.5, pool, model=model), abs=1e-13
        )


@every_model
@both_pools
@pytest.mark.parametrize("strike_bp", [60, 70, 130])
def test_at_expiry_an_option_is_worth_its_exercise(strike_bp, model, pool):
    credit = market(EXPIRY)
    index = Cds(Side.BUY, pool.factor, 0.01, MATURITY).risk(credit).upfront
    gain = pool.loss + index - convert(credit.rates, MATURITY, QuotedSpread(strike_bp * BP)).upfront
    discount = credit.rates.discount(credit.rates.settlement_date)
    for side, amount in zip(SIDES, (gain, -gain), strict=True):
        assert option(side, strike_bp).exercise_value(credit, pool) == approx(amount, abs=1e-14)
        price = option(side, strike_bp).price(credit, 0.5, pool, model=model, collapse=0.001)
        assert price == approx(discount * max(amount, 0), abs=1e-14)


@every_model
@both_pools
@pytest.mark.parametrize("strike_bp", [60, 130])
def test_the_last_day_at_no_volatility_leads_into_the_exercise(strike_bp, model, pool):
    """Black's and Rutkowski's payoffs take the strike's annuity to be the index's, which leaves a step."""
    eve, then = market(EXPIRY - timedelta(1)), market(EXPIRY)
    step = 0.0
    if model in ("black", "rutkowski"):
        annuity = Cds(Side.BUY, 1, 0.01, MATURITY).risk(then).rpv01
        step = abs((strike_bp * BP - 0.01) * annuity - option("payer", strike_bp).strike_upfront(then.rates))
    a_days_carry = 100 * BP / 360
    for held in (option(side, strike_bp) for side in SIDES):
        assert held.price(eve, 0, pool, model=model) == approx(
            held.price(then, 0, pool, model=model), abs=a_days_carry + step
        )


@every_model
def test_risk_agrees_with_refitted_curves(model):
    def price(credit, vol=0.5):
        return option().price(credit, vol, TWO_DEFAULTS, model=model)

    def on_rates(shift):
        return CreditCurve.from_quotes(RATES.shifted(shift), {p.schedule: p.quote for p in CREDIT.pillars})

    risk = option().risk(CREDIT, 0.5, TWO_DEFAULTS, model=model)
    for tenor, cs01 in risk.cs01_by_tenor.items():
        up, down = (price(CREDIT.widened({tenor: shift})) for shift in (1e-6, -1e-6))
        assert cs01 == approx(50 * (up - down), abs=1e-11)
    assert risk.ir01 == approx(5 * (price(on_rates(1e-5)) - price(on_rates(-1e-5))), abs=1e-12)
    delta, vega = option().greeks(CREDIT, 0.5, TWO_DEFAULTS, model=model)
    assert delta * Cds(Side.BUY, 1, 0.01, MATURITY).risk(CREDIT).cs01 == approx(risk.cs01)
    assert vega == approx(price(CREDIT, 0.505) - price(CREDIT, 0.495), rel=1e-3)


def test_deep_in_the_money_an_option_has_the_delta_of_the_index():
    assert option("payer", 10).greeks(CREDIT, 0.3) == approx((1, 0), abs=0.01)
    assert option("receiver", 500).greeks(CREDIT, 0.3) == approx((-1, 0), abs=0.01)


@pytest.mark.parametrize(("days", "vol"), [(1, 0.2), (189, 0.5), (730, 2.0)])
def test_values_are_smooth_to_rounding(days, vol):
    base, steps = CurveBatch.of(CREDIT), 1e-9 * np.arange(40)[:, None]
    batch = replace(base, hazards=base.hazards + steps, forwards=base.forwards + steps)
    assert np.abs(np.diff(option("payer", 70, TODAY + timedelta(days)).values(batch, vol), 3)).max() < 1e-14


@every_model
def test_a_state_with_no_curve_has_no_value_and_spoils_no_other(model):
    base = CurveBatch.of(CREDIT)
    batch = replace(base, hazards=base.hazards * [[np.nan], [1]], forwards=base.forwards.repeat(2, axis=0))
    values = option().values(batch, 0.5, model=model)
    assert math.isnan(values[0])
    assert values[1] == option().price(CREDIT, 0.5, model=model)


@every_model
def test_a_default_among_equal_names_leaves_a_smaller_pool_of_them(model):
    once = option().pool_after_default(CREDIT, 1 / 125)
    pools = [once, option().pool_after_default(CREDIT, 1 / 125, once), Pool()]
    plain = [Pool(124 / 125, 0.6 / 125), Pool(123 / 125, 1.2 / 125), Pool()]
    expected = [option().price(CREDIT, 0.5, pool, model=model) for pool in plain]
    assert option().values_by_pool(CurveBatch.of(CREDIT), 0.5, pools, model) == approx(expected, abs=1e-15)
    assert option().values_by_pool(CurveBatch.of(CREDIT), 0.5, [], model).shape == (0,)


def test_a_payer_gains_less_from_the_default_of_a_name_that_was_already_wide():
    names = [CreditCurve.from_par_spreads(RATES, {"5Y": spread}) for spread in (0.002, 0.007, 0.2)]
    pools = [*(option().pool_after_default(name, 1 / 125) for name in names), Pool()]
    assert (np.diff(option().values_by_pool(CurveBatch.of(CREDIT), 0.5, pools)) < 0).all()


@every_model
def test_with_every_name_gone_the_payoff_is_certain(model):
    gain = DISCOUNT * (0.6 - option().strike_upfront(RATES, 0.4))
    payer, receiver = (option(side).price(CREDIT, 0, Pool(0, 0.6), model=model) for side in SIDES)
    assert (payer, receiver) == approx((gain, 0), abs=1e-15)
    assert option().price(CREDIT, 0.5, Pool(0, 0.6), model=model) == approx(gain, abs=1e-15)


@every_model
def test_an_index_that_cannot_default_has_no_time_value(model):
    riskless = CreditCurve.from_par_spreads(RATES, {"5Y": 0.0})
    receiver = option("receiver")
    assert option().price(riskless, 0.5, model=model) == 0
    assert receiver.price(riskless, 0.5, model=model) == approx(
        receiver.price(riskless, 0, model=model), abs=1e-15
    )


@every_model
@pytest.mark.parametrize("vol", [0.0, 0.05, 0.5, 2.0])
def test_the_implied_volatility_is_the_one_that_gave_the_price(model, vol):
    held = option("receiver", 90)
    price = held.price(CREDIT, vol, Pool(0.992, 0.002), model=model)
    assert held.implied_vol(price, CREDIT, Pool(0.992, 0.002), model=model) == approx(vol, abs=1e-8)


def test_a_price_that_no_volatility_gives_is_refused():
    with pytest.raises(CalibrationError, match=r"no volatility gives the price 0\.5: expected one from"):
        option().implied_vol(0.5, CREDIT)
    with pytest.raises(PricingError, match="at every volatility"):
        option().implied_vol(0.001, market(EXPIRY))


BELOW_RECOVERY = IndexOption("payer", EXPIRY, MATURITY, 0.01, strike_price=0.3)
TWO_STATES = replace(CurveBatch.of(CREDIT), hazards=np.ones((2, 2)))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: option("call"), "payer or receiver"),
        (lambda: option(expiry=MATURITY), "not before maturity"),
        (lambda: IndexOption("payer", EXPIRY, MATURITY, 0.01), "one of the two"),
        (lambda: replace(option(), strike_price=0.97), "one of the two"),
        (lambda: replace(option(), strike=75), "0.01 for 100 bp"),
        (lambda: replace(BELOW_RECOVERY, strike_price=97), "0.97 for 97"),
        (lambda: option().price(CREDIT, 50), "0.6 for 60%"),
        (lambda: option().price(CREDIT, math.nan), "the volatility is nan"),
        (lambda: option().price(CREDIT, 0.5, model="sabr"), "arbitrage_free or black"),
        (lambda: option().price(CREDIT, 0.5, model="rutkowski", collapse=0.01), r"at most 0\.0039"),
        (lambda: option().price(market(EXPIRY + timedelta(1)), 0.5), "expired on 2026-09-16"),
        (lambda: BELOW_RECOVERY.price(CREDIT, 0.5, model="black"), "no flat curve fits the strike price"),
        (lambda: option().values_by_pool(TWO_STATES, 0.5, [Pool()]), "2 states: expected one"),
        (lambda: option().forward(CREDIT, Pool(0, 0.6)), "no spread breaks even"),
        (lambda: Pool(factor=97), "the pool's factor is 97"),
        (lambda: Pool(loss=-0.01), "the pool's loss"),
        (lambda: Pool(removed=NameLegs(0, math.nan, 0, 0)), "a removed leg is nan"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(PricingError, match=message):
        call()
