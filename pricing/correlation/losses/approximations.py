"""E[min(loss, strike)] of independent names, from the loss's first two moments (O'Kane 2008, section 18.5).

Each takes `amounts` of (names,) and `probabilities` of (names, nodes), and gives (nodes,).
"""

import numpy as np
from scipy.special import bdtr, bdtrc, ndtr

from pricing.arrays import Floats
from pricing.correlation.losses.normal import density
from pricing.correlation.losses.recursion import moments


def gaussian(amounts: Floats, probabilities: Floats, strike: float) -> Floats:
    """mean - (mean - K) Φ(d) - deviation φ(d), with d = (mean - K) / deviation. The book omits the mean."""
    means, variances = moments(probabilities, amounts, 0.0)
    deviations = np.sqrt(np.maximum(variances, 1e-100))
    d = (means - strike) / deviations
    return np.asarray(means - (means - strike) * ndtr(d) - deviations * density(d))


def binomial(amounts: Floats, probabilities: Floats, strike: float) -> Floats:
    """Equal names of the average amount, with the probability that keeps the mean."""
    average = float(amounts.mean())
    means, _ = moments(probabilities, amounts / average, 0.0)
    return average * _capped_count(len(amounts), means, strike / average)


def adjusted_binomial(amounts: Floats, probabilities: Floats, strike: float) -> Floats:
    """The binomial, mixed with the two counts around its mean so as to keep the variance too.

    This is equation 18.9 with variances of the count, which are N² times the book's, not N times.
    """
    names, average = len(amounts), float(amounts.mean())
    means, variances = moments(probabilities, amounts / average, 0.0)
    cap, below, part = strike / average, np.floor(means), means % 1
    narrowest = (1 - part) * np.minimum(below, cap) + part * np.minimum(below + 1, cap)
    least_variance = part * (1 - part)
    room = means * (1 - means / names) - least_variance
    share = np.divide(variances - least_variance, room, out=np.ones(len(room)), where=room > 1e-12)
    return np.asarray(average * (narrowest + share * (_capped_count(names, means, cap) - narrowest)))


def _capped_count(names: int, means: Floats, cap: float) -> Floats:
    """E[min(n, cap)] for a binomial n."""
    if cap >= names:
        return means
    p, whole = np.minimum(means / names, 1.0), int(cap)
    under = means * bdtr(whole - 1, names - 1, p) if whole else 0.0
    return np.asarray(under + cap * bdtrc(whole, names, p))
