"""`convert`: any file that can be read, in our own layout."""

import logging
from pathlib import Path
from typing import Annotated

import typer

from services.cli import options as o
from services.cli.file_options import reads_files
from services.cli.outputs import OutputFile, StandardOutput, check_output, write_out
from services.counts import counted
from services.ingest.hints import Contents, Hints
from services.output import Format

log = logging.getLogger(__name__)


@reads_files(*Contents)
def convert(
    paths: Annotated[list[Path], typer.Argument(help="Files or folders, or - for standard input.")],
    file: OutputFile = None,
    contents: Annotated[
        Contents | None, typer.Option("--as", help="What to take. By default, what the first file holds.")
    ] = None,
    output: StandardOutput = Format.CSV,
    zone: o.Zone = o.ZONE,
    cutoff: o.Cutoff = o.CUTOFF,
    *,
    hints: Hints,
) -> None:
    """Write files in Hazardline's own layout, to show how they are understood."""
    from services.cli.inputs import report
    from services.ingest.changes import read_changes, without_repeats
    from services.ingest.files import Files
    from services.ingest.tick_files import tick_history
    from services.ingest.writing import change_records, tick_records, used_fields

    check_output(file, paths)
    clock, files = o.day_clock(zone, cutoff), Files(paths, hints, contents)
    if files.contents is Contents.TICKS:
        with tick_history(files, clock) as ticks:
            write_out(tick_records(ticks, used_fields(ticks), recorded=ticks.recorded), file, output)
            report(ticks.rejections)
            count, rejected = len(ticks), len(ticks.rejections)
    else:
        changes, rejections = read_changes(files, clock)
        changes, repeats = without_repeats(changes, clock)
        rejections += repeats
        write_out(change_records(changes, files.contents), file, output)
        report(rejections)
        count, rejected = len(changes), len(rejections)
    formats = ", ".join(dict.fromkeys(each.format for each in files.inputs))
    log.info(
        "read %s of %s from %s, and rejected %d", counted(count, "row"), files.contents, formats, rejected
    )
    raise typer.Exit(1 if rejected else 0)
