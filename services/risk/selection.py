"""What a question is asked of."""

from collections.abc import Sequence
from dataclasses import dataclass

FILTERS = ("book", "name", "product", "currency")


@dataclass(frozen=True)
class Selection:
    """`as_of` is a time, or a date for its close. A filter keeps the trades that have any of its values."""

    run: str = "live"
    as_of: str | None = None
    book: Sequence[str] = ()
    name: Sequence[str] = ()
    product: Sequence[str] = ()
    currency: Sequence[str] = ()

    @property
    def filters(self) -> dict[str, list[str]]:
        given = {column: list(getattr(self, column)) for column in FILTERS}
        given["currency"] = list(map(str.upper, self.currency))
        return {column: values for column, values in given.items() if values}


def listed(text: str | Sequence[str] | None) -> list[str]:
    """Words such as tenors or columns, given in a list or with commas."""
    parts = text.split(",") if isinstance(text, str) else text or ()
    return list(dict.fromkeys(filter(None, map(str.strip, parts))))
