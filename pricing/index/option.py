"""A European option to enter an index contract (O'Kane 2008, chapter 11)."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats
from pricing.cds import Cds, CreditCurve, Price, QuotedSpread, Side
from pricing.cds.batch import CurveBatch
from pricing.cds.curve_risk import CurveRisk, curve_risk, value_on
from pricing.checks import (
    as_choice,
    check_between,
    check_coupon,
    check_number,
    check_positive,
    check_spread,
)
from pricing.curves import DiscountCurve
from pricing.dates import Schedule, cash_settlement_date
from pricing.errors import PricingError
from pricing.index.flat_curves import FlatCurves
from pricing.index.option_models import Exercise, IndexOptionModel
from pricing.index.pool import NameLegs, Pool, Survivors
from pricing.options.black import OptionType
from pricing.options.lognormal import HIGHEST_VOL, VOL_POINT, check_vol, implied_vol
from pricing.options.terms import Greeks, check_expiry, check_unexpired

Model = IndexOptionModel | str

_NO_DEFAULTS = Pool()
_ARBITRAGE_FREE = IndexOptionModel.ARBITRAGE_FREE
_PRICE_ROUNDING = 1e-14


class ForwardSpreads(NamedTuple):
    """The survivors' forward spread, without and with their front-end protection (section 11.7)."""

    plain: float
    adjusted: float


