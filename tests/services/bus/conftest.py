import uuid
from contextlib import closing

import pytest

from services.bus.cluster import Cluster
from services.bus.topics import Topics


@pytest.fixture
def cluster(kafka):
    """Topics of its own, with two partitions."""
    cluster = Cluster(kafka, Topics(f"test-{uuid.uuid4().hex[:12]}"))
    cluster.create_topics(2)
    yield cluster
    with cluster.admin() as admin:
        admin.delete_topics(list(cluster.topics.names))


@pytest.fixture
def publish(cluster):
    """Send payloads in one batch, by default to the first partition of the ticks."""
    with closing(cluster.producer(linger_ms=1000)) as producer:

        def send(*payloads, topic=cluster.topics.ticks):
            futures = [producer.send(topic, payload, partition=0) for payload in payloads]
            producer.flush(30)
            for future in futures:
                future.get(30)

        yield send
