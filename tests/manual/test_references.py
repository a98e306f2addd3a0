"""What the manual names exists, and what the product offers is in the manual."""

import re
from urllib.parse import urlsplit

import pytest
import typer

from schemas.products import TRADE_TERMS
from schemas.trades import Trade
from services.cli import app
from tests.manual.pages import PAGES, ROOT, Command
from tests.support.desk import hazardline

each_page = pytest.mark.parametrize("page", PAGES.values(), ids=str)


def _leaves(command, path=()):
    if not hasattr(command, "commands"):
        return {path: command}
    return {k: v for name, each in command.commands.items() for k, v in _leaves(each, (*path, name)).items()}


COMMANDS = _leaves(typer.main.get_command(app))
TARGETS = set(re.findall(r"^(\w+):", (ROOT / "Makefile").read_text(), re.MULTILINE))
OF_OTHER_PROGRAMS = "--constraint", "--lowest", "--overwrite", "--python"  # pip, and tests/release


def flags_of(command):
    return {"--help", *(flag for each in command.params for flag in (*each.opts, *each.secondary_opts))}


def command_in(words):
    """The command that the words begin with, if any, and the rest of them."""
    path = next((path for path in COMMANDS if tuple(words[: len(path)]) == path), ())
    return COMMANDS.get(path), words[len(path) :]


def lines_of(page):
    """Whole commands, whether or not they can be run."""
    return page.commands + [Command(span) for span in page.code_spans if span.startswith("make ")]


@each_page
def test_each_command_line_is_one_that_the_program_takes(page):
    variables = {each.envvar for command in COMMANDS.values() for each in command.params}
    for line in lines_of(page):
        match line.words:
            case ["hazardline", "--version" | "--help"]:
                pass
            case ["hazardline", *words]:
                command, arguments = command_in(words)
                assert command, line
                command.make_context(command.name, arguments)
            case ["make", *words]:
                assert {word for word in words if "=" not in word} <= TARGETS, line
            case ["export", *assignments]:
                assert {assignment.split("=")[0] for assignment in assignments} <= variables, line


@each_page
def test_each_flag_in_the_text_is_one_of_its_command(page):
    """Or of some command, where it stands alone."""
    every_flag = {"--version", *OF_OTHER_PROGRAMS}.union(*map(flags_of, COMMANDS.values()))
    for span in page.code_spans:
        command, words = command_in(span.removeprefix("hazardline ").split())
        if command or span.startswith(("--", "hazardline ")):
            flags = set(re.findall(r"(?<![\w-])--[a-z][\w-]*", " ".join(words)))
            assert flags <= (flags_of(command) if command else every_flag), span


@each_page
def test_each_link_leads_to_a_file_and_a_heading(page):
    for link in map(urlsplit, page.links):
        if not link.scheme:
            target = page.path.parent / link.path if link.path else page.path
            assert target.exists(), link.geturl()
            assert not link.fragment or link.fragment in PAGES[target.name].anchors, link.geturl()


@each_page
def test_each_path_in_the_text_is_in_the_repository(page):
    pattern = r"(benchmarks|docs|examples|migrations|pricing|schemas|services|tests)/[\w./-]*"
    paths = [span for span in page.code_spans if re.fullmatch(pattern, span)]
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_the_readme_lists_every_page():
    assert {f"docs/{name}" for name in PAGES if name != "README.md"} <= set(PAGES["README.md"].links)


def test_every_command_and_make_target_is_listed():
    spans = [f"{span} " for span in PAGES["commands.md"].code_spans]
    names = [*map(" ".join, COMMANDS), *(f"make {target}" for target in TARGETS)]
    assert [name for name in names if not any(span.startswith(f"{name} ") for span in spans)] == []


def test_the_example_of_each_product_has_a_value(monkeypatch):
    monkeypatch.chdir(ROOT)
    _, *arguments = PAGES["products.md"].commands[0].words
    rows = hazardline(*arguments, "--format", "json").rows
    assert {row["product"]: row["status"] for row in rows} == dict.fromkeys(TRADE_TERMS, "ok")


def test_each_term_of_each_product_is_described():
    pages = "products.md", "dynamic-tranches.md", "cppi-cpdo.md"
    described = {span for name in pages for span in PAGES[name].code_spans}
    terms = {term for product in TRADE_TERMS.values() for term in product.__struct_fields__}
    assert terms - {*Trade.__struct_fields__} - described == set()
