"""Recording the live log into a folder, a part at a time."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path

import msgspec

from services.bus.cluster import Cluster
from services.errors import UsageError
from services.ingest.tables.writers import replacing, write_records, writer_for
from services.ingest.writing import logged_records
from services.replay.live_log import Bookmark, LogCopy, copy_log
from services.settings import MarketRules

# With a leading dot, reading the folder passes it over.
_STATE = ".recording.json"


class _State(msgspec.Struct):
    log_id: str
    parts: int = 0
    bookmarks: list[Bookmark] = []


class Recorder:
    """A part is a file for each day that it touches, and counts once the state says so.

    After a crash the same part is written again, from the same offsets, so no tick is doubled or lost.
    """

    def __init__(self, folder: Path, file_type: str, cluster: Cluster, rules: MarketRules) -> None:
        self._folder, self._type, self._cluster, self._rules = folder, file_type, cluster, rules

    @contextmanager
    def catch_up(self) -> Iterator[LogCopy]:
        """Write what the log has gained, and yield it."""
        state = self._state()
        with copy_log(self._cluster, self._rules, state.bookmarks) as added:
            part = f"part-{state.parts + 1:06}"
            unfinished = set(self._folder.glob(f"????-??-??.{part}.*"))
            for day, timed in groupby(added.timed, key=lambda pair: self._rules.clock.date_of(pair[0])):
                path = self._folder / f"{day}.{part}.{self._type}"
                write_records(path, logged_records(timed))
                unfinished.discard(path)
            for path in unfinished if not added.lost else ():
                path.unlink()
            self._save(_State(state.log_id, state.parts + bool(added or unfinished), added.bookmarks))
            yield added

    def _state(self) -> _State:
        path, log_id = self._folder / _STATE, self._cluster.layout().ticks_id
        if not path.exists():
            if any(self._folder.glob("????-??-??.part-*")):
                raise UsageError(f"{self._folder}: it has a recording, but no {_STATE}: use another folder")
            self._save(_State(log_id))
        try:
            state = msgspec.json.decode(path.read_bytes(), type=_State)
        except (OSError, msgspec.MsgspecError) as error:
            raise UsageError(f"{path}: cannot be read ({error}): record into another folder") from None
        if state.log_id != log_id:
            raise UsageError(f"{self._folder}: it is a recording of other topics: use another folder")
        return state

    def _save(self, state: _State) -> None:
        with replacing(self._folder / _STATE) as file:
            file.write(msgspec.json.encode(state))


@contextmanager
def open_recorder(folder: Path, file_type: str, cluster: Cluster, rules: MarketRules) -> Iterator[Recorder]:
    file_type = file_type.lstrip(".")
    writer_for(Path(f"--type .{file_type}"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(folder, os.O_RDONLY)
    except OSError as error:
        raise UsageError(f"{folder}: {error.strerror}") from None
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise UsageError(f"{folder}: another command is recording into it") from None
        yield Recorder(folder, file_type, cluster, rules)
    finally:
        os.close(descriptor)
