"""A portfolio's correlations: as they were given, or else fitted to its tranche quotes."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from itertools import pairwise

from pricing import CalibrationError, PricingError
from pricing.correlation import Portfolio, Tranche
from pricing.correlation.skew import (
    BaseCorrelation,
    TrancheQuote,
    arbitrage,
    bootstrap,
    mapped,
    tranche_hedges,
)
from pricing.correlation.skew.breaches import Finding
from pricing.correlation.skew.carrying import carried
from pricing.correlation.skew.ladder import Bootstrap, Fit
from pricing.correlation.skew.quotes import named, why_spent
from pricing.correlation.skew.surface import Point, Reading, as_strike
from pricing.dates import Roll, standard_maturity
from schemas import TickKind
from schemas.curves import Quote
from services.curve_objects import quote_maturity
from services.results import PointRisk, joined
from services.revaluation.pricers.composition import UNDATED
from services.revaluation.pricers.pools import Pool
from services.revaluation.unit import NoValueError
from services.revaluation.view import MarketView

_NOISE = 1e-10


class Skew:
    """Each tranche quote is fitted on the names that were alive at its time, so a default moves no point."""

    def __init__(self, view: MarketView, name: str) -> None:
        self.view, self.name, inputs = view, name, view.inputs(name)
        given = [quote for quote in inputs.of_kind(TickKind.CORRELATION_PCT) if self._is_running(quote)]
        quoted = inputs.of_kind(TickKind.TRANCHE_UPFRONT_PCT, TickKind.TRANCHE_SPREAD_BP)
        by_point = {self.point(quote): quote for quote in given}
        by_tranche = {self._subject(quote): quote for quote in quoted}
        self._flat = {point: quote for point, quote in by_point.items() if quote.detach_pct is None}
        self.given = [quote for quote in given if quote.detach_pct is not None] or given
        self.quoted = [] if given else [by_tranche[subject] for subject in sorted(by_tranche)]
        self._overrides = bool(given and quoted)

    @classmethod
    def of(cls, view: MarketView, name: str) -> "Skew":
        """A market that has been moved keeps the correlations of the one that it was moved from."""
        view = view.anchor or view
        return view.derived((Skew, name), lambda: cls(view, name))

    @property
    def quotes(self) -> list[Quote]:
        return self.given or self.quoted

    @cached_property
    def surface(self) -> BaseCorrelation:
        if self.given:
            return BaseCorrelation({self.point(quote): (quote.value or 0.0) / 100 for quote in self.given})
        if not self.quoted:
            raise NoValueError(
                f"no correlation_pct or tranche quotes for {self.name} in {self.view.currency}"
            )
        if not (surface := self.fitted.surface):
            raise CalibrationError(max(self.fitted.fits, key=lambda fit: fit.failed).reason)
        return surface

    def flat(self, maturity: date) -> dict[Quote, float]:
        """The flat correlations that make up a maturity's, each with its share."""
        if not self._flat:
            raise NoValueError(f"no flat correlation_pct for {self.name}")
        surface = BaseCorrelation({point: (quote.value or 0.0) / 100 for point, quote in self._flat.items()})
        return {self._flat[point]: share for point, share in surface.weights_at(maturity, 1.0).items()}

    def flat_level(self, maturity: date) -> float:
        return sum(share * (quote.value or 0.0) / 100 for quote, share in self.flat(maturity).items())

    @property
    def has_names(self) -> bool:
        """Whether any of the portfolio's names has a curve in this currency."""
        return any(map(self.view.curve_message, self.view.market.portfolios[self.name]))

    def beyond(self, reading: Reading) -> str:
        """What to say of a strike above the last point of a maturity that it is read from."""
        for maturity in dict.fromkeys(day for day, _ in reading.weights):
            top = max(strike for day, strike in self.surface.points if day in (maturity, None))
            if any(top < as_strike(strike) < 1 for strike in reading.strikes):
                return f"the skew is taken as flat above {100 * top:g}%, its last strike"
        return ""

    def interpolated(self, how: str) -> BaseCorrelation:
        return self.view.derived((Skew, self.name, how), lambda: replace(self.surface, interpolation=how))

    def has_points(self, *strikes: float) -> bool:
        return {*map(as_strike, strikes)} <= {0.0, 1.0, *(strike for _, strike in self.surface.points)}

    @cached_property
    def fitted(self) -> Bootstrap:
        """Its fits follow `quoted`."""
        return bootstrap(self.portfolio, self.targets)

    @cached_property
    def targets(self) -> Sequence[TrancheQuote]:
        """What a model is fitted to: the quotes, or else the par spreads at the given base correlations."""
        if self.quoted:
            pool = Pool.of(self.view, self.name)
            made = [(self._as_quote(quote), pool.as_quoted(quote.time)) for quote in self.quoted]
            return carried(made, self.portfolio)
        usual = standard_maturity(self.view.market.series_start(self.name) or self.view.today, "5Y")
        points = {self.point(quote) for quote in self.given if quote.detach_pct is not None}
        return [
            quote
            for maturity in sorted({day or usual for day, _ in points})
            for strikes in pairwise(sorted({0.0, *(k for day, k in points if (day or usual) == maturity)}))
            if (quote := self._at_par(Tranche(maturity, 0.0, *strikes)))
        ]

    def _at_par(self, tranche: Tranche) -> TrancheQuote | None:
        if why_spent(self.portfolio, tranche):
            return None
        pair = mapped(self.portfolio, self.surface, self.portfolio, tranche, mapping="none").pair
        if (spread := tranche.value(self.portfolio, pair).par_spread) < 0:
            raise CalibrationError(f"the base correlations give {named(tranche)} a negative spread")
        return TrancheQuote(replace(tranche, coupon=spread))

    @cached_property
    def note(self) -> str:
        is_undated = not self.view.market.series_start(self.name) and any(
            quote.tenor and "-" not in quote.tenor for quote in self.quotes
        )
        notes = (
            "correlation_pct ticks set the tranche quotes aside" if self._overrides else "",
            UNDATED if is_undated else "",
            Pool.of(self.view, self.name).revival(min(q.time for q in self.quoted)) if self.quoted else "",
        )
        return joined(*notes)

    def findings(self, maturity: date) -> tuple[Finding, ...]:
        key = Finding, self.name, maturity
        return self.view.derived(key, lambda: arbitrage(self.portfolio, self.surface, maturity))

    def point_risks(self, by_point: dict[Point, float]) -> tuple[PointRisk, ...]:
        """With, for each quoted tranche, the notional that cancels them all."""
        if self.given:
            latest = {self.point(quote): quote for quote in self.given}
            return tuple(
                self.risk_to(latest[point], amount, None)
                for point, amount in sorted(
                    by_point.items(), key=lambda each: (each[0][0] or date.min, each[0][1])
                )
            )
        fits, portfolio = self.fitted.fits, Pool.of(self.view, self.name).adjusted
        try:
            hedges = tranche_hedges(portfolio, self.surface, (fit.quote.tranche for fit in fits), by_point)
        except PricingError:
            hedges = {}
        risks = (
            self.risk_to(quote, by_point.get(_point_of(fit), 0.0), hedges.get(fit.quote.tranche))
            for quote, fit in zip(self.quoted, fits, strict=True)
        )
        return tuple(risk for risk in risks if risk.corr01 or abs(risk.hedge or 0.0) > _NOISE)

    def maturity(self, quote: Quote) -> date | None:
        start = self.view.market.series_start(self.name)
        return (
            quote_maturity(start, quote.tenor, Roll.SEMIANNUAL) if start and quote.tenor else quote.maturity
        )

    def point(self, quote: Quote) -> Point:
        return self.maturity(quote), as_strike((quote.detach_pct or 100) / 100)

    @cached_property
    def portfolio(self) -> Portfolio:
        """The names as they stood at the latest quote."""
        return Pool.of(self.view, self.name).as_quoted(
            max((quote.time for quote in self.quoted), default=None)
        )

    def _is_running(self, quote: Quote) -> bool:
        return (self.maturity(quote) or date.max) > self.view.today

    def _subject(self, quote: Quote) -> tuple[date, float, float]:
        return self.maturity(quote) or date.max, quote.detach_pct or 0.0, quote.attach_pct or 0.0

    def _as_quote(self, quote: Quote) -> TrancheQuote:
        maturity, detach, attach = self._subject(quote)
        is_upfront, value = quote.kind is TickKind.TRANCHE_UPFRONT_PCT, quote.value or 0.0
        coupon_bp = (quote.coupon_bp or 0.0) if is_upfront else value
        return TrancheQuote(
            Tranche(maturity, coupon_bp / 1e4, attach / 100, detach / 100), is_upfront * value / 100
        )

    def risk_to(self, quote: Quote, corr01: float, hedge: float | None) -> PointRisk:
        strikes = "-".join(f"{pct:g}" for pct in (quote.attach_pct, quote.detach_pct) if pct is not None)
        label = f"{quote.tenor} {strikes or 'flat'}".strip()
        return PointRisk(
            label, self.name, quote.tenor or None, quote.attach_pct, quote.detach_pct, corr01, hedge
        )


def _point_of(fit: Fit) -> Point:
    return fit.quote.tranche.maturity, fit.strike or 0.0
