"""A file stands in for a folder that cannot be written, since permissions do not bind root."""

import errno
import importlib.util
import os
import sys
import tempfile
import types
from pathlib import Path

import pytest
from numba.core import caching, config

from pricing import compiled


class Machine:
    """A package with one kernel, a home and a temporary folder."""

    def __init__(self, root, monkeypatch):
        self.root, self._patch = root, monkeypatch
        for name in ("package", "home", "tmp"):
            (root / name).mkdir()
        self._source = root / "package" / "doubling.py"
        self._source.write_text("from pricing.compiled import kernel\n@kernel\ndef double(x): return 2 * x\n")
        monkeypatch.setenv("HOME", str(root / "home"))
        monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
        monkeypatch.setattr(config, "CACHE_DIR", "")
        monkeypatch.setattr(tempfile, "tempdir", str(root / "tmp"))

    def close(self, *folders):
        for name in folders:
            if name == "package":
                (self.root / name / "__pycache__").touch()
            else:
                (self.root / name).rmdir()
                (self.root / name).touch()

    def compiles(self, argument=21):
        """Import the kernel afresh and call it."""
        compiled._signature.cache_clear()
        spec = importlib.util.spec_from_file_location("doubling", self._source)
        module = importlib.util.module_from_spec(spec)
        self._patch.setitem(sys.modules, "doubling", module)
        spec.loader.exec_module(module)
        assert module.double(argument) == 2 * argument
        return bool(module.double.stats.cache_misses)

    def files(self, pattern="*.nbc"):
        return sorted(self.root.rglob(pattern))


@pytest.fixture
def machine(tmp_path, monkeypatch):
    return Machine(tmp_path, monkeypatch)


@pytest.mark.parametrize(
    ("closed", "used"), [((), "package"), (("package",), "home"), (("package", "home"), "tmp")]
)
def test_a_kernel_is_kept_in_the_first_place_that_can_be_written(machine, closed, used):
    machine.close(*closed)
    assert [machine.compiles(), machine.compiles()] == [True, False]
    assert [path.relative_to(machine.root).parts[0] for path in machine.files()] == [used]
    assert config.CACHE_DIR == ""


def test_a_kernel_runs_with_nowhere_to_keep_it(machine):
    machine.close("package", "home", "tmp")
    assert [machine.compiles(), machine.compiles()] == [True, True]


@pytest.mark.parametrize("flaw", ["open to all", "a link", "another user's"])
def test_a_temporary_folder_that_others_could_fill_is_not_used(machine, monkeypatch, flaw):
    machine.close("package", "home")
    if flaw == "another user's":
        monkeypatch.setattr(os, "geteuid", lambda: os.getuid() + 1)
    folder = machine.root / "tmp" / f"hazardline-kernels-{os.geteuid()}"
    if flaw == "a link":
        folder.symlink_to(tempfile.mkdtemp())
    else:
        folder.mkdir()
        folder.chmod(0o777 if flaw == "open to all" else 0o700)
    assert machine.compiles() and not machine.files()


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_file_that_was_cut_short_is_replaced(machine, pattern):
    machine.compiles()
    (path,) = machine.files(pattern)
    path.write_bytes(path.read_bytes()[:40])
    assert [machine.compiles(), machine.compiles()] == [True, False]


def test_an_index_that_only_another_user_can_read_is_replaced(machine, monkeypatch):
    machine.compiles()
    (index,) = machine.files("*.nbi")
    theirs = index.stat().st_ino

    def guarded(name, mode):
        if Path(name) == index and index.stat().st_ino == theirs:
            raise PermissionError(errno.EACCES, "Permission denied")
        return Path(name).open(mode)

    monkeypatch.setattr(caching, "open", guarded, raising=False)
    with index.open("rb"):  # So that no later file gets its number.
        assert [machine.compiles(), machine.compiles()] == [True, False]


def test_a_full_disk_does_not_stop_a_kernel(machine, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "replace", full)
    assert machine.compiles() and not machine.files()


def test_code_saved_under_the_entry_of_other_argument_types_is_not_run(machine):
    machine.compiles(1.25)
    machine.compiles(21)
    for_floats, for_integers = machine.files()
    for_floats.write_bytes(for_integers.read_bytes())
    assert [machine.compiles(1.25), machine.compiles(1.25)] == [True, False]


def test_a_change_to_a_number_that_a_kernel_imports_compiles_it_again(machine, monkeypatch):
    (machine.root / "package" / "doubling.py").write_text(
        "from pricing.compiled import kernel\nfrom offsets import OFFSET\n"
        "@kernel\ndef double(x): return 2 * x + 0 * OFFSET\n"
    )

    def compiles_with(offset):
        monkeypatch.setitem(sys.modules, "offsets", types.SimpleNamespace(OFFSET=offset))
        return machine.compiles()

    assert list(map(compiles_with, (1, 1, 2))) == [True, False, True]
