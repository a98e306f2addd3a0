"""Writers on a real broker."""

import random
from contextlib import closing
from datetime import UTC, datetime

import pytest
from kafka.net.compat import KafkaNetClient

from schemas import ModelInputs, Progress, TickKind
from schemas.curves import Quote
from services.bus.curve_log import latest_state
from services.bus.readers import Reader
from services.bus.writers import TransactionalWriter, Writer
from services.calibration.input_sheet import InputSheet


def committed_keys(cluster, place):
    with closing(Reader.of(cluster, isolation_level="read_uncommitted")) as eager:
        end = eager.end_offsets([place])[place]
    with closing(Reader.of(cluster)) as reader:
        return [record.key for record in reader.read(place, 0, end)]


def test_a_transaction_adds_its_partitions_in_one_request_and_sends_its_messages_in_another(
    cluster, monkeypatch
):
    places, requests, send = [(cluster.topics.curves, 0), (cluster.topics.curves, 1)], [], KafkaNetClient.send

    def watched(client, node, request, **options):
        requests.append(request.name)
        return send(client, node, request, **options)

    with closing(TransactionalWriter(cluster)) as writer:
        monkeypatch.setattr(KafkaNetClient, "send", watched)
        with writer.transaction():
            for place in places:
                for key in "abc":
                    writer.send(place, key, Progress())

    assert requests == ["AddPartitionsToTxnRequest", "ProduceRequest", "EndTxnRequest"]
    assert [committed_keys(cluster, place) for place in places] == [[b"a", b"b", b"c"]] * 2


def test_the_messages_of_a_failed_transaction_stay_out_of_the_next(cluster):
    place = cluster.topics.curves, 0
    with closing(TransactionalWriter(cluster)) as writer:
        with pytest.raises(ZeroDivisionError), writer.transaction():
            writer.send(place, "lost", Progress())
            raise ZeroDivisionError
        with writer.transaction():
            writer.send(place, "kept", Progress())

    assert committed_keys(cluster, place) == [b"kept"]


def test_the_largest_model_inputs_of_a_name_pass_through_the_curves_topic(cluster):
    now, letters = datetime.now(UTC), [chr(0x20000 + n) for n in range(40_000)]  # four bytes each
    choose, prefix = random.Random(1).choices, "default_correlation:"
    sheet = InputSheet(
        Quote(TickKind.MODEL_PARAMETER, "", -1 / 3, now, 10**12, currency="USD", parameter=prefix + name)
        for name in ("".join(choose(letters, k=200 - len(prefix))) for _ in range(5000))
    )
    message = ModelInputs(date=now.date(), time=now, name="ALDER", quotes=sheet.quotes)
    place = cluster.topics.curves, 0

    with closing(TransactionalWriter(cluster)) as writer, writer.transaction():
        writer.send(place, message.key, message)

    with closing(Reader.of(cluster)) as reader:
        assert latest_state(reader, place, 0, 1) == [message]


def test_a_closed_writer_delivers_nothing_later(cluster, monkeypatch):
    place, writer = (cluster.topics.correlations, 0), Writer(cluster)
    writer.send(place, "confirmed", Progress())
    writer.confirm()
    with monkeypatch.context() as outage:
        outage.setattr(KafkaNetClient, "is_ready", lambda *_: False)
        writer.send(place, "out of date", Progress())
        writer.close()

    assert not writer._producer._sender.is_alive()
    assert committed_keys(cluster, place) == [b"confirmed"]
