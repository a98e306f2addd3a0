"""What holds for the flags of every command."""

import pytest
import typer

from services.cli import app
from tests.support.desk import hazardline, rate, refused, spread, trade

NOW = "2026-11-12T09:00"


def commands(command, *path):
    if not hasattr(command, "commands"):
        yield " ".join(path), command
    for name, each in getattr(command, "commands", {}).items():
        yield from commands(each, *path, name)


def test_every_flag_has_help_and_a_command_that_answers_in_rows_lets_one_choose_their_columns():
    for name, command in commands(typer.main.get_command(app)):
        flags = {option for flag in command.params for option in flag.opts}
        assert command.help and all(flag.help for flag in command.params), name
        assert "--format" not in flags or {"--columns", "--output"} & flags, name


def test_a_question_of_an_empty_run_says_so(desk):
    assert "the run 'live' is empty: see `runs list`" in desk.command("totals").err
    assert desk.command("sql", "SELECT 1 a, 2 b", "--columns", "b", "--format", "json").rows == [{"b": 2}]


def test_a_shift_takes_its_tenors_either_way_and_can_be_of_one_currency(desk):
    ticks = [rate(NOW), rate(NOW, currency="EUR"), spread(NOW, 80, "1Y"), spread(NOW, 120)]
    desk.replay([*ticks, spread(NOW, 120, currency="EUR")], [trade(), trade("T2", currency="EUR")])

    def pnl(*flags):
        return {row["currency"]: row["pnl"] for row in desk.ask("scenario", "--spread-bp=10", *flags).rows}

    whole = pnl()
    assert pnl("--on-tenor=1Y", "--on-tenor=5Y") == pnl("--on-tenor=1Y,5Y") == whole != pnl("--on-tenor=5Y")
    assert pnl("--on-currency=eur") == {"EUR": whole["EUR"], "USD": pytest.approx(0)}


@pytest.mark.parametrize(
    ("words", "error"),
    [
        ("totals --top x", "--top: expected a whole number"),
        ("serve --port 70000", "--port or HAZARDLINE_PORT: expected 65535 or less"),
        ("replay ticks.csv", "missing option '--run'"),
        ("price --trades a --trades=b --ticks c", "--trades is given more than once"),
        ("totals --by book --by name", "--by is given more than once: give its values once, with commas"),
    ],
)
def test_a_bad_command_line_gets_one_line_like_any_other_error(words, error):
    assert refused(hazardline(*words.split())) == f"error: {error}\n"
