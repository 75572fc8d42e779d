"""Finds and replaces across all pages. A match lies within one line."""

import re
import unicodedata

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QCheckBox, QFrame, QLineEdit, QWidget

from ....engine.edit.draft import Span
from ..desk.desk import Desk, Spot
from ..desk.edits import Edits
from ..desk.files import PageRef
from ..widgets import STRETCH, button, label, row, tool_button


class FindBar(QFrame):
    def __init__(self, desk: Desk, edits: Edits, tools: list[QAction]) -> None:
        """`tools` are the actions for the match before and the next, and for closing."""
        super().__init__()
        self.setObjectName("panel")
        self._desk, self._edits = desk, edits
        self.wanted, self.new = self._field(self.tr("Find")), self._field(self.tr("Replace with"))
        self.case, self.whole = QCheckBox(self.tr("Match case")), QCheckBox(self.tr("Whole words"))
        self.count = label(quiet=True, wrap=False)
        self.replace = button(self.tr("Replace"), self._replace)
        self.replace_all = button(self.tr("Replace all"), self._replace_all)
        before, after, close = map(tool_button, tools)
        finding, replacing = (
            (self.wanted, before, after, self.case, self.whole),
            (self.new, self.replace, self.replace_all),
        )
        self.setLayout(row(*finding, *replacing, self.count, STRETCH, close, margin=6))
        self.setFocusProxy(self.wanted)
        for signal in (self.wanted.textChanged, self.case.toggled, self.whole.toggled):
            signal.connect(lambda: self._search())
        self.new.returnPressed.connect(self._replace)
        desk.drafts.changed.connect(lambda page: self._recount(page))
        desk.pages_changed.connect(self._recount)
        desk.selected.connect(lambda: self._forget_start())
        self._came_from: QWidget = self
        self._start: tuple[PageRef | None, list[str], Span | None] | None = None  # where the user was before typing
        self._counts: dict[PageRef, int] = {}

    def _field(self, name: str) -> QLineEdit:
        made = QLineEdit(placeholderText=name)
        made.setAccessibleName(name)
        made.setMinimumWidth(110)
        return made

    def begin(self, replacing: bool, text: str) -> None:
        if not self.isAncestorOf(focus := self.window().focusWidget() or self):
            self._came_from = focus
        self.show()
        self.wanted.setText(text or self.wanted.text())
        self._recount()
        field = self.new if replacing and self.wanted.text() else self.wanted
        field.selectAll()
        field.setFocus()

    def leave(self) -> None:
        self.hide()
        self._forget_start()
        self._came_from.setFocus()

    def seek(self, step: int) -> None:
        self._desk.seek(self._spots, step)

    def _search(self) -> None:
        """As the user types. The first letters may have led elsewhere, so when the whole is not found it goes back."""
        desk = self._desk
        start = page, selection, span = self._start or (desk.page, desk.selection, desk.span)
        self._recount()
        if not desk.seek(self._spots, 1, stay=True):
            desk.show(page)
            desk.select(selection, span)
        self._start = start

    def _forget_start(self) -> None:
        self._start = None

    @property
    def _pattern(self) -> re.Pattern[str]:
        text = re.escape(unicodedata.normalize("NFC", self.wanted.text())) or "(?!)"
        whole = rf"(?<!\w){text}(?!\w)" if self.whole.isChecked() else text
        return re.compile(whole, 0 if self.case.isChecked() else re.IGNORECASE)

    def _spots(self, page: PageRef) -> list[Spot]:
        summary, pattern = self._desk.drafts.summary(page), self._pattern
        lines = summary.text.split("\n") if summary and pattern.search(summary.text) else []
        return [(at, match.span()) for at, line in enumerate(lines) for match in pattern.finditer(line)]

    def _recount(self, page: PageRef | None = None) -> None:
        """Of one page, or of all."""
        if self.isHidden():
            return
        summaries, pattern = {one: self._desk.drafts.summary(one) for one in self._desk.pages}, self._pattern
        due = {one: summary for one, summary in summaries.items() if summary and page in (None, one)}
        self._counts = (self._counts if page else {}) | {one: len(pattern.findall(s.text)) for one, s in due.items()}
        found, unread = sum(self._counts.values()), sum(summary is None for summary in summaries.values())
        words = self.tr("{} found; pages not read yet: {}") if unread else self.tr("{} found")
        self.count.setText(words.format(found, unread) if self.wanted.text() else "")
        self.replace.setEnabled(found > 0)
        self.replace_all.setEnabled(found > 0)

    def _replace(self) -> None:
        entry, span = self._desk.entry, self._desk.span
        if entry and span and span in (match.span() for match in self._pattern.finditer(entry.text)):
            self._edits.rewrite(entry.id, entry.text[: span[0]] + self.new.text() + entry.text[span[1] :])
            self._desk.place_cursor(entry.id, span[0] + len(self.new.text()))
        self.seek(1)

    def _replace_all(self) -> None:
        self._edits.replace_all(self._pattern, self.new.text())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.focusWidget() is not self.new:
            self.seek(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        elif event.key() == Qt.Key.Key_Escape:
            self.leave()
        else:
            super().keyPressEvent(event)
