"""Index options: before expiry, lapsed, or exercised into the index. Defaults never knock them out."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import partial

import numpy as np

from pricing import index
from pricing.arrays import Floats
from pricing.cds.batch import CurveBatch
from pricing.dates import cash_settlement_date
from pricing.index import Pool
from pricing.index.pool import NameLegs
from pricing.options import OptionType
from schemas.trades import IndexOption
from services.results import CREDIT_BUCKETS, Line
from services.revaluation.needs import on_an_index_with_inputs
from services.revaluation.per_unit import Pricer
from services.revaluation.pricers import exercise
from services.revaluation.pricers.composition import Composition, Curves
from services.revaluation.pricers.fixings import decimal
from services.revaluation.pricers.indices import IndexCover, defaults_note, index_notes
from services.revaluation.pricers.models import Model, figure, modelled, standard, vega
from services.revaluation.pricers.name_lines import Lines, surviving_lines
from services.revaluation.pricers.shares import Shares
from services.revaluation.unit import Flow, Unit
from services.revaluation.view import MarketView


class _Unexpired:
    """The core values one unit of the notional that was alive when the option was traded."""

    def __init__(self, trade: IndexOption, view: MarketView) -> None:
        self._trade, self._view, self._contract, self._shares = (
            trade,
            view,
            _contract(trade),
            _shares(trade, view),
        )
        self._index, self._size = view.credit(trade.name), self._shares.when_traded
        shares, composition = self._shares, self._shares.composition
        gone = shares.still_quoted(self._index, trade.maturity)
        removed = sum(
            m.share * self._contract.name_legs(CurveBatch.of(credit.curve))[:, 0] for m, credit in gone
        )
        self._pool = Pool(
            shares.surviving / self._size,
            sum(member.share * (1 - composition.recovery(member)) for member in shares.defaulted)
            / self._size,
            (shares.surviving + sum(member.share for member, _ in gone)) / self._size,
            NameLegs(*(np.asarray(removed) / self._size).tolist()) if gone else None,
        )

    def gain(self) -> float:
        return self._size * self._contract.exercise_value(self._index.curve, self._pool)

    def value(self) -> Unit:
        trade, view, pool = self._trade, self._view, self._pool
        inputs, strike = view.inputs(trade.name), trade.strike_bp or trade.strike_price or 0.0
        has_time = view.today < trade.expiry
        vol = inputs.volatility(trade.expiry, strike, trade.maturity, needed=has_time)
        can_collapse = has_time and trade.model_name == "rutkowski"
        collapse = inputs.parameter("collapse_probability", 0.0) if can_collapse else 0.0
        model = Model(self._contract, (vol.value, pool, trade.model_name, collapse))
        unit = modelled(view, model, self._index)
        if not view.with_risk:
            return unit.times(self._size)
        # As for the index, credit risk is to the next quote, which will be of the survivors alone.
        stale_share = 1 - pool.factor / pool.scale if pool.scale else 0.0
        unit = unit.plus(unit.only("cs01", "gamma", *CREDIT_BUCKETS).times(-stale_share))
        unit = self._lines(model, unit).onto(unit.having(vega=vega(model, self._index)), trade.name)
        spreads = {
            "par_spread_bp": figure(lambda: self._contract.forward(self._index.curve, pool).plain, 1e4),
            "adjusted_forward_bp": figure(
                lambda: self._contract.forward(self._index.curve, pool).adjusted, 1e4
            ),
        }
        notes = index_notes(self._shares, self._index, trade.maturity)
        unit = unit.times(self._size).showing(
            vol_pct=vol.value * 100, factor=self._shares.surviving, **spreads
        )
        return unit.noting(*notes, defaults_note(self._shares.defaulted), vol.note).quoted_at(*vol.times)

    def _lines(self, model: Model, unit: Unit) -> Lines:
        """CS01 and hedges are those of the option's delta in the index. Each VOD is a full revaluation."""
        contract, pool, composition = self._contract, self._pool, self._shares.composition
        own = standard(self._view, self._index, contract.schedule, contract.coupon)
        held = surviving_lines(composition, contract.schedule, contract.coupon, own).times(
            self._shares.scale / self._size
        )
        lines = held.times(unit["cs01"] / (own["cs01"] * pool.factor) if pool.factor else 0.0)
        outcomes = list(self._on_default(held))
        for member in self._shares.defaulted:
            if not member.default.settled_on:
                lines = lines.adding(Line(member.name, ()), Unit(unit.basis))
                unrecovered = member.share * composition.recovery(member) / self._size
                outcomes += [pool, replace(pool, loss=pool.loss + unrecovered)]
        if outcomes:
            vol, _, *others = model.inputs
            values = model.contract.values_by_pool(CurveBatch.of(self._index.curve), vol, outcomes, *others)
            lines.amounts[:, 2:] = values.reshape(-1, 2) - unit["mtm"]
        return lines

    def _on_default(self, held: Lines) -> Iterator[Pool]:
        """For each line, the pool after its default: at expected recovery, and then at none."""
        pool, composition = self._pool, self._shares.composition
        shares, count, scale = held.amounts[:, 0].tolist(), len(held.places), pool.scale or 0.0
        changes = [(self._index.curve.recovery, scale - share, pool.removed) for share in shares[count:]]
        if curves := composition.curves:
            key = NameLegs, composition.index, self._contract.expiry, self._contract.maturity
            legs = self._view.derived(key, lambda: _name_legs(self._contract, curves))[held.places]
            removed = legs * held.amounts[:count, :1] + (pool.removed or 0.0)
            recoveries = curves.fitted.quotes.recoveries[held.places].tolist()
            changes[:0] = zip(recoveries, [scale] * count, map(NameLegs._make, removed.tolist()), strict=True)
        for share, (recovery, scale, gone) in zip(shares, changes, strict=True):
            for loss in (1 - recovery, 1.0):
                yield Pool(max(pool.factor - share, 0.0), pool.loss + share * loss, max(scale, 0.0), gone)


