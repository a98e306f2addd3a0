"""Fixtures that seat a `Desk` at a migrated database."""

import pytest

from services.store.database import Database
from tests.support.databases import fresh_database
from tests.support.desk import Desk


@pytest.fixture(scope="module")
def replay_database(postgres):
    with fresh_database(postgres) as url:
        Database(url).migrate()
        yield url


@pytest.fixture
def desk(tmp_path, replay_database):
    """For replays. Each has a run of its own, so a module's tests share the database."""
    return Desk(tmp_path, replay_database)


@pytest.fixture
def live_desk(tmp_path, database_url):
    """For tests that change the live run."""
    Database(database_url).migrate()
    return Desk(tmp_path, database_url)
