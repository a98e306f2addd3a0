"""Reaching the risk database, embedded or not, and keeping its schema current."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from functools import partial
from pathlib import Path
from typing import Any

import platformdirs
import psycopg
import sqlalchemy as sa
from psycopg.conninfo import conninfo_to_dict

import migrations
from services.errors import UnavailableError, UsageError
from services.logs import keep_secret
from services.store import reader_role
from services.store.embedded import EmbeddedPostgresError, embedded_postgres
from services.store.embedded_binaries import OLDEST_VERSION

REVISION = "0002"
_MIGRATION_LOCK = 0x48415A00

# Without these, a server that vanishes without closing the socket would hold a worker for hours.
_CONNECTION_DEFAULTS = {
    "connect_timeout": 10,
    "keepalives_idle": 15,
    "keepalives_interval": 5,
    "keepalives_count": 3,
    "tcp_user_timeout": 30_000,  # keepalives are not sent while data waits to be acknowledged
    "application_name": "hazardline",
}

# Whatever the server's or the role's own defaults are.
_SESSION_SETTINGS = {
    # What is read after a lock's wait must include what its holder committed.
    "default_transaction_isolation": "read committed",
    # Compiling these short statements costs far more than it saves.
    "jit": "off",
    # The spellings that psycopg reads, and doubles to the last bit.
    "timezone": "UTC",
    "datestyle": "ISO",
    "intervalstyle": "postgres",
    "extra_float_digits": "3",
    # So that the server frees the locks of a client that vanishes.
    "tcp_keepalives_idle": "15",
    "tcp_keepalives_interval": "5",
    "tcp_keepalives_count": "3",
}
_PROGRAM_LIMITS = "54"  # the class of SQLSTATE


class LockTimeoutError(UnavailableError):
    """Another connection holds a lock for too long."""


class Database:
    """A server's address. Each `connect` makes a connection of its own, unless the database is `pooled`.

    `revive` is called when the server takes no connection, before one more try.
    """

    def __init__(self, url: str, revive: Callable[[], None] | None = None) -> None:
        self._revive = revive
        self._pool: sa.Engine | None = None
        for password in re.findall(r"://[^:/@]*:(.+)@|password=([^&\s]+)", url):
            keep_secret(*password)
        # libpq would take the rest of such a password for a host or a port, and quote it in its errors.
        if re.match(r"[\w+]+://[^@/]*[@/][^?]*@", url):
            raise UsageError("the database URL is not valid: write @ as %40, and / in a password as %2F")
        try:
            self._options: dict[str, Any] = conninfo_to_dict(re.sub(r"^(\w+)\+\w+://", r"\1://", url))
        except psycopg.ProgrammingError:
            raise UsageError(
                "the database URL is not valid: expected postgresql://USER@HOST/DATABASE"
            ) from None
        keep_secret(str(self._options.get("password") or ""))

    @contextmanager
    def connect(self, worker: str | None = None) -> Iterator[sa.Connection]:
        """Losing the server raises `UnavailableError`. A `worker` gives the connection its name."""
        engine = self._pool or self._engine(worker, poolclass=sa.NullPool)
        try:
            with engine.connect() as connection:
                yield connection
        except (sa.exc.DBAPIError, psycopg.Error) as error:
            if explained := _explained(getattr(error, "orig", error), to_worker=bool(worker)):
                raise explained from None
            raise

    def as_user(self, user: str, password: str) -> "Database":
        keep_secret(password)
        other = copy(self)
        other._options = self._options | {"user": user, "password": password}
        return other

    @contextmanager
    def pooled(self, size: int) -> Iterator["Database"]:
        """The same database, through a few connections that stay open."""
        other = copy(self)
        other._pool = self._engine(
            None, pool_size=size, max_overflow=0, pool_pre_ping=True, pool_timeout=None
        )
        try:
            yield other
        finally:
            other._pool.dispose()

    def _engine(self, worker: str | None, **pool: Any) -> sa.Engine:
        options = _CONNECTION_DEFAULTS | self._options | {"client_encoding": "utf8"}
        options["application_name"] = worker or options["application_name"]
        creator = partial(self._open, options)
        return sa.create_engine("postgresql+psycopg://", creator=creator, hide_parameters=True, **pool)

    def _open(self, options: dict[str, Any]) -> psycopg.Connection[Any]:
        try:
            return _session(options)
        except psycopg.OperationalError:
            if not self._revive:
                raise
        self._revive()
        return _session(options)

    def migrate(self) -> None:
        """Bring the schema up to date, and the read-only role. Any number of commands may try at once."""
        with self.connect() as connection, connection.begin():
            if _revision(connection) == REVISION and reader_role.is_ready(connection):
                return
            _check_server(driver(connection).info)
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
            _upgrade(connection)
            reader_role.prepare(connection)

    def read_only(self) -> "Database":
        """The same database, as a user whom PostgreSQL lets change nothing."""
        with self.connect() as connection:
            login = reader_role.login(connection)
        if not login:
            return self
        reader = self.as_user(*login)
        try:
            with reader.connect():
                return reader
        except UnavailableError as error:
            raise UsageError(f"the read-only role cannot log in ({error}): {reader_role.WAY_OUT}") from None

    def check_revision(self) -> None:
        with self.connect() as connection:
            if _revision(connection) != REVISION:
                raise UnavailableError(
                    "the database is not set up for this version: run `hazardline migrate`"
                )


@contextmanager
def open_database(url: str | None, home: Path | None) -> Iterator[Database]:
    """The server at `url`, or else the embedded one under `home`, which is migrated as needed."""
    if url:
        yield Database(url)
        return
    home = home or platformdirs.user_data_path("hazardline")
    try:
        with embedded_postgres(home) as embedded_url:
            database = Database(embedded_url, partial(_revive_embedded, home))
            database.migrate()
            yield database
    except EmbeddedPostgresError as error:
        raise UsageError(str(error)) from None


def _revive_embedded(home: Path) -> None:
    """A server that has given up, as on a full disk, is started again only for a user who arrives."""
    try:
        with embedded_postgres(home):
            pass
    except EmbeddedPostgresError as error:
        raise UnavailableError(str(error)) from None


@contextmanager
def watched_transaction(
    connection: sa.Connection, idle_seconds: int = 5, lock_seconds: float = 0
) -> Iterator[None]:
    """For locks that others wait on: if this process freezes, the server ends its connection.

    With `lock_seconds`, a longer wait for a lock raises `LockTimeoutError`.
    """
    try:
        with connection.begin():
            connection.exec_driver_sql(
                f"SET LOCAL idle_in_transaction_session_timeout = '{idle_seconds}s'; "
                f"SET LOCAL lock_timeout = '{lock_seconds}s'"
            )
            yield
    except sa.exc.OperationalError as error:
        if isinstance(error.orig, psycopg.errors.LockNotAvailable):
            raise LockTimeoutError("PostgreSQL: another connection holds a lock") from None
        raise


def driver(connection: sa.Connection) -> psycopg.Connection[Any]:
    """psycopg's own connection, in the same transaction, for COPY and for the hot path."""
    raw = connection.connection.driver_connection
    assert isinstance(raw, psycopg.Connection)
    return raw


