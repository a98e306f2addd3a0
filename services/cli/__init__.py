"""The `hazardline` command. Each command imports what it needs, so that help and queries start quickly."""

import atexit
import copy
import gc
import logging
import os
import sys
from collections.abc import Callable
from functools import cache
from typing import Annotated

import typer

from services.cli import (
    analysis,
    booking,
    converting,
    getting_started,
    models,
    offline,
    reading,
    replaying,
    run_commands,
    serving,
    streaming,
    workers,
)
from services.cli.kernels import announce_compiling
from services.cli.parsing import run
from services.errors import UnavailableError, UsageError, follows_interrupt
from services.ingest.hints import Contents
from services.logs import set_up_logging

__all__ = ["app", "main"]

log = logging.getLogger(__name__)

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for panel, commands in {
    "Without Kafka": (
        offline.demo,
        getting_started.examples,
        offline.price,
        replaying.replay,
        converting.convert,
        models.fit_intensity,
        models.compare_models,
    ),
    "The live run": (
        getting_started.broker,
        *(streaming.migrate, streaming.feed, workers.calibrate, workers.revalue),
        *(streaming.status, streaming.record, streaming.rebuild, streaming.simulate),
    ),
    "The risk database": (
        *(reading.query, reading.sql, reading.totals, reading.exposures),
        *(reading.ticket, reading.trace, reading.curve, reading.views, serving.serve),
    ),
    "Analysis": (analysis.explain, analysis.scenario, analysis.var, analysis.backtest, analysis.what_if),
}.items():
    for command in commands:
        app.command(rich_help_panel=panel)(command)
booking.GROUPS[Contents.LIMITS].command()(reading.usage)
for group in booking.GROUPS.values():
    app.add_typer(group, rich_help_panel="The live run")
app.add_typer(run_commands.group, rich_help_panel="The risk database")


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"hazardline {version('hazardline')}")
        raise typer.Exit


@app.callback()
def _root(
    _: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Streaming risk for credit derivatives: MTM, hedges and value on default on every tick."""


@cache
def _command(word: str) -> Callable[[], object]:
    """Typer builds every command that it has, so it gets just the one that `word` names, if there is one."""
    one = copy.copy(app)
    one.registered_commands = [
        each
        for each in app.registered_commands
        if each.callback and typer.main.get_command_name(each.callback.__name__) == word
    ]
    one.registered_groups = [
        each
        for each in app.registered_groups
        if each.typer_instance and each.typer_instance.info.name == word
    ]
    return typer.main.get_command(one if one.registered_commands or one.registered_groups else app)


def main() -> None:
    """Exit status: 0 done, 1 done with rejected rows or unvalued trades, 2 unusable input, 3 our fault."""
    set_up_logging()
    announce_compiling()
    # A book is millions of objects that live to the end, and the collector would search them time and again.
    gc.set_threshold(50_000, 50, 100)
    atexit.register(gc.freeze)  # Python would search all of Numba for cycles, only to exit.
    try:
        try:
            run(_command("".join(sys.argv[1:2])), sys.argv[1:])
        except Exception as error:
            if follows_interrupt(error):
                sys.exit(130)
            raise
        finally:
            sys.stdout.flush()
    except (UsageError, UnavailableError) as error:
        log.error("%s", error)
        sys.exit(2)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception:
        log.exception("an unexpected fault")
        sys.exit(3)
