import subprocess
import sys
from pathlib import Path

import pricing

VALUE_A_TRADE = """
from datetime import date
from numba.core import event
from pricing import *

with event.install_recorder("numba:compile") as compilations:
    rates = DiscountCurve.from_quotes(date(2026, 11, 12), "USD", ois={"1Y": 0.04})
    credit = CreditCurve.from_quotes(rates, {"1Y": ParSpread(0.01), "5Y": QuotedSpread(0.02)})
    Cds(Side.BUY, 10e6, 0.01, date(2030, 6, 20)).risk(credit)
print(len(compilations.buffer))
"""


def run(script, folder=Path(pricing.__file__).parents[1]):
    command = [sys.executable, "-B", "-c", script]
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout.strip()


def test_a_second_process_compiles_nothing():
    run(VALUE_A_TRADE)
    assert run(VALUE_A_TRADE) == "0"


def test_an_edit_to_a_kernel_reaches_its_cached_callers_in_other_files(tmp_path):
    header = "from pricing.compiled import kernel\n"
    (tmp_path / "outer.py").write_text(
        f"{header}from inner import one\n@kernel\ndef two(): return 2 * one()\n"
    )
    script = f"import sys; sys.path.append({str(tmp_path)!r}); import outer; print(outer.two())"
    for value in (1, 5):
        (tmp_path / "inner.py").write_text(f"{header}@kernel\ndef one(): return {value}\n")
        assert run(script) == str(2 * value)