def _upgrade(connection: sa.Connection) -> None:
    from alembic import command, config  # slow to import, and seldom needed

    settings = config.Config(attributes={"connection": connection})
    settings.set_main_option("script_location", str(Path(migrations.__file__).parent).replace("%", "%%"))
    try:
        command.upgrade(settings, "head")
    except sa.exc.ProgrammingError as error:
        if not isinstance(error.orig, psycopg.errors.DuplicateTable | psycopg.errors.DuplicateSchema):
            raise
        raise UsageError(
            f"{_first_line(error.orig)}, so nothing was changed: use an empty database"
        ) from None


def _session(options: dict[str, Any]) -> psycopg.Connection[Any]:
    connection = psycopg.connect(**options, autocommit=True)
    connection.execute("; ".join(f"SET {name} = '{value}'" for name, value in _SESSION_SETTINGS.items()))
    connection.autocommit = False
    return connection


def _check_server(server: psycopg.ConnectionInfo) -> None:
    if server.server_version // 10_000 < OLDEST_VERSION:
        raise UsageError(f"the database needs PostgreSQL {OLDEST_VERSION} or later")
    # In another, one tick with a foreign name would stop every worker that met it.
    if (encoding := server.parameter_status("server_encoding")) != "UTF8":
        raise UsageError(f"the database's encoding is {encoding}: create it with ENCODING 'UTF8'")


def _explained(error: BaseException, *, to_worker: bool) -> UsageError | UnavailableError | None:
    """What a user is told, or None if the fault is ours. psycopg's own classes do not say what may pass."""
    if not isinstance(error, psycopg.Error):
        return None
    cause = _first_line(error)
    # A worker outlasts a cancelled statement, and a server that is read-only during a failover.
    passing = UnavailableError if to_worker else UsageError
    if isinstance(error, psycopg.errors.QueryCanceled):
        return passing(f"PostgreSQL stopped the query: {cause}{'' if to_worker else ' (see --time-limit)'}")
    if isinstance(error, psycopg.errors.ReadOnlySqlTransaction):
        return passing(f"PostgreSQL refused: {cause}")
    if isinstance(error, psycopg.errors.InsufficientPrivilege) or (error.sqlstate or "").startswith(
        _PROGRAM_LIMITS
    ):
        return UsageError(f"PostgreSQL refused: {cause}")
    has_hung_up = error.diag.severity_nonlocalized in ("FATAL", "PANIC")
    if has_hung_up or isinstance(error, psycopg.OperationalError | psycopg.InterfaceError):
        return UnavailableError(f"PostgreSQL is not available: {cause}")
    return None


def _revision(connection: sa.Connection) -> str | None:
    if not connection.scalar(sa.text("SELECT to_regclass('hazardline_revision')")):
        return None
    revision: str | None = connection.scalar(sa.text("SELECT version_num FROM hazardline_revision"))
    if revision and revision > REVISION:
        raise UsageError(f"the database is at revision {revision}, from a later Hazardline: upgrade this one")
    return revision


def _first_line(error: object) -> str:
    return " ".join(str(error).split("\n")[0].split())
