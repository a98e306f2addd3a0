"""One name's credit curve, for use by hand."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from operator import attrgetter
from typing import Any, Protocol, TypeVar

import numpy as np

from pricing.cds.book import CdsBook
from pricing.cds.curve_set import CurveSet, CurveStatus, NegativeHazard
from pricing.cds.measures import BookRisk
from pricing.cds.quotes import ParSpread, Pillar, Quote, QuotedSpread, QuoteTable, Upfront
from pricing.checks import check_coupon, check_number
from pricing.curves import DiscountCurve
from pricing.curves.discount import ByTenor, shifts_by_tenor
from pricing.curves.flat_forward import decay
from pricing.dates import Roll, Schedule, standard_maturity
from pricing.dates.tenor import TenorLike, as_tenor
from pricing.errors import CalibrationError, PricingError

Contract = TenorLike | Schedule
"""A tenor or maturity date for the standard contract, or a schedule for any other."""


@dataclass(frozen=True, slots=True)
class Equivalents:
    """One contract, quoted in each of the four ways. All are decimals."""

    coupon: float
    par_spread: float
    quoted_spread: float
    upfront: float

    @property
    def price(self) -> float:
        return 1 - self.upfront


@dataclass(frozen=True, eq=False)
class CreditCurve:
    """Piecewise constant hazard rates with knots at the quoted maturities, as in the ISDA model.

    `status` is `ok`, or `arbitrage` where the quotes imply a negative rate. `reason` says where,
    and names any quote that was left out.
    """

    pillars: tuple[Pillar, ...]
    status: CurveStatus
    reason: str
    curve_set: CurveSet
    roll: Roll | None = None

    @classmethod
    def from_quotes(
        cls,
        rates: DiscountCurve,
        quotes: Mapping[Any, Quote],
        recovery: float = 0.4,
        *,
        roll: Roll | None = None,
        negative_hazard: NegativeHazard = NegativeHazard.ALLOW,
        conversion: DiscountCurve | None = None,
    ) -> "CreditCurve":
        """Fit any mix of quotes, keyed by tenor, maturity date or `Schedule`.

        Of two quotes with one maturity, the later in `quotes` is used. Raises `CalibrationError`
        where no curve fits.
        """
        quoted = [Pillar(*_named(contract, rates.today, roll), quote) for contract, quote in quotes.items()]
        return replace(cls.from_pillars(rates, quoted, recovery, negative_hazard, conversion), roll=roll)

    @classmethod
    def from_pillars(
        cls,
        rates: DiscountCurve,
        quoted: Iterable[Pillar],
        recovery: float = 0.4,
        negative_hazard: NegativeHazard = NegativeHazard.ALLOW,
        conversion: DiscountCurve | None = None,
    ) -> "CreditCurve":
        """`from_quotes` for quotes that have their own labels and schedules."""
        pillars, note = select_pillars(quoted, rates.today)
        table = QuoteTable.of([pillars], [recovery])
        return cls._checked(pillars, CurveSet(rates, table, negative_hazard, conversion=conversion), note)

    @classmethod
    def from_par_spreads(
        cls, rates: DiscountCurve, spreads: ByTenor, recovery: float = 0.4, **options: Any
    ) -> "CreditCurve":
        """`from_quotes` for par spreads alone."""
        quotes = {contract: ParSpread(spread) for contract, spread in spreads.items()}
        return cls.from_quotes(rates, quotes, recovery, **options)

    @classmethod
    def from_survival(cls, rates: DiscountCurve, survival: ByTenor, recovery: float = 0.4) -> "CreditCurve":
        """The curve through survival probabilities. Its risk is by the par spreads at its knots."""
        for at, probability in survival.items():
            check_number(f"survival to {at}", probability, math.ulp(0), 1, "a probability above zero")
        points = sorted(
            (standard_maturity(rates.today, at), str(as_tenor(at)), q) for at, q in survival.items()
        )
        if not points or points[0][0] <= rates.today:
            raise PricingError(f"expected survival probabilities at dates after {rates.today}")
        pillars = [Pillar(tenor, Schedule(maturity), ParSpread(0.0)) for maturity, tenor, _ in points]
        table = QuoteTable.of([pillars], [recovery])
        if recovery == 1:
            raise PricingError("at 100% recovery, no spread stands for a survival probability")
        years = np.diff([0, *((maturity - rates.today).days for maturity, *_ in points)]) / 365
        hazards = np.diff([0, *(-math.log(q) for *_, q in points)]) / years + 0.0
        unquoted = cls._checked(pillars, CurveSet(rates, table, hazards=hazards[None]))
        pillars = [
            pillar._replace(quote=ParSpread(unquoted.par_spread(pillar.schedule))) for pillar in pillars
        ]
        return cls._checked(
            pillars, CurveSet(rates, QuoteTable.of([pillars], [recovery]), hazards=hazards[None])
        )

    @classmethod
    def _checked(
        cls, pillars: Iterable[Pillar], curve_set: CurveSet, note: str = "", roll: Roll | None = None
    ) -> "CreditCurve":
        pillars = tuple(pillars)
        status, reason = curve_set.diagnose(0, [pillar.tenor for pillar in pillars])
        if status is CurveStatus.FAILED:
            raise CalibrationError(reason)
        return cls(pillars, status, "; ".join(filter(None, (reason, note))), curve_set, roll)

    @property
    def rates(self) -> DiscountCurve:
        return self.curve_set.rates

    @property
    def today(self) -> date:
        return self.rates.today

    @property
    def recovery(self) -> float:
        return float(self.curve_set.quotes.recoveries[0])

    @property
    def tenors(self) -> tuple[str, ...]:
        return tuple(pillar.tenor for pillar in self.pillars)

    @property
    def maturities(self) -> dict[str, date]:
        return {pillar.tenor: pillar.schedule.maturity for pillar in self.pillars}

    @property
    def hazards(self) -> dict[str, float]:
        """The hazard rate that runs up to each tenor."""
        return dict(zip(self.tenors, (self.curve_set.hazards.rates[0] + 0.0).tolist(), strict=True))

    def survival(self, day: date) -> float:
        """The probability of no default by the end of `day`."""
        fitted = self.curve_set.hazards
        return decay(fitted.knots[0], fitted.rates[0], self.rates.years_to(day))

    def par_spread(self, contract: Contract) -> float:
        return float(self._unit_risk(contract, 0.0).par_spread[0])

    def equivalents(self, contract: Contract, coupon: float = 0.01) -> Equivalents:
        """How a contract at `coupon` would be quoted on this curve."""
        check_coupon(coupon)
        risk = self._unit_risk(contract, coupon)
        upfront = float(risk.upfront[0])
        rates = self.curve_set.conversion or self.rates
        flat = self.from_quotes(rates, {risk.book.schedules[0]: Upfront(upfront, coupon)}, self.recovery)
        return Equivalents(
            coupon, float(risk.par_spread[0]), float(flat.curve_set.standard["spread"][0, 0]), upfront
        )

    def widened(self, shift: float | ByTenor) -> "CreditCurve":
        """Refitted with every spread, or the named ones, moved as `cs01` moves them."""
        moved = self.curve_set.widened(np.array([shifts_by_tenor(shift, self.tenors)]))
        pillars = [
            Pillar(
                tenor,
                schedule,
                ParSpread(to) if isinstance(quote, ParSpread) else QuotedSpread(to, quote.coupon),
            )
            for (tenor, schedule, quote), to in zip(
                self.pillars, moved.quotes.values[0].tolist(), strict=True
            )
        ]
        return self._checked(pillars, moved, roll=self.roll)

    def _unit_risk(self, contract: Contract, coupon: float) -> BookRisk:
        _, schedule = _named(contract, self.today, self.roll)
        if schedule.maturity <= self.today:
            raise PricingError(
                f"the contract matured on {schedule.maturity}, so it has no quote on {self.today}"
            )
        risk = BookRisk(CdsBook.of_one(schedule, 1.0, coupon), self.curve_set)
        if math.isnan(risk.par_spread[0]):
            raise PricingError(f"no spread breaks even to {schedule.maturity}: {self.reason or self.rates}")
        return risk

    def __repr__(self) -> str:
        return (
            f"CreditCurve({self.today}, {' '.join(self.tenors)}, recovery={self.recovery:g}, {self.status})"
        )


def convert_quote(
    rates: DiscountCurve, contract: Contract, quote: Quote, recovery: float = 0.4, coupon: float | None = None
) -> Equivalents:
    """ISDA's converter: one quote in all four forms, at its own coupon or another (a par spread's is 1%).

    One quote makes a flat curve, on which the par and quoted spreads agree. To convert along a term
    structure, use `CreditCurve.equivalents`.
    """
    coupon = getattr(quote, "coupon", 0.01) if coupon is None else coupon
    return CreditCurve.from_quotes(rates, {contract: quote}, recovery).equivalents(contract, coupon)


class _Labelled(Protocol):
    @property
    def tenor(self) -> str: ...


Quoted = TypeVar("Quoted", bound=_Labelled)
_OF_A_PILLAR = attrgetter("schedule.maturity")


def select_pillars(
    quoted: Iterable[Quoted], today: date, maturity_of: Callable[[Quoted], date] = _OF_A_PILLAR
) -> tuple[list[Quoted], str]:
    """The unexpired quotes by maturity, the last for each, and a note of any that have expired."""
    by_maturity = {maturity_of(pillar): pillar for pillar in quoted}
    maturities = sorted(by_maturity)
    pillars, expired = list(map(by_maturity.__getitem__, maturities)), bisect_right(maturities, today)
    note = expired and f"expired and left out: {', '.join(pillar.tenor for pillar in pillars[:expired])}"
    return pillars[expired:], note or ""


def _named(contract: Contract, today: date, roll: Roll | None) -> tuple[str, Schedule]:
    if isinstance(contract, Schedule):
        return str(contract.maturity), contract
    return str(as_tenor(contract)), Schedule(standard_maturity(today, contract, roll))
