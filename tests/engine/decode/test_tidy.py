import numpy as np
import pytest
from inkread.engine.ctc.greedy import Reading
from inkread.engine.decode.tidy import tidied


@pytest.mark.parametrize(
    ("read", "language", "meant"),
    [
        ("Total 4 17.50", None, "Total 417.50"),
        ("self.__dict_ _", None, "self.__dict__"),
        ("poştă", "ro", "poștă"),
        ("Șeker", "tr", "Şeker"),
        ("poştă", None, "poştă"),
        ("“o’clock”", None, '"o\'clock"'),
    ],
)
def test_doubtful_gaps_and_hooks_follow_convention(read, language, meant):
    found = tidied(Reading(read, np.linspace(0, 1, len(read)), np.full(len(read), 0.6)), language)
    assert found.text == meant and len(found.positions) == len(found.confidences) == len(meant)


def test_a_plainly_curled_quotation_mark_stays():
    assert tidied(Reading("it’s", np.linspace(0, 1, 4), np.full(4, 0.9)), None).text == "it’s"
