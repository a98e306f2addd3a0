from benchmarks import core
from benchmarks.core_market import simulate


def test_the_benchmarks_two_programs_give_the_same_answers():
    assert core.agree(simulate(curves=6, trades=200))


def test_the_benchmark_times_nothing_when_they_do_not(monkeypatch, capsys):
    monkeypatch.setattr(core, "RECOVERY", 0.41)
    assert core.main(curves=2, trades=20) == 1
    assert capsys.readouterr().out.endswith("nothing was timed.\n")
