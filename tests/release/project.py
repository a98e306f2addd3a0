"""What pyproject.toml declares, and the versions that have been recorded."""

import tomllib
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]
PACKAGES = ("pricing", "schemas", "migrations", "services")
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
REQUIREMENTS = [Requirement(line) for line in PROJECT["dependencies"]]


def lowest_version(requirement):
    (version,) = (each.version for each in requirement.specifier if each.operator in (">=", "=="))
    return version


def releases():
    """The folder of fixtures of each version."""
    return sorted(Path(__file__).parent.glob("[0-9]*.*"))
