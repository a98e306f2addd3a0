"""The time and peak memory of a command.

Linux counts a process's memory towards the peak of its children. So this file, run by itself, is the parent.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple


class Run(NamedTuple):
    seconds: float
    peak_bytes: int


def measure(command: Sequence[str | Path], statuses: Sequence[int] = (0,), **options: Any) -> Run:
    """`options` are those of `subprocess.run`. Any other exit status ends the benchmark."""
    with tempfile.NamedTemporaryFile("r") as report:
        launch = [sys.executable, "-I", __file__, report.name, *command]
        done = subprocess.run(launch, stderr=subprocess.PIPE, text=True, **options)
        if done.returncode not in statuses or not (figures := report.read()):
            raise SystemExit(done.stderr)
    return Run(*json.loads(figures))


def _launch(report: str, *command: str) -> int:
    began = time.perf_counter()
    _, status, usage = os.wait4(subprocess.Popen(command).pid, 0)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    Path(report).write_text(json.dumps([time.perf_counter() - began, peak]))
    return os.waitstatus_to_exitcode(status)


if __name__ == "__main__":
    sys.exit(_launch(*sys.argv[1:]))
