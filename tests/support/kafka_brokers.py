"""Finding a real Kafka for the tests: a named one, one in Docker, or one on the local JVM."""

import time
from contextlib import closing, contextmanager, nullcontext

import pytest
from kafka import KafkaAdminClient
from kafka.errors import KafkaError

from services.bus.local_broker import (
    SINGLE_NODE_PROPERTIES,
    BrokerUnavailable,
    LocalBroker,
    check_prerequisites,
    free_port,
)

IMAGE = "apache/kafka:4.3.0"


def choose_broker(environment, folder):
    """A context manager that yields a bootstrap address. With no broker to be had, skip or fail."""
    if named := environment.get("HAZARDLINE_TEST_KAFKA") or environment.get("HAZARDLINE_KAFKA"):
        return nullcontext(named)
    if docker_is_running():
        return container_broker()
    require_local_broker(
        environment, "HAZARDLINE_TEST_KAFKA and HAZARDLINE_KAFKA are unset, and no Docker engine runs here. "
    )
    return jvm_broker(folder)


def require_local_broker(environment, preamble=""):
    """Skip unless this machine can run a `LocalBroker`. In CI a skip would pass unnoticed, so fail."""
    try:
        check_prerequisites()
    except BrokerUnavailable as missing:
        give_up = pytest.fail if environment.get("CI", "").lower() in ("true", "1") else pytest.skip
        give_up(f"{preamble}{missing}")


def docker_is_running():
    """Whether an engine answers whose published ports appear on this machine's loopback interface."""
    try:
        from testcontainers.core.docker_client import DockerClient

        docker = DockerClient(timeout=5)
        with closing(docker.client):
            return docker.client.ping() and docker.host() in ("localhost", "127.0.0.1")
    except Exception:  # Each transport, and a missing package, fails in its own way.
        return False


@contextmanager
def jvm_broker(folder):
    with LocalBroker(folder) as broker:
        yield broker.address


@contextmanager
def container_broker():
    """Apache's own image, which testcontainers' KafkaContainer cannot run: it expects Confluent's scripts."""
    from testcontainers.core.config import testcontainers_config
    from testcontainers.core.container import DockerContainer

    # The reaper would publish a port on every interface.
    testcontainers_config.ryuk_disabled = True
    # The broker advertises the host's port, so that must be chosen before it starts.
    port = free_port()
    address = f"127.0.0.1:{port}"
    container = DockerContainer(IMAGE).with_envs(**container_environment(address))
    # `with_bind_ports` takes no interface, but this mapping goes to Docker as it is.
    container.ports["9092/tcp"] = ("127.0.0.1", port)
    with container:
        await_broker(address)
        yield address


def container_environment(address):
    properties = SINGLE_NODE_PROPERTIES | {
        "listeners": "HOST://:9092,PLAINTEXT://localhost:19092,CONTROLLER://localhost:29093",
        "advertised.listeners": f"HOST://{address},PLAINTEXT://localhost:19092",
        "listener.security.protocol.map": "HOST:PLAINTEXT,PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT",
        "controller.quorum.voters": "1@localhost:29093",
    }
    return {f"KAFKA_{name.upper().replace('.', '_')}": value for name, value in properties.items()}


def await_broker(address, timeout_s=120):
    deadline = time.monotonic() + timeout_s
    while time.monotonic() < deadline:
        try:
            with KafkaAdminClient(bootstrap_servers=address, bootstrap_timeout_ms=5000) as admin:
                if admin.describe_cluster()["brokers"]:
                    return
        except KafkaError:
            pass
        time.sleep(0.5)
    raise BrokerUnavailable(f"{IMAGE} did not answer at {address} within {timeout_s} s")
