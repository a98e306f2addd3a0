import ipaddress
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import platformdirs
import psutil
import pytest
from kafka import KafkaAdminClient, KafkaConsumer, KafkaProducer, TopicPartition

from services.bus import local_broker
from services.bus.local_broker import BrokerUnavailable, LocalBroker, check_prerequisites, free_port
from tests.support.kafka_brokers import require_local_broker
from tests.support.waiting import has_ended, wait_until

SASL_LOGIN = 'org.apache.kafka.common.security.plain.PlainLoginModule required user_desk="s3cret";'


@pytest.fixture(scope="module")
def java(outer_environment):
    require_local_broker(outer_environment)


@pytest.fixture(scope="module")
def sasl_address():
    return f"127.0.0.1:{free_port()}"


@pytest.fixture(scope="module")
def broker(java, sasl_address, tmp_path_factory):
    properties = {
        "listeners": f"SECURE://{sasl_address}",
        "advertised.listeners": f"SECURE://{sasl_address}",
        "listener.security.protocol.map": "SECURE:SASL_PLAINTEXT",
        "sasl.enabled.mechanisms": "PLAIN",
        "listener.name.secure.plain.sasl.jaas.config": SASL_LOGIN,
        "broker.rack": "Zürich\\1",
    }
    with LocalBroker(tmp_path_factory.mktemp("kafka") / "it's a folder, é", properties=properties) as broker:
        yield broker


@pytest.fixture
def tools(tmp_path, monkeypatch):
    """Replace the PATH and the jar cache with empty ones, and return a way to add a scripted program."""

    def install(name, script):
        (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "bin" / name).chmod(0o755)

    (tmp_path / "bin").mkdir()
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.delenv("JAVA_HOME", raising=False)
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda _: tmp_path / "cache")
    return install


def java_script(version, otherwise="exit 1"):
    return f"""[ "$1" = -version ] && echo 'openjdk version "{version}"' >&2 && exit\n{otherwise}"""


def create_topic(broker, name, **configs):
    configs = {key.replace("_", "."): value for key, value in configs.items()}
    with KafkaAdminClient(bootstrap_servers=broker.address) as admin:
        admin.create_topics({name: {"num_partitions": 1, "replication_factor": 1, "configs": configs}})


def read_until(broker, topic, last):
    """The committed values from the start of the topic, up to and including `last`."""
    options = {"isolation_level": "read_committed", "auto_offset_reset": "earliest"}
    values = []
    with closing(KafkaConsumer(bootstrap_servers=broker.address, **options)) as consumer:
        consumer.assign([TopicPartition(topic, 0)])

        def poll():
            values.extend(record.value for batch in consumer.poll(200).values() for record in batch)
            return last in values

        wait_until(poll)
    return values[: values.index(last) + 1]


def jvm_in(folder, parent=None):
    (jvm,) = [child for child in psutil.Process(parent).children() if works_in(child, folder)]
    return jvm


def works_in(process, folder):
    return not has_ended(process) and Path(process.cwd()) == folder


def start_command(folder, port):
    command = [sys.executable, "-m", "services", "broker", f"--port={port}", f"--folder={folder}"]
    root = Path(local_broker.__file__).parents[2]
    return subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


