import tempfile
from contextlib import closing

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from services.errors import UsageError
from services.ingest.sorting import Sorter
from services.ingest.spool import Spool


@pytest.mark.parametrize("count", [0, 255, 256, 1000])
def test_a_spool_has_its_items_for_any_number_of_readers(count):
    with Spool(range(count)) as spool:
        assert len(spool) == count
        assert list(zip(spool, spool, strict=True)) == [(n, n) for n in range(count)]


@given(st.randoms(use_true_random=True), st.integers(0, 600), st.integers(20, 200), st.integers(2, 5))
def test_the_external_sort_agrees_with_sorting_in_memory(random, count, run_length, fan_in):
    entries = [(random.randrange(50) * 256, place) for place in range(count)]
    records = np.array(entries, [("key", ">i8"), ("place", ">u4")])
    with closing(Sorter(records.dtype, run_length, fan_in)) as sorter:
        sorter.sort(np.array_split(records, count // 30 + 1))
        for _ in range(2):
            assert [entry for chunk in sorter for entry in chunk.tolist()] == sorted(entries)


def test_a_temporary_folder_that_cannot_be_written_is_named_as_the_cause(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    with pytest.raises(UsageError, match="set TMPDIR"):
        Spool(range(1000))
