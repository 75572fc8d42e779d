from dataclasses import astuple

import numpy as np
import pytest
from inkread.engine.tuning import Thresholds
from inkread.training.thresholds import _USUAL, _logit, _sigmoid, thresholds_for


def lines(boldness=0.0, easiness=0.0):
    """Confidences and accuracies, of a model whose logits of confidence are so much too high."""
    confidences = np.random.default_rng(0).normal(3 + easiness, 1.8, 3000)
    return _sigmoid(confidences + boldness), _sigmoid(_USUAL[0] * confidences + _USUAL[1])


@pytest.mark.parametrize("easiness", [0, 2])
def test_a_model_as_sure_as_the_first_gets_its_thresholds_whatever_the_lines(easiness):
    assert astuple(thresholds_for(*lines(easiness=easiness))) == pytest.approx(astuple(Thresholds()), abs=0.01)


@pytest.mark.parametrize("boldness", [-1, 1])
def test_thresholds_follow_a_models_confidence(boldness):
    fitted = thresholds_for(*lines(boldness))
    assert _logit(np.array(fitted.sure)) - _logit(np.array(Thresholds().sure)) == pytest.approx(boldness, abs=0.15)


def test_a_model_that_reads_badly_does_not_have_its_lines_taken_for_specks():
    confidences = np.linspace(0.4, 0.9, 500)
    fitted = thresholds_for(confidences, np.full(500, 0.1))
    assert fitted.faint < fitted.least < 0.46 and fitted.sure > 0.97


def test_a_model_that_is_always_right_keeps_thresholds_in_order():
    fitted = astuple(thresholds_for(np.full(200, 0.9999), np.ones(200)))
    assert list(fitted) == sorted(fitted, reverse=True) and fitted[0] > 0.9 and fitted[-1] > 0.2
