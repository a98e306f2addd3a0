"""The inputs of the run that the fixtures are taken from: small, but with every kind of tick and message."""

from tests.support import desk
from tests.support.desk import parameter, spread, trade, tranche_quote

DAY, NEXT_DAY = "2026-03-16", "2026-03-17"
_OPEN = f"{DAY}T09:00Z"

TICKS = [
    *(f"{_OPEN},ois_pct,USD,USD,{quote}" for quote in ("1Y,4.0", "5Y,3.8")),
    f"{_OPEN},deposit_pct,EUR,EUR,3M,2.1",
    f"{_OPEN},fra_pct,EUR,EUR,3x6,2.2",
    f"{_OPEN},future_price,EUR,EUR,2026-12-16,97.7",
    f"{_OPEN},swap_pct,EUR,EUR,5Y,2.5",
    f"{_OPEN},rate_vol_bp,EUR,EUR,,80",
    desk.rate(_OPEN, 4.2, "GBP"),
    desk.fx(_OPEN, 1.1),
    spread(_OPEN, 110, "1Y"),
    spread(_OPEN, 180),
    desk.recovery(_OPEN, 35),
    f"{_OPEN},upfront_pct,BOLT,USD,5Y,-1.5,100",
    f"{_OPEN},price,CORE,USD,5Y,98.2,100",
    f"{_OPEN},quoted_spread_bp,IG,USD,5Y,125,100",
    desk.vol(_OPEN, 60),
    desk.bond_price(_OPEN, 99.5, "2029-06-22", 600),
    tranche_quote(_OPEN, 0, 10, -1, 500),
    tranche_quote(_OPEN, 10, 25, 300),
    desk.correlation(_OPEN, 30, name="PAIR"),
    *desk.intensity(_OPEN, y0=0.008, kappa=0.4, mu=0.01, nu=0.08),
    *desk.intensity(_OPEN, "BOLT", y0=0.004, kappa=0.4, mu=0.006, nu=0.05),
    parameter(_OPEN, "default_correlation", 0.4, "BOLT"),
    spread(_OPEN, -5, "3Y"),
    spread(f"{NEXT_DAY}T09:00Z", 190),
    desk.withdrawn(spread(f"{NEXT_DAY}T09:00Z", "", "1Y")),
    desk.default(f"{NEXT_DAY}T10:00Z", "DUNE", 25),
]
_TRANCHE = {"product": "tranche", "name": "IG", "maturity": "2031-06-20", "attach_pct": 10, "detach_pct": 25}
_TERMS = {
    "cds": {"maturity": "2027-06-20", "counterparty": "BOLT"},
    "defaulted": {"name": "DUNE", "side": "sell"},
    "index": {"product": "index", "name": "IG", "maturity": "2031-06-20", "upfront_paid": 100_000},
    "payer": {"product": "swaption", "option": "payer", "expiry": "2026-06-17", "strike_bp": 150}
    | {"counterparty": "BOLT"},
    "bond": {"product": "bond", "coupon_bp": 600, "maturity": "2029-06-22"},
    "tranche": _TRANCHE,
    "modelled": _TRANCHE | {"model": "gaussian"},
}
BOOK = {
    "portfolios": desk.portfolio("IG", ACME=1, BOLT=1, CORE=2),
    "names": [{"name": "ACME", "entity": "Acme Corp", "sector": "Power"}],
    "limits": [{"limit_id": "tight", "measure": "cs01", "amount": 1, "currency": "USD"}],
    "trades": [trade(label, trade_date=DAY, **terms) for label, terms in _TERMS.items()],
}
SCENARIOS = """\
[[scenario]]
name = "Flight to quality"
shift = [{ spread_pct = 40 }, { rate_bp = -50 }]

[[scenario]]
name = "A utility fails"
shift = [
    { name = "ACME", default = true, recovery_pct = 25 },
    { name = "BOLT", spread_bp = 15, tenor = ["5Y"] },
]
"""
