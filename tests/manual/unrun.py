"""The manual's commands that `make test` does not run, by how their lines begin, and why not.

Every other command runs. All of them, these too, have their flags and `make` targets checked.
"""

NEVER = {
    "make ": "it installs packages, and would run these tests again",
    "source .venv/bin/activate": "the tests already run in that environment",
    "NUMBA_BOUNDSCHECK=1 ": "it compiles every kernel again, to run the tests of pricing",
    "hazardline broker": "the tests' own broker stands in for it",
    "hazardline demo --serve": "it plays for minutes, and then serves until it is stopped",
    "hazardline convert blotter.xlsx ": "the reader's own file",
    "hazardline convert history/ ": "the reader's own files",
    "hazardline convert cdx.csv ": "a vendor's history, which cannot be shipped",
    "hazardline replay cdx-ticks.csv ": "the same",
}

# `make chaos` runs these, and the rest of their pages.
SLOW = {
    "hazardline compare-models ": "it fits sixteen models",
    "python examples/parmalat/plot.py ": "tests/examples draws the same plot",
    "curl ": "it needs the server before it",
    "hazardline serve": "it is a process of its own, which takes seconds to start",
}

# Likewise, but on a broker.
ON_KAFKA = {
    f"hazardline {command}" for command in ("broker", "migrate", "calibrate", "revalue", "feed", "record")
}


def is_among(command, beginnings):
    return command.line.startswith(tuple(beginnings))
