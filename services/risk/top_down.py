"""Trades under a top-down model have no risk by name, which an answer by name must say."""

from collections import Counter

from schemas.trades import TOP_DOWN_MODEL, Lane, Trade
from services.bookings import Subject
from services.counts import counted
from services.risk.scope import Scope
from services.store.outbox import decode_terms


def note_top_down_trades(scope: Scope) -> None:
    """Of the chosen trades, and of those on a portfolio that holds a chosen name."""
    filters = scope.selection.filters
    chosen = "".join(f" AND {column} = ANY(%({column})s)" for column in filters if column != "name")
    rows = scope.rows(
        f"""SELECT product, terms FROM in_force
            WHERE product <> 'cds' AND lane = '{Lane.MODELS}' AND maturity > %(date)s::date {chosen}"""
    )
    trades = (decode_terms(Subject.TRADE, row.product, row.terms) for row in rows)
    counts = Counter(
        each.name for each in trades if isinstance(each, Trade) and each.model_name == TOP_DOWN_MODEL
    )
    names = filters.get("name")
    for portfolio, count in sorted(counts.items()):
        members = {each.name for each in scope.portfolios if each.portfolio == portfolio}
        if not names or {portfolio, *members}.intersection(names):
            said = counted(count, f"{TOP_DOWN_MODEL} trade counts", f"{TOP_DOWN_MODEL} trades count")
            scope.note(f"{said} under {portfolio}, and not under its names")
