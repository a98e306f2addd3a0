"""The public interface of the code as it is, as a tree that `promises` can compare."""

import enum
import inspect
import json
import re
from datetime import timedelta
from typing import Annotated, get_args, get_origin

import sqlalchemy as sa
import typer

from schemas import json_schema
from services.bus.topics import Topics
from services.cli import app
from services.operations.monitor import Monitor
from services.store.database import Database
from services.web.app import create_app
from tests.release.answers import answers
from tests.release.project import ROOT
from tests.release.promises import LIMITS, stated
from tests.release.python_names import public_names, results
from tests.support.databases import fresh_database

_COLUMNS = sa.text("""
SELECT relname, attname, format_type(atttypid, NULL) FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
WHERE relkind = 'v' AND relnamespace = current_schema()::regnamespace ORDER BY relname, attnum""")
_FASTAPIS_OWN = ("HTTPValidationError", "ValidationError")


def public_interface(postgres, *, each_once=False):
    with fresh_database(postgres) as url:
        database = Database(url)
        database.migrate()
        return _described(database, each_once) | {"answers": answers(url)}


def _described(database, each_once):
    names, lines = public_names(each_once=each_once), dict(commands(typer.main.get_command(app)))
    return {
        "python": names,
        "results": results(names, each_once=each_once),
        "commands": lines,
        "settings": _settings(lines),
        "views": _views(database),
        **routes(create_app(database, timedelta(minutes=1)).openapi()),
        "topics": sorted(Topics("PREFIX").names),
        "messages": {name: message(json.loads(text)) for name, text in json_schema.documents().items()},
        "metrics": _metrics(),
    }


def commands(command, name="hazardline"):
    declared = inspect.signature(command.callback).parameters if command.callback else {}
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    flags = {flag: each for each in command.params if each not in arguments for flag in _spellings(each)}
    facts = stated(
        requires=[each.opts[0] for each in command.params if each.required],
        positional=[each.opts[0] for each in arguments],
        arguments={each.opts[0]: _parameter(each, declared[each.name]) for each in arguments},
        flags={flag: _parameter(each, declared[each.name]) for flag, each in flags.items()},
    )
    yield name, facts
    for word, inner in sorted(getattr(command, "commands", {}).items()):
        yield from commands(inner, f"{name} {word}")


def _spellings(option):
    return [*option.opts, *option.secondary_opts]


def _parameter(parameter, declared):
    """Types come from the annotation, since what Typer makes of them varies with its version."""
    hint, info = (
        get_args(declared.annotation)
        if get_origin(declared.annotation) is Annotated
        else (declared.annotation, None)
    )
    kind = _innermost(hint)
    is_choice = issubclass(kind, enum.Enum)
    default = declared.default.value if isinstance(declared.default, enum.Enum) else declared.default
    return stated(
        type="str" if is_choice else kind.__name__,
        default=None if default in (None, declared.empty) else str(default),
        setting=parameter.envvar,
        repeats=(parameter.multiple or parameter.nargs == -1) or None,
        limits=stated(
            choices=[member.value for member in kind] if is_choice else None,
            minimum=getattr(info, "min", None),
            maximum=getattr(info, "max", None),
        ),
    )


def _innermost(hint):
    return _innermost(get_args(hint)[0]) if get_args(hint) else hint


def _settings(lines):
    """Those of the flags, and those that the source reads by name."""
    texts = [json.dumps(lines), *(path.read_text("utf-8") for path in (ROOT / "services").rglob("*.py"))]
    return sorted({name for text in texts for name in re.findall(r'"(HAZARDLINE_[A-Z_]+)"', text)})


def _views(database):
    views = {}
    with database.connect() as connection:
        for view, column, kind in connection.execute(_COLUMNS):
            views.setdefault(view, {})[column] = kind
    return views


def routes(openapi):
    operations = {
        f"{method.upper()} {path}": operation
        for path, methods in openapi["paths"].items()
        for method, operation in methods.items()
    }
    found = {name: _operation(operation) for name, operation in operations.items()}
    answered = {name for each in found.values() for name in each.get("answer", {}).get("types", ())}
    # An answer may gain a field that is always there, though a request may not.
    bodies = {
        name: _value(schema | ({"required": []} if name in answered else {}))
        for name, schema in openapi.get("components", {}).get("schemas", {}).items()
        if name not in _FASTAPIS_OWN
    }
    return {"routes": found, "bodies": bodies}


def _operation(operation):
    parameters, body = operation.get("parameters", []), operation.get("requestBody", {})
    return stated(
        requires=[each["name"] for each in parameters if each["required"]]
        + ["a body"] * ("required" in body),
        parameters={each["name"]: _value(each["schema"]) for each in parameters},
        body=_content(body),
        answer=_content(operation["responses"]["200"]),
    )


def _content(part):
    return _value(part.get("content", {}).get("application/json", {}).get("schema", {}))


def message(document):
    return _value(document) | {"parts": {name: _value(part) for name, part in document["$defs"].items()}}


def _value(schema):
    """A JSON Schema, less its prose."""
    options = schema.get("anyOf") or schema.get("allOf") or [schema]
    merged = {key: value for option in options for key, value in option.items()} | schema
    choices = merged.get("enum") or ([merged["const"]] if "const" in merged else None)
    kinds = (option.get("$ref", "").rpartition("/")[2] or option.get("type") for option in options)
    return stated(
        types=sorted(set(filter(None, kinds))),
        format=merged.get("format"),
        default=None if merged.get("default") is None else json.dumps(merged["default"]),
        limits=stated(**{name: merged.get(name) for name in LIMITS} | {"choices": choices}),
        items=_value(merged["items"]) if isinstance(merged.get("items"), dict) else None,
        requires=merged.get("required"),
        fields={name: _value(field) for name, field in merged.get("properties", {}).items()},
    )


def _metrics():
    """A metric with labels has no samples until it is used, so they are asked of its collector."""
    return {
        family.name: stated(type=family.type, labels=list(collector._labelnames))
        for collector in Monitor().registry._collector_to_names
        for family in collector.collect()
        if family.name.startswith("hazardline_")
    }
