"""Scenarios as users write them: in a file, a request or flags."""

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from math import prod
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    TypeAdapter,
    ValidationError,
    model_validator,
)

from services.errors import UsageError
from services.risk.parameters import SHIFT_SIZES
from services.wording import fault_in

_MOST_CELLS = 1000
_LARGEST_FILE = 1 << 20

_listed = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])
_Sizes = Annotated[list[Annotated[float, Field(ge=-1e5, le=1e5, strict=True, allow_inf_nan=False)]], _listed]
_Labels = Annotated[list[str], _listed]


def _size(name: str) -> Any:
    return Field([], description=SHIFT_SIZES[name])


class Shift(BaseModel):
    """A move of the selected curves, or else of all. A size may be a list, which makes a grid."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    spread_bp: _Sizes = _size("spread_bp")
    spread_pct: _Sizes = _size("spread_pct")
    rate_bp: _Sizes = _size("rate_bp")
    recovery_points: _Sizes = _size("recovery_points")
    recovery_pct: _Sizes = _size("recovery_pct")
    vol_points: _Sizes = _size("vol_points")
    correlation_points: _Sizes = _size("correlation_points")
    default: bool = Field(False, description="The names default, at their recoveries after any shift.")
    name: _Labels = Field([], description="Curves or entities.")
    sector: _Labels = []
    currency: _Labels = []
    tenor: _Labels = []

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if not self.default and not any(getattr(self, size) for size in SHIFT_SIZES):
            raise ValueError(f"it moves nothing: give default, or some of {', '.join(SHIFT_SIZES)}")
        if self.default and not (self.name or self.sector):
            raise ValueError("a default needs a name or a sector")
        if not all(0 <= percent <= 100 for percent in self.recovery_pct):
            raise ValueError("expected a recovery_pct from 0 to 100")
        for size in ("vol_points", "correlation_points"):
            if getattr(self, size) and (self.currency or self.tenor):
                raise ValueError(f"{size} takes no currency or tenor: give it a shift of its own")
        return self


class Scenario(BaseModel):
    """Shifts that happen together, applied in their order."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    name: str = "scenario"
    shift: Annotated[list[Shift], _listed, Field(min_length=1)]

    def cells(self) -> Iterator[tuple[dict[str, float], list[Shift]]]:
        """Each combination of sizes: those that vary, by name, and shifts that have one of each."""
        axes = [(i, size, getattr(shift, size)) for i, shift in enumerate(self.shift) for size in SHIFT_SIZES]
        axes = [axis for axis in axes if len(axis[2]) > 1]
        if (count := prod(len(values) for *_, values in axes)) > _MOST_CELLS:
            raise UsageError(
                f"the scenario {self.name!r} has {count:,} cells, where the limit is {_MOST_CELLS:,}"
            )
        sizes = [size for _, size, _ in axes]
        labels = [size if sizes.count(size) == 1 else f"{size}_{i + 1}" for i, size, _ in axes]
        for cell in product(*(values for *_, values in axes)):
            shifts = list(self.shift)
            for (i, size, _), value in zip(axes, cell, strict=True):
                shifts[i] = shifts[i].model_copy(update={size: [value]})
            yield dict(zip(labels, cell, strict=True)), shifts


def scenarios_of(entries: Sequence[Mapping[str, Any]], source: str = "") -> list[Scenario]:
    try:
        return TypeAdapter(list[Scenario]).validate_python(entries)
    except ValidationError as error:
        first = error.errors()[0]
        raise UsageError(
            fault_in(f"{source}: scenario" if source else "scenario", first["loc"], first)
        ) from None


def read_scenarios(path: Path) -> list[Scenario]:
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_FILE + 1)
        if len(content) > _LARGEST_FILE:
            raise UsageError(f"{path}: a scenarios file has at most {_LARGEST_FILE:,} bytes")
        is_wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
        document = tomllib.loads(content.decode("utf-16" if is_wide else "utf-8-sig"))
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}") from None
    except (tomllib.TOMLDecodeError, UnicodeError, RecursionError) as error:
        raise UsageError(f"{path}: not a TOML file in UTF-8: {error}") from None
    if document.keys() != {"scenario"} or not isinstance(document["scenario"], list):
        raise UsageError(f"{path}: expected only [[scenario]] tables")
    return scenarios_of(document["scenario"], str(path))
