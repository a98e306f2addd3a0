"""Kafka's TLS and SASL settings, from the environment to the client's options."""

import ssl
from collections.abc import Mapping

from services.errors import UsageError
from services.logs import keep_secret

_SETTINGS = {
    "HAZARDLINE_KAFKA_SECURITY_PROTOCOL": "security_protocol",
    "HAZARDLINE_KAFKA_SASL_MECHANISM": "sasl_mechanism",
    "HAZARDLINE_KAFKA_USERNAME": "sasl_plain_username",
    "HAZARDLINE_KAFKA_PASSWORD": "sasl_plain_password",
    "HAZARDLINE_KAFKA_CA_FILE": "ssl_cafile",
    "HAZARDLINE_KAFKA_CERT_FILE": "ssl_certfile",
    "HAZARDLINE_KAFKA_KEY_FILE": "ssl_keyfile",
    "HAZARDLINE_KAFKA_KEY_PASSWORD": "ssl_password",
}
_PROTOCOLS = ("PLAINTEXT", "SSL", "SASL_PLAINTEXT", "SASL_SSL")
_MECHANISMS = ("PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512")


def security_options(environment: Mapping[str, str]) -> dict[str, str]:
    options = {option: environment[name] for name, option in _SETTINGS.items() if environment.get(name)}
    keep_secret(options.get("sasl_plain_password"), options.get("ssl_password"))
    protocol = options["security_protocol"] = options.get("security_protocol", "PLAINTEXT").upper()
    if protocol not in _PROTOCOLS:
        raise UsageError(
            f"HAZARDLINE_KAFKA_SECURITY_PROTOCOL is {protocol!r}: expected one of {', '.join(_PROTOCOLS)}"
        )
    for family in ("SASL", "SSL"):
        if family not in protocol and any(option.startswith(family.lower()) for option in options):
            raise UsageError(
                f"Kafka has {family} settings, but HAZARDLINE_KAFKA_SECURITY_PROTOCOL is {protocol}"
            )
    if "SASL" in protocol:
        options["sasl_mechanism"] = options.get("sasl_mechanism", "PLAIN").upper()
        if options["sasl_mechanism"] not in _MECHANISMS:
            raise UsageError(f"HAZARDLINE_KAFKA_SASL_MECHANISM: expected one of {', '.join(_MECHANISMS)}")
        if not {"sasl_plain_username", "sasl_plain_password"} <= options.keys():
            raise UsageError(f"{protocol} needs HAZARDLINE_KAFKA_USERNAME and HAZARDLINE_KAFKA_PASSWORD")
    if "SSL" in protocol:
        _check_certificates(options)
    return options


def _check_certificates(options: Mapping[str, str]) -> None:
    setting = "HAZARDLINE_KAFKA_CA_FILE"
    try:
        context = ssl.create_default_context(cafile=options.get("ssl_cafile"))
        setting = "HAZARDLINE_KAFKA_CERT_FILE, or its key"
        if "ssl_certfile" in options:
            context.load_cert_chain(
                options["ssl_certfile"], options.get("ssl_keyfile"), options.get("ssl_password", "")
            )
    except OSError as error:
        raise UsageError(f"cannot read {setting}: {error}") from None
