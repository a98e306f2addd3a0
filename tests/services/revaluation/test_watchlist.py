from datetime import UTC, date, datetime

from schemas import Cds, Constituent, ModelInputs, TickKind
from schemas.curves import Quote
from schemas.trades import Lane
from services.revaluation.watchlist import Watchlist

NOW = datetime(2026, 12, 15, 9, tzinfo=UTC)


def cds(name, counterparty):
    terms = {"side": "buy", "notional": 1e7, "coupon_bp": 100, "maturity": date(2031, 12, 20)}
    return Cds(trade_id=name, book="flow", name=name, currency="USD", counterparty=counterparty, **terms)


def inputs(name, parameter):
    quote = Quote(TickKind.MODEL_PARAMETER, "", 0.3, NOW, 0, parameter=parameter)
    return ModelInputs(date=NOW.date(), time=NOW, name=name, quotes=(quote,))


def followed(watchlist, *changed):
    """The dollar curves that one pass asks for."""
    asked = set()

    def read(keys):
        found = [message for message in changed if message.key in keys - asked]
        asked.update(keys)
        return found

    assert watchlist.news(read) == list(changed)
    return {key.removeprefix("credit/USD/") for key in asked if key.startswith("credit/USD/")}


def test_a_netting_sets_curves_are_followed_from_the_pass_in_which_it_gets_a_correlation():
    watchlist = Watchlist(Lane.CVA, lambda name: name != "ELSEWHERE")
    for terms in (cds("A", "BANK"), cds("B", "FUND"), cds("C", "ELSEWHERE")):
        watchlist.add(terms)
    assert followed(watchlist, inputs("FUND", "nu")) == set()
    assert followed(watchlist, inputs("BANK", "default_correlation:A")) == {"BANK", "A"}
    watchlist.add(cds("D", "BANK"))
    assert followed(watchlist) == {"BANK", "A", "D"}


def test_only_the_lanes_that_fit_portfolios_follow_one_that_they_have_no_trade_on():
    for lane, names in ((Lane.CORRELATION, {"IG", "A"}), (Lane.SWAPTIONS, set())):
        watchlist = Watchlist(lane, lambda name: True)
        watchlist.add(Constituent(portfolio="IG", name="A", weight=1))
        assert followed(watchlist) == names
