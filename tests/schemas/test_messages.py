import json
import math
from datetime import UTC, date, datetime

import jsonschema
import msgspec
import pytest

from schemas import Cds, Constituent, CreditCurve, CurveMessage, Name, Progress, Rejection, Tick
from schemas.json_schema import FOLDER, documents
from services.calibration.engine import Calibrator
from services.settings import MarketRules
from services.simulation import Simulation
from tests.support.desk import default, rate, recovery, spread, withdrawn
from tests.support.ticks import parsed

DAY = "2026-11-12"
TICKS = parsed(
    *(rate(DAY), f"{DAY},ois_pct,USD.ISDA,USD,5Y,4", f"{DAY},quoted_spread_bp,QUOTED,USD,5Y,90"),
    *(spread(DAY, 800, "1Y", "FLOORED"), spread(DAY, 100, "5Y", "FLOORED")),
    *(spread(DAY, 100, "1Y", "FAILED"), spread(DAY, 9000, "2Y", "FAILED"), recovery(DAY, 70, "FAILED")),
    *(withdrawn(spread(DAY, "")), spread(DAY, 50, currency="EUR"), default(DAY), default(DAY, "B", 20)),
)


def curve_messages():
    calibrator = Calibrator(MarketRules(negative_hazard="floor"))
    calibrator.move_to(date.fromisoformat(DAY))
    for offset, tick in enumerate(TICKS):
        calibrator.take(tick, offset)
    return [Progress(), *calibrator.close(), calibrator.progress]


MESSAGES = {
    "tick": (Tick, lambda: [*TICKS, *Simulation(4).opening(datetime(2026, 11, 12, tzinfo=UTC))]),
    "curve": (CurveMessage, curve_messages),
    "trade": (Cds, lambda: Simulation(4).trades(4, date(2026, 11, 12))),
    "rejection": (Rejection, lambda: [Rejection(source="a line 2", reason="bad", record="é")]),
    "name": (Name, lambda: [Name(name="F.SNRFOR", entity="Ford", sector="Autos")]),
    "constituent": (Constituent, lambda: [Constituent(portfolio="IG", name="F", weight=0.008)]),
}


def validator(name):
    schema = json.loads((FOLDER / f"{name}.v1.json").read_text())
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


def test_the_json_schema_files_are_current():
    files = {path.name: path.read_text() for path in FOLDER.iterdir()}
    assert files == documents(), "run `python -m schemas.json_schema`"


@pytest.mark.parametrize("name", MESSAGES)
def test_real_messages_are_valid_and_survive_a_round_trip(name):
    kind, messages = MESSAGES[name]
    schema = validator(name)
    for message in messages():
        text = msgspec.json.encode(message)
        assert list(schema.iter_errors(json.loads(text))) == []
        assert msgspec.json.decode(text, type=kind) == message


@pytest.mark.parametrize("name", MESSAGES)
def test_another_version_is_refused(name):
    kind, messages = MESSAGES[name]
    later = json.loads(msgspec.json.encode(messages()[-1])) | {"version": 2}
    assert not validator(name).is_valid(later)
    with pytest.raises(msgspec.ValidationError, match="version"):
        msgspec.convert(later, kind)


def test_a_floored_hazard_rate_keeps_its_sign():
    (curve,) = (message for message in curve_messages() if message.key == "credit/USD/FLOORED")
    hazard = msgspec.json.decode(msgspec.json.encode(curve), type=CreditCurve).hazards[-1]
    assert (hazard, math.copysign(1, hazard)) == (0, -1)


def test_the_tick_schema_refuses_a_misspelt_field():
    tick = {"time": f"{DAY}T09:00:00Z", "kind": "quoted_spread_bp"}
    assert validator("tick").is_valid(tick | {"coupon_bp": 500})
    assert not validator("tick").is_valid(tick | {"coupon": 500})
