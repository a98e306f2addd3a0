"""Hazardline's own layouts: their columns, and how a table's headings are matched to them."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from schemas import Constituent, Limit, Name, Tick, TickKind
from schemas.products import TRADE_TERMS
from schemas.ticks import CREDIT_KINDS, RATE_KINDS
from services.errors import UsageError
from services.ingest.hints import Contents, Hints
from services.ingest.records import FieldType, field_types, keyword, printable
from services.ingest.tables.table import Table


class Layout(NamedTuple):
    """A table with a column of each set in `marks` has this layout. `synonyms` are other headings."""

    columns: Mapping[str, FieldType]
    required: tuple[str, ...]
    marks: tuple[set[str], ...]
    synonyms: Mapping[str, str]

    def find(self, table: Table, hints: Hints) -> dict[str, list[int]]:
        """Where each column is: by `--map`, or else by its own name, or else by a synonym."""
        ours = {keyword(column): column for column in self.columns}
        mapped = {keyword(theirs): ours[keyword(to)] for theirs, to in hints.headings if keyword(to) in ours}
        synonyms = {key: column for column, keys in self.synonyms.items() for key in keys.split()}
        renamed = {*mapped, *(keyword(theirs) for theirs, to in hints.headings if not to)}
        found: dict[str, list[int]] = {}
        for meanings in (mapped, ours, synonyms):
            settled = set(found)
            for index, key in enumerate(table.keys):
                if (
                    key in meanings
                    and meanings[key] not in settled
                    and (meanings is mapped or key not in renamed)
                ):
                    found.setdefault(meanings[key], []).append(index)
        return found

    def is_marked(self, found: Mapping[str, object]) -> bool:
        return not any(map(set(found).isdisjoint, self.marks))


def one_each(table: Table, found: Mapping[str, list[int]]) -> dict[str, int]:
    for column, places in found.items():
        if len(places) > 1:
            headings = " and ".join(map(table.heading, places[:2]))
            raise UsageError(f"{table.name}: the header has {column} twice, as {headings}; rename one")
    return {column: places[0] for column, places in found.items()}


# No synonym leaves a unit to be guessed: `coupon` and `spread` need `--map`.
_NAME = {"name": "ticker curve curvename"}
_CONTRACT = {**_NAME, "currency": "ccy curr", "coupon_bp": "couponbps"}
_CHANGE = {"action": FieldType.WORD, "time": FieldType.TIME}
_TRADE = {field: kind for terms in TRADE_TERMS.values() for field, kind in field_types(terms).items()}
_TRADE_KEYS = ("trade_id", "book", "product", "name", "currency", "side", "notional", "coupon_bp", "maturity")

LAYOUTS = {
    Contents.TRADES: Layout(
        {**dict.fromkeys(_TRADE_KEYS, FieldType.WORD), **_TRADE, **_CHANGE},
        _TRADE_KEYS,
        ({"trade_id", "notional"}, {"side", "maturity", "action"}),
        {
            **_CONTRACT,
            "name": "ticker curve curvename referenceentity refentity",
            "trade_id": "id tradeno tradenumber traderef dealid",
            "side": "buysell direction",
            "notional": "notionalamount nominal",
            "maturity": "maturitydate enddate",
            "counterparty": "cpty",
        },
    ),
    Contents.TICKS: Layout(
        {**field_types(Tick), "date": FieldType.TIME, "log_time": FieldType.TIME},
        ("time", "kind", "name", "currency", "tenor", "value"),
        ({"value"}, {"time", "date", "kind", "tenor", "name"}),
        {
            **_CONTRACT,
            "time": "timestamp datetime",
            "date": "dates day asof asofdate valuationdate",
            "tenor": "term maturity",
        },
    ),
    Contents.PORTFOLIOS: Layout(
        {**field_types(Constituent), **_CHANGE},
        ("portfolio", "name", "weight"),
        ({"portfolio", "weight"}, {"name"}),
        {**_NAME, "portfolio": "index"},
    ),
    Contents.NAMES: Layout(
        {**field_types(Name), **_CHANGE},
        ("name", "entity"),
        ({"entity", "series_start"}, {"name"}),
        {**_NAME, "entity": "legalentity", "seniority": "tier"},
    ),
    Contents.LIMITS: Layout(
        {**field_types(Limit), **_CHANGE},
        ("limit_id", "measure", "amount", "currency"),
        ({"limit_id"}, {"measure", "amount", "action"}),
        {"currency": "ccy curr"},
    ),
}

# The columns that a flag can supply, with the flag's field in `Hints`.
_SUPPLIED = {
    Contents.TICKS: {
        "time": "date",
        **{name: name for name in ("kind", "name", "currency", "tenor", "coupon_bp")},
    },
    Contents.TRADES: {name: name for name in ("book", "product", "currency", "coupon_bp")},
}


def lacking(table: Table, contents: Contents, missing: Sequence[str]) -> UsageError:
    has = printable(", ".join(filter(None, table.header.cells)))[:300]
    flags = [
        f"--{flag.replace('_', '-')}" for name in missing if (flag := _SUPPLIED.get(contents, {}).get(name))
    ]
    supply = f", or supply it with {_listed(flags)}" if flags else ""
    return UsageError(
        f"{table.name}: the header lacks {', '.join(missing)}; it has {has}. "
        f"Name a column with --map HEADING={''.join(missing[:1])}{supply}"
    )


def _listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def supplied(contents: Contents, hints: Hints) -> dict[str, Any]:
    """The cells that flags give, for tables that have no such column."""
    values = {column: getattr(hints, flag) for column, flag in _SUPPLIED.get(contents, {}).items()}
    return {
        column: str(value) if column == "time" else value
        for column, value in values.items()
        if value is not None
    }


def needed_by(kind: TickKind) -> tuple[str, ...]:
    """The columns that a tick of this kind fills, beside its time and kind."""
    if kind in RATE_KINDS:
        has_tenor = kind not in (TickKind.ZERO_PCT, TickKind.RATE_VOL_BP)
        return ("currency", "tenor", "value") if has_tenor else ("currency", "value")
    if kind in (TickKind.VOL_PCT, TickKind.MODEL_PARAMETER):
        return "name", "value"
    if kind in CREDIT_KINDS or kind is TickKind.BOND_PRICE:
        return "name", "currency", "tenor", "value"
    others = {TickKind.DEFAULT: ("name",), TickKind.FX: ("currency", "value"), TickKind.ROLL: ()}
    return others.get(kind, ("name", "currency", "value"))
