"""The small network reads first, and the full one where that is in doubt."""

from collections import Counter
from types import SimpleNamespace

import numpy as np
import pytest
from drawing import PROSE, error_rate, prose_page
from hypothesis import given
from hypothesis import strategies as st
from inkread.engine import Reader
from inkread.engine.model import Model
from inkread.engine.recognise.cascade import read_in_cascade
from inkread.engine.runtime import Session
from inkread.engine.tuning import Thresholds
from inkread.engine.workers import in_turn

ALPHABET = " abcde"


def network(late, doubts):
    """It reads the classes in a line's first row, `late` frames late. Where the second row is set it errs, if it
    `doubts`, and is unsure."""
    frames = []

    def read(line):
        classes, hard = line[0, ::4].astype(int), np.flatnonzero(line[1, ::4] * doubts)
        logits = 12 * np.eye(len(ALPHABET) + 1, dtype=np.float32)[classes]
        logits[hard, 6] = 12.5
        frames.append(len(logits))
        return np.roll(logits, late, axis=0)

    run = lambda lines: list(map(read, lines))  # noqa: E731
    return SimpleNamespace(run=run, alphabet=ALPHABET, map=in_turn, thresholds=Thresholds(), frames=frames)


def line_of(text, hard):
    line = np.zeros((2, 16 * len(text)), np.float32)
    line[0, 4::16], line[1, [16 * at + 4 for at in hard]] = [ALPHABET.index(c) + 1 for c in text], 1
    return line


@given(st.lists(st.tuples(st.integers(1, 150), st.sets(st.integers(0, 149), max_size=4)), max_size=6))
def test_every_doubt_is_mended_and_no_seam_loses_or_doubles_a_character(cases):
    texts = ["".join("abcd"[at * at // 3 % 4] for at in range(length)) for length, _ in cases]
    lines = [line_of(text, [at for at in hard if at < len(text)]) for text, (_, hard) in zip(texts, cases, strict=True)]
    assert [reading.text for _, reading in read_in_cascade(lines, network(1, False), network(0, True))] == texts


@pytest.mark.parametrize(("hard", "skimmed", "reread"), [([], 9, 0), ([50], 9, 1.1), (range(0, 100, 9), 3, 9)])
def test_the_work_follows_the_doubts(hard, skimmed, reread):
    full, quick = network(0, False), network(0, True)
    read_in_cascade([line_of("abcd" * 25, hard)] * 9, full, quick)
    assert (sum(quick.frames) / 400, sum(full.frames) / 400) == pytest.approx((skimmed, reread), abs=0.1)


def test_clean_print_is_read_mostly_by_the_fast_model_which_can_also_read_alone(reader, monkeypatch):
    columns, run = Counter(), Session.run

    def counted(session, image):
        columns[session._graph.parent.name] += len(image) * image.shape[3] * (image.shape[2] == 32)
        return run(session, image)

    monkeypatch.setattr(Session, "run", counted)
    for each in (reader, Reader("fast")):
        columns.clear()
        assert error_rate(PROSE, " ".join(each.read(prose_page()).text.split())) < 0.005
        assert columns["model"] < 0.3 * columns["fast"]
    assert not columns["model"]
    fast, full = (Model.open(name).recogniser()[1] for name in ("fast", None))
    assert (fast.alphabet, fast.geometry.height) == (full.alphabet, full.geometry.height)
