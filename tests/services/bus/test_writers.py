"""Writers on a real broker."""

from contextlib import closing

import pytest
from kafka.net.compat import KafkaNetClient

from schemas import Progress
from services.bus.readers import Reader
from services.bus.writers import TransactionalWriter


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
