import random
from datetime import UTC, date, datetime, timedelta

import msgspec
import pytest
from msgspec.structs import replace
from pytest import approx

from pricing import CreditCurve, DiscountCurve, QuotedSpread
from schemas import CurveMessage
from services.calibration.engine import Calibrator
from services.settings import MarketRules
from services.simulation import Simulation
from tests.support.desk import default, rate, recovery, spread, withdrawn
from tests.support.ticks import parsed

TODAY = date(2026, 11, 12)
NINE, TEN, ELEVEN = (f"{TODAY}T{hour:02}:00" for hour in (9, 10, 11))
RATES = DiscountCurve.flat(TODAY, "USD", 0.04)
ACME = "credit/USD/ACME"


class Session:
    """A calibrator, and the last of its messages under each key."""

    def __init__(self, today=TODAY, **rules):
        self.rules, self.latest, self.offset = MarketRules(**rules), {}, 0
        self.calibrator = Calibrator(self.rules)
        self.calibrator.move_to(today)

    def send(self, *lines):
        return self.take(parsed(*lines))

    def take(self, ticks):
        for tick in ticks:
            self.calibrator.take(tick, self.offset)
            self.offset += 1
        published = {message.key: message for message in self.calibrator.publish()}
        self.latest |= published
        return published

    def restart(self):
        saved = msgspec.json.encode([*self.latest.values(), self.calibrator.progress])
        self.calibrator = Calibrator(self.rules, msgspec.json.decode(saved, type=list[CurveMessage]))


def hazards(curve):
    return dict(zip(curve.tenors, curve.hazards, strict=True))


def fitted(**spreads):
    return approx(
        CreditCurve.from_par_spreads(RATES, {f"{k[1:]}Y": v / 1e4 for k, v in spreads.items()}).hazards
    )


def busy_morning(seed):
    """No two ticks have one time, so that their order in the log decides nothing."""
    simulation, start = Simulation(6, seed), datetime(2026, 11, 12, 9, tzinfo=UTC)
    ticks = [*simulation.opening(start), *simulation.moves(start, timedelta(0), 100)]
    ticks += [replace(tick, action="withdraw") for tick in random.Random(seed).sample(ticks, 10)]
    ticks += parsed(default(NINE), withdrawn(default(NINE)), default(NINE), default(NINE, price=30))
    return [replace(tick, time=start + timedelta(seconds=n)) for n, tick in enumerate(ticks)]


def without_offsets(value):
    if isinstance(value, dict):
        return {
            k: without_offsets(v) for k, v in value.items() if not k.endswith(("offset", "curve_version"))
        }
    return list(map(without_offsets, value)) if isinstance(value, list | tuple) else value


@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_ticks_changes_nothing(seed):
    ticks = busy_morning(seed)
    shuffled = random.Random(seed).sample(ticks, len(ticks))
    results = [without_offsets(msgspec.to_builtins(Session().take(each))) for each in (ticks, shuffled)]
    assert results[0] == results[1]


@pytest.mark.parametrize("seed", range(3))
def test_batches_and_restarts_change_nothing(seed):
    chance, whole, pieces = random.Random(seed), Session(), Session()
    ticks = busy_morning(seed)
    chance.shuffle(ticks)
    whole.take(ticks)
    while pieces.offset < len(ticks):
        pieces.take(ticks[pieces.offset :][: chance.randint(1, 15)])
        if chance.random() < 0.4:
            pieces.restart()
    assert pieces.latest == whole.latest
    assert pieces.calibrator.roll() == whole.calibrator.roll()
    assert pieces.take([]) == whole.take([])


def test_the_latest_event_time_wins_and_then_the_later_in_the_log():
    session = Session()
    assert hazards(session.send(rate(NINE), spread(TEN, 110), spread(TEN, 120, "60M"))[ACME]) == fitted(
        y5=120
    )
    assert session.send(spread(NINE, 130)) == {}


def test_a_tick_replaces_its_tenor_whatever_the_kind():
    curve = Session().send(rate(NINE), f"{NINE},upfront_pct,ACME,USD,5Y,9,100", spread(TEN, 120))[ACME]
    assert hazards(curve) == fitted(y5=120)


def test_of_two_quotes_with_one_maturity_the_later_wins_until_it_is_withdrawn():
    session = Session()
    curve = session.send(rate(NINE), spread(TEN, 150, "2031-12-20"), spread(NINE, 120))[ACME]
    assert (curve.tenors, curve.hazards[0]) == (("2031-12-20",), approx(fitted(y5=150).expected["5Y"]))
    assert hazards(session.send(withdrawn(spread(ELEVEN, "", "2031-12-20")))[ACME]) == fitted(y5=120)


def test_a_quotes_maturity_is_fixed_on_its_own_date():
    session = Session(date(2026, 9, 21))
    curve = session.send(rate("2026-09-19"), spread("2026-09-19", 50, "1Y"), spread("2026-09-20", 100))[ACME]
    assert [quote.maturity for quote in curve.quotes] == [date(2027, 6, 20), date(2031, 12, 20)]


