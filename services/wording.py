"""What pydantic finds wrong with a flag, a request or a scenario, in the words of our own errors."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

_REWORDINGS = (
    (r"^Value error, ", ""),
    (r"^Extra inputs are not permitted", "unknown field"),
    (r"^Field required", "it is missing"),
    (r"^Input should be (a valid )?", r"expected \1"),
    (r"^List should have at least 1 item.*", "it is empty"),
    (r"a valid integer.*", "a whole number"),
    (r"a valid boolean.*", "true or false"),
    (r"a valid dictionary.*", "a set of fields"),
    (r"a valid (\w+).*", r"a \1"),
    (r"greater than or equal to (\S+)", r"\1 or more"),
    (r"less than or equal to (\S+)", r"\1 or less"),
)


def reworded(message: str) -> str:
    for theirs, ours in _REWORDINGS:
        message = re.sub(theirs, ours, message)
    return message


def fault_in(subject: str, location: Iterable[str | int], error: Mapping[str, Any]) -> str:
    """Such as `scenario 2, shift 1, spread_bp 1: expected a number`. Places count from 1."""
    place = "".join(f" {part + 1}" if isinstance(part, int) else f", {part}" for part in location)
    return f"{subject}{place}: {reworded(error['msg'])}"
