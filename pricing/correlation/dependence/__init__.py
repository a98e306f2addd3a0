"""How two names depend on each other: in a sample, under a copula, and after a default (O'Kane 2008)."""

from pricing.correlation.dependence.contagion import spread_after_default, survival_after_default
from pricing.correlation.dependence.pairs import (
    default_correlation,
    joint_default_probability,
    kendall,
    spearman,
    tail_dependence,
)
from pricing.correlation.dependence.samples import sample_kendall, sample_ranks, sample_spearman

__all__ = [
    "default_correlation",
    "joint_default_probability",
    "kendall",
    "sample_kendall",
    "sample_ranks",
    "sample_spearman",
    "spearman",
    "spread_after_default",
    "survival_after_default",
    "tail_dependence",
]
