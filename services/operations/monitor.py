"""A service's Prometheus metrics, and its liveness and readiness."""

import logging
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from prometheus_client import (
    CONTENT_TYPE_LATEST,
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    ProcessCollector,
)
from prometheus_client.exposition import generate_latest

from schemas import CreditCurve, RateCurve
from services.errors import UsageError

log = logging.getLogger(__name__)

# Longer than any wait that a healthy worker makes: a group join, or a stalled read.
_SILENCE_THAT_IS_DEATH_S = 180
_DELAYS = (0.005, 0.01, 0.02, 0.035, 0.05, 0.075, 0.1, 0.15, 0.25, 0.5, 1, 2.5, 5, 15, 60, 300)


class Monitor:
    """`ready` means connected, a member of the group, and with its partitions' state loaded."""

    def __init__(self) -> None:
        self.ready = False
        self._failed: set[str] = set()
        self._beat_at = time.monotonic()
        self.registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)

        def gauge(name: str, text: str, *labels: str) -> Gauge:
            return Gauge(name, text, labels, "hazardline", registry=registry)

        def counter(name: str, text: str) -> Counter:
            return Counter(name, text, (), "hazardline", registry=registry)

        self.lag = gauge("lag_records", "Records in Kafka that are not yet processed", "topic", "partition")
        gauge("failed_curves", "Curves that have no fit").set_function(lambda: len(self._failed))
        self.partitions = gauge("partitions", "Partitions that this worker holds")
        self.records = counter("records", "Records consumed")
        self.results = counter("results", "Curves published, or valuations written")
        self.rejects = counter("rejects", "Ticks rejected")
        self.retries = counter(
            "retries", "Fresh starts after losing the broker, the database or the partitions"
        )
        self._delay = Histogram(
            "tick_to_commit_seconds",
            "From the arrival in Kafka of a batch's oldest tick to this service's commit",
            namespace="hazardline",
            buckets=_DELAYS,
            registry=registry,
        )

    def beat(self) -> None:
        self._beat_at = time.monotonic()

    @property
    def alive(self) -> bool:
        return time.monotonic() - self._beat_at < _SILENCE_THAT_IS_DEATH_S

    def committed(self, arrived: datetime | None) -> None:
        if arrived:
            self._delay.observe(max((datetime.now(UTC) - arrived).total_seconds(), 0))

    def note_curves(self, messages: Iterable[object]) -> None:
        for curve in messages:
            if isinstance(curve, CreditCurve | RateCurve):
                (self._failed.add if curve.status == "failed" else self._failed.discard)(curve.key)

    def starts_afresh(self) -> None:
        self.ready = False
        self.partitions.set(0)
        self._failed.clear()
        self.lag.clear()

    def holds(self, partitions: list[int], lane: str = "") -> None:
        """`lane` is a side lane."""
        said = f"holding partitions %s of the {lane} lane" if lane else "holding partitions %s"
        log.info(said, partitions, extra={f"{lane}_partitions".lstrip("_"): partitions})
        self.partitions.set(len(partitions))
        self.ready = True

    @contextmanager
    def serving(self, host: str, port: int | None, usual_port: int) -> Iterator[None]:
        """Serve /metrics, /live and /ready. With no `port`: the usual one or, if that is taken, any."""
        try:
            server = self._server(host, usual_port if port is None else port)
        except UsageError:
            if port is not None:
                raise
            server = self._server(host, 0)
        log.info(
            "metrics and health at http://%s:%d", host, server.server_port, extra={"port": server.server_port}
        )
        threading.Thread(target=server.serve_forever, args=[0.2], daemon=True).start()
        with server:
            try:
                yield
            finally:
                server.shutdown()

    def _server(self, host: str, port: int) -> ThreadingHTTPServer:
        monitor = self

        class Handler(BaseHTTPRequestHandler):
            timeout = 10

            def do_GET(self) -> None:
                status, content_type, body = monitor._answer(self.path.partition("?")[0])
                self.send_response(status)
                self.send_header("Content-Type", content_type)
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, *_: object) -> None:
                """Probes come every few seconds, and would drown the log."""

        try:
            return ThreadingHTTPServer((host, port), Handler)
        except OSError as error:
            raise UsageError(f"cannot serve metrics at {host}:{port}: {error.strerror}") from None

    def _answer(self, path: str) -> tuple[int, str, bytes]:
        if path == "/metrics":
            return 200, CONTENT_TYPE_LATEST, generate_latest(self.registry)
        if path not in ("/live", "/ready"):
            return 404, "text/plain", b"try /metrics, /live or /ready\n"
        well = self.alive and (self.ready or path == "/live")
        return (200, "text/plain", b"yes\n") if well else (503, "text/plain", b"no\n")
