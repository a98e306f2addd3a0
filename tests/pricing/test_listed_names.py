"""A package's `__all__` is all that a user needs of it."""

import re
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PACKAGES = sorted(path.parent.relative_to(ROOT) for path in (ROOT / "pricing").rglob("__init__.py"))


def listed(package):
    return getattr(import_module(package), "__all__", [])


def test_the_docs_import_only_listed_names():
    packages = {".".join(folder.parts) for folder in PACKAGES}
    text = "".join(page.read_text("utf-8") for page in (ROOT / "docs").glob("*.md"))
    imports = [
        (module, name)
        for module, names in re.findall(r"^>>> from (pricing\S*) import (.+)", text, re.MULTILINE)
        for name in names.split(", ")
        if f"{module}.{name}" not in packages
    ]
    assert len(imports) > 100
    assert [(module, name) for module, name in imports if name not in listed(module)] == []


@pytest.mark.parametrize("folder", PACKAGES, ids=str)
def test_no_listed_name_hides_a_module(folder):
    assert [name for name in listed(".".join(folder.parts)) if f"{name}.py" in _files(folder)] == []


def _files(folder):
    return {path.name for path in (ROOT / folder).iterdir()}
