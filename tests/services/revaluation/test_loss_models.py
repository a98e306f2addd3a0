"""Tranches on fitted models, and `compare-models`."""

from unittest import mock

import pytest

from pricing.correlation.models.catalogue import MODELS
from schemas.trades import LOSS_MODELS
from services.revaluation import loss_models
from tests.support.desk import (
    by,
    cents,
    correlation,
    default,
    hazardline,
    parameter,
    portfolio,
    rate,
    refused,
    spread,
    trade,
    tranche_quote,
    vol,
)

NOW, LATER, END = "2026-12-15T09:00Z", "2026-12-15T12:00Z", "2027-12-20"
NAMES = {f"N{number}": 60 + 25 * number for number in range(10)}
POOLS = portfolio("IG", **dict.fromkeys(NAMES, 1)) + portfolio("OWN", N1=1, N5=1, N9=2)
CURVES = [rate(NOW), *(spread(NOW, bp, name=name) for name, bp in NAMES.items())]
QUOTES = [tranche_quote(NOW, 0, 6, 15, 500, tenor=END), tranche_quote(NOW, 6, 18, 260, tenor=END)]


def tranche(trade_id, model, attach=6, detach=18, **terms):
    terms = {"name": "IG", "maturity": END, "attach_pct": attach, "detach_pct": detach} | terms
    return trade(trade_id, product="tranche", model=model, **terms)


def compare(desk, ticks, trades, *flags):
    files = "--ticks", desk.ticks_file(ticks), "--trades", desk.file(trades), "--portfolios", desk.file(POOLS)
    return hazardline("compare-models", *files, "--format", "json", *flags)


def test_every_model_of_the_library_can_be_booked():
    assert tuple(MODELS) == LOSS_MODELS


def test_the_gaussian_model_at_a_flat_correlation_is_base_correlation_with_no_skew(desk):
    book = [tranche("base", ""), tranche("fitted", "gaussian")]
    base, fitted = desk.price([*CURVES, correlation(NOW, 30)], book, portfolios=POOLS).rows
    for measure in ("mtm", "cs01", "gamma", "ir01", "rec01", "theta", "vod", "corr01", "cs01_by_name"):
        assert fitted[measure] == pytest.approx(base[measure], rel=1e-6, abs=0.01), measure


def test_a_model_is_stored_with_its_errors_and_a_quoted_tranche_has_the_models_quote(desk):
    book = [tranche("mezzanine", "clayton"), tranche("bespoke", "clayton", name="OWN", mapped_to="IG")]
    desk.replay([*CURVES, *QUOTES], book, portfolios=POOLS)
    (fit,), points = desk.query("model_fits"), by("detach_pct", desk.query("model_skews"))
    rows = by("trade_id", desk.query("current_valuations"))
    assert (fit["name"], fit["model"], fit["status"]) == ("IG", "clayton", "ok")
    assert [(point["unit"], point["quote"]) for point in points.values()] == [("pct", 15), ("bp", 260)]
    assert rows["mezzanine"]["par_spread_bp"] == pytest.approx(260 + points[18]["error"])
    assert rows["bespoke"]["details"]["fit_error"] == fit["fit_error"] > 0
    assert set(rows["bespoke"]["cs01_by_name"]) == {"N1", "N5", "N9"}
    assert rows["mezzanine"]["corr01"] is None and "no corr01 under clayton" in rows["mezzanine"]["reason"]
    moved = desk.ask("scenario", "--correlation-points", "5").rows[0]
    assert moved["trades_missing"] == 2


def test_a_wide_miss_is_named_and_a_hopeless_fit_gives_no_value(desk):
    book = [tranche("T1", "gaussian", maturity="2028-06-20")]
    wide, hopeless = (
        desk.price(
            [*CURVES, *QUOTES, tranche_quote(NOW, 18, 40, bp, tenor=END)], book, portfolios=POOLS
        ).rows[0]
        for bp in (100, 3000)
    )
    assert wide["status"] == "ok" and "for the 18-40% tranche to 2027-12-20 at 100 bp" in wide["reason"]
    assert "runs past the last quote" in wide["reason"]
    assert hopeless["mtm"] is None and hopeless["reason"].startswith("no fit, at an error of")


def test_a_held_parameter_stays_and_a_default_moves_a_trade_by_its_vod(desk):
    ticks, book = (
        [*CURVES, *QUOTES, parameter(NOW, "Double_T: correlation", 0.25, "IG")],
        [tranche("T1", "double_t")],
    )
    (before,) = desk.price(ticks, book, portfolios=POOLS).rows
    desk.replay([*ticks, default(LATER, "N7")], book, portfolios=POOLS)
    (after,), (fit,) = desk.query("current_valuations"), desk.query("model_fits")
    assert fit["parameters"]["correlation"] == 0.25
    assert after["mtm"] - before["mtm"] == pytest.approx(before["vod_by_name"]["N7"], abs=1)
    outcome = desk.price([*ticks, parameter(NOW, "double_t:speed", 1, "IG")], book, portfolios=POOLS)
    assert outcome.status == 1 and "the parameter of double_t" in outcome.err


