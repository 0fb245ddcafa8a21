import threading

import pytest

from designflood.engine.progress import (
    Cancelled,
    awaited,
    awaited_each,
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


def test_a_cancelled_generator_ends_its_step_unseen_and_is_closed_by_the_same_thread():
    cancel, released, closed, threads = *(threading.Event() for _ in range(3)), []

    def steps():
        try:
            yield threading.get_ident()
            cancel.set()
            released.wait(60)
            yield "unseen"
            threads.append("a step too many")
        finally:
            threads.append(threading.get_ident())
            closed.set()

    with cancelled_once(cancel), pytest.raises(Cancelled):
        for thread in awaited_each(steps()):
            threads.append(thread)
    assert not closed.is_set()
    released.set()
    assert closed.wait(60)
    first, last = threads
    assert first == last != threading.get_ident()
