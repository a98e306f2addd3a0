"""Checked ticks from the lines that a `Desk` would write to a file."""

from services.days import DayClock
from services.ingest.ticks import checked_tick
from tests.support.desk import TICK_COLUMNS


def fields(line):
    return dict(zip(TICK_COLUMNS.split(","), line.split(","), strict=False))


def parsed(*lines):
    return [checked_tick(fields(line), DayClock()) for line in lines]
