"""Volatility by expiry and strike."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping
from datetime import date

import numpy as np

from pricing.checks import check_date, check_number
from pricing.errors import PricingError
from pricing.options.lognormal import check_vol

Point = tuple[date | None, float | None]
"""An expiry and a strike. None stands for every one."""


class VolSurface:
    """Linear in strike, and in total variance between expiries. Beyond its points it is flat.

    A point that names its expiry sets aside those that do not, and likewise a strike within its expiry.
    Strikes are in any one unit.
    """

    def __init__(self, today: date, vols: Mapping[Point, float]) -> None:
        check_date("the valuation date", today)
        smiles: dict[date | None, dict[float | None, float]] = defaultdict(dict)
        for (expiry, strike), vol in vols.items():
            check_vol(vol)
            check_number("a strike", strike or 0.0)
            if expiry is None or expiry >= today:
                smiles[expiry][strike] = vol
        if not smiles:
            raise PricingError(f"no volatility is quoted for {today} or later")
        self._today = today
        self._expiries = sorted(expiry for expiry in smiles if expiry) or [date.max]
        self._smiles = [_smile(smiles.get(expiry) or smiles[None]) for expiry in self._expiries]

    def vol(self, expiry: date, strike: float) -> float:
        places = self._around(expiry, strike)
        vols = [float(np.interp(strike, *self._smiles[place])) for place in places]
        if len(places) == 1:
            return vols[0]
        days = [(self._expiries[place] - self._today).days for place in places]
        variances = [vol * vol * length for vol, length in zip(vols, days, strict=True)]
        wanted = (expiry - self._today).days
        return math.sqrt(np.interp(wanted, days, variances) / wanted)

    def spans(self, expiry: date, strike: float) -> bool:
        """Whether the strike lies within those quoted. One volatility for every strike spans them all."""
        quoted = (self._smiles[place][0] for place in self._around(expiry, strike))
        return all(math.isinf(strikes[0]) or strikes[0] <= strike <= strikes[-1] for strikes in quoted)

    def _around(self, expiry: date, strike: float) -> list[int]:
        """The places of the one or two smiles that a point is read from."""
        check_date("the expiry", expiry)
        check_number("the strike", strike)
        after = bisect_left(self._expiries, expiry)
        if after == len(self._expiries):
            return [after - 1]
        return [after] if not after or self._expiries[after] == expiry else [after - 1, after]


def _smile(vols: Mapping[float | None, float]) -> tuple[list[float], list[float]]:
    strikes = sorted(strike for strike in vols if strike is not None)
    return (strikes, [vols[strike] for strike in strikes]) if strikes else ([math.inf], [vols[None]])
