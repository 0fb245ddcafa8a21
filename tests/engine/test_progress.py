import threading

import pytest

from designflood.engine.progress import (
    Cancelled,
    awaited,
    check_cancelled,
    in_threads,
    parts,
    stopped_by,
)


def cancelled_once(event):
    def check():
        if event.is_set():
            raise Cancelled

    return stopped_by(check)


def test_equal_parts_fill_the_whole():
    shares = []
    for stage in parts(shares.append, 4):
        stage(0.5)
    assert shares == [0.125, 0.375, 0.625, 0.875]


def test_a_cancel_reaches_into_a_threads_batch():
    cancel, worked = threading.Event(), []

    def work(item):
        worked.append(item)
        cancel.set()

    with cancelled_once(cancel), pytest.raises(Cancelled):
        list(in_threads(work, range(100), batch=100))
    assert worked == [0]
    check_cancelled()


def test_awaited_work_gives_its_result_or_its_error():
    with cancelled_once(threading.Event()):
        assert awaited(threading.get_ident) != threading.get_ident()
        with pytest.raises(ZeroDivisionError):
            awaited(lambda: 1 / 0)


def test_a_cancel_does_not_wait_for_awaited_work():
    cancel, released, ended = threading.Event(), threading.Event(), threading.Event()
    with cancelled_once(cancel), pytest.raises(Cancelled):
        awaited(lambda: (cancel.set(), released.wait(60), ended.set()))
    assert not ended.is_set()
    released.set()
