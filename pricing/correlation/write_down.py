"""What defaults take from one end of a pool, up to a cap: E[min(what has happened + what will, cap)].

The recursion's results stay in `Portfolio.cache` by cap, correlation and date, so tranches share them across
maturities.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pricing.arrays import Flags, Floats
from pricing.checks import check_indices
from pricing.correlation.losses.factor import gaussian_nodes
from pricing.correlation.losses.large_pool import LargePoolPlus
from pricing.correlation.losses.methods import (
    EXACT,
    LossMethod,
    Method,
    approximately_capped,
    exact_distribution,
)
from pricing.correlation.losses.recursion import Recursion
from pricing.correlation.losses.units import Lattice
from pricing.correlation.portfolio import Kept, Portfolio

ROUNDING = 1e-13


class CappedRisk(NamedTuple):
    """`after_default` is at each name's expected recovery, and then at none."""

    expected: Floats  # (times,)
    by_correlation: Floats  # (times,)
    by_probability: Floats  # (names, times)
    after_default: Floats  # (2, names, times)


@dataclass(frozen=True, eq=False)
class WriteDown:
    """What defaults take from one end of a pool: losses from the bottom, or recoveries from the top.

    `jumps`, (2, names), is what each name's default takes at its expected recovery, and at none.
    """

    portfolio: Portfolio
    end: str
    realised: float
    jumps: Floats

    @classmethod
    def by_losses(cls, portfolio: Portfolio) -> "WriteDown":
        return cls(portfolio, "bottom", portfolio.loss, np.array([portfolio.losses, portfolio.weights]))

    @classmethod
    def by_recoveries(cls, portfolio: Portfolio) -> "WriteDown":
        amounts = portfolio.weights * portfolio.recoveries
        return cls(portfolio, "top", portfolio.recovered, np.array([amounts, 0 * amounts]))

    @property
    def amounts(self) -> Floats:
        return np.asarray(self.jumps[0])

    def expected(self, times: Floats, cap: float, correlation: float, method: Method) -> Floats:
        """E[min(realised + future amounts, cap)], (times,)."""
        self._check_name(method)
        if (found := self.plain(times, cap, self.reach())) is not None:
            return found
        room = cap - self.realised
        if method == LossMethod.RECURSION:
            return self.realised + self._by_date(self._recursion, times, room, correlation)
        key = method, room, correlation, times.tobytes()
        return self.realised + self._kept(key, lambda: self._other_method(method, times, room, correlation))

    def risk(self, times: Floats, cap: float, correlation: float) -> CappedRisk:
        """By the recursion. `expected` is the same to the last bit as without the risk."""
        if (found := self.plain_risk(times, cap, self.reach())) is not None:
            return found
        return self.risk_of(self._by_date(self._recursion_with_risk, times, cap - self.realised, correlation))

    def plain(self, times: Floats, cap: float, reach: float) -> Floats | None:
        """`expected` where it needs no model: the cap is already met, or is beyond `reach`."""
        room = cap - self.realised
        if room <= ROUNDING:
            return np.full(len(times), float(cap))
        if room >= reach - ROUNDING:
            return self.realised + self.amounts @ self.probabilities(times)
        return None

    def plain_risk(self, times: Floats, cap: float, reach: float) -> CappedRisk | None:
        room, shape = cap - self.realised, (len(self.portfolio), len(times))
        flat = np.zeros(len(times))
        if room <= ROUNDING:
            return CappedRisk(flat + cap, flat, np.zeros(shape), np.full((2, *shape), float(cap)))
        if room >= reach - ROUNDING:
            return self._kept(("uncapped", times.tobytes()), lambda: self._uncapped_risk(times))
        return None

    def rows_of(self, future: CappedRisk) -> Floats:
        """(dates, 2 + 3 names): the fields end to end, from those of the live names' future amounts."""
        by_name = np.zeros((3, len(self.portfolio), len(future.expected)))
        by_name[1:] = future.expected  # the default of a name with no weight changes nothing
        by_name[0, self.live], by_name[1:, self.live] = future.by_probability, future.after_default
        return np.vstack([future.expected, future.by_correlation, *by_name]).T

    def risk_of(self, rows: Floats) -> CappedRisk:
        """From `rows_of`, with what is realised."""
        fields = rows.T
        by_name = fields[2:].reshape(3, len(self.portfolio), len(rows))
        return CappedRisk(self.realised + fields[0], fields[1], by_name[0], self.realised + by_name[1:])

    def distribution(self, time: float, correlation: float, method: Method) -> tuple[Floats, Floats]:
        """Of the future amounts."""
        self._check_name(method)
        probabilities, count = self.probabilities(np.array([time])), np.count_nonzero(self.amounts)
        if not count:
            return np.zeros(1), np.ones(1)
        if method in EXACT:
            chances = exact_distribution(method, self.lattice(), probabilities[self.live, 0], correlation)
            return np.arange(len(chances), dtype=np.float64) * self.lattice().unit, chances
        levels, step = np.linspace(0, self.amounts.sum(), count + 1, retstep=True, dtype=np.float64)
        capped = [
            approximately_capped(method, self.amounts, probabilities, level, correlation) for level in levels
        ]
        return levels, -np.diff(np.diff(np.hstack(capped)) / step, prepend=1.0, append=0.0)

    @property
    def live(self) -> Flags:
        return self.portfolio.weights > 0

    def reach(self) -> float:
        """The most that can still be taken, even if one name first defaults with no recovery."""
        return self._kept("reach", lambda: float(self.amounts.sum() + (self.jumps - self.amounts).max()))

    def lattice(self) -> Lattice:
        return self._kept("lattice", lambda: Lattice.of(self.amounts[self.live], len(self.portfolio)))

    def probabilities(self, times: Floats) -> Floats:
        return self._kept(
            ("probabilities", times.tobytes()), lambda: self.portfolio.default_probabilities(times)
        )

    def _check_name(self, method: Method) -> None:
        if isinstance(method, LargePoolPlus):
            check_indices("name", np.array([method.name]), len(self.portfolio))

    def _kept(self, key: object, compute: Callable[[], Kept]) -> Kept:
        return self.portfolio.kept((WriteDown, self.end, key), compute)

    def _by_date(
        self,
        compute: Callable[[Floats, float, float], Floats],
        times: Floats,
        room: float,
        correlation: float,
    ) -> Floats:
        """`compute`, with a row for each date, run only on the dates that it has not met.

        A date is known by its probabilities, so what was cached before cannot change a bit of the result.
        """
        probabilities = self.probabilities(times)
        dates = self._kept(
            ("dates", times.tobytes()), lambda: [column.tobytes() for column in probabilities.T]
        )
        known: dict[bytes, Floats] = self._kept((compute.__name__, room, correlation), dict)
        if new := [place for place, date in enumerate(dates) if date not in known]:
            rows = compute(probabilities[self.live][:, new], room, correlation)
            known.update(zip([dates[place] for place in new], rows, strict=True))
        return np.array([known[date] for date in dates])

    def _recursion(self, probabilities: Floats, room: float, correlation: float) -> Floats:
        engine = Recursion(self.lattice(), room, self.jumps[:, self.live])
        batches = gaussian_nodes(probabilities, correlation, engine.defaults)
        return np.hstack([engine.capped(nodes) for nodes in batches])

    def _recursion_with_risk(self, probabilities: Floats, room: float, correlation: float) -> Floats:
        engine, rows = Recursion(self.lattice(), room, self.jumps[:, self.live]), []
        for nodes in gaussian_nodes(probabilities, correlation, engine.defaults):
            expected, by_conditional, after_default = engine.with_risk(nodes)
            by_probability, by_correlation = nodes.chain(by_conditional)
            rows.append(self.rows_of(CappedRisk(expected, by_correlation, by_probability, after_default)))
        return np.vstack(rows)

    def _uncapped_risk(self, times: Floats) -> CappedRisk:
        probabilities, amounts = self.probabilities(times), self.amounts[:, None]
        expected = self.realised + self.amounts @ probabilities
        after_default = expected - amounts * probabilities + self.jumps[:, :, None]
        return CappedRisk(expected, 0 * expected, amounts + 0 * probabilities, after_default)

    def _other_method(self, method: Method, times: Floats, room: float, correlation: float) -> Floats:
        if method == LossMethod.FOURIER:
            found = (self.distribution(time, correlation, method) for time in times)
            return np.array([np.minimum(levels, room) @ chances for levels, chances in found])
        if not self.amounts.any():
            return np.zeros(len(times))
        return approximately_capped(method, self.amounts, self.probabilities(times), room, correlation)
