"""Each page's commands and Python run as they are printed, and print what the page shows."""

import shlex
import subprocess
import sys
from itertools import takewhile

import pytest

from services.store.embedded import embedded_postgres
from tests.manual.pages import PAGES, ROOT, Block
from tests.manual.reader import DATA, Reader, excerpt_of, fault_in
from tests.manual.unrun import NEVER, ON_KAFKA, SLOW, is_among
from tests.support.desk import Outcome, hazardline
from tests.support.stack import Stack

TUTORIAL = PAGES["tutorial.md"]


def has(page, beginnings):
    return any(is_among(command, beginnings) for command in page.commands)


def quick_blocks(page):
    """Those that can be run, up to the first that is slow or needs a broker."""
    runnable = [block for block in page.blocks if block.language not in DATA]
    return list(takewhile(lambda block: not has(block, [*SLOW, *ON_KAFKA]), runnable))


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """Its embedded database stays up, where each command would start and stop it."""
    home = tmp_path_factory.mktemp("manual") / "with space"
    with embedded_postgres(home):
        yield home


@pytest.fixture(scope="module")
def demo(home):
    """What the demo prints. It leaves the run `demo`, which several pages ask about."""
    command = [sys.executable, "-m", "services", "demo", "--home", home]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture
def reader(request, tmp_path, monkeypatch):
    """With a database only for a page that has commands."""
    page = request.node.callspec.params["page"]
    if any("demo" in block.text for block in page.blocks):
        request.getfixturevalue("demo")
    settings = {"HAZARDLINE_HOME": str(request.getfixturevalue("home"))} if page.commands else {}
    with Reader(tmp_path, monkeypatch, settings) as reader:
        yield reader


@pytest.mark.parametrize("page", [page for page in PAGES.values() if quick_blocks(page)], ids=str)
def test_a_page_can_be_followed(reader, page):
    reader.follow(quick_blocks(page))


@pytest.mark.slow
@pytest.mark.timeout(900)
@pytest.mark.parametrize(
    "page", [page for page in PAGES.values() if has(page, SLOW) and not has(page, ON_KAFKA)], ids=str
)
def test_a_slow_page_can_be_followed(reader, page):
    reader.follow(page.blocks)


@pytest.mark.slow
@pytest.mark.timeout(900)
def test_the_tutorial_ends_in_a_live_run_on_which_the_other_pages_on_kafka_can_be_followed(
    kafka, tmp_path, monkeypatch, private_home
):
    with embedded_postgres(private_home) as url, Stack(kafka, url, tmp_path) as stack:
        settings = {
            "HAZARDLINE_HOME": str(private_home),
            "HAZARDLINE_KAFKA": kafka,
            "HAZARDLINE_TOPIC_PREFIX": stack.cluster.topics.prefix,
        }
        with Reader(tmp_path, monkeypatch, settings) as reader:
            reader.follow(TUTORIAL.blocks)
            for page in PAGES.values():
                if has(page, ON_KAFKA) and page is not TUTORIAL:
                    reader.follow(page.blocks)


def test_the_demo_ends_and_the_queries_that_it_prints_work(demo):
    assert "defaulted" in demo
    commands = [shlex.split(line) for line in demo.split("Try:")[1].strip().splitlines()]
    assert len(commands) == 8
    for _, *arguments in commands:
        outcome = hazardline(*arguments, "--format", "json")
        assert (outcome.status, bool(outcome.rows)) == (0, True), arguments


def test_no_block_escapes_under_another_language():
    blocks = [block for page in PAGES.values() for block in page.blocks]
    assert {block.language for block in blocks} <= {"sh", "console", "python", "pycon", *DATA}
    data = [block for block in blocks if block.language in DATA]
    assert [str(block) for block in data if block.text.startswith(("hazardline ", "$ ", ">>> "))] == []


def test_each_command_that_is_excused_is_still_in_the_manual():
    assert [line for line in [*NEVER, *SLOW] if not any(has(page, [line]) for page in PAGES.values())] == []


def test_quoted_source_is_as_it_stands_in_its_file():
    quoted = [block for page in PAGES.values() for block in page.blocks if excerpt_of(block)]
    assert quoted
    for block in quoted:
        source = excerpt_of(block).read_text(encoding="utf-8")
        for passage in block.text.split("\n", 1)[1].split("...\n"):
            assert passage.strip() in source, block


@pytest.mark.parametrize(
    ("outcome", "shown", "passes"),
    [
        (Outcome(0, "a\nb\n", "read 2\n"), "", True),
        (Outcome(0, "a\nb\n", "read 2\n"), "a\nb\nread 2\n", True),
        (Outcome(0, "a\nb\n", "read 2\n"), "a\n...\n", True),
        (Outcome(2, "", "error: no\n"), "error: no\n", True),
        (Outcome(0, "a\nb\n", "read 2\n"), "a\n", False),
        (Outcome(0, "a\nb\n", "read 2\n"), "a\nb\nread 3\n", False),
        (Outcome(1, "a\n", ""), "a\n", False),
        (Outcome(0, "a   b\n--  -\n", ""), "", False),
        (Outcome(2, "", "error: no\n"), "", False),
        (Outcome(2, "", "error: no\n"), "error: another\n", False),
    ],
)
def test_output_is_held_to_what_the_page_shows(outcome, shown, passes):
    assert (not fault_in(outcome, shown)) == passes


@pytest.mark.parametrize(
    ("language", "text", "said"),
    [
        ("sh", "hazardline convert nowhere.csv\n", "the exit status is 2"),
        ("sh", "rm examples/ticks.csv\n", "cannot run this"),
        ("console", "$ cat examples/trades.csv\ntrade_id\n", "but it prints"),
        ("pycon", ">>> 1 + 1\n3\n", "Expected"),
    ],
)
def test_a_wrong_example_fails(tmp_path, monkeypatch, language, text, said):
    with Reader(tmp_path, monkeypatch, {}) as reader, pytest.raises(AssertionError, match=said):
        reader.follow([Block("page.md", 1, language, text)])
