import signal
import socket
from pathlib import Path

from tests.support.desk import hazardline
from tests.support.kafka_brokers import require_local_broker

EXAMPLES = Path(__file__).parents[3] / "examples"


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return {path.relative_to(folder): path.read_bytes() for path in files}


def test_the_examples_are_copied_into_a_folder_of_that_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert hazardline("examples").status == 0
    assert contents(tmp_path / "examples") == contents(EXAMPLES) != {}


def test_copying_the_examples_overwrites_nothing(tmp_path):
    (tmp_path / "trades.csv").write_text("mine")
    (tmp_path / "ticks.csv").symlink_to(tmp_path / "elsewhere")
    outcome = hazardline("examples", tmp_path)
    assert outcome.status == 0 and "left 2 that were there" in outcome.err
    assert (tmp_path / "trades.csv").read_text() == "mine" and not (tmp_path / "elsewhere").exists()
    assert (tmp_path / "limits.csv").read_bytes() == (EXAMPLES / "limits.csv").read_bytes()


def test_a_file_in_place_of_the_examples_folder_is_named(tmp_path):
    (tmp_path / "taken").touch()
    outcome = hazardline("examples", tmp_path / "taken")
    assert outcome.status == 2 and f"{tmp_path / 'taken'}: File exists" in outcome.err


def test_a_broker_whose_port_is_taken_says_so(outer_environment, monkeypatch):
    require_local_broker(outer_environment)
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        outcome = hazardline("broker", "--port", port)
    assert outcome.status == 2 and f"cannot listen on 127.0.0.1:{port}" in outcome.err
