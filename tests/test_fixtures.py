import os
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path
from unittest.mock import MagicMock

import psycopg
import pytest

from services.bus.local_broker import BrokerUnavailable
from tests.support import kafka_brokers
from tests.support.databases import fresh_database, with_database


@pytest.fixture
def choose(monkeypatch, tmp_path):
    """Choose a broker on a make-believe machine."""

    def choose(environment, *, docker, java):
        def check_prerequisites():
            if not java:
                raise BrokerUnavailable("no Java")

        monkeypatch.setattr(kafka_brokers, "docker_is_running", lambda: docker)
        monkeypatch.setattr(kafka_brokers, "check_prerequisites", check_prerequisites)
        monkeypatch.setattr(kafka_brokers, "container_broker", lambda: nullcontext("container"))
        monkeypatch.setattr(kafka_brokers, "jvm_broker", lambda _: nullcontext("jvm"))
        with kafka_brokers.choose_broker(environment, tmp_path) as address:
            return address

    return choose


@pytest.mark.parametrize(
    ("environment", "docker", "expected"),
    [
        ({"HAZARDLINE_TEST_KAFKA": "for tests", "HAZARDLINE_KAFKA": "usual"}, True, "for tests"),
        ({"HAZARDLINE_TEST_KAFKA": "", "HAZARDLINE_KAFKA": "usual"}, True, "usual"),
        ({}, True, "container"),
        ({}, False, "jvm"),
    ],
)
def test_a_named_broker_comes_before_docker_and_docker_before_java(choose, environment, docker, expected):
    assert choose(environment, docker=docker, java=True) == expected


@pytest.mark.parametrize(
    ("environment", "outcome"),
    [({}, pytest.skip), ({"CI": "false"}, pytest.skip), ({"CI": "true"}, pytest.fail)],
)
def test_no_broker_is_a_skip_with_reasons_but_a_failure_in_ci(choose, environment, outcome):
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception)) as raised:
        choose(environment, docker=False, java=False)
    assert raised.type is outcome.Exception
    raised.match("HAZARDLINE_TEST_KAFKA.*Docker.*no Java")


def test_a_docker_client_with_no_engine_does_not_count(monkeypatch, tmp_path):
    monkeypatch.setattr("testcontainers.core.docker_client.get_docker_host", lambda: None)
    monkeypatch.setenv("DOCKER_HOST", f"unix://{tmp_path}/none")
    assert not kafka_brokers.docker_is_running()


def test_the_container_is_published_on_loopback_at_the_address_it_advertises(monkeypatch):
    engine = MagicMock()
    monkeypatch.setattr("testcontainers.core.container.DockerClient", lambda **_: engine)
    monkeypatch.setattr(kafka_brokers, "await_broker", lambda _: None)
    with kafka_brokers.container_broker() as address:
        (image,), options = engine.create.call_args
    assert image.startswith("apache/kafka:4.")
    assert [f"{host}:{port}" for host, port in options["ports"].values()] == [address]
    assert address.startswith("127.0.0.1:")
    assert f"HOST://{address}" in options["environment"]["KAFKA_ADVERTISED_LISTENERS"]
    engine.create.return_value.remove.assert_called_once()


def test_the_only_setting_that_a_test_sees_is_an_unused_home(tmp_path_factory):
    assert [name for name in os.environ if name.startswith("HAZARDLINE_")] == ["HAZARDLINE_HOME"]
    home = Path(os.environ["HAZARDLINE_HOME"])
    assert home.is_relative_to(tmp_path_factory.getbasetemp())
    assert not home.exists()


def test_that_holds_for_a_developer_with_settings_of_their_own(tmp_path):
    own = {"HAZARDLINE_HOME": str(tmp_path), "HAZARDLINE_DATABASE_URL": f"postgresql:///risk?host={tmp_path}"}
    test = f"{__file__}::{test_the_only_setting_that_a_test_sees_is_an_unused_home.__name__}"
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", f"--basetemp={tmp_path}/run", test]
    run = subprocess.run(command, env=os.environ | own, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout


def test_a_fresh_database_is_empty_and_is_dropped_under_its_connections(postgres, database_url):
    with psycopg.connect(database_url) as neighbour:
        neighbour.execute("CREATE TABLE marks ()")
    with fresh_database(postgres) as url:
        forgotten = psycopg.connect(url)
        assert forgotten.execute("SELECT to_regclass('marks')").fetchone() == (None,)
    forgotten.close()
    with pytest.raises(psycopg.OperationalError, match="does not exist"):
        psycopg.connect(url)


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("postgresql://me@/postgres?host=/run&port=1", "postgresql://me@/new?host=/run&port=1"),
        ("postgresql://me:pw@localhost:5433", "postgresql://me:pw@localhost:5433/new"),
        ("postgresql:///?dbname=real&host=/run", "postgresql:///new?host=/run"),
    ],
)
def test_a_url_is_pointed_at_another_database(url, expected):
    assert with_database(url, "new") == expected
