"""Someone who follows a page: types its commands in a folder of their own, and its Python in one session."""

import doctest
import io
import os
import re
import subprocess
import sys
import time
import urllib.request
import warnings
from pathlib import Path

from services.bus.local_broker import free_port
from services.client import RiskWarning
from tests.manual.pages import ROOT
from tests.manual.unrun import NEVER, is_among
from tests.support.desk import Outcome, hazardline
from tests.support.waiting import wait_until

DATA = ("json", "sql", "text", "toml", "")
"""The languages of blocks that are not to be run."""

_DASHBOARD = "http://127.0.0.1:8050/"
_AT_WORK = re.compile(r"http://|recorded \d+ ticks")
_NO_PROXY = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Reader:
    """`settings` are the test's own servers and folders, and stay whatever a page exports.

    Commands run in this process, but for servers. Leaving the block stops those.
    """

    def __init__(self, folder, monkeypatch, settings):
        self._folder, self._patch, self._names, self._servers = folder, monkeypatch, {}, {}
        self._settings = {"HAZARDLINE_METRICS_PORT": "0", **settings}
        for name, value in self._settings.items():
            monkeypatch.setenv(name, value)
        monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
        monkeypatch.chdir(folder)
        assert hazardline("examples").status == 0

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for server in self._servers:
            server.kill()
            server.wait()

    def follow(self, blocks):
        self._patch.chdir(self._folder)
        for block in blocks:
            if block.language in ("python", "pycon"):
                self._run_python(block)
            for command in block.commands:
                if not is_among(command, NEVER):
                    self._type(command, block)
        self._check_servers()

    def _run_python(self, block):
        if excerpt_of(block):
            return
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            warnings.simplefilter("ignore", RiskWarning)
            if block.language == "python":
                exec(compile("\n" * block.line + block.text, block.page, "exec"), self._names)
                return
            test = doctest.DocTestParser().get_doctest(
                block.text, self._names, block.page, block.page, block.line
            )
            report = io.StringIO()
            results = doctest.DocTestRunner(verbose=False).run(test, out=report.write, clear_globs=False)
        self._names = test.globs
        assert results.attempted, f"{block} has no prompt"
        assert not results.failed, report.getvalue()

    def _type(self, command, block):
        """While servers run, a command is given again until they have caught up."""
        faults = []

        def passes():
            time.sleep(0.5 if faults else 0)
            self._check_servers()
            faults.append(fault_in(self._outcome(command), command.shown))
            return not faults[-1] or not self._servers

        try:
            wait_until(passes, 120)
        except AssertionError as error:
            error.add_note(f"{block}: {command.line}\n{faults[-1] if faults else ''}")
            raise
        assert not faults[-1], f"{block}: {command.line}\n{faults[-1]}"

    def _outcome(self, command):
        match command.words:
            case ["hazardline", *arguments] if _never_ends(arguments):
                self._start(arguments)
            case ["hazardline", *arguments]:
                return hazardline(*arguments)
            case ["python", *arguments]:
                done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
                return Outcome(done.returncode, done.stdout, done.stderr)
            case ["curl", url] if url.startswith(_DASHBOARD):
                return _fetched(url.replace("8050", os.environ["HAZARDLINE_PORT"], 1))
            case ["cat", name]:
                if not Path(name).exists():  # the page is where the reader gets it from
                    Path(name).write_text(command.shown, encoding="utf-8")
                return Outcome(0, Path(name).read_text(encoding="utf-8"), "")
            case ["cd", folder]:
                self._patch.chdir(folder)
            case ["export", *assignments]:
                for name, value in (assignment.split("=", 1) for assignment in assignments):
                    self._patch.setenv(name, self._settings.get(name, value))
            case _:
                raise AssertionError("cannot run this: teach it here, or list it in tests/manual/unrun.py")
        return Outcome(0, "", "")

    def _start(self, arguments):
        if arguments[0] == "serve":
            self._patch.setenv("HAZARDLINE_PORT", str(free_port()))
        log_path = self._folder / f"{arguments[0]}-{len(self._servers)}.log"
        with log_path.open("w") as log:
            server = subprocess.Popen([sys.executable, "-m", "services", *arguments], stdout=log, stderr=log)
        self._servers[server] = log_path
        wait_until(lambda: self._check_servers() or _AT_WORK.search(log_path.read_text()), 120)

    def _check_servers(self):
        for server, log_path in self._servers.items():
            assert server.poll() is None, f"a server ended:\n{log_path.read_text()[-4000:]}"


def excerpt_of(block):
    """The file that a Python block quotes, if its first line is a comment that names one."""
    named = re.match(r"# (\S+\.py)\n", block.text)
    return ROOT / named[1] if named and block.language == "python" else None


def fault_in(outcome, shown):
    """Empty if a command did as its page says.

    A page that shows anything shows all of standard output, with `...` for any part that it leaves out, and
    whichever lines of standard error it likes. A command succeeds, unless the page shows its `error:`, and
    a table has rows.
    """
    printed = outcome.err + outcome.out
    status = 2 if re.search(r"^error: ", shown, re.MULTILINE) else 0
    if outcome.status != status:
        return f"the exit status is {outcome.status}:\n{printed}"
    if re.fullmatch(r".*\n-[- ]*\n", outcome.out):
        return f"it prints no rows:\n{printed}"
    logged = set(filter(None, outcome.err.splitlines()))
    rows = "".join(f"{line}\n" for line in shown.splitlines() if line not in logged)
    if shown and not doctest.OutputChecker().check_output(rows, outcome.out, doctest.ELLIPSIS):
        return f"the page shows\n{shown}but it prints\n{printed}"
    return ""


def _never_ends(arguments):
    return arguments[0] in ("calibrate", "revalue", "serve") or "--every" in arguments


def _fetched(url):
    try:
        with _NO_PROXY.open(url, timeout=60) as response:
            return Outcome(0, response.read().decode() + "\n", "")
    except OSError as error:
        return Outcome(1, "", str(error))
