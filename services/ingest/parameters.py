"""What a `model_parameter` tick may set, and within which bounds.

The models are imported only when such a tick comes, since they would double the start of every command.
"""

from collections.abc import Mapping
from functools import cache

from schemas.ticks import DEFAULT_CORRELATION, FIT_ALL_MODELS
from schemas.trades import LOSS_MODELS
from services.errors import RecordError
from services.ingest.records import choice_reader

_Ranges = Mapping[str, tuple[float, float]]

_OF_NOTES = "jump_diffusion"
_read_prefix = choice_reader((DEFAULT_CORRELATION, *LOSS_MODELS, _OF_NOTES))


def checked_parameter(text: str, value: float | None) -> str:
    """In its one spelling. A colon joins `default_correlation` to a name, or a model to its parameter."""
    head, colon, tail = map(str.strip, text.partition(":"))
    if not colon:
        low, high = _plain()[parameter := choice_reader(tuple(_plain()))("parameter", head)]
    elif (prefix := _read_prefix("the parameter's prefix", head)) == DEFAULT_CORRELATION:
        if not tail:
            raise RecordError(f"parameter is {text!r}: expected a name after the colon")
        parameter, (low, high) = f"{prefix}:{tail}", _plain()[prefix]
    else:
        ranges = _ranges_of(prefix)
        own = choice_reader(tuple(ranges))(f"the parameter of {prefix}", tail)
        parameter, (low, high) = f"{prefix}:{own}", ranges[own]
    if value is not None and not low <= value <= high:
        raise RecordError(f"{parameter} is {value:g}: expected a decimal from {low:g} to {high:g}")
    return str(parameter)


@cache
def _plain() -> _Ranges:
    from pricing.intensity.cir import LARGEST

    return {
        "cancellation_rate": (0.0, 10.0),
        "collapse_probability": (0.0, 1.0),
        "spread_correlation": (-1.0, 1.0),
        DEFAULT_CORRELATION: (-0.99, 0.99),
        FIT_ALL_MODELS: (0.0, 1.0),
        **{parameter: (0.0, largest) for parameter, largest in LARGEST.items()},
    }


def _ranges_of(model: str) -> _Ranges:
    from pricing.correlation.models.catalogue import model_named
    from pricing.strategies.process import RANGES

    if model == _OF_NOTES:
        return RANGES
    return {name: (each.low, each.high) for name, each in model_named(model).RANGES.items()}
