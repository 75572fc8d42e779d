"""What `inkread read` says on standard error: a progress bar on a terminal, warnings, failures and a summary."""

import shutil
import sys
from collections import Counter
from contextlib import nullcontext
from typing import Any

from ...engine.document import Page
from ..batch.inputs import STANDARD_INPUT, Input
from ..batch.run import Listener, Outcome
from .common import complain

_MOST_NAMED = 20  # failures, or pages with no text, in the summary


class Report(Listener):
    def __init__(self, *, prints_results: bool) -> None:
        self.failed: list[str] = []
        self._blank: list[str] = []  # the first few
        self._blank_count = 0
        self._counts: Counter[str] = Counter()
        self._terminal = sys.stderr.isatty()
        # Text on the same screen shows progress by itself, and would tear the bar.
        self._text_on_screen = prints_results and sys.stdout.isatty()
        self._bar: Any = None
        self._total, self._current = 0, None

    def started(self, count: int) -> None:
        self._total += count
        if self._terminal and not self._text_on_screen:
            from tqdm import tqdm

            if self._bar is None:
                columns, rows = shutil.get_terminal_size()  # tqdm draws nothing on a terminal that tells no size
                self._bar = tqdm(total=count, unit="file", leave=False, ncols=columns - 1, nrows=rows, miniters=0)
            self._bar.total = self._total

    def page_read(self, item: Input, page: Page) -> None:
        if self._bar is not None:
            self._bar.set_postfix_str(f"{item.path.name}, page {page.number}", refresh=False)
            self._bar.update(0)
        elif self._text_on_screen and self._terminal and self._total > 1 and item is not self._current:
            print(f"==> {item.name} <==", file=sys.stderr, flush=True)
        self._current = item

    def warned(self, item: Input, message: str) -> None:
        with self._bar.external_write_mode(sys.stderr) if self._bar is not None else nullcontext():
            complain(f"{'standard input' if item.name == STANDARD_INPUT else item.name}: {message}")

    def finished(self, outcome: Outcome) -> None:
        self._counts["failed" if outcome.failure else "already done" if outcome.skipped else "read"] += 1
        if outcome.failure:
            self.failed.append(outcome.input.name)
            self.warned(outcome.input, outcome.failure)
        for number in outcome.blank[: _MOST_NAMED + 1 - len(self._blank)]:
            self._blank.append(outcome.input.name + f" page {number}" * (outcome.pages > 1 or number > 1))
        self._blank_count += len(outcome.blank)
        if self._bar is not None:
            self._bar.update()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def summarise(self) -> None:
        """Silent if every page was read and had text, or if the only file has had its line."""
        if self._counts["already done"] or self._blank or (self.failed and self._counts.total() > 1):
            parts = [
                f"{self._counts[kind]} {kind}" for kind in ("read", "already done", "failed") if self._counts[kind]
            ]
            summary = ", ".join(parts)
            if self.failed and self._terminal:  # their lines may have scrolled away
                summary += f": {_listed(self.failed)}"
            if self._blank:
                summary += f"; {self._blank_count} page{'s' * (self._blank_count > 1)} with no text: "
                summary += _listed(self._blank)
            complain(summary)


def _listed(names: list[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + ", …" * (len(names) > _MOST_NAMED)
