"""What the book holds: totals, and the largest losses on default."""

from collections import defaultdict
from collections.abc import Sequence

from services.output import tenor_order
from services.results import SUMMED
from services.risk.groups import TRADE_COUNTS, Groups, Reporting, dimensions
from services.risk.parameters import ENTITIES, check_top
from services.risk.scope import Scope
from services.risk.sums import COUNTS, HOLDERS, buckets, largest_names, sums
from services.risk.top_down import note_top_down_trades
from services.table import Table

_LACKING = ("trades_missing", "trades_stale")
_BRIEF = "trades trades_missing trades_stale notional mtm cs01 ir01 theta vod"


def totals(
    scope: Scope, by: str | Sequence[str] = "book", reporting: str | None = None, top: int | None = None
) -> Table:
    """Sums by any of book, entity, sector, counterparty, name, product, currency and tenor.

    `top` keeps the groups with the most CS01 either way, added over their tenors if it is by tenor.
    """
    check_top(top)
    chosen, currency = dimensions(by, "tenor"), Reporting(scope, reporting)
    outer = [name for name in chosen if name != "tenor"]
    if scope.selection.name or {"entity", "sector", "name"} & set(chosen):
        note_top_down_trades(scope)
    rows = sums(scope, outer)
    groups = Groups(scope, rows, outer, currency)
    counts = {name: groups.count([getattr(row, name) for row in rows]) for name in COUNTS}
    if "tenor" in chosen:
        return _by_tenor(scope, groups, counts, outer, currency, top)
    amounts = {name: groups.total([getattr(row, name) for row in rows]) for name in SUMMED}
    table = Table.of(groups.labels | counts | amounts, " ".join([*groups.labels, _BRIEF]))
    return _largest(table, [abs(cs01 or 0) for cs01 in amounts["cs01"]], top) if top else table


def default_exposures(
    scope: Scope, reporting: str | None = None, top: int | None = ENTITIES, *, zero_recovery: bool = False
) -> Table:
    """The entities whose default would lose most. Those with trades that have no value are always listed."""
    check_top(top)
    note_top_down_trades(scope)
    rows = sums(scope, ["entity"])
    groups = Groups(scope, rows, ["entity"], Reporting(scope, reporting))
    counts = {name: groups.count([getattr(row, name) for row in rows]) for name in TRADE_COUNTS}
    amounts = {
        name: groups.total([getattr(row, name) for row in rows]) for name in ("notional", "vod", "vod_zero")
    }
    curves = defaultdict(list)
    for group, row in zip(groups.of.tolist(), rows, strict=True):
        curves[group].append(row.name)
    names = {"names": [sorted(set(curves[group])) for group in range(len(groups))]}
    table = Table.of(groups.labels | counts | amounts | names, " ".join([*groups.labels, *counts, *amounts]))
    if len(set(groups.labels["currency"])) > 1:
        scope.note(
            "amounts in different currencies are ranked as they are: give a reporting currency to add them"
        )
    losses = [-(vod or 0) for vod in amounts["vod_zero" if zero_recovery else "vod"]]
    return _largest(table, losses, top or len(losses), always=counts["trades_missing"])


def _by_tenor(
    scope: Scope,
    outer: Groups,
    counts: dict[str, list[int]],
    by: list[str],
    currency: Reporting,
    top: int | None,
) -> Table:
    """Counts are those of the whole group. One that has trades and no bucket keeps a row with no tenor."""
    names = None
    if top and {"name", "currency"} <= set(by) <= set(HOLDERS):
        # Each group is one curve's, so the database can rank them, and only those shown are read.
        lacking = [
            name for name, count in zip(outer.labels["name"], counts["trades_missing"], strict=True) if count
        ]
        names = [*(row.name for row in largest_names(scope, by, currency, top)), *lacking]
    rows = buckets(scope, by, names)
    groups = Groups(scope, rows, ["tenor", *by], currency)
    found = defaultdict(list)
    amounts = (groups.total([getattr(row, name) for row in rows]) for name in ("cs01", "hedge"))
    for (tenor, *key), cs01, hedge in zip(groups.keys, *amounts, strict=True):
        found[tuple(key)].append((tenor, cs01, hedge))
    gross = [sum(abs(cs01) for _, cs01, _ in found[key]) for key in outer.keys]
    order = _ranked(gross, top, counts["trades_missing"]) if top else range(len(outer))
    lines = [
        (
            *(column[i] for column in outer.labels.values()),
            *bucket,
            *(counts[name][i] for name in _LACKING),
        )
        for i in order
        for bucket in sorted(found[outer.keys[i]], key=lambda bucket: tenor_order(bucket[0]))
        or [(None, None, None)] * bool(counts["trades_missing"][i])
    ]
    columns = [*outer.labels, "tenor", "cs01", "hedge", *_LACKING]
    return Table(columns, lines, incomplete=any(counts["trades_missing"]))


def _largest(table: Table, sizes: Sequence[float], top: int, always: Sequence[int] = ()) -> Table:
    rows = list(table.rows)
    return Table(table.columns, [rows[i] for i in _ranked(sizes, top, always)], table.brief, table.incomplete)


def _ranked(sizes: Sequence[float], top: int, always: Sequence[int] = ()) -> list[int]:
    order = sorted(range(len(sizes)), key=lambda index: -sizes[index])
    return order[:top] + [index for index in order[top:] if always and always[index]]
