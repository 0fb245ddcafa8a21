import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from designflood.engine.compiled import kernel
from designflood.engine.progress import Cancelled, stopped_by


def test_new_types_reach_numba_from_one_thread_and_known_types_from_many():
    running, company = [], []

    def compiled(_):
        running.append(None)
        time.sleep(0.1)
        company.append(len(running))
        running.pop()

    function = kernel()(lambda _: None)
    function._chosen = compiled
    for dtype in (float, bool):
        company.clear()
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(function, np.zeros((4, 3), dtype)))
        assert (company[0], max(company) > 1) == (1, True)


def test_a_cancel_does_not_wait_for_the_compiler_nor_discard_its_work():
    begun, compiled = threading.Event(), threading.Event()

    def check():
        if begun.is_set():
            raise Cancelled

    function = kernel()(lambda: "plain")
    function._chosen = lambda: begun.set() or (compiled.wait(60) and "compiled")
    with stopped_by(check), pytest.raises(Cancelled):
        function()
    compiled.set()
    assert function() == "compiled"
