"""A real single-node Apache Kafka on this machine, for development and tests with no Docker.

It needs Java 17 or later, and Maven once to fetch the jars.
"""

import base64
import os
import re
import socket
import subprocess
import time
import uuid
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NoReturn, Self

from kafka import KafkaAdminClient
from kafka.errors import KafkaError

from services.bus.broker_jars import BrokerUnavailable, check_prerequisites, fetch_jars, find_java, tail

__all__ = ["SINGLE_NODE_PROPERTIES", "BrokerUnavailable", "LocalBroker", "check_prerequisites", "free_port"]

_HOST = "127.0.0.1"
_START_TIMEOUT_S = 120.0
_STOP_TIMEOUT_S = 30.0

_JVM_OPTIONS = (
    "-Xmx512m",
    "-XX:+UseSerialGC",
    # The optimising compiler would take most of a core from the workers for minutes.
    "-XX:TieredStopAtLevel=1",
    "-XX:-UsePerfData",
    "-Djava.awt.headless=true",
    "-Djava.net.preferIPv4Stack=true",
    "-Dlog4j2.level=WARN",
)

SINGLE_NODE_PROPERTIES = {
    "process.roles": "broker,controller",
    "node.id": "1",
    "controller.listener.names": "CONTROLLER",
    "inter.broker.listener.name": "PLAINTEXT",
    "auto.create.topics.enable": "false",
    "offsets.topic.replication.factor": "1",
    "offsets.topic.num.partitions": "1",
    "transaction.state.log.replication.factor": "1",
    "transaction.state.log.min.isr": "1",
    "transaction.state.log.num.partitions": "1",
    "share.coordinator.state.topic.replication.factor": "1",
    "share.coordinator.state.topic.min.isr": "1",
    # Rebalances, abandoned transactions and compaction take seconds rather than minutes.
    "group.initial.rebalance.delay.ms": "0",
    "group.min.session.timeout.ms": "1000",
    "transaction.abort.timed.out.transaction.cleanup.interval.ms": "1000",
    "log.cleaner.backoff.ms": "1000",
    "log.cleaner.dedupe.buffer.size": str(16 << 20),
    # A restarted broker waits out the session of the one that was killed.
    "broker.heartbeat.interval.ms": "500",
    "broker.session.timeout.ms": "4000",
}

# Becomes the command, leaving behind a subshell that kills the process group when standard input ends.
# The kernel ends that pipe when its writer dies, even by SIGKILL, on macOS as on Linux.
_TETHER = 'exec 3<&0; (read -r _ <&3; kill -s KILL 0) & exec "$@" </dev/null 3<&-'