def test_no_older_tick_brings_a_withdrawn_quote_back():
    session = Session()
    curve = session.send(rate(NINE), spread(NINE, 120), withdrawn(spread(ELEVEN, "")))[ACME]
    assert (curve.status, curve.reason, curve.hazards) == ("no_market", "no credit quotes", ())
    session.restart()
    assert session.send(spread(TEN, 130)) == {}


def test_recovery_is_40_until_one_arrives_and_after_it_is_withdrawn():
    session, lines = Session(), (spread(NINE, 120), recovery(TEN, 0), withdrawn(recovery(ELEVEN, "")))
    assert [session.send(line)[ACME].recovery_pct for line in lines] == [40, 0, 40]


def test_a_curve_waits_for_its_rates():
    session = Session()
    curve = session.send(spread(NINE, 120))[ACME]
    assert (curve.status, curve.reason) == ("no_market", "no USD rate quotes")
    assert hazards(session.send(rate(TEN))[ACME]) == fitted(y5=120)


def test_one_zero_rate_is_a_flat_curve_with_or_without_a_tenor():
    for tenor in ("", "3M", "2040-01-01"):
        curves = Session().send(f"{NINE},zero_pct,USD,USD,{tenor},4", spread(NINE, 120))
        assert hazards(curves[ACME]) == fitted(y5=120)


def test_a_flat_rate_and_a_term_structure_replace_each_other():
    session, lines = Session(), (rate(NINE), f"{TEN},ois_pct,USD,USD,5Y,3", rate(ELEVEN))
    assert [session.send(line)["rates/USD"].discounting.tenors for line in lines] == [
        ("flat",),
        ("5Y",),
        ("flat",),
    ]


def test_rates_with_no_fit_fail_the_curves_on_them():
    curve = Session().send(
        f"{NINE},ois_pct,USD,USD,9Y,0", f"{NINE},ois_pct,USD,USD,10Y,90", spread(NINE, 120)
    )[ACME]
    assert curve.status == "failed"
    assert curve.reason.startswith("the USD rate curve failed: no USD forward rate fits the 10Y")


def test_isdas_fixing_converts_quoted_spreads_and_discounts_nothing():
    quotes = f"{NINE},quoted_spread_bp,QUOTED,USD,5Y,300", spread(NINE, 120)
    curves = Session().send(rate(NINE), f"{NINE},zero_pct,USD.ISDA,USD,,1", *quotes)
    fixing = DiscountCurve.flat(TODAY, "USD", 0.01)
    expected = CreditCurve.from_quotes(RATES, {"5Y": QuotedSpread(0.03)}, conversion=fixing).hazards
    assert hazards(curves["credit/USD/QUOTED"]) == approx(expected) != fitted(y5=300).expected
    assert hazards(curves[ACME]) == fitted(y5=120)


@pytest.mark.parametrize(
    ("rule", "status", "last"),
    [("allow", "arbitrage", [True]), ("floor", "arbitrage", [False]), ("reject", "failed", [])],
)
def test_a_negative_hazard_rate_follows_the_setting_even_after_a_restart(rule, status, last):
    session = Session()
    session.send(rate(NINE), spread(NINE, 800, "1Y"), spread(NINE, 100))
    session.rules = MarketRules(negative_hazard=rule)
    session.restart()
    session.take([])
    curve = session.latest[ACME]
    assert (curve.status, [hazard < 0 for hazard in curve.hazards[1:]]) == (status, last)
    assert "negative hazard rate from 1Y to 5Y" in curve.reason


def test_only_what_a_tick_changes_is_published_and_with_a_higher_version():
    session = Session()
    session.send(
        rate(NINE), rate(NINE, 2, "EUR"), spread(NINE, 90, name="B"), spread(NINE, 80, currency="EUR")
    )
    first, second = session.send(spread(NINE, 120)), session.send(rate(TEN, 5))
    assert (set(first), set(second)) == ({ACME}, {"rates/USD", ACME, "credit/USD/B"})
    assert first[ACME].curve_version < second[ACME].curve_version
    assert session.take([]) == {}


def test_a_feed_that_repeats_a_default_neither_grows_it_nor_loses_it():
    session, times = Session(), [f"{NINE}:00.{n:03}" for n in range(300)]
    assert len(session.send(*map(default, times))["default/ACME"].quotes) == 101
    assert session.send(withdrawn(default(times[200])))["default/ACME"].defaulted_on == TODAY


def test_a_feed_that_invents_tenors_fails_its_curve_without_outgrowing_a_kafka_message():
    invented = [spread(TEN, 100, str(TODAY + timedelta(days))) for days in range(1, 9000)]
    curve = Session().send(rate(NINE), recovery(NINE, 25), *invented)[ACME]
    assert (curve.status, curve.recovery_pct) == ("failed", 25)
    assert len(msgspec.json.encode(curve)) < 100_000
