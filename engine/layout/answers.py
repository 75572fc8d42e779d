"""What the layout network says of a graph, as logits."""

from dataclasses import dataclass
from typing import get_args

import numpy as np

from ..document import Role

ROLES: tuple[Role, ...] = get_args(Role)
# The columns of `nodes` after the roles. FIGURE is for graphics, and the next three are for cells.
FIGURE, HEADER_CELL, SPANS_ROWS, SPANS_COLUMNS, CONTINUES = range(len(ROLES), NODE_ANSWERS := len(ROLES) + 5)
# The last axis of `pairs`. PRECEDES says that the node is read before its neighbour.
SAME_BLOCK, SAME_ROW, SAME_COLUMN, PRECEDES = range(PAIR_ANSWERS := 4)


@dataclass(frozen=True)
class Answers:
    nodes: np.ndarray  # (nodes, NODE_ANSWERS)
    pairs: np.ndarray  # (nodes, DIRECTIONS, PAIR_ANSWERS)
    styles: np.ndarray  # (words, styles)


@dataclass(frozen=True)
class Links:
    """The pairs of neighbouring segments."""

    ends: np.ndarray  # int (links, 2)
    logits: np.ndarray  # (links, PAIR_ANSWERS)

    @classmethod
    def of(cls, neighbours: np.ndarray, pairs: np.ndarray) -> "Links":
        """Both are by segment and direction. A segment without a neighbour there names itself."""
        first, direction = np.nonzero(neighbours != np.arange(len(neighbours))[:, None])
        return cls(np.column_stack([first, neighbours[first, direction]]), pairs[first, direction])

    def between(self, groups: np.ndarray) -> "Links":
        """As links between the groups that their ends belong to. Group -1 is none."""
        ends = groups[self.ends]
        kept = (ends.min(axis=1) >= 0) & (ends[:, 0] != ends[:, 1])
        return Links(ends[kept], self.logits[kept])

    def within(self, members: np.ndarray) -> "Links":
        """Those among the members, which are sorted, numbered as they are."""
        kept = np.isin(self.ends, members).all(axis=1)
        return Links(np.searchsorted(members, self.ends[kept]), self.logits[kept])

    def denied(self, which: np.ndarray, answer: int) -> "Links":
        """With a sure no to that question, for the links that `which` marks."""
        logits = self.logits.copy()
        logits[which, answer] = -np.inf
        return Links(self.ends, logits)