class LocalBroker:
    """A KRaft broker on the loopback interface, with its data, settings and log in `folder`.

    `properties` override or add server properties. The three that list listeners (`listeners`,
    `advertised.listeners` and `listener.security.protocol.map`) are merged by listener name, so
    name only the extra ones. The PLAINTEXT listener at `address` must stay, for the readiness check.
    """

    def __init__(
        self, folder: Path, port: int | None = None, properties: Mapping[str, str] | None = None
    ) -> None:
        self.folder = folder.resolve()
        self.port = port or free_port()
        self.address = f"{_HOST}:{self.port}"
        self._overrides = dict(properties or {})
        self._log = self.folder / "broker.log"
        self._jvm: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def running(self) -> bool:
        return self._jvm is not None and self._jvm.poll() is None

    def start(self) -> None:
        """Start on the data already in the folder, if any, and return when an admin call succeeds."""
        if self.running:
            return
        self.kill()
        _check_port_is_free(self.port)
        java = [find_java(), *_JVM_OPTIONS, "-cp", str(fetch_jars() / "*")]
        try:
            self._configure()
            self._format_once(java)
            self._launch([*java, "kafka.Kafka", "server.properties"])
            self._await_ready()
        except BaseException:
            self.kill()
            raise

    def stop(self) -> None:
        """Shut down in good order."""
        try:
            if self._jvm:
                self._jvm.terminate()
                with suppress(subprocess.TimeoutExpired):
                    self._jvm.wait(_STOP_TIMEOUT_S)
        finally:
            self.kill()

    def kill(self) -> None:
        """End the broker as a crash would."""
        if self._jvm:
            self._jvm.kill()
            self._jvm.communicate()
            self._jvm = None

    def watch(self) -> NoReturn:
        """Block for as long as the broker runs, and raise `BrokerUnavailable` if it exits."""
        while self.running:
            time.sleep(0.2)
        raise self._failure("exited")

    def _configure(self) -> None:
        properties = _server_properties(self.address, f"{_HOST}:{free_port()}", self._overrides)
        lines = [f"{name}={_escape(value)}\n" for name, value in properties.items()]
        self.folder.mkdir(parents=True, exist_ok=True)
        (self.folder / "server.properties").write_text("".join(lines), "ascii")
        self._log.write_bytes(b"")

    def _format_once(self, java: Sequence[str]) -> None:
        if (self.folder / "data" / "meta.properties").exists():
            return
        cluster_id = base64.urlsafe_b64encode(uuid.uuid4().bytes).decode().rstrip("=")
        options = ["--ignore-formatted", f"--cluster-id={cluster_id}", "--config=server.properties"]
        if self._launch([*java, "kafka.tools.StorageTool", "format", *options]).wait():
            raise self._failure("could not format its storage")
        self.kill()

    def _launch(self, command: Sequence[str]) -> subprocess.Popen[bytes]:
        with self._log.open("ab") as log:
            self._jvm = subprocess.Popen(
                ["/bin/sh", "-c", _TETHER, "sh", *command],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                cwd=self.folder,
                start_new_session=True,
            )
        return self._jvm

    def _await_ready(self) -> None:
        deadline = time.monotonic() + _START_TIMEOUT_S
        # The plain connection comes first because the client logs an error for each one refused.
        while not (_is_listening(self.port) and _answers(self.address)):
            if not self.running:
                raise self._failure("exited while starting")
            if time.monotonic() > deadline:
                raise self._failure(f"did not answer within {_START_TIMEOUT_S:.0f} s")
            time.sleep(0.1)

    def _failure(self, what: str) -> BrokerUnavailable:
        log = self._log.read_text("utf-8", "replace")
        return BrokerUnavailable(f"Kafka {what}. {self._log} ends:\n{tail(log)}")


def _server_properties(address: str, controller: str, overrides: Mapping[str, str]) -> dict[str, str]:
    listeners = {
        "listeners": f"PLAINTEXT://{address},CONTROLLER://{controller}",
        "advertised.listeners": f"PLAINTEXT://{address}",
        "listener.security.protocol.map": "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT",
    }
    merged = {name: _merge_listeners(ours, overrides.get(name, "")) for name, ours in listeners.items()}
    # A static quorum is not recorded in the data, so the controller may have a new port at each start.
    placement = {"controller.quorum.voters": f"1@{controller}", "log.dirs": "data"}
    return {**SINGLE_NODE_PROPERTIES, **placement, **overrides, **merged}


def _merge_listeners(ours: str, theirs: str) -> str:
    entries = f"{ours},{theirs}".replace(",", " ").split()
    return ",".join({entry.partition(":")[0]: entry for entry in entries}.values())


def _escape(value: str) -> str:
    """Spell a value for a Java properties file, which is not UTF-8 and gives backslashes a meaning."""

    def code_units(match: re.Match[str]) -> str:
        return "".join(f"\\u{unit}" for unit in match[0].encode("utf-16-be").hex(" ", 2).split())

    return re.sub(r"[^ -~]|\\", code_units, value)


def free_port() -> int:
    """A loopback port that nothing is using just now."""
    with socket.create_server((_HOST, 0)) as probe:
        return int(probe.getsockname()[1])


def _check_port_is_free(port: int) -> None:
    try:
        socket.create_server((_HOST, port)).close()
    except (OSError, OverflowError) as error:
        reason = os.strerror(error.errno) if isinstance(error, OSError) and error.errno else error
        raise BrokerUnavailable(f"Kafka cannot listen on {_HOST}:{port}: {reason}") from error


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        probe.settimeout(1.0)
        return probe.connect_ex((_HOST, port)) == 0


def _answers(address: str) -> bool:
    try:
        with KafkaAdminClient(bootstrap_servers=address, bootstrap_timeout_ms=5000) as admin:
            return bool(admin.describe_cluster()["brokers"])
    except KafkaError:
        return False
