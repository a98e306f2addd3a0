"""The flags of every command that reads files."""

import codecs
import math
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer

from schemas import TickKind
from services.cli.options import day
from services.cli.signatures import Command, with_flags
from services.errors import UsageError
from services.ingest.hints import Contents, DateOrder, DecimalMark, Hints


def _flag(kind: Any, text: str, *names: str, **options: Any) -> Any:
    return Annotated[kind, typer.Option(*names, help=text, rich_help_panel="Reading files", **options)]


_FOR_ALL = {
    "headings": _flag(
        list[str] | None, "What a heading means. Repeat it for more.", "--map", metavar="THEIRS=OURS"
    ),
    "sheet": _flag(str | None, "The one sheet of a workbook to read.", metavar="NAME"),
    "encoding": _flag(
        str | None, "The code page of files that are not UTF-8 or UTF-16, such as cp1251.", metavar="NAME"
    ),
    "date_order": _flag(DateOrder | None, "How to read 03/04/2026."),
    "decimal": _flag(DecimalMark | None, "The decimal mark: how to read 1,250."),
}
_FOR_TICKS_AND_TRADES = {
    "currency": _flag(str | None, "The currency, where a file has none.", metavar="CURRENCY"),
    "coupon_bp": _flag(float | None, "The coupon, where a file has none.", metavar="BP"),
}
_FOR_TICKS = {
    "kind": _flag(
        TickKind | None,
        "What a table's values are, such as par_spread_bp; or which to take, where a file has several.",
        metavar="KIND",
        case_sensitive=False,
    ),
    "name": _flag(str | None, "The curve's name, where a file has none.", metavar="NAME"),
    "tenor": _flag(str | None, "The tenor, where a file has none.", metavar="TENOR"),
    "date": _flag(str | None, "The ticks' date, where a file has none.", metavar="DATE"),
    "flat_rate_pct": _flag(
        float | None,
        "A flat zero rate, for each currency until it has rates.",
        metavar="PCT",
    ),
    "fixing": _flag(bool, "Read ISDA's rate files as the fixing that converts quoted spreads.", "--fixing"),
}
_FOR_TRADES = {
    "book": _flag(str | None, "The book, where a file has none.", metavar="BOOK"),
    "product": _flag(str | None, "The product, where a table has none.", metavar="PRODUCT"),
    "party": _flag(
        str | None, "Which party of an FpML confirmation you are: its name, LEI or id.", metavar="PARTY"
    ),
}
_FOR_BOOKINGS = {
    "skip_bad_rows": _flag(
        bool, "Load a book's good rows despite bad ones, as price and convert always do.", "--skip-bad-rows"
    ),
}


def reads_files(*contents: Contents) -> Callable[[Command], Command]:
    """Give a command the flags for files of `contents`. It receives them as its argument `hints`."""
    ticks, trades = Contents.TICKS in contents, Contents.TRADES in contents
    flags = {
        **(_FOR_TICKS if ticks else {}),
        **(_FOR_TICKS_AND_TRADES if ticks or trades else {}),
        **(_FOR_TRADES if trades else {}),
        **_FOR_ALL,
        **(_FOR_BOOKINGS if contents != (Contents.TICKS,) else {}),
    }

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_hints(**arguments: Any) -> None:
            hints = _hints({name: arguments.pop(name) for name in flags})
            command(hints=hints, **arguments)

        defaults = {name: (flag, getattr(Hints, name) or None) for name, flag in flags.items()}
        return with_flags(with_hints, command, "hints", defaults)

    return decorate


def _hints(flags: dict[str, Any]) -> Hints:
    given = {name: value for name, value in flags.items() if value is not None}
    for name, value in given.items():
        if isinstance(value, float) and not math.isfinite(value):
            raise UsageError(f"--{name.replace('_', '-')} is {value}: expected a finite number")
    readers: dict[str, Callable[[Any], Any]] = {
        "headings": lambda pairs: tuple(map(_mapping, pairs)),
        "date": lambda text: day("--date", text),
        "encoding": _encoding,
        "currency": str.upper,
    }
    return Hints(**given | {name: read(given[name]) for name, read in readers.items() if name in given})


def _mapping(pair: str) -> tuple[str, str]:
    theirs, _, ours = pair.rpartition("=")
    if not theirs.strip():
        raise UsageError(f"--map is {pair!r}: expected a heading and our name for it, such as Deal=trade_id")
    return theirs.strip(), ours.strip()


def _encoding(name: str) -> str:
    try:
        "a".encode(name)
        b"".decode(name, errors="replace")
        return codecs.lookup(name).name
    except (LookupError, UnicodeError):
        raise UsageError(f"--encoding is {name!r}: expected one such as cp1252 or shift_jis") from None
