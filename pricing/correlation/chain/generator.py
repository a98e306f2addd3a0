"""The single-step generator of O'Kane's equation 24.2, and the distributions that it leads to.

From n defaults among N names, the next comes at the rate

    a_n(t) = (N - n) exp(shape(share of the pool that those n are)) clock'(t)

The shape is what tranche quotes fit. The clock is solved date by date for the pool's expected loss.
"""

from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import pairwise

import numpy as np

from pricing.arrays import Floats
from pricing.checks import check_between, check_date, check_number
from pricing.correlation.chain.pool import AveragePool
from pricing.errors import PricingError

LARGEST_LOG_RATE = 20.0

_FINEST = 2.0**-20  # the shortest span of the clock, as a chance of leaving the fastest state
_MOST_DOUBLINGS = 100
_NEGLIGIBLE = 1e-120  # far above the subnormal numbers, which are slow
_NEARLY_ALL = 1 - 1e-12


@dataclass(frozen=True)
class Shape:
    """The logarithm of a survivor's default rate, less a constant, by the share of the pool `defaulted`.

    It is linear between those shares and flat beyond. It holds up to `until`, or for ever if it is the last.

    Shares count from today, since today's spreads already price the defaults so far. If those counted too,
    a default with spreads unchanged would use up contagion, and so make senior tranches safer.
    """

    until: date
    defaulted: tuple[float, ...]
    log_rates: tuple[float, ...]

    def __post_init__(self) -> None:
        check_date("the end of a shape", self.until)
        for each in self.defaulted:
            check_number("a share that has defaulted", each, 0, 1 + 1e-9, "a decimal from 0 to 1")
        for each in self.log_rates:
            check_between("a log rate", each, -LARGEST_LOG_RATE, LARGEST_LOG_RATE)
        is_rising = all(low < high for low, high in pairwise(self.defaulted))
        if not (is_rising and len(self.defaulted) == len(self.log_rates) > 0):
            raise PricingError(
                f"a shape has {len(self.log_rates)} log rates at the shares {self.defaulted}: "
                "expected some rising shares, with one for each"
            )

    def rates(self, pool: AveragePool) -> Floats:
        """(states,), by the clock."""
        log_rates = np.interp(pool.defaulted, self.defaulted, self.log_rates)
        return np.asarray((pool.names - pool.states) * np.exp(log_rates))


def distributions(shapes: tuple[Shape, ...], pool: AveragePool, times: Floats) -> Floats:
    """(times, states): the chance of each number of further defaults. `times` are rising years from today."""
    today = pool.portfolio.rates.today
    shapes = shapes or (Shape(today, (0.0,), (0.0,)),)
    ends = [(shape.until - today).days / 365 for shape in shapes[:-1]]
    start, begins = np.eye(1, pool.names + 1)[0], 0.0
    found = np.tile(start, (len(times), 1))
    for shape, end in zip(shapes, np.minimum([*ends, np.inf], times[-1]), strict=True):
        if end > begins and pool.names:
            within = (begins < times) & (times <= end)
            rows = advanced(start, shape.rates(pool), pool.expected_defaults(np.append(times[within], end)))
            found[within], start, begins = rows[:-1], rows[-1], end
    return found


def advanced(start: Floats, rates: Floats, means: Floats) -> Floats:
    """(means, states): `start` exp(A clock), at each clock that gives one of the rising `means`.

    The exponentials of spans that double are found by squaring. Each clock is then built bit by bit from the
    longest span down, which needs no root finder, and suits rates of any stiffness.
    """
    states = np.arange(len(rates), dtype=float)
    means = np.minimum(means, states[-1] * _NEARLY_ALL)
    changes = [_change(rates.tobytes(), 0)]
    while start @ (states + changes[-1] @ states) < means[-1] and len(changes) < _MOST_DOUBLINGS:
        changes.append(_change(rates.tobytes(), len(changes)))
    rows = np.tile(start, (len(means), 1))
    for change in reversed(changes):
        later = rows + rows @ change
        np.copyto(rows, later, where=(later @ states <= means)[:, None])
    last = rows @ changes[0]
    rows += last * np.clip((means - rows @ states) / np.maximum(last @ states, _NEGLIGIBLE), 0, 1)[:, None]
    return np.where(rows > _NEGLIGIBLE, rows, 0.0)


@lru_cache(maxsize=2 * _MOST_DOUBLINGS)
def _change(rates: bytes, doublings: int) -> Floats:
    """exp(A span) - I. Leaving out the identity keeps the digits of a short span's small changes."""
    if not doublings:
        leaving = np.frombuffer(rates)
        step = (np.diag(leaving[:-1], 1) - np.diag(leaving)) * (_FINEST / leaving.max())
        return np.asarray(step + step @ step / 2)
    half = _change(rates, doublings - 1)
    whole = 2 * half + half @ half
    return np.where(np.abs(whole) > _NEGLIGIBLE, whole, 0.0)
