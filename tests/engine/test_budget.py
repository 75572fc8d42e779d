import threading

import pytest
from inkread.engine.budget import MOST_PIXELS, PixelBudget
from inkread.engine.workers import Workers


@pytest.mark.parametrize(("pixels", "together"), [(MOST_PIXELS // 3, 3), (2 * MOST_PIXELS, 1)])
def test_as_many_pages_are_in_flight_as_fit(pixels, together):
    budget, flying, counts = PixelBudget(Workers(16)), [], []
    full = threading.Barrier(together, timeout=60)

    def read(reserve):
        reserve(pixels)
        flying.append(None)
        full.wait()
        threading.Event().wait(0.01)  # gives one too many the chance to come in
        counts.append(len(flying))
        full.wait()
        flying.pop()

    for future in [budget.start(read) for _ in range(12)]:
        future.result()
    assert counts == [together] * 12


def test_pages_that_fail_or_are_cancelled_give_up_their_room():
    budget, go = PixelBudget(Workers(2)), threading.Event()

    def fail(reserve):
        go.wait()
        reserve(MOST_PIXELS)
        raise ValueError

    futures = [budget.start(read) for read in (fail, lambda _: 1 / 0, fail, lambda reserve: reserve(9) or "page")]
    assert futures[2].cancel()
    go.set()
    assert futures[3].result(60) == "page"
    assert [type(future.exception()) for future in futures[:2]] == [ValueError, ZeroDivisionError]