class TestARunningBroker:
    def test_listens_only_on_loopback(self, broker):
        listening = [c.laddr for c in jvm_in(broker.folder).net_connections() if c.status == "LISTEN"]
        assert len(listening) == 3
        assert all(ipaddress.ip_address(address.ip).is_loopback for address in listening)

    def test_takes_extra_listeners_and_properties(self, broker, sasl_address):
        with KafkaAdminClient(
            bootstrap_servers=sasl_address,
            security_protocol="SASL_PLAINTEXT",
            sasl_mechanism="PLAIN",
            sasl_plain_username="desk",
            sasl_plain_password="s3cret",
        ) as admin:
            assert [node["rack"] for node in admin.describe_cluster()["brokers"]] == ["Zürich\\1"]

    def test_aborts_an_abandoned_transaction(self, broker):
        create_topic(broker, "deals")

        def begin(name, **options):
            producer = KafkaProducer(bootstrap_servers=broker.address, transactional_id=name, **options)
            producer.init_transactions()
            producer.begin_transaction()
            producer.send("deals", name.encode()).get(60)
            return closing(producer)

        with begin("abandoned", transaction_timeout_ms=2000), begin("committed") as producer:
            producer.commit_transaction()
            assert read_until(broker, "deals", b"committed") == [b"committed"]

    def test_compacts(self, broker):
        create_topic(
            broker, "curves", cleanup_policy="compact", segment_ms="100", min_cleanable_dirty_ratio="0"
        )
        with closing(KafkaProducer(bootstrap_servers=broker.address)) as producer:
            for value in (b"old", b"new"):
                producer.send("curves", value, key=b"ACME").get(60)

            def is_compacted():
                # Only a later write closes the segment, and only closed segments are cleaned.
                producer.send("curves", b"", key=b"other").get(60)
                return read_until(broker, "curves", b"new") == [b"new"]

            wait_until(is_compacted)

    def test_comes_back_from_a_kill_on_the_same_port_with_its_data(self, broker):
        create_topic(broker, "ticks")
        with closing(KafkaProducer(bootstrap_servers=broker.address)) as producer:
            producer.send("ticks", b"kept").get(60)
        jvm = jvm_in(broker.folder)
        broker.kill()
        assert has_ended(jvm)
        broker.start()
        assert read_until(broker, "ticks", b"kept") == [b"kept"]


class TestTheCommand:
    def test_prints_its_address_and_stops_in_good_order_on_sigterm(self, java, tmp_path):
        port = free_port()
        with start_command(tmp_path, port) as command:
            try:
                assert command.stdout.readline() == f"export HAZARDLINE_KAFKA=127.0.0.1:{port}\n"
                jvm = jvm_in(tmp_path, command.pid)
            finally:
                command.terminate()
        assert command.returncode == 0
        assert has_ended(jvm)
        assert (tmp_path / "data/.kafka_cleanshutdown").exists()

    def test_takes_the_jvm_with_it_when_killed(self, java, tmp_path):
        port = free_port()
        with start_command(tmp_path, port) as command:
            try:
                wait_until(lambda: local_broker._is_listening(port))
                jvm = jvm_in(tmp_path, command.pid)
            finally:
                command.kill()
        wait_until(lambda: has_ended(jvm))


class TestWhatIsMissing:
    def test_java(self, tools):
        with pytest.raises(BrokerUnavailable, match="no `java`"):
            check_prerequisites()

    @pytest.mark.parametrize("version", ["1.8.0_402", "11.0.22"])
    def test_a_recent_java(self, tools, version):
        tools("java", java_script(version))
        with pytest.raises(BrokerUnavailable, match=f"Java 17 or later.*{version}"):
            check_prerequisites()

    def test_maven(self, tools):
        tools("java", java_script("21"))
        with pytest.raises(BrokerUnavailable, match="no `mvn`"):
            check_prerequisites()

    def test_a_failed_download_is_reported_and_not_cached(self, tools, tmp_path):
        tools("java", java_script("21"))
        tools("mvn", "/bin/mkdir jars; echo 'Could not transfer'; exit 1")
        with pytest.raises(BrokerUnavailable, match="Could not transfer"):
            LocalBroker(tmp_path / "kafka").start()
        assert not list((tmp_path / "cache").iterdir())

    def test_maven_is_needed_only_once(self, tools, tmp_path):
        tools("java", java_script("21"))
        tools("mvn", '/bin/mkdir jars; /bin/rm "$0"')
        with pytest.raises(BrokerUnavailable, match="could not format"):
            LocalBroker(tmp_path / "kafka").start()
        check_prerequisites()

    def test_a_broker_that_exits_is_reported_with_its_log(self, tools, tmp_path):
        tools("java", java_script("21", 'case "$*" in *kafka.Kafka*) echo "Bad setting"; exit 1; esac'))
        tools("mvn", "/bin/mkdir jars")
        with pytest.raises(BrokerUnavailable, match=r"(?s)exited while starting.*Bad setting"):
            LocalBroker(tmp_path / "kafka").start()
