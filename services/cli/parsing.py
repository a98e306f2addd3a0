"""Running a command line, so that what Typer refuses reads like what we refuse."""

import re
import sys
from collections import Counter
from collections.abc import Sequence
from typing import Any

import typer

from services.errors import UsageError
from services.wording import reworded

# Typer has no public name for the error behind all of its refusals.
_REFUSAL: Any = typer.BadParameter.__base__
_SEEM_TO_ADD_UP = ("FILE", "SIZES", "COLUMNS", "TENORS", "MEASURES")


def run(command: Any, words: Sequence[str]) -> None:
    """It ends in `SystemExit`, or in the command's own error."""
    _refuse_repeats(command, words)
    try:
        sys.exit(command(words, standalone_mode=False) or 0)
    except _REFUSAL as error:
        if not error.format_message().strip():  # a group with no command, whose help has been printed
            sys.exit(2)
        raise UsageError(_in_our_words(error.format_message())) from None


def _in_our_words(message: str) -> str:
    if match := re.fullmatch(r"Invalid value for '([^']+)'(?: \(env var: '(\w+)'\))?: (.*)", message, re.S):
        message = f"{' or '.join(filter(None, match.group(1, 2)))}: {reworded(match[3])}"
    else:
        message = message[0].lower() + message[1:]
    return message.removesuffix(".")


def _refuse_repeats(command: Any, words: Sequence[str]) -> None:
    """Of `--trades a --trades b` Typer keeps the last, and the totals would look complete."""
    while words and words[0] in getattr(command, "commands", ()):
        command, words = command.commands[words[0]], words[1:]
    given = Counter(word.partition("=")[0] for word in words)
    for flag in command.params:
        if (
            flag.metavar in _SEEM_TO_ADD_UP
            and not flag.multiple
            and sum(given[name] for name in flag.opts) > 1
        ):
            instead = "" if flag.metavar == "FILE" else ": give its values once, with commas"
            raise UsageError(f"{flag.opts[0]} is given more than once{instead}")