def test_amending_a_trades_model_moves_it_between_lanes_and_counts_it_once(desk):
    book = [tranche("T1", ""), tranche("T2", ""), tranche("T2", "frank", time=LATER, action="amend")]
    desk.replay([*CURVES, *QUOTES], book, portfolios=POOLS)
    (total,) = desk.ask("totals").rows
    assert (total["trades"], total["mtm"]) == (
        2,
        cents(sum(r["mtm"] for r in desk.query("current_valuations"))),
    )
    assert desk.query("model_fits", "--as-of", "2026-12-15T10:00Z") == []


def test_compare_models_gives_each_models_value_or_its_reason_and_their_range(desk):
    book, chosen = [tranche("thin", "", 7, 8), trade("cds", name="N1")], "base_correlation,gumbel,markov,isda"
    outcome = compare(desk, [*CURVES, *QUOTES], book, "--model", chosen)
    *rows, plain = outcome.rows
    assert outcome.status == 0 and "4 of 4: isda" in outcome.err
    assert (plain["model"], plain["mtm_range"], plain["fit_error"]) == ("isda", 0, None)
    assert not any("corr01" in row["reason"] for row in rows) and "no risk by name" in rows[-1]["reason"]
    booked = [tranche(row["model"], row["model"], 7, 8) for row in rows]
    for row, priced in zip(rows, desk.price([*CURVES, *QUOTES], booked, portfolios=POOLS).rows, strict=True):
        assert [row[each] for each in ("mtm", "cs01", "vod")] == [
            priced[each] for each in ("mtm", "cs01", "vod")
        ]
        assert row["mtm_range"] == max(r["mtm"] for r in rows) - min(r["mtm"] for r in rows) > 0

    outcome = compare(desk, [*CURVES, correlation(NOW, 30)], book, "--model", "gaussian", "--model", "joe")
    assert outcome.status == 1
    assert [(row["model"], row["mtm"] is None) for row in outcome.rows] == [
        ("gaussian", False),
        ("joe", True),
    ]
    assert outcome.rows[1]["reason"] == "no tranche quotes or base correlations for IG in USD"
    assert "these trades take" in refused(compare(desk, CURVES, book, "--model", "black"))


def test_an_implied_skew_is_found_again_only_when_its_fit_changes(desk):
    ticks = [
        *CURVES,
        *QUOTES,
        vol("2026-12-15T10:00Z", 50, "IG"),
        tranche_quote(LATER, 6, 18, 280, tenor=END),
    ]
    with mock.patch.object(loss_models, "implied_skew", wraps=loss_models.implied_skew) as implied_skew:
        desk.replay(ticks, [tranche("T1", "gaussian")], portfolios=POOLS)
    assert implied_skew.call_count == 2
    kept = [row | {"run": ""} for row in desk.query("model_skews")]
    desk.replay([*CURVES, QUOTES[0], ticks[-1]], [tranche("T1", "gaussian")], portfolios=POOLS)
    assert kept == [row | {"run": ""} for row in desk.query("model_skews")] != []


@pytest.mark.slow
def test_fit_all_models_fits_those_that_no_trade_uses_until_it_is_set_to_zero(desk):
    asked = [parameter(NOW, "fit_all_models", 1, "IG"), parameter(LATER, "fit_all_models", 0, "IG")]
    desk.replay([*CURVES, *QUOTES, *asked], [tranche("T1", "clayton")], portfolios=POOLS)
    fits = by("model", desk.query("model_fits", "--as-of", "2026-12-15T10:00Z"))
    assert fits.keys() == set(LOSS_MODELS)
    assert {fit["status"] for fit in fits.values()} == {"ok"}
    (used,) = desk.query("model_fits")
    assert (used["model"], used["parameters"]) == ("clayton", fits["clayton"]["parameters"])


def test_an_answer_by_name_says_which_trades_its_names_lack(desk):
    book = [tranche("T1", "markov"), trade("T2", name="N1", book="loans"), trade("T3", name="ALONE")]
    desk.replay([*CURVES, *QUOTES, spread(NOW, 90, name="ALONE")], book, portfolios=POOLS)
    said = "1 markov trade counts under IG, and not under its names"
    for question in ("query vod_by_entity", "exposures", "totals --by sector", "totals --name N1"):
        assert said in desk.ask(*question.split()).err, question
    for question in ("totals", "exposures --book loans", "totals --name ALONE"):
        assert desk.ask(*question.split()).err == "", question


def test_a_trade_on_a_portfolio_names_a_constituent_with_a_negative_hazard_rate(desk):
    ticks = [*CURVES, spread(NOW, 900, "1Y", "N5"), spread(NOW, 150, name="OWN"), correlation(NOW, 30)]
    basket = trade("basket", product="basket", name="IG", nth=1, maturity=END)
    book = [tranche("tranche", ""), basket, trade("index", product="index", name="OWN")]
    rows = by("trade_id", desk.price(ticks, book, portfolios=POOLS).rows)
    assert all("the quotes of N5 imply a negative hazard rate" in row["reason"] for row in rows.values())
    # An index is valued on its own quote, so only its risk by name rests on that curve.
    assert [rows[each]["status"] for each in ("tranche", "basket", "index")] == [
        "arbitrage",
        "arbitrage",
        "ok",
    ]
