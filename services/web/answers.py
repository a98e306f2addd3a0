"""From a request's selection to a page of its answer, as JSON or CSV."""

import io
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Annotated, Any, Literal
from urllib.parse import quote

import msgspec
from fastapi import Depends, Query, Request, Response
from pydantic import BaseModel, Field

from services.errors import UsageError
from services.output import Format, in_tenor_order, print_rows
from services.results import BUCKETS
from services.risk.parameters import MEANING
from services.risk.scope import Scope, open_scope
from services.risk.selection import FILTERS, Selection
from services.table import INCOMPLETE, Table

MOST_ROWS = 200_000
_PAGE = 1000
_JSON = msgspec.json.Encoder(decimal_format="number")
_Filter = Annotated[list[str] | None, Query(description="Only the trades that have it. Repeat it for more.")]


def described(parameter: str) -> Any:
    return Query(description=MEANING[parameter])


class Refusal(BaseModel):
    """What a request that cannot be answered returns."""

    detail: str = Field(description="The cause.")


class Page(BaseModel):
    """What every route of rows returns."""

    run: str
    moment: Literal["now", "close", "time"]
    date: date | None
    time: datetime | None = Field(description="The event time at which the answer holds.")
    notes: list[str] = Field(description="What the answer leaves out or has assumed.")
    incomplete: bool = Field(description="Whether it lacks trades that have no value.")
    columns: list[str]
    rows: list[dict[str, Any]]
    next_offset: int | None = Field(description="The offset of the next page, if there is one.")


@dataclass
class Asker:
    """The parameters that all questions share."""

    request: Request
    run: Annotated[str, described("run")] = "live"
    as_of: Annotated[str | None, described("as_of")] = None
    book: _Filter = None
    name: _Filter = None
    product: _Filter = None
    currency: _Filter = None
    offset: Annotated[int, Query(ge=0, le=10**12, description="The rows to skip.")] = 0
    limit: Annotated[
        int | None, Query(ge=1, le=MOST_ROWS, description="By default 1,000, or all for CSV.")
    ] = None
    format: Literal["json", "csv"] = "json"

    @property
    def size(self) -> int:
        return self.limit or (MOST_ROWS if self.format == "csv" else _PAGE)

    def ask(self, question: Callable[[Scope], Table], *, is_paged: bool = False) -> Response:
        """A question that `is_paged` has skipped `offset` rows itself."""
        _check_parameters(self.request)
        filters = self.book or (), self.name or (), self.product or (), self.currency or ()
        state = self.request.app.state
        with open_scope(state.database, Selection(self.run, self.as_of, *filters), state.time_limit) as scope:
            table = question(scope)
            rest = list(table.rows)[0 if is_paged else self.offset :]
        rows, next_offset = rest[: self.size], self.offset + self.size if len(rest) > self.size else None
        if set(BUCKETS).intersection(table.columns):
            rows = [list(map(in_tenor_order, table.columns, row)) for row in rows]
        if self.format == "csv":
            if next_offset and not self.limit:
                raise UsageError(
                    f"there are over {MOST_ROWS:,} rows: filter them, or give a limit and an offset"
                )
            notes = [*scope.notes, INCOMPLETE] if table.incomplete else scope.notes
            return self._download(Table(table.columns, rows), notes, next_offset)
        kind, day, time = scope.moment
        page: dict[str, Any] = {
            "run": self.run,
            "moment": kind,
            "date": day,
            "time": time,
            "notes": scope.notes,
            "incomplete": table.incomplete,
            "columns": table.columns,
            "next_offset": next_offset,
            "rows": Table(table.columns, rows).records,
        }
        return Response(_JSON.encode(page), media_type="application/json")

    def _download(self, table: Table, notes: list[str], next_offset: int | None) -> Response:
        text = io.StringIO()
        print_rows(table.columns, table.rows, Format.CSV, buckets=True, file=text)
        name = quote(self.request.url.path.rpartition("/")[2], safe="")
        headers = {"Content-Disposition": f'attachment; filename="{name}.csv"'}
        headers |= {"X-Notes": quote("; ".join(notes), safe=" ,:;'")} if notes else {}
        headers |= {"X-Next-Offset": str(next_offset)} if next_offset else {}
        return Response(text.getvalue(), media_type="text/csv", headers=headers)


Asks = Annotated[Asker, Depends()]


def _check_parameters(request: Request) -> None:
    """A misspelt `as_of` would otherwise be answered with today's numbers, and of two `by` one be lost."""
    operation = request.app.openapi()["paths"]
    path = next(
        each
        for each in operation
        if each.removeprefix("/api") == request.scope["route"].path.removeprefix("/api")
    )
    known = [
        each["name"]
        for each in operation[path][request.method.lower()]["parameters"]
        if each["in"] == "query"
    ]
    if unknown := [name for name in request.query_params if name not in known]:
        raise UsageError(f"unknown parameter {unknown[0]!r}: expected some of {', '.join(known)}")
    for name in request.query_params:
        if name not in FILTERS and len(request.query_params.getlist(name)) > 1:
            raise UsageError(f"{name} is given more than once")
