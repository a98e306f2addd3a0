"""A netting set's figures: simulated while its counterparty stands, and closed out once it has failed."""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from msgspec.structs import replace

import pricing
from pricing import PricingError, Side
from pricing.cva import CvaRisk, NettingSet, Reference
from pricing.cva.limits import check_intensity
from pricing.intensity import Cir, ShiftedCir
from schemas import Cds, Trade
from schemas.summaries import CounterpartyRisk, CvaPoint, ExposurePoint, LeftOut, NettedName
from services.results import Status, joined
from services.revaluation.intensities import default_correlation, doubts, model_of
from services.revaluation.pricers.close_out import closed_out
from services.revaluation.unit import NoValueError
from services.revaluation.view import MarketView


class _Counted(NamedTuple):
    """All that the simulation takes of one name, in a form that can key its result."""

    name: str
    process: Cir
    curve: pricing.CreditCurve
    correlation: float
    contracts: tuple[pricing.Cds, ...]


class _Netting(ABC):
    """A name that cannot be counted is left out, with its reason, and the others still have a figure."""

    def __init__(self, view: MarketView, counterparty: str) -> None:
        self._view, self._counterparty, self._default = view, counterparty, view.default(counterparty)
        self._day = self._default.defaulted_on or view.today

    def valued(self, message: CounterpartyRisk, trades: Iterable[Trade]) -> CounterpartyRisk:
        by_name, by_reason, names = defaultdict(list), defaultdict(list), []
        for trade in (each for each in trades if each.maturity > self._day):
            if not isinstance(trade, Cds):
                by_reason["only a cds is netted"].append(trade.trade_id)
            elif not self._is_settled(trade.name):
                by_name[trade.name].append(trade)
        for name, alike in sorted(by_name.items()):
            try:
                names.append(self._count(name, alike))
            except (NoValueError, PricingError) as error:
                by_reason[str(error)] += (trade.trade_id for trade in alike)
        left_out = tuple(LeftOut(reason, tuple(sorted(ids))) for reason, ids in sorted(by_reason.items()))
        message = replace(message, left_out=left_out, names=tuple(names))
        if left_out and not names:
            return replace(message, reason=f"every trade is left out: {left_out[0].reason}")
        mtm, lacking = math.fsum(name.mtm for name in names), sum(map(len, by_reason.values()))
        message = replace(message, mtm=mtm, reason=f"{lacking} left out: see cva_left_out" * bool(lacking))
        message = self._with_figures(message)
        return replace(message, status="partial") if len(names) < len(by_name) else message

    @abstractmethod
    def _is_settled(self, name: str) -> bool:
        """Whether its auction has left nothing at stake."""

    @abstractmethod
    def _count(self, name: str, trades: Sequence[Cds]) -> NettedName: ...

    @abstractmethod
    def _with_figures(self, message: CounterpartyRisk) -> CounterpartyRisk: ...


class ClosedOut(_Netting):
    """The counterparty has defaulted, and owes what the set was worth at that day's close."""

    def _is_settled(self, name: str) -> bool:
        return (self._view.default(name).settled_on or date.max) < self._day

    def _count(self, name: str, trades: Sequence[Cds]) -> NettedName:
        values = (
            each.side.sign
            * each.notional
            * closed_out(self._view, self._day, name, each.schedule, each.coupon)["mtm"]
            for each in _net(trades)
        )
        return NettedName(name, len(trades), None, math.fsum(values))

    def _with_figures(self, message: CounterpartyRisk) -> CounterpartyRisk:
        expected, final = self._view.recovery(self._counterparty), self._default.final_price
        cva = (1 - (expected if final is None else final / 100)) * max(message.mtm or 0.0, 0.0)
        message = replace(message, status="defaulted", cva=cva, cva_independent=cva)
        return _noting(message, self._default.described(100 * expected))


class Running(_Netting):
    def __init__(self, view: MarketView, counterparty: str) -> None:
        super().__init__(view, counterparty)
        self._counted: list[_Counted] = []

    def _is_settled(self, name: str) -> bool:
        return bool(self._view.default(name).settled_on)

    def _count(self, name: str, trades: Sequence[Cds]) -> NettedName:
        view, market = self._view, self._view.market
        if view.default(name).defaulted_on:
            raise NoValueError("its name has defaulted, and awaits the auction")
        if market.entity(name) == market.entity(self._counterparty):
            raise NoValueError("it is on the counterparty itself, so its whole payout is at stake")
        model, last = model_of(view, name), max(trade.maturity for trade in trades)
        correlation = default_correlation(view, self._counterparty, name)
        check_intensity(name, model, last)
        contracts = _net(trades)
        mtm = math.fsum(contract.mtm(model.credit) for contract in contracts)
        notes = view.credit(name).basis.reason, market.as_one_name(name), *doubts(model, last)
        self._counted.append(_Counted(name, model.process, model.credit, correlation, contracts))
        return NettedName(name, len(trades), correlation, mtm, None, joined(*notes))

    def _with_figures(self, message: CounterpartyRisk) -> CounterpartyRisk:
        own = model_of(self._view, self._counterparty)
        risk = _risk(own.process, own.credit, tuple(self._counted))
        bases = [self._view.credit(name).basis for name in (self._counterparty, *risk.cs01_by_name)]
        message = replace(
            message,
            status="arbitrage" if any(basis.status is Status.ARBITRAGE for basis in bases) else "ok",
            cva=risk.cva,
            standard_error=risk.standard_error,
            cva_independent=risk.independent,
            independent_error=risk.independent_error,
            counterparty_cs01=risk.counterparty_cs01,
            reference_cs01=math.fsum(risk.cs01_by_name.values()),
            corr01=risk.correlation01,
            oldest_quote_time=min(filter(None, (basis.oldest_quote_time for basis in bases))),
            names=tuple(replace(each, cs01=risk.cs01_by_name[each.name]) for each in message.names),
            profile=tuple(ExposurePoint(*period) for period in risk.profile),
            by_correlation=tuple(CvaPoint(level, *found) for level, found in risk.by_correlation.items()),
        )
        until = risk.profile[-1].day if risk.profile else self._view.today
        about_it, doubted = (
            joined(bases[0].reason, *doubts(own, until)),
            sum(bool(n.reason) for n in message.names),
        )
        return _noting(
            message,
            f"{self._counterparty}: {about_it}" * bool(about_it),
            f"notes on {doubted} of its names: see cva_by_name" * bool(doubted),
        )


def _net(trades: Sequence[Cds]) -> tuple[pricing.Cds, ...]:
    """One contract for each maturity and coupon, whatever the order of booking."""
    notionals = defaultdict(list)
    for trade in trades:
        notionals[trade.maturity, trade.coupon_bp].append(trade.signed_notional)
    return tuple(
        pricing.Cds(Side.BUY if net > 0 else Side.SELL, abs(net), coupon_bp / 1e4, maturity)
        for (maturity, coupon_bp), amounts in sorted(notionals.items())
        if (net := math.fsum(amounts))
    )


@lru_cache(maxsize=256)
def _risk(process: Cir, curve: pricing.CreditCurve, counted: tuple[_Counted, ...]) -> CvaRisk:
    """Kept, since many ticks that touch a netting set, such as a volatility, change nothing in it."""
    references = [Reference(each.name, ShiftedCir(*each[1:3]), *each[3:]) for each in counted]
    return NettingSet(ShiftedCir(process, curve), references).risk()


def _noting(message: CounterpartyRisk, *notes: str) -> CounterpartyRisk:
    return replace(message, reason=joined(message.reason, *notes))
