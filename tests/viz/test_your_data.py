"""The server's side of the page "Your data"."""

from itertools import count

import pytest

from creditnet.agents import InputError
from creditnet.viz.server.limits import MAX_UPLOAD_BYTES
from creditnet.viz.your_data import report
from creditnet.viz.your_data.drop_zone import Arrival


def test_a_file_arrives_only_whole_and_within_the_limit():
    arrival, about = Arrival(), {"name": "a.csv", "size": 4}
    assert arrival.add(about | {"at": 0}, b"xx") is None
    assert arrival.add(about | {"at": 0}, b"ab") is None  # the user dropped another
    assert arrival.add(about | {"at": 2}, b"cd").content == b"abcd"
    assert arrival.add(about | {"at": 2}, b"cdef") is None
    large = bytes(MAX_UPLOAD_BYTES + 1)
    assert arrival.add({"name": "b.csv", "size": len(large), "at": 0}, large) is None
    assert not arrival.content


def test_a_stress_test_that_would_take_minutes_is_given_up_early(monkeypatch):
    monkeypatch.setattr(report.time, "process_time", count().__next__)  # a second a bank
    quick, slow = report._patience(), report._patience()
    for done in range(1, 51):
        quick(done, 50)
    with pytest.raises(InputError, match="each of 500 banks would take more than the page's 60"):
        for done in range(1, 6):
            slow(done, 500)
