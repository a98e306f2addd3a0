"""The base correlation bootstrap (O'Kane 2008, section 20.3), one maturity at a time.

A tranche's upfront falls with the correlation at its detachment, and rises with that at its attachment. So a
quote fixes either, once the other is known or cannot matter. Quotes are taken in this order:

1. upwards, where the attachment is known;
2. downwards, where only the detachment is: a tranche that ends at 100% fixes its attachment;
3. across a gap, where neither is, with the attachment's correlation interpolated.

A quote with nothing left to fix is checked against the others.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from enum import StrEnum
from functools import partial

import numpy as np
from scipy.optimize import root

from pricing.arrays import Floats
from pricing.checks import as_choice, check_kind
from pricing.correlation.losses.methods import Method, as_method
from pricing.correlation.measures import Value
from pricing.correlation.portfolio import Portfolio
from pricing.correlation.skew.interpolation import Interpolation
from pricing.correlation.skew.quotes import Reach, TrancheQuote, live_strikes, named, why_spent
from pricing.correlation.skew.search import BOUNDS, all_roots, extremes, falling_root
from pricing.correlation.skew.surface import BaseCorrelation, Caveat, Pair, as_strike

_START = 0.3
_MET = 1e-10  # of upfront


class Outcome(StrEnum):
    FITTED = "fitted"
    """It fixed a point. If it has a reason too, that is what was assumed."""
    AGREES = "agrees"
    """It had no point to fix, and the others give it back."""
    DISAGREES = "disagrees"
    """The surface does not give it back. Its tranche is valued on the surface all the same."""
    UNREACHABLE = "unreachable"
    BLOCKED = "blocked"
    """It lies above a quote that is unreachable."""
    SPENT = "spent"
    """It has matured, or defaults have written it off."""


@dataclass(frozen=True)
class Fit:
    """What came of one quote: the `correlation` that it fixed at `strike`, or else the `reason`.

    `reach` is given for an unreachable quote, and `implied`, what the surface makes of it, for one that
    agrees or disagrees. Both are in the quote's own terms.
    """

    quote: TrancheQuote
    outcome: Outcome
    strike: float | None = None
    correlation: float | None = None
    reason: str = ""
    reach: Reach | None = None
    implied: float | None = None

    @property
    def failed(self) -> bool:
        return self.outcome in (Outcome.UNREACHABLE, Outcome.BLOCKED)


@dataclass(frozen=True)
class Bootstrap:
    """`fits` are in the order of the quotes. There is no `surface` if none of them fixed a point."""

    surface: BaseCorrelation | None
    fits: tuple[Fit, ...]


def bootstrap(
    portfolio: Portfolio,
    quotes: Iterable[TrancheQuote],
    *,
    interpolation: Interpolation | str = Interpolation.LINEAR,
    method: Method = "recursion",
) -> Bootstrap:
    """Never raises for a quote that does not fit. The order of the quotes changes nothing."""
    given = list(quotes)
    interpolation, method = as_choice("the interpolation", Interpolation, interpolation), as_method(method)
    for quote in given:
        check_kind("a quote", quote, TrancheQuote)
    ordered, fits = sorted(set(given), key=_seniority), {}
    for maturity in sorted({quote.tranche.maturity for quote in ordered}):
        ladder = _Ladder(portfolio, maturity, interpolation, method)
        fits.update(ladder.fit([quote for quote in ordered if quote.tranche.maturity == maturity]))
    return Bootstrap(
        _surface([fits[quote] for quote in ordered], interpolation), tuple(map(fits.__getitem__, given))
    )


def _seniority(quote: TrancheQuote) -> tuple[float, ...]:
    """Of two tranches with one detachment, the thinner fixes it."""
    attach, detach = _strikes(quote)
    return detach, -attach, quote.tranche.coupon, quote.upfront


def _strikes(quote: TrancheQuote) -> Pair:
    return as_strike(quote.tranche.attach), as_strike(quote.tranche.detach)


def _surface(fits: list[Fit], interpolation: Interpolation) -> BaseCorrelation | None:
    points = {
        (fit.quote.tranche.maturity, fit.strike): fit.correlation
        for fit in fits
        if fit.strike is not None and fit.correlation is not None
    }
    caveats = tuple(
        Caveat(fit.quote.tranche.maturity, *_strikes(fit.quote), fit.reason, fit.failed)
        for fit in fits
        if fit.reason and fit.outcome not in (Outcome.AGREES, Outcome.SPENT)
    )
    if not points:
        return None
    surface = BaseCorrelation(dict(points.items()), interpolation, caveats)
    # Where a quote that fits covers the same ground as one that does not, the fit stands.
    overruled = {each for fit in fits if fit.strike for each in surface.caveats_on(fit.quote.tranche)}
    return replace(surface, caveats=tuple(c._replace(fatal=c.fatal and c not in overruled) for c in caveats))


@dataclass
class _Ladder:
    """One maturity's correlations by strike, as they are found."""

    portfolio: Portfolio
    maturity: date
    interpolation: Interpolation
    method: Method
    points: dict[float, float] = field(default_factory=dict)
    unreachable: list[TrancheQuote] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.lowest, self.highest = live_strikes(self.portfolio)

    def fit(self, quotes: list[TrancheQuote]) -> dict[TrancheQuote, Fit]:
        spent = {quote: reason for quote in quotes if (reason := why_spent(self.portfolio, quote.tranche))}
        fits = {quote: Fit(quote, Outcome.SPENT, reason=reason) for quote, reason in spent.items()}
        while waiting := [quote for quote in quotes if quote not in fits and any(self._open(quote))]:
            quote = min(waiting, key=self._open)
            fits[quote] = self._fixed(quote)
            if fits[quote].outcome is Outcome.UNREACHABLE:
                self.unreachable.append(quote)
        if fitted := [fit for fit in fits.values() if fit.outcome is Outcome.FITTED]:
            fits |= self._settled(fitted)
        return fits | {quote: self._checked(quote) for quote in quotes if quote not in fits}

    def _open(self, quote: TrancheQuote) -> tuple[bool, ...]:
        """Whether each strike still needs a correlation. These sort in the order that quotes are taken."""
        return tuple(
            self.lowest < each < self.highest and each not in self.points for each in _strikes(quote)
        )

    def _fixed(self, quote: TrancheQuote) -> Fit:
        (attach, detach), (attach_is_open, detach_is_open) = _strikes(quote), self._open(quote)
        below = [failed for failed in self.unreachable if _strikes(failed)[0] < attach]
        if attach_is_open and below:
            reason = (
                f"{quote} is not fitted: it rests on {named(below[0].tranche)}, which no correlation fits"
            )
            return self._beyond_any_attachment(quote) or Fit(quote, Outcome.BLOCKED, reason=reason)
        if attach_is_open and detach_is_open:
            return self._across_gap(quote)
        strike, sign = (detach, 1) if detach_is_open else (attach, -1)
        start = self._start(strike)
        found = falling_root(lambda trial: sign * quote.excess(self._tried(quote, strike, trial)), start)
        if found is None:
            return self._out_of_reach(quote, strike)
        self.points[strike] = found
        return Fit(quote, Outcome.FITTED, strike, found)

    def _across_gap(self, quote: TrancheQuote) -> Fit:
        """Both correlations move, so there may be two roots. As for compound correlation, it is the lower."""
        attach, detach = _strikes(quote)
        value = partial(self._tried, quote, detach)
        assumed = f"no quote fixes the correlation at {attach * 100:.6g}%"
        if not (roots := all_roots(lambda trial: quote.excess(value(trial)))):
            reach = Reach(*extremes(lambda trial: quote.level_of(value(trial))))
            reason = quote.out_of(reach, f"{assumed}, and with that interpolated, ")
            return Fit(quote, Outcome.UNREACHABLE, reason=reason, reach=reach)
        self.points[detach] = roots[0]
        reason = f"{assumed}, so {named(quote.tranche)} is fitted with that interpolated"
        return Fit(quote, Outcome.FITTED, detach, roots[0], reason)

    def _out_of_reach(self, quote: TrancheQuote, strike: float) -> Fit:
        reach = Reach(*sorted(quote.level_of(self._tried(quote, strike, end)) for end in BOUNDS))
        (other,) = set(_strikes(quote)) - {strike}
        given = f"with {self.points[other]:.2%} at {other * 100:.6g}%, " if other in self.points else ""
        return Fit(quote, Outcome.UNREACHABLE, reason=quote.out_of(reach, given), reach=reach)

    def _beyond_any_attachment(self, quote: TrancheQuote) -> Fit | None:
        """A tranche with nothing above it has one correlation, so its reach depends on no other quote."""
        attach, detach = _strikes(quote)
        if detach < self.highest or attach <= self.lowest:
            return None
        start = self._start(attach)
        excess = quote.excess(self._tried(quote, attach, start))
        end, other_end = sorted(BOUNDS, reverse=bool(excess < 0))
        # Half way is tried first, since nearly full correlation costs several times as much.
        trials = (start + end) / 2, end, other_end
        further = (quote.excess(self._tried(quote, attach, trial)) for trial in trials)
        is_reached = abs(excess) <= _MET or any(each * excess <= 0 for each in further)
        return None if is_reached else self._out_of_reach(quote, attach)

    def _settled(self, fits: list[Fit]) -> dict[TrancheQuote, Fit]:
        """A quote that reads an interpolated correlation may need all the points solved for together."""
        strikes = list(self.points)

        def excesses(levels: Floats) -> Floats:
            surface = self._curve(dict(zip(strikes, np.clip(levels, *BOUNDS).tolist(), strict=True)))
            return np.array(
                [fit.quote.excess(self._value(fit.quote, surface.at(fit.quote.tranche))) for fit in fits]
            )

        levels = np.array(list(self.points.values()))
        if np.abs(errors := excesses(levels)).max() > _MET / 2:
            together = root(excesses, levels, tol=1e-14)
            if np.abs(together.fun).max() <= _MET:
                levels, errors = np.clip(together.x, *BOUNDS), together.fun
        self.points = dict(zip(strikes, levels.tolist(), strict=True))
        return {
            fit.quote: replace(
                fit if abs(error) <= _MET else self._checked(fit.quote), strike=strike, correlation=level
            )
            for fit, error, (strike, level) in zip(fits, errors, self.points.items(), strict=True)
        }

    def _checked(self, quote: TrancheQuote) -> Fit:
        value = self._value(quote, self._curve(self.points or {1.0: _START}).at(quote.tranche))
        implied = quote.level_of(value)
        source = "the other tranches" if set(_strikes(quote)) & set(self.points) else "the names' curves"
        if abs(quote.excess(value)) <= _MET:
            reason = f"{quote} has no correlation of its own, and agrees with {source}"
            return Fit(quote, Outcome.AGREES, reason=reason, implied=implied)
        gives = f"{source} give {quote.shown(implied)}"
        if failed := self._beyond_any_attachment(quote):
            return replace(failed, reason=f"{failed.reason}, and {gives}", implied=implied)
        reason = f"{quote} has no correlation of its own, and is not met: {gives}"
        return Fit(quote, Outcome.DISAGREES, reason=reason, implied=implied)

    def _start(self, strike: float) -> float:
        return self._linear(self.points, strike) if self.points else _START

    def _tried(self, quote: TrancheQuote, strike: float, correlation: float) -> Value:
        points, (attach, detach) = {**self.points, strike: correlation}, _strikes(quote)
        return self._value(quote, (self._linear(points, attach), self._linear(points, detach)))

    def _value(self, quote: TrancheQuote, pair: Pair) -> Value:
        return quote.tranche.value(self.portfolio, pair, method=self.method)

    def _curve(self, points: dict[float, float]) -> BaseCorrelation:
        return BaseCorrelation({(self.maturity, each): points[each] for each in points}, self.interpolation)

    @staticmethod
    def _linear(points: dict[float, float], strike: float) -> float:
        if strike in points:
            return points[strike]
        strikes = sorted(points)
        return min(float(np.interp(strike, strikes, [points[each] for each in strikes])), BOUNDS[1])