def _name_legs(contract: index.IndexOption, curves: Curves) -> Floats:
    """(names, 4). Names with the same knots and recovery are the states of one batch."""
    fitted, alike = curves.fitted.hazards, defaultdict(list)
    for place in np.flatnonzero(curves.weights).tolist():
        alike[fitted.knots[place, : fitted.counts[place]].tobytes(), fitted.recoveries[place]].append(place)
    legs = np.full((len(curves.names), 4), np.nan)
    for places in alike.values():
        batch = CurveBatch.from_set(curves.fitted, places[0])
        hazards = fitted.rates[places, : len(batch.knots)]
        states = replace(batch, forwards=np.repeat(batch.forwards, len(places), axis=0), hazards=hazards)
        legs[places] = contract.name_legs(states).T
    return legs


def _value(trade: IndexOption, view: MarketView) -> Unit:
    if exercise.is_open(trade, view):
        return _Unexpired(trade, view).value()
    if not exercise.is_delivered(trade, view, partial(_gain, trade)):
        return exercise.undelivered(trade)
    return exercise.exercised(trade, _underlying(trade, view).value())


def _flows(trade: IndexOption, view: MarketView, since: date) -> Iterator[Flow]:
    def delivered() -> tuple[Flow, ...]:
        cover = _underlying(trade, view)
        price = cover.shares.when_traded * _strike_upfront(trade, view) + cover.accrued_on_entry()
        return Flow("exercise", cash_settlement_date(trade.expiry, view.calendar), -price), *cover.flows(
            since
        )

    return exercise.flows(trade, view, partial(_gain, trade), delivered)


def _strike_upfront(trade: IndexOption, view: MarketView) -> float:
    if trade.strike_price:
        return 1 - trade.strike_price / 100
    close = view.at_close(trade.expiry)
    if not close.curve_message(trade.name):
        return math.nan
    return figure(lambda: _contract(trade).strike_upfront(close.rates, close.recovery(trade.name)))


def _contract(trade: IndexOption) -> index.IndexOption:
    terms = OptionType(trade.option), trade.expiry, trade.maturity, trade.coupon_bp / 1e4
    return index.IndexOption(
        *terms, strike=decimal(trade.strike_bp, 1e4), strike_price=decimal(trade.strike_price, 100)
    )


def _shares(trade: IndexOption, view: MarketView) -> Shares:
    return Shares(Composition.of(view, trade.name), trade.trade_date, trade.index_factor)


def _underlying(trade: IndexOption, view: MarketView) -> IndexCover:
    return IndexCover(
        view, _shares(trade, view), _contract(trade).schedule, trade.coupon_bp / 1e4, trade.expiry
    )


def _gain(trade: IndexOption, close: MarketView) -> float:
    return _Unexpired(trade, close).gain()


INDEX_OPTION = Pricer(on_an_index_with_inputs, _value, _flows, exercise.expiry_dates)
