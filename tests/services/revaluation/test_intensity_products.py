"""Swaptions under CIR++ and JCIR++, callable notes, and `fit-intensity`."""

import csv
from datetime import date

import pytest

from pricing import CreditCurve, DiscountCurve
from pricing.intensity import Cir
from pricing.options import IntensitySwaption
from tests.support.desk import (
    bond_price,
    by,
    cents,
    hazardline,
    intensity,
    rate,
    refused,
    roll,
    spread,
    trade,
    vol,
)

NOW, EXPIRY = "2026-12-15T09:00Z", "2027-06-21"
DIFFUSION = {"y0": 0.01, "kappa": 0.4, "mu": 0.015, "nu": 0.1}
JUMPS = {"jump_rate": 0.5, "jump_mean": 0.004}
CURVE = [rate(NOW), spread(NOW, 150)]
OPTION = {"product": "swaption", "option": "payer", "expiry": EXPIRY, "strike_bp": 160}
NOTE = {"product": "frn", "maturity": "2029-12-17", "fixing_pct": 4, "call_date": "2026-12-17"}


def test_a_swaption_takes_its_model_from_its_column_and_is_hedged_under_each(desk):
    book = [trade(model, model=model, **OPTION) for model in ("black", "cir", "jcir")]
    ticks = [*CURVE, vol(NOW, 40), *intensity(NOW, **DIFFUSION, **JUMPS)]
    rows = by("trade_id", desk.price(ticks, book).rows)
    credit = CreditCurve.from_par_spreads(DiscountCurve.flat(date(2026, 12, 15), "USD", 0.04), {"5Y": 0.015})
    option = IntensitySwaption("payer", date.fromisoformat(EXPIRY), date(2031, 12, 20), 0.016)
    for model, process in {"cir": Cir(**DIFFUSION), "jcir": Cir(**DIFFUSION, **JUMPS)}.items():
        row = rows[model]
        assert (row["status"], row["reason"], row["mtm"]) == (
            "ok",
            "",
            cents(1e7 * option.price(credit, process)),
        )
        assert row["details"]["vol_pct"] == pytest.approx(100 * option.implied_vol(credit, process))
        assert row["vod"] == -row["mtm"]
        hedge = trade("hedge", side="sell", notional=-row["hedges"]["5Y"], coupon_bp=150)
        assert desk.price(ticks, [hedge]).rows[0]["cs01"] == cents(-row["cs01"])
    assert rows["black"]["mtm"] > rows["jcir"]["mtm"] > rows["cir"]["mtm"]


def test_a_negative_shift_and_a_broken_feller_condition_are_reported(desk):
    ticks = [*CURVE, *intensity(NOW, **DIFFUSION | {"y0": 0.03, "nu": 0.3})]
    (row,) = desk.price(ticks, [trade(model="cir", **OPTION)]).rows
    assert row["mtm"] > 0 and "the shift is -" in row["reason"] and "Feller" in row["reason"]


def test_fitted_parameters_give_back_the_volatility_when_they_are_fed_in(desk, tmp_path):
    ticks = [*CURVE, vol(NOW, 30, expiry=EXPIRY, strike=160), spread(NOW, 80, name="BOLT")]
    file, fitted = desk.ticks_file(ticks), tmp_path / "parameters.csv"
    outcome = hazardline("fit-intensity", file, "--hold", "kappa=0.3", "-o", fitted)
    assert outcome.status == 0 and "BOLT in USD: fitted to the curve" in outcome.err
    rows = list(csv.DictReader(fitted.read_text().splitlines()))
    assert [row["value"] for row in rows if row["parameter"] == "kappa"] == ["0.3", "0.3"]
    (row,) = desk.price(ticks, [trade(model="cir", **OPTION)], "--ticks", fitted).rows
    assert row["details"]["vol_pct"] == pytest.approx(30, abs=0.01)
    assert "expected one of y0" in refused(hazardline("fit-intensity", file, "--hold", "sigma=1"))
    assert "has no credit quotes" in refused(hazardline("fit-intensity", file, "--only", "CORE"))


def test_parameters_fitted_with_jumps_give_back_the_volatility_under_jcir(desk, tmp_path):
    ticks, fitted = [*CURVE, vol(NOW, 45, expiry=EXPIRY, strike=160)], tmp_path / "parameters.csv"
    held = [f"--hold={name}={value}" for name, value in DIFFUSION.items()]
    outcome = hazardline("fit-intensity", desk.ticks_file(ticks), "--jumps", *held, "-o", fitted)
    found = {row["parameter"]: float(row["value"]) for row in csv.DictReader(fitted.read_text().splitlines())}
    assert (
        outcome.status == 0 and found.items() > DIFFUSION.items() and all(found[name] > 0 for name in JUMPS)
    )
    book = [trade(model, model=model, **OPTION) for model in ("cir", "jcir")]
    without, with_jumps = (
        row["details"]["vol_pct"] for row in desk.price(ticks, book, "--ticks", fitted).rows
    )
    assert with_jumps == pytest.approx(45, abs=0.01) and without < 35


def test_a_note_is_called_if_it_is_worth_more_than_par_or_as_booked(desk):
    book = [
        trade("rich", coupon_bp=250, **NOTE),
        trade("cheap", coupon_bp=50, **NOTE),
        trade("left", coupon_bp=250, called="no", **NOTE),
        trade("forced", coupon_bp=50, called="yes", **NOTE),
    ]
    desk.replay([*CURVE, vol(NOW, 50), roll("2026-12-19T09:00Z")], book)
    rows = by("trade_id", desk.query("current_valuations"))
    assert {label for label, row in rows.items() if row["status"] == "matured"} == {"rich", "forced"}
    assert rows["left"]["mtm"] > 1e7 > rows["cheap"]["mtm"]
    for label in ("rich", "forced"):
        assert desk.closes(label)["2026-12-17"]["mtm"] == cents(1e7)
        assert [flow[:2] for flow in desk.cash(label)] == [
            ("2026-12-17", "coupon"),
            ("2026-12-18", "principal"),
        ]


def test_a_price_decides_the_call_and_par_is_called(desk):
    prices = {300: 100, 310: 100, 320: 100, 330: 99.99}
    ticks = [*CURVE, *(bond_price(NOW, price, NOTE["maturity"], bp) for bp, price in prices.items())]
    rows = desk.price(
        ticks, [trade(str(bp), coupon_bp=bp, **NOTE) for bp in prices], "--as-of", "2026-12-18"
    ).rows
    assert [row["status"] for row in rows] == ["matured"] * 3 + ["ok"]
    assert "not called on 2026-12-17, going by its price of 2026-12-15" in rows[-1]["reason"]


def test_a_callable_note_keeps_its_quoted_price_and_is_short_of_volatility(desk):
    note = trade(coupon_bp=150, **NOTE | {"call_date": "2027-12-17"})
    ticks = [*CURVE, vol(NOW, 50)]
    called, plain = desk.price(ticks, [note, note | {"trade_id": "T2", "call_date": ""}]).rows
    assert plain["mtm"] - called["mtm"] == cents(1e5 * called["details"]["call_pct"])
    assert called["vega"] < 0 and plain["cs01"] < called["cs01"] < 0
    (quoted,) = desk.price([*ticks, bond_price(NOW, 99, NOTE["maturity"], 150)], [note]).rows
    assert quoted["details"]["clean_price"] == pytest.approx(99)
    assert "expected a coupon date" in desk.price(ticks, [note | {"call_date": "2027-12-01"}]).err
