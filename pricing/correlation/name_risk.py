"""Each name's bucketed risk, from a value's derivatives by the default probabilities.

They go through every curve's bootstrap Jacobian at once, as `pricing.cds.sensitivities` sets out, so each
measure means what it does for a CDS. Correlations, and any adjustment to an index, are held.
"""

from typing import NamedTuple

import numpy as np

from pricing.arrays import Floats
from pricing.cds.measures import BASIS_POINT
from pricing.cds.sensitivities import PillarRisk
from pricing.correlation.portfolio import Portfolio


class NameRisk(NamedTuple):
    """The first two are (names, pillars), and the others (rate quotes,)."""

    cs01_by_tenor: Floats
    hedges: Floats
    ir01_by_tenor: Floats
    rate_hedges: Floats


def name_risk(portfolio: Portfolio, times: Floats, by_probability: Floats, by_forward: Floats) -> NameRisk:
    """`by_probability` is (names, times). `by_forward` is (rate segments,), with the probabilities held."""
    pillars, inverse = portfolio.kept(PillarRisk, lambda: _pillars(portfolio))
    weights = np.einsum("nk,nkj->nj", portfolio.by_hazard(times, by_probability), inverse)
    hedged = by_forward - np.tensordot(weights, pillars.by_forward, 2)
    alone = hedged + np.tensordot(weights, pillars.quote_by_forward, 2)
    by_quote, annuities = portfolio.rates.sensitivities
    cs01 = weights * pillars.by_spread * BASIS_POINT
    return NameRisk(cs01 + 0.0, 0.0 - weights, alone @ by_quote * BASIS_POINT, hedged @ by_quote / annuities)


def _pillars(portfolio: Portfolio) -> tuple[PillarRisk, Floats]:
    """With the Jacobians' inverses. Neither a floored pillar nor a name with no weight moves anything."""
    curves = portfolio.curves
    risk, rates = PillarRisk(*map(np.nan_to_num, curves.pillar_risk(rate_risk=True))), curves.hazards.rates
    counts = curves.quotes.present & (portfolio.weights[:, None] > 0) & ~((rates == 0) & np.signbit(rates))
    both = counts[:, :, None] & counts[:, None, :]
    return risk, np.linalg.inv(np.where(both, risk.by_hazard, np.eye(len(rates[0])))) * both
