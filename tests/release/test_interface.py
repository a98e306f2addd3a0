"""No release's interface is dropped or narrowed, and the comparison that says so notices when it is."""

import json
from dataclasses import make_dataclass
from enum import StrEnum
from typing import Annotated, Literal

import msgspec
import pytest
import typer
from fastapi import FastAPI, Query

from tests.release import record
from tests.release.interface import commands, message, public_interface, routes
from tests.release.project import PROJECT, releases
from tests.release.promises import broken
from tests.release.python_names import describe


@pytest.fixture(scope="module")
def today(postgres):
    return public_interface(postgres)


def recorded(release):
    return json.loads((release / "interface.json").read_text("utf-8"))


@pytest.mark.parametrize("release", releases(), ids=lambda folder: folder.name)
def test_every_promise_of_a_release_is_kept(release, today):
    assert "\n".join(broken(recorded(release), today)) == ""


def test_this_version_is_recorded_and_is_not_written_over_by_accident(capsys):
    assert PROJECT["version"] in [folder.name for folder in releases()], "run python -m tests.release.record"
    with pytest.raises(SystemExit):
        record.main([])
    assert "--overwrite" in capsys.readouterr().err


@pytest.mark.parametrize(
    "path",
    [
        "python/pricing/Cds",
        "python/pricing/CdsRisk/members/vod",
        "python/services.client/Client/members/totals/takes/by",
        "commands/hazardline trades load",
        "commands/hazardline price/flags/--as-of",
        "answers/explain/residual",
        "settings/HAZARDLINE_TOKEN",
        "views/risk_by_book",
        "views/current_valuations/mtm",
        "routes/GET |api|totals/parameters/as_of",
        "topics/PREFIX.curves",
        "messages/tick.v1.json/parts/Tick/fields/coupon_bp",
        "metrics/hazardline_lag_records/labels/topic",
    ],
)
def test_a_drop_from_any_part_of_the_real_interface_is_caught(path):
    *way, dropped = (step.replace("|", "/") for step in path.split("/"))
    later = branch = recorded(releases()[0])
    for step in way:
        branch = branch[step]
    branch.pop(branch.index(dropped) if isinstance(branch, list) else dropped)
    assert list(broken(recorded(releases()[0]), later)) == [f"{' > '.join(way)}: {dropped} is gone"]
    assert not list(broken(later, recorded(releases()[0])))


def _fields(*fields):
    return describe(make_dataclass("Risk", fields, namespace={"__module__": __name__}))


def _struct(*fields):
    return message(msgspec.json.schema(msgspec.defstruct("Tick", fields)))


def _taking(hint, default):
    def function(top=default): ...

    function.__annotations__ = {"top": hint}
    return function


def _flag(hint, default=..., **options):
    app = typer.Typer(add_completion=False)
    app.command()(_taking(Annotated[hint, typer.Option(**options)], default))
    return dict(commands(typer.main.get_command(app)))


def _route(hint, default=..., **options):
    app = FastAPI()
    app.get("/")(_taking(hint, Query(default, **options)))
    return routes(app.openapi())


_NARROWINGS = {
    "a new argument with no default": (describe(lambda a: 0), describe(lambda a, b: 0), "now requires b"),
    "a default taken away": (describe(lambda a=1: 0), describe(lambda a: 0), "now requires a"),
    "another default": (describe(lambda a=1: 0), describe(lambda a=2: 0), "was 1, and is now 2"),
    "arguments swapped": (describe(lambda a, b: 0), describe(lambda b, a: 0), "in that order"),
    "by keyword only": (describe(lambda a: 0), describe(lambda *, a: 0), "in that order"),
    "a type refused": (describe(_taking(int | str, 1)), describe(_taking(int, 1)), "str is gone"),
    "a flag's range": (_flag(int, 1), _flag(int, 1, max=9), "maximum narrowed to 9"),
    "a flag made compulsory": (_flag(int, 1), _flag(int), "now requires --top"),
    "a flag's choices": (_flag(StrEnum("E", "a b")), _flag(StrEnum("E", "a")), "choices narrowed"),
    "a route's range": (_route(int, 1, ge=0), _route(int, 1, ge=1), "minimum narrowed to 1"),
    "a message's new field": (_struct(("a", int)), _struct(("a", int), ("b", int)), "now requires b"),
    "a message's null": (_struct(("a", int | None)), _struct(("a", int)), "null is gone"),
    "a message's choices": (_struct(("a", Literal[1, 2])), _struct(("a", Literal[1])), "choices narrowed"),
    "a column's type": ({"mtm": "double precision"}, {"mtm": "real"}, "is now real"),
}
_ADDITIONS = {
    "an argument with a default": (describe(lambda a: 0), describe(lambda a, b=1: 0)),
    "a default": (describe(lambda a: 0), describe(lambda a=1: 0)),
    "a type": (describe(_taking(int, 1)), describe(_taking(int | str, 1))),
    "a field": (_fields(("mtm", float)), _fields(("mtm", float), ("vod", float, 0.0))),
    "a wider range": (_flag(int, 1, min=1, max=9), _flag(int, 1, min=0)),
    "a choice": (_flag(StrEnum("E", "a")), _flag(StrEnum("E", "a b"))),
    "a route's default": (_route(int), _route(int, 1)),
    "a message's field": (_struct(("a", int)), _struct(("a", int), ("b", int, 0))),
}


@pytest.mark.parametrize(("old", "new", "said"), _NARROWINGS.values(), ids=_NARROWINGS)
def test_a_narrowing_is_caught(old, new, said):
    assert said in "\n".join(broken(old, new))


@pytest.mark.parametrize(("old", "new"), _ADDITIONS.values(), ids=_ADDITIONS)
def test_an_addition_passes(old, new):
    assert old != new and not list(broken(old, new))
