"""What is made of the network's opinions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from inkread.engine.layout.answers import PAIR_ANSWERS, PRECEDES, SAME_COLUMN, SAME_ROW, Links
from inkread.engine.layout.clusters import bands, clusters
from inkread.engine.layout.neighbours import DOWN, DOWN_LEFT, LEFT, RIGHT, UP, neighbours
from inkread.engine.layout.order import reading_order
from inkread.engine.layout.perspective import squared


def grid(rows, columns):
    """Boxes an em of 10 high, row by row."""
    y, x = np.divmod(np.arange(rows * columns), columns)
    return np.column_stack([80 * x, 16 * y, 80 * x + 30, 16 * y + 10]).astype(float)


def test_one_wrong_opinion_neither_joins_two_groups_nor_parts_one():
    pairs = {(0, 1): 4, (1, 2): 4, (0, 2): -1, (3, 4): 4, (2, 3): 2, (1, 3): -3, (2, 4): -3}
    assert clusters(6, np.array([*pairs]), np.array([*pairs.values()])).tolist() == [0, 0, 0, 1, 1, 2]


def test_the_lines_of_a_wrapped_cell_share_a_band():
    pairs = {(0, 1): 5, (0, 2): 3, (1, 2): -1, (2, 3): -4, (3, 4): 5}
    found = bands(np.array([0, 0, 12, 26, 26.0]), 2, np.array([*pairs]), np.array([*pairs.values()]))
    assert found.tolist() == [0, 0, 0, 1, 1]


def test_neighbours_are_found_in_a_table_of_any_length():
    found = neighbours(boxes := grid(400, 5), boxes)
    assert found[1002, [LEFT, UP, RIGHT, DOWN, DOWN_LEFT]].tolist() == [1001, 997, 1003, 1007, 1006]
    assert found[0, [LEFT, UP]].tolist() == [-1, -1] and found[:-5, DOWN].tolist() == [*range(5, 2000)]


@pytest.mark.parametrize(("opinion", "order"), [(4, [0, 1, 2, 3]), (-4, [0, 2, 1, 3]), (0, [0, 2, 1, 3])])
def test_an_opinion_chooses_between_rows_and_columns(opinion, order):
    logits = np.zeros((1, PAIR_ANSWERS))
    logits[0, PRECEDES] = opinion
    assert reading_order(grid(2, 2), Links(np.array([[1, 2]]), logits), 10) == order


@given(st.floats(-0.05, 0.05), st.floats(-2e-4, 2e-4), st.floats(-4e-4, 4e-4))
def test_a_table_in_perspective_gets_level_rows(slope, sideways, upwards):
    corners = grid(12, 6).reshape(-1, 2, 2) - (215, 93)
    middles = corners.mean(axis=1)
    seen = (middles + slope * middles[:, ::-1]) / (1 + middles @ (sideways, upwards))[:, None]
    boxes = (corners + (seen - middles)[:, None]).reshape(-1, 4)
    ends = np.array([(at, at + 1) for at in range(72) if at % 6 < 5] + [(at, at + 6) for at in range(66)])
    logits = np.zeros((len(ends), PAIR_ANSWERS))
    logits[:, SAME_ROW] = np.where(np.arange(len(ends)) < 60, 5, -5)
    logits[:, SAME_COLUMN] = -logits[:, SAME_ROW]
    assert np.ptp(squared(boxes, Links(ends, logits), 10)[:, 1].reshape(12, 6), axis=1).max() < 6.5


def test_no_box_is_its_own_neighbour_whatever_its_corners_round_to():
    corners = np.random.default_rng(0).uniform(0, 3000, (300, 2))
    boxes = np.hstack([corners, corners + np.array([120.3, 31.7])])
    assert not (neighbours(boxes, boxes) == np.arange(len(boxes))[:, None]).any()
