"""TLS and SASL on a real broker."""

import subprocess

import pytest

from services.bus.cluster import Cluster
from services.bus.local_broker import LocalBroker, free_port
from services.errors import UsageError
from tests.support.kafka_brokers import require_local_broker
from tests.support.stack import Stack
from tests.support.waiting import wait_until

PASSWORD = "correct-horse"


def certificate(folder, name):
    """A self-signed certificate for loopback. Returns its file, and one that also holds its key."""
    public, private = folder / f"{name}.crt", folder / f"{name}.pem"
    request = ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "2", "-subj", f"/CN={name}"]
    files = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", private, "-out", public]
    subprocess.run(["openssl", *request, *files], check=True, capture_output=True)
    private.write_text(private.read_text() + public.read_text())
    return public, private


@pytest.fixture(scope="module")
def secure(outer_environment, tmp_path_factory):
    """The broker's open address, and the settings for each of its two secure listeners."""
    require_local_broker(outer_environment)
    folder = tmp_path_factory.mktemp("secure")
    (broker_crt, broker_pem), (desk_crt, desk_pem) = (
        certificate(folder, "broker"),
        certificate(folder, "desk"),
    )
    login, mutual = f"127.0.0.1:{free_port()}", f"127.0.0.1:{free_port()}"
    properties = {
        "listeners": f"LOGIN://{login},MUTUAL://{mutual}",
        "advertised.listeners": f"LOGIN://{login},MUTUAL://{mutual}",
        "listener.security.protocol.map": "LOGIN:SASL_SSL,MUTUAL:SSL",
        "ssl.keystore.type": "PEM",
        "ssl.keystore.location": str(broker_pem),
        "ssl.truststore.type": "PEM",
        "ssl.truststore.location": str(desk_crt),
        "listener.name.mutual.ssl.client.auth": "required",
        "sasl.enabled.mechanisms": "PLAIN",
        "listener.name.login.plain.sasl.jaas.config": (
            f'org.apache.kafka.common.security.plain.PlainLoginModule required user_desk="{PASSWORD}";'
        ),
    }
    trust = {"kafka_ca_file": broker_crt}
    with LocalBroker(folder / "kafka", properties=properties) as broker:
        yield (
            broker.address,
            trust
            | {
                "kafka": login,
                "kafka_security_protocol": "SASL_SSL",
                "kafka_username": "desk",
                "kafka_password": PASSWORD,
            },
            trust
            | {
                "kafka": mutual,
                "kafka_security_protocol": "SSL",
                "kafka_cert_file": desk_crt,
                "kafka_key_file": desk_pem,
            },
        )


def test_the_pipeline_runs_over_sasl_and_over_mutual_tls(secure, database_url, tmp_path, market):
    address, login, mutual = secure
    with Stack(address, database_url, tmp_path) as stack:
        stack.run("migrate", **login)
        stack.book(market.trades)
        workers = stack.start("calibrate", **login), stack.start("revalue", **mutual)
        stack.run("feed", stack.write("ticks.csv", market.ticks), **mutual)
        stack.settle()

        assert stack.value("SELECT count(mtm) FROM current_valuations") == len(market.trades)
        assert not any(PASSWORD in worker.log_path.read_text() for worker in workers)


def test_a_wrong_password_or_an_untrusted_broker_is_refused_and_no_secret_shows(
    secure, database_url, tmp_path
):
    address, login, mutual = secure
    with Stack(address, database_url, tmp_path) as stack:
        stack.migrate()
        for worker in (
            stack.start("calibrate", **login | {"kafka_password": "wrong-horse"}),
            stack.start("calibrate", **login | {"kafka_ca_file": mutual["kafka_cert_file"]}),
        ):
            assert "SASL" in wait_until(lambda worker=worker: worker.said("trying again"))[0].upper()
            assert worker.get("/ready")[0] == 503
            assert "horse" not in worker.log_path.read_text()


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"SECURITY_PROTOCOL": "TLS"}, "expected one of PLAINTEXT"),
        ({"PASSWORD": "s3cret"}, "has SASL settings, but"),
        ({"SECURITY_PROTOCOL": "SASL_SSL", "USERNAME": "desk"}, "needs HAZARDLINE_KAFKA_USERNAME and"),
        ({"SECURITY_PROTOCOL": "SSL", "CA_FILE": "no-such.pem"}, "cannot read HAZARDLINE_KAFKA_CA_FILE"),
    ],
)
def test_settings_that_cannot_work_are_named_before_any_connection(monkeypatch, settings, complaint):
    for name, value in settings.items():
        monkeypatch.setenv(f"HAZARDLINE_KAFKA_{name}", value)
    with pytest.raises(UsageError, match=complaint):
        Cluster.at("127.0.0.1:9092", "hazardline")
