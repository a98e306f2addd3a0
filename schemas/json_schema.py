"""JSON Schema files for producers and consumers in other languages.

`python -m schemas.json_schema` writes them again.
"""

import json
from pathlib import Path
from typing import Any

import msgspec

from schemas.curves import CurveMessage
from schemas.limits import Breach, Limit
from schemas.products import AnyTrade
from schemas.summaries import Correlations, ModelFits
from schemas.ticks import Rejection, Tick
from schemas.trades import Constituent, Name

FOLDER = Path(__file__).parent / "json"
_TYPES: dict[str, Any] = {
    "tick": Tick,
    "rejection": Rejection,
    "curve": CurveMessage,
    "correlations": Correlations | ModelFits,
    "trade": AnyTrade,
    "name": Name,
    "constituent": Constituent,
    "limit": Limit,
    "breach": Breach,
}


def documents() -> dict[str, str]:
    """The text of each file, by its name."""
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return {
        f"{name}.v1.json": json.dumps(dialect | _tidy(msgspec.json.schema(message)), indent=2) + "\n"
        for name, message in _TYPES.items()
    }


def _tidy(schema: dict[str, Any]) -> dict[str, Any]:
    """Put descriptions on one line, since Python versions indent docstrings differently."""
    for definition in schema["$defs"].values():
        if "description" in definition:
            definition["description"] = " ".join(definition["description"].split())
    return schema


if __name__ == "__main__":
    for file_name, text in documents().items():
        (FOLDER / file_name).write_text(text)