@dataclass(frozen=True, slots=True)
class IndexOption:
    """Values are the holder's, per unit of the notional at the trade date. It never knocks out.

    On exercise the protection buyer pays the strike's upfront on that whole notional, and gets the losses
    since the trade date and the standard contract on the names that are left. Give `strike`, a quoted
    spread, or `strike_price`: 0.97 for 97. Each `credit` or `batch` is the index's own curve. `collapse` is
    the probability that every name defaults by expiry, which only Rutkowski's model reads.
    """

    option: OptionType
    expiry: date
    maturity: date
    coupon: float
    _: KW_ONLY
    strike: float | None = None
    strike_price: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "option", as_choice("the option", OptionType, self.option))
        check_expiry(self.expiry, self.maturity)
        check_coupon(self.coupon)
        if self.strike is not None and self.strike_price is None:
            check_spread("the strike", self.strike)
        elif self.strike_price is not None and self.strike is None:
            check_positive("the strike price", self.strike_price, 2, "a decimal, such as 0.97 for 97")
        else:
            raise PricingError(
                f"strike is {self.strike} and strike_price is {self.strike_price}: expected one of the two"
            )

    @property
    def schedule(self) -> Schedule:
        return Schedule(self.maturity)

    def values(
        self,
        batch: CurveBatch,
        vol: float,
        pool: Pool = _NO_DEFAULTS,
        model: Model = _ARBITRAGE_FREE,
        collapse: float = 0.0,
    ) -> Floats:
        """(states,). On the expiry date every model gives today's value of exercising, or zero."""
        return self._values(batch, vol, [pool], model, collapse)

    def values_by_pool(
        self,
        batch: CurveBatch,
        vol: float,
        pools: Sequence[Pool],
        model: Model = _ARBITRAGE_FREE,
        collapse: float = 0.0,
    ) -> Floats:
        """(pools,), on a batch of one state."""
        if len(batch) != 1:
            raise PricingError(f"the batch has {len(batch)} states: expected one")
        return self._values(batch, vol, pools, model, collapse)

    def price(
        self,
        credit: CreditCurve,
        vol: float,
        pool: Pool = _NO_DEFAULTS,
        *,
        model: Model = _ARBITRAGE_FREE,
        collapse: float = 0.0,
    ) -> float:
        return value_on(lambda batch: self.values(batch, vol, pool, model, collapse), credit)

    def risk(
        self,
        credit: CreditCurve,
        vol: float,
        pool: Pool = _NO_DEFAULTS,
        *,
        model: Model = _ARBITRAGE_FREE,
        collapse: float = 0.0,
    ) -> CurveRisk:
        """By the index's quotes and the rate quotes, with the volatility and the pool held."""
        return curve_risk(lambda batch: self.values(batch, vol, pool, model, collapse), credit)

    def greeks(
        self,
        credit: CreditCurve,
        vol: float,
        pool: Pool = _NO_DEFAULTS,
        *,
        model: Model = _ARBITRAGE_FREE,
        collapse: float = 0.0,
    ) -> Greeks:
        """`delta` is in the index, at its coupon."""
        cs01 = self.risk(credit, vol, pool, model=model, collapse=collapse).cs01
        index_cs01 = Cds(Side.BUY, 1.0, self.coupon, self.maturity).risk(credit).cs01
        low, high = max(vol - 1e-4, 0.0), min(vol + 1e-4, HIGHEST_VOL)
        down, up = (self.price(credit, moved, pool, model=model, collapse=collapse) for moved in (low, high))
        return Greeks(cs01 / index_cs01, (up - down) / (high - low) * VOL_POINT)

    def implied_vol(
        self,
        price: float,
        credit: CreditCurve,
        pool: Pool = _NO_DEFAULTS,
        *,
        model: Model = _ARBITRAGE_FREE,
        collapse: float = 0.0,
    ) -> float:
        """Raises `CalibrationError` where no volatility up to 1000% gives `price`."""

        def priced(vol: float) -> float:
            return self.price(credit, vol, pool, model=model, collapse=collapse)

        return implied_vol(priced, price, _PRICE_ROUNDING)

    def forward(self, credit: CreditCurve, pool: Pool = _NO_DEFAULTS) -> ForwardSpreads:
        """The pool's `loss` is already fixed, and is in neither spread."""
        legs = Survivors.of([pool], self.name_legs(CurveBatch.of(credit)))
        protection, annuity, front_end = legs.protection.item(), legs.annuity.item(), legs.front_end.item()
        if not annuity > 0:
            raise PricingError(f"the forward annuity is {annuity:g}, so no spread breaks even")
        return ForwardSpreads(protection / annuity, (protection + front_end) / annuity)

    def exercise_value(self, credit: CreditCurve, pool: Pool = _NO_DEFAULTS) -> float:
        """The clean amount that exercise gives the holder, at its cash settlement: negative where it lapses.

        Before the expiry date, it is the mean of that amount.
        """
        return value_on(lambda batch: self._exercise(batch, [pool]).expected, credit)

    def strike_upfront(self, rates: DiscountCurve, recovery: float = 0.4) -> float:
        """G(K): the clean upfront that the protection buyer pays on exercise, whatever the index's level."""
        check_between("the recovery", recovery, 0, 1)
        batch = replace(CurveBatch.of(rates), recovery=recovery)
        check_unexpired(self.expiry, batch.today)
        return float(self._flat_curves(batch).strike_upfront[0])

    def name_legs(self, batch: CurveBatch) -> Floats:
        """(4, states): the fields of `NameLegs`, for one unit of notional on the batch's curve."""
        return self._legs(batch)[0]

    def pool_after_default(self, name: CreditCurve, weight: float, pool: Pool = _NO_DEFAULTS) -> Pool:
        """If a name with this share of the option's notional defaults now, and the index is not requoted."""
        check_number("the name's weight", weight, 0, pool.factor + 1e-9, f"a share from 0 to {pool.factor:g}")
        legs = weight * self.name_legs(CurveBatch.of(name))[:, 0] + (pool.removed or 0.0)
        scale = pool.factor if pool.scale is None else pool.scale
        loss = pool.loss + weight * (1 - name.recovery)
        return Pool(max(pool.factor - weight, 0.0), loss, scale, NameLegs(*legs.tolist()))

    def _values(
        self, batch: CurveBatch, vol: float, pools: Sequence[Pool], model: Model, collapse: float
    ) -> Floats:
        model = as_choice("the model", IndexOptionModel, model)
        check_vol(vol)
        check_between("the collapse probability", collapse, 0, 1)
        exercise = self._exercise(batch, pools)
        if batch.today == self.expiry:
            return exercise.discount * np.maximum(exercise.expected, 0.0)
        deviation = vol * math.sqrt(batch.rates.years_to(self.expiry))
        match model:
            case IndexOptionModel.ARBITRAGE_FREE:
                return exercise.arbitrage_free(deviation)
            case IndexOptionModel.ADJUSTED_BLACK:
                return exercise.adjusted_black(deviation)
            case IndexOptionModel.BLACK:
                self._check_converted(exercise.flat.strike_spread, batch.recovery)
                return exercise.plain_black(deviation)
            case IndexOptionModel.RUTKOWSKI:
                self._check_converted(exercise.flat.strike_spread, batch.recovery)
                self._check_collapse(collapse, batch)
                return exercise.rutkowski(deviation, collapse, batch.recovery)

    def _exercise(self, batch: CurveBatch, pools: Sequence[Pool]) -> Exercise:
        legs, discount = self._legs(batch)
        return Exercise(
            self.option, self.coupon, Survivors.of(pools, legs), self._flat_curves(batch), discount
        )

    def _legs(self, batch: CurveBatch) -> tuple[Floats, Floats]:
        """`name_legs`, and the discount factor to the day when an exercise settles."""
        check_unexpired(self.expiry, batch.today)
        legs, loss = batch.legs(self.schedule, self.expiry), 1 - batch.recovery
        days = [self.expiry, cash_settlement_date(self.expiry, batch.rates.cds_calendar)]
        (to_expiry, to_settlement), survival = batch.discount(days).T, batch.survival([self.expiry])[:, 0]
        front_end = loss * (1 - survival) * to_settlement
        return np.array(
            [loss * legs.protection, legs.annuity, front_end, to_expiry * survival]
        ), to_settlement

    def _flat_curves(self, batch: CurveBatch) -> FlatCurves:
        price, spread = self.strike_price, self.strike or 0.0
        quote = QuotedSpread(spread, self.coupon) if price is None else Price(price, self.coupon)
        flat = FlatCurves.at(self.expiry, batch, self.schedule, quote)
        self._check_converted(flat.strike_upfront, batch.recovery)
        return flat

    def _check_converted(self, strikes: Floats, recovery: float) -> None:
        if np.isnan(strikes).any():
            strike = f"price of {self.strike_price}" if self.strike is None else f"of {self.strike}"
            raise PricingError(f"no flat curve fits the strike {strike}, at {recovery * 100:g}% recovery")

    def _check_collapse(self, collapse: float, batch: CurveBatch) -> None:
        """On the first state, which is the unmoved one where the batch is for risk."""
        most = 1 - batch.survival([self.expiry])[0, 0]
        if collapse > max(most, 0.0):
            raise PricingError(
                f"the collapse probability is {collapse:g}: expected at most {most:.6g}, "
                f"the probability that any one name defaults by {self.expiry}"
            )
