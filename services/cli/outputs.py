"""Answers to standard output, and rows in our own layouts to it or to a file."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from services.errors import UsageError
from services.output import Format, print_rows, write_in_utf8
from services.table import Table

if TYPE_CHECKING:
    from services.ingest.tables.writers import Records

OutputFile = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="A .csv, .tsv, .jsonl, .parquet or .xlsx file to write."
    ),
]
StandardOutput = Annotated[Format, typer.Option("--format", help="The format of standard output.")]


def print_table(table: Table, output: Format, columns: str | None, *, buckets: bool = False) -> None:
    print_rows(table.columns, table.rows, output, buckets=buckets, chosen=columns, brief=table.brief)


def check_output(file: Path | None, inputs: list[Path]) -> None:
    """Before any work. An input is never replaced: what was skipped or rejected would be gone for good."""
    from services.ingest.tables.writers import writer_for

    if not file:
        return
    writer_for(file)
    if file.exists() and any(file.resolve().is_relative_to(path.resolve()) for path in inputs):
        raise UsageError(f"{file}: it is one of the inputs; write to another file")


def write_out(records: "Records", file: Path | None, output: Format) -> None:
    from services.ingest.tables.writers import write_delimited, write_records

    if file:
        write_records(file, records)
    elif output is Format.CSV:
        write_in_utf8()
        write_delimited(sys.stdout, records)
    else:
        print_rows(list(records.columns), records.rows, output, rounded=False)
