"""A piece of work beside its reference, as a row of the table that `make bench` ends with."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import median


@dataclass(frozen=True)
class Ratio:
    """Seconds of each run. With `faster`, the target is a least speed-up, and otherwise a most slow-down."""

    work: str
    ours: Sequence[float]
    reference: Sequence[float]
    target: float
    faster: bool = False
    threads: int = 1
    note: str = ""

    @property
    def value(self) -> float:
        slowdown = median(self.ours) / median(self.reference)
        return 1 / slowdown if self.faster else slowdown

    @property
    def is_met(self) -> bool:
        return self.value >= self.target if self.faster else self.value <= self.target


def spread(seconds: Sequence[float]) -> str:
    """The median, and the least and the most."""
    scale, unit = (1, "s") if median(seconds) >= 1 else (1e3, "ms")
    middle, least, most = (_rounded(scale * pick(seconds)) for pick in (median, min, max))
    return f"{middle} {unit} ({least} to {most})"


def print_table(ratios: Iterable[Ratio]) -> None:
    print("| Work | Threads | Hazardline | Reference | Ratio | Target | |\n|---|--:|--:|--:|--:|--:|---|")
    for row in ratios:
        target = f"at {'least' if row.faster else 'most'} {row.target:g}"
        verdict = "; ".join(filter(None, ("met" if row.is_met else "**missed**", row.note)))
        times = spread(row.ours), spread(row.reference)
        print(f"| {row.work}", row.threads, *times, _rounded(row.value), target, f"{verdict} |", sep=" | ")


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
