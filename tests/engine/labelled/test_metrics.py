import pytest
from inkread.engine.labelled.metrics import METRICS, measure


@pytest.mark.parametrize(
    ("metric", "truth", "found", "tally"),
    [
        ("folded-cer", "“Well — yes,” he said", '"Well--yes ," he said', (0, 18)),
        ("folded-cer", "the evening tide", "the eve-\nning Tide", (1, 16)),
        ("folded-cer", "Waſſer", "Wasser", (0, 6)),
        ("monotonic-cer", "ἐν ἀρχῇ", "εν αρχή", (0, 7)),
        ("monotonic-cer", "ἐν ἀρχῇ", "εν αρχη", (1, 7)),
        ("f1", "Total 12.50 due", "due total 12 50", (2, 7)),
        ("caseless-f1", "Total 12.50 due", "due total 12.50", (6, 6)),
        ("scene-accuracy", "Café's", "CAFES", (1, 1)),
        ("scene-accuracy", "cafe", "cafes", (0, 1)),
    ],
)
def test_each_forgives_only_what_it_should(metric, truth, found, tally):
    assert METRICS[metric](truth, found) == tally


def test_a_set_is_weighed_by_its_characters():
    assert measure("folded-cer", [("a", "b"), ("harbours", "harbours"), ("x", "x")]) == 10
