"""The calibration stage: ticks in, curve messages out. It knows no broker, database or wall clock."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, datetime

from pricing.dates.tenor import day_number
from schemas import Close, CreditCurve, CreditEvent, FxRate, ModelInputs, Progress, RateCurve, Tick, TickKind
from schemas.curves import CurveMessage, Day, MarketMessage, Quote
from schemas.ticks import CREDIT_KINDS, FIXING_SUFFIX, INPUT_KINDS, RATE_KINDS
from services.calibration.input_sheet import InputSheet
from services.calibration.quote_sheet import QuoteSheet, as_quote, with_default_report
from services.curve_objects import standing
from services.days import DAY, EPOCH
from services.fitting import CreditFit, fit_credit, fit_rates
from services.settings import MarketRules

_ROLL = TickKind.ROLL
_OF_A_CREDIT_CURVE = CREDIT_KINDS | {TickKind.RECOVERY_PCT}


class Calibrator:
    """One partition's market. `take` only folds a tick in, and `publish` fits each changed curve once.

    `saved` are the latest messages of an earlier calibrator, from which this one carries on.
    """

    def __init__(self, rules: MarketRules, saved: Iterable[CurveMessage] = ()) -> None:
        self._rules = rules
        self.date: date | None = None
        self._day: Day | None = None
        self._time = EPOCH
        self._span = date.min, EPOCH, EPOCH
        self._rates: dict[str, QuoteSheet] = defaultdict(QuoteSheet)
        self._credit: dict[str, dict[str, QuoteSheet]] = defaultdict(lambda: defaultdict(QuoteSheet))
        self._defaults: dict[str, tuple[Quote, ...]] = {}
        self._fx: dict[str, QuoteSheet] = defaultdict(QuoteSheet)
        self._inputs: dict[str, InputSheet] = defaultdict(InputSheet)
        self._changed_inputs: set[str] = set()
        self._changed_fx: set[str] = set()
        self._changed_rates: set[str] = set()
        self._changed_credit: dict[str, set[str]] = defaultdict(set)
        self._changed_defaults: set[str] = set()
        for message in saved:
            self._restore(message)

    def take(self, tick: Tick, offset: int) -> None:
        """Fold in a checked tick that is dated no later than `date`."""
        if tick.time > self._time:
            self._time = tick.time
        if tick.kind is _ROLL:
            return
        today, start, end = self._span
        quote = as_quote(tick, offset, today if start <= tick.time < end else self._date_of(tick.time))
        currency = tick.currency or ""
        if tick.kind in _OF_A_CREDIT_CURVE:
            if self._credit[currency][tick.name].take(quote):
                self._changed_credit[currency].add(tick.name)
        elif tick.kind in RATE_KINDS:
            if self._rates[tick.name].take(quote):
                self._changed_rates.add(tick.name)
        elif tick.kind in INPUT_KINDS:
            if self._inputs[tick.name].take(quote):
                self._changed_inputs.add(tick.name)
        elif tick.kind is TickKind.DEFAULT:
            self._defaults[tick.name] = with_default_report(self._defaults.get(tick.name, ()), quote)
            self._changed_defaults.add(tick.name)
        elif self._fx[currency].take(quote):
            self._changed_fx.add(currency)

    def move_to(self, day: date) -> None:
        """Make `day` the valuation date. Every curve changes with it."""
        clock = self._rules.clock
        self._day = Day(
            clock.start_of(day), clock.zone, clock.cutoff, self._day.first_date if self._day else day
        )
        self.date, self._time = day, max(self._time, self._day.opened)
        for inputs in self._inputs.values():
            inputs.forget_past_dates(day)
        for sheets in (self._rates, *self._credit.values()):
            for sheet in sheets.values():
                sheet.forget_past_dates(day)
        self._change_all()

    def close(self) -> list[CurveMessage]:
        """The whole market as it stands, and then the marker that ends the day."""
        assert self.date and self._day, "there is no day to close before the first tick"
        self._change_all()
        return [
            *self.publish(),
            Close(date=self.date, time=self._rules.clock.end_of(self.date), day=self._day),
        ]

    def roll(self) -> list[CurveMessage]:
        """Close the day and open the next."""
        assert self.date
        closing = self.close()
        self.move_to(self.date + DAY)
        return closing

    def publish(self) -> list[MarketMessage]:
        """A message for all that has changed since the last call."""
        messages: list[MarketMessage] = [self._rate_curve(name) for name in sorted(self._changed_rates)]
        moved = {name.removesuffix(FIXING_SUFFIX) for name in self._changed_rates}
        for currency in sorted(moved | self._changed_credit.keys()):
            names = self._credit[currency] if currency in moved else self._changed_credit[currency]
            messages += self._credit_curves(currency, sorted(names))
        messages += map(self._credit_event, sorted(self._changed_defaults))
        messages += map(self._fx_rate, sorted(self._changed_fx))
        messages += map(self._model_inputs, sorted(self._changed_inputs))
        self._changed_credit.clear()
        for changed in (self._changed_rates, self._changed_defaults, self._changed_fx, self._changed_inputs):
            changed.clear()
        return messages

    @property
    def progress(self) -> Progress:
        return Progress(date=self.date, time=self._time if self.date else None, day=self._day)

    def _date_of(self, moment: datetime) -> date:
        """Its day is remembered in `_span`, since the next tick's is nearly always the same."""
        day = (clock := self._rules.clock).date_of(moment)
        self._span = day, clock.start_of(day), clock.start_of(day + DAY)
        return day

    def _change_all(self) -> None:
        self._changed_rates.update(self._rates)
        self._changed_defaults.update(self._defaults)
        self._changed_fx.update(self._fx)
        self._changed_inputs.update(self._inputs)
        for currency, sheets in self._credit.items():
            self._changed_credit[currency].update(sheets)

    def _restore(self, message: CurveMessage) -> None:
        match message:
            case RateCurve():
                self._rates[message.name] = QuoteSheet(message.quotes, message.market_offset)
            case CreditCurve():
                self._credit[message.currency][message.name] = QuoteSheet(message.quotes, message.tick_offset)
                if message.negative_hazard != self._rules.negative_hazard:
                    self._changed_credit[message.currency].add(message.name)
            case CreditEvent():
                self._defaults[message.name] = message.quotes
            case FxRate():
                self._fx[message.currency] = QuoteSheet(message.quotes)
            case ModelInputs():
                self._inputs[message.name] = InputSheet(message.quotes)
            case Progress():
                self.date, self._day, self._time = message.date, message.day, message.time or EPOCH

    def _today(self) -> tuple[date, datetime]:
        assert self.date and self._day, "a tick is taken only once there is a date"
        return self.date, self._day.opened

    def _rate_curve(self, name: str) -> RateCurve:
        today, opened = self._today()
        sheet, currency = self._rates.get(name) or QuoteSheet(), name.removesuffix(FIXING_SUFFIX)
        quotes = sheet.quotes
        fit = fit_rates(quotes, currency, today)
        return RateCurve(
            date=today,
            time=max(opened, quotes[-1].time) if quotes else opened,
            name=name,
            currency=currency,
            curve_version=_version(today, sheet.offset),
            status=fit.status,
            reason=fit.reason,
            quotes=quotes,
            market_offset=sheet.offset,
            discounting=fit.discounting,
        )

    def _credit_curves(self, currency: str, names: list[str]) -> Iterator[CreditCurve]:
        today, _ = self._today()
        rates, fixing = self._rate_curve(currency), self._rate_curve(currency + FIXING_SUFFIX)
        market_time = max(rates.time, fixing.time)
        market_offset = max(rates.market_offset, fixing.market_offset)
        sheets = {name: self._credit[currency][name] for name in names}
        quotes = {name: sheet.quotes for name, sheet in sheets.items()}
        recoveries = {name: sheet.recovery_pct for name, sheet in sheets.items()}
        by_converter: dict[bool, list[str]] = defaultdict(list)
        for name in names:
            by_converter[fixing.status != "no_market" and _needs_conversion(quotes[name])].append(name)
        for on_fixing, group in by_converter.items():
            conversion = fixing.discounting if on_fixing else None
            if rates.discounting and (conversion or not on_fixing):
                inputs = [(standing(quotes[name]), recoveries[name]) for name in group]
                fits = fit_credit(
                    inputs, currency, today, rates.discounting, conversion, self._rules.negative_hazard
                )
            else:
                fits = [_without_rates(fixing if rates.discounting else rates)] * len(group)
            for name, fit in zip(group, fits, strict=True):
                yield CreditCurve(
                    date=today,
                    time=max(market_time, quotes[name][-1].time) if quotes[name] else market_time,
                    name=name,
                    currency=currency,
                    curve_version=_version(today, sheets[name].offset, market_offset),
                    quotes=quotes[name],
                    recovery_pct=recoveries[name],
                    tick_offset=sheets[name].offset,
                    market_offset=market_offset,
                    negative_hazard=self._rules.negative_hazard,
                    discounting=rates.discounting,
                    conversion=conversion,
                    status=fit.status,
                    reason=fit.reason,
                    tenors=fit.tenors,
                    hazards=fit.hazards,
                    spreads_bp=fit.spreads_bp,
                )

    def _fx_rate(self, currency: str) -> FxRate:
        today, opened = self._today()
        (quote,) = self._fx[currency].quotes
        time = max(opened, quote.time)
        return FxRate(date=today, time=time, currency=currency, quotes=(quote,), usd=quote.value)

    def _model_inputs(self, name: str) -> ModelInputs:
        today, opened = self._today()
        quotes = self._inputs[name].quotes
        time = max(opened, quotes[-1].time) if quotes else opened
        return ModelInputs(date=today, time=time, name=name, quotes=quotes)

    def _credit_event(self, name: str) -> CreditEvent:
        today, opened = self._today()
        reports = self._defaults[name]
        events = [report for report in reports if not report.withdrawn]
        priced = [report for report in events if report.value is not None]
        date_of = self._rules.clock.date_of
        return CreditEvent(
            date=today,
            time=max(opened, reports[-1].time),
            name=name,
            quotes=reports,
            defaulted_on=date_of(events[0].time) if events else None,
            settled_on=date_of(priced[0].time) if priced else None,
            final_price=priced[-1].value if priced else None,
        )


def _version(today: date, *offsets: int) -> int:
    """Grows with every change to a curve, and is the same however the ticks were batched."""
    return day_number(today) + sum(offset + 1 for offset in offsets)


def _needs_conversion(quotes: Iterable[Quote]) -> bool:
    return any(quote.kind is not TickKind.PAR_SPREAD_BP for quote in standing(quotes))


def _without_rates(rates: RateCurve) -> CreditFit:
    failure = f"the {rates.name} rate curve failed: {rates.reason}"
    return CreditFit(rates.status, failure if rates.status == "failed" else rates.reason)
