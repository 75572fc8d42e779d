"""The scales at which the bundled detector searches a page."""

import numpy as np
import pytest
from drawing import blank, table
from inkread.engine.detect.detector import Detector
from inkread.engine.model import Model


@pytest.mark.parametrize(("ruled", "size"), [(True, (4300, 3600)), (False, (4960, 7016))])
def test_the_columns_of_a_huge_table_of_small_numbers_are_not_taken_for_lines(ruled, size):
    image, draw = blank(*size)
    rows = [[str((row * 7919 + column * 104729) % 9000 + 100) for column in range(50)] for row in range(100)]
    table(draw, 100, 80, rows, [82] * 50, 18, ruled)
    detection = Detector.load(Model.open()).detect(np.asarray(image))
    assert len(detection.tracks) == 5000 and detection.axis.real > 0.99
