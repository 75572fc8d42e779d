"""A block's text for the formats that wrap lines themselves."""

from dataclasses import replace

from ..document import Block, Line
from ..geometry import direction_of
from .markup import legal

_FULL_LINE = 0.7  # of its block's width; a shorter line was ended on purpose, as in an address


def flowed(block: Block) -> list[str]:
    """Its lines joined, except where one was ended on purpose."""
    full = _FULL_LINE * abs(direction_of(block.quad))
    runs: list[list[Line]] = [[]]
    for line in block.lines:
        runs[-1].append(line)
        if abs(direction_of(line.quad)) < full and not line.text.endswith("-"):
            runs.append([])
    return [legal(replace(block, lines=tuple(run)).flowing_text) for run in runs if run]
