"""The public Python names, with their signatures, fields and methods."""

import dis
import enum
import importlib
import inspect
import sys
import types
import typing
from datetime import date, timedelta
from functools import cached_property

from numpy.typing import ArrayLike

from tests.release.project import PACKAGES, ROOT
from tests.release.promises import stated

_PROTOCOLS = {"__call__", "__contains__", "__enter__", "__exit__", "__getitem__", "__iter__", "__len__"}
_PLAIN = (types.NoneType, int, float, str, date, timedelta)


def public_names(*, each_once=False):
    """By module. With `each_once`, a thing that several modules export is described under the first."""
    record, seen = {}, set()
    for module in map(importlib.import_module, _public_modules()):
        for name in getattr(module, "__all__", ()):
            thing = getattr(module, name)
            repeated = each_once and callable(thing) and id(thing) in seen
            record.setdefault(module.__name__, {})[name] = None if repeated else describe(thing)
            seen.add(id(thing))
    return record


def results(names, *, each_once=False):
    """The members of each class that a public function returns, whether or not its name is public."""
    returned = set(_returned(names)) - {name for module in names.values() for name in module if each_once}
    modules = (module for name, module in sorted(sys.modules.items()) if name.startswith("pricing."))
    classes = {name: vars(module)[name] for module in modules for name in returned & vars(module).keys()}
    return {
        name: _members(cls) for name, cls in sorted(classes.items()) if inspect.isclass(cls) and _is_ours(cls)
    }


def _returned(record):
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _returned(value)
        elif key == "gives":
            yield from value


def _public_modules():
    files = (path for package in PACKAGES for path in (ROOT / package).rglob("__init__.py"))
    return [*sorted(".".join(path.parent.relative_to(ROOT).parts) for path in files), "services.client"]


def describe(thing):
    if typing.get_origin(thing):
        return {"types": _type_names(thing)}
    if inspect.isclass(thing):
        return _class(thing)
    if inspect.isroutine(thing) or hasattr(thing, "__wrapped__"):
        return _signature(thing)
    return {"types": [type(thing).__name__]}


def _class(cls):
    bases = [base.__name__ for base in cls.__mro__[1:] if issubclass(base, Exception)]
    if issubclass(cls, enum.Enum):
        values = {name: repr(member.value) for name, member in cls.__members__.items()}
        return stated(values=values, members=_members(cls, values))
    return stated(bases=bases, constructor=None if bases else _signature(cls), members=_members(cls))


def _members(cls, but=()):
    """A field and a property read alike, so one may become the other."""
    members = {}
    for owner in reversed([each for each in cls.__mro__ if _is_ours(each)]):
        members |= {name: {} for name in _set_by_init(owner)}
        members |= {name: _member(cls, name, value) for name, value in vars(owner).items() if _shows(name)}
        members |= {name: _typed(hint) for name, hint in inspect.get_annotations(owner).items()}
    return {name: members[name] for name in sorted(members) if _shows(name) and name not in but}


def _is_ours(cls):
    return cls.__module__.partition(".")[0] in (*PACKAGES, "tests")


def _shows(name):
    return not name.startswith("_") or name in _PROTOCOLS


def _set_by_init(cls):
    init = vars(cls).get("__init__")
    steps = dis.get_instructions(init) if inspect.isfunction(init) else ()
    return [step.argval for step in steps if step.opname == "STORE_ATTR"]


def _member(cls, name, value):
    if isinstance(value, property | cached_property):
        getter = value.fget if isinstance(value, property) else value.func
        return _typed(inspect.signature(getter).return_annotation)
    if inspect.isfunction(value):
        return _signature(types.MethodType(value, cls))
    return _signature(getattr(cls, name)) if isinstance(value, classmethod | staticmethod) else {}


def _signature(function):
    signature = inspect.signature(function)
    parameters = {_label(each): each for each in signature.parameters.values() if _shows(each.name)}
    named = {label: each for label, each in parameters.items() if label.isidentifier()}
    return stated(
        positional=[label for label, each in named.items() if each.kind is not each.KEYWORD_ONLY],
        requires=[label for label, each in named.items() if each.default is each.empty],
        takes={label: _typed(each.annotation, each.default) for label, each in parameters.items()},
        gives=_type_names(signature.return_annotation) if inspect.isroutine(function) else None,
    )


def _label(parameter):
    return {parameter.VAR_POSITIONAL: "*", parameter.VAR_KEYWORD: "**"}.get(parameter.kind, parameter.name)


def _typed(hint, default=inspect.Parameter.empty):
    if isinstance(default, enum.Enum):
        return stated(types=_type_names(hint), default=default.name)
    return stated(types=_type_names(hint), default=repr(default) if isinstance(default, _PLAIN) else None)


def _type_names(hint):
    """The outermost names of a union's members, which do not vary with a module's path or NumPy's version."""
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if hint is inspect.Parameter.empty:
        return []
    if isinstance(hint, str | typing.ForwardRef):
        text = getattr(hint, "__forward_arg__", hint)
        return sorted(part.strip(" '\"") for part in text.partition("[")[0].split("|"))
    if hint in (None, types.NoneType):
        return ["None"]
    if hint == ArrayLike:
        return ["ArrayLike"]
    if origin in (typing.Union, types.UnionType):
        return sorted({name for each in arguments for name in _type_names(each)})
    if origin is typing.Literal:
        return sorted(map(repr, arguments))
    if origin in (typing.Annotated, typing.ClassVar):
        return _type_names(arguments[0])
    name = getattr(origin or hint, "__name__", str(hint))
    return ["ndarray" if name == "NDArray" else name]
