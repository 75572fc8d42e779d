import multiprocessing
import os
import sys
import zipfile
from contextlib import closing
from itertools import count, islice

import pytest
from inkread.engine.errors import InkreadError
from inkread.engine.labelled.sets import LabelledSet
from inkread.training.loop.loader import made_by

PROCESSES = 3 if sys.platform == "linux" else 1


def take(batches, number=24):
    with closing(made_by(3, batches, "seed")) as made:
        return list(islice(made, number))


def test_each_process_makes_other_batches_and_none_outlives_the_run():
    def batches(rng):
        return ((os.getpid(), rng.random()) for _ in count())

    processes, values = zip(*take(batches), strict=True)
    assert len(set(processes)) == PROCESSES and len(set(values)) == 24
    assert values == tuple(value for _, value in take(batches))
    assert not multiprocessing.active_children()


def test_processes_read_one_zip_at_once(tmp_path):
    with zipfile.ZipFile(tmp_path / "set.zip", "w") as archive:
        for number in range(50):
            archive.writestr(str(number), bytes([number]) * 20_000)
    labelled = LabelledSet(tmp_path / "set.zip")

    def batches(rng):
        while True:
            yield all(labelled.read(str(n)) == bytes([n]) * 20_000 for n in rng.choices(range(50), k=100))

    assert all(take(batches, 60))


@pytest.mark.skipif(PROCESSES == 1, reason="only Linux forks")
def test_a_process_that_dies_is_reported():
    def batches(rng, trainer=os.getpid()):  # noqa: B008
        while os.getpid() == trainer:
            yield 0
        os._exit(1)

    with pytest.raises(InkreadError, match="run the command again"):
        take(batches)
