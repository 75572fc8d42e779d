"""Proofreading: one line's picture, directly above its text."""

from functools import partial

from PySide6.QtCore import QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QAction,
    QColor,
    QFontMetricsF,
    QImage,
    QKeyEvent,
    QKeySequence,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QFrame, QPushButton, QSizePolicy, QWidget

from ....engine.document import Point, Quad
from ....engine.edit.cells import shown_text
from ....engine.edit.draft import LineEntry, Span, word_spans
from ....engine.edit.suggestions import Suggestion, abridged, for_word, suggestions
from ....engine.edit.words import fraction_at
from ....engine.geometry import direction_of, height_of
from ..desk.desk import Desk
from ..desk.edits import Edits
from ..desk.pictures import Picture, to_image
from ..preferences import Preferences
from ..theme import DOUBT, GRAVE_DOUBT, OUTLINE
from ..widgets import STRETCH, button, column, label, row, tool_button
from .marked_text import MarkedText, cursor_over, doubt_marks, shows, span_of

_SUGGESTIONS, _READINGS = 5, 12


class LinePicture(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(self.tr("Picture of the line"))
        self.setFixedHeight(64)
        self.image = QImage()
        self.marks: list[tuple[float, float, QColor]] = []  # from and to, as fractions of its width

    @property
    def shown_width(self) -> float:
        return min(self.width(), self.image.width() * (self.height() - 4) / max(self.image.height(), 1))

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.image.isNull():
            return
        ratio, width, bottom = self.devicePixelRatioF(), self.shown_width, self.height() - 4
        scaled = self.image.scaledToWidth(round(width * ratio), Qt.TransformationMode.SmoothTransformation)
        with QPainter(self) as painter:
            painter.drawImage(QRectF(0, bottom - scaled.height() / ratio, width, scaled.height() / ratio), scaled)
            for start, end, colour in self.marks:
                painter.fillRect(QRectF(start * width, bottom + 1, (end - start) * width, 3), colour)


class _LineEditor(MarkedText):
    entered = Signal()
    stepped = Signal(int)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if not event.isAutoRepeat():  # a line that nobody has looked at must not be trained on
                self.entered.emit()
        elif event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.stepped.emit(1 if event.key() == Qt.Key.Key_Down else -1)
        else:
            super().keyPressEvent(event)


class ProofView(QFrame):
    said = Signal(str)

    def __init__(self, desk: Desk, edits: Edits, preferences: Preferences, tools: list[QAction]) -> None:
        super().__init__()
        self.setObjectName("panel")
        self._desk, self._edits, self._preferences, self._lane = desk, edits, preferences, desk.lanes.new()
        self._updating, self._entry = False, None
        self._cut: tuple[Picture, Quad] | None = None  # what the picture and the readings are of
        self._readings: list[str] = []
        self._word_readings: dict[Quad, list[str]] = {}  # of its doubtful words, each read by itself
        self._offered: list[Suggestion] = []
        self.picture, self.editor, self._place = (
            LinePicture(),
            _LineEditor(self.tr("Text of the line"), lambda _: desk.entry),
            label(wrap=False),
        )
        self.editor.setFixedHeight(56)
        self._other = label(quiet=True, wrap=False)
        self.choices = [self._choice(number) for number in range(_SUGGESTIONS)]
        self.confirm = button(self.tr("Confirm (Enter)"), self._confirm)
        self._beside = row(self._place, *map(tool_button, tools), self.confirm)
        below = row(self._other, *self.choices, STRETCH, self._beside)
        layout = column(self.picture, self.editor, below, margin=10)
        layout.setSpacing(4)
        self.setLayout(layout)
        self.setFocusProxy(self.editor)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.editor.entered.connect(self._confirm)
        self.editor.stepped.connect(desk.step)
        self.editor.textChanged.connect(self._typed)
        self.editor.cursorPositionChanged.connect(self._moved)
        desk.draft_changed.connect(lambda: self._refresh(self))
        desk.picture_changed.connect(lambda: self._refresh(self))
        desk.draft_changed.connect(lambda: QTimer.singleShot(0, self, self._take_a_line))
        desk.selected.connect(self._refresh)

    def _choice(self, number: int) -> QPushButton:
        made = button("", partial(self._accept, number))
        made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        return made

    def begin(self) -> None:
        self.show()
        self._take_a_line()
        self._refresh(None)
        self.setFocus()

    def _take_a_line(self) -> None:
        entries = self._desk.entries
        if self.isVisible() and entries and not self._desk.selection:
            self._desk.select([next((entry for entry in entries if not entry.confirmed), entries[0]).id])

    def _refresh(self, by: object) -> None:
        if self.isHidden():
            return
        before, entry, self._updating = self._entry, self._desk.entry, True
        self._entry, other = entry, (before and before.id) != (entry and entry.id)
        if other or not (entry and shows(self.editor.document().begin(), entry)):
            self.editor.setPlainText(shown_text(entry) if entry else "")
            by = None
        block = self.editor.document().begin()
        if by is not self:
            self.editor.setTextCursor(cursor_over(block, self._desk.span or (0, 0)))
        self.editor.setExtraSelections(doubt_marks(block, entry, self._desk.unlikely) if entry else [])
        self.editor.setReadOnly(not entry)
        self._updating = False
        self._show_picture(entry)
        entries = self._desk.entries
        at = entries.index(entry) + 1 if entry else 0
        counts = at, len(entries), sum(other.confirmed for other in entries)
        self._place.setText(self.tr("Line {} of {}, {} confirmed").format(*counts) if entry else "")
        self.confirm.setEnabled(bool(entry))
        self._offer()

    def _show_picture(self, entry: LineEntry | None) -> None:
        picture, span, unlikely = self._desk.picture, self._desk.span, self._desk.unlikely
        if not entry or not picture:
            self._lane.cancel()
            self._cut, self._readings, self.picture.image = None, [], QImage()
        else:
            from ....engine.recognise.crops import OUTLINE_ENDS, cut_quad

            quad = entry.line.quad
            if not self._cut or self._cut[0] is not picture or self._cut[1] != quad:
                self._cut, self._readings, self._word_readings = (picture, quad), [], {}
                self.picture.image = to_image(cut_quad(picture.image.pixels, quad))
                self._fit_text()
                self._ask_for_readings(picture, entry)
            margin = OUTLINE_ENDS * height_of(quad) / max(abs(direction_of(quad)), 1)
            marked = [(word, GRAVE_DOUBT if word.confidence < unlikely else DOUBT) for word, _ in entry.doubts]
            marked += [(word, OUTLINE) for word, (start, end) in entry.spans if span and start <= span[0] <= end]

            def fraction(corner: Point) -> float:
                return (fraction_at(quad, complex(*corner)) + margin) / (1 + 2 * margin)

            self.picture.marks = [(fraction(word.quad[0]), fraction(word.quad[1]), ink) for word, ink in marked]
        self.picture.update()

    def _fit_text(self) -> None:
        """About as wide as the picture, so that each word stands beneath its own."""
        font = self.editor.font()
        width = QFontMetricsF(font).horizontalAdvance(self.editor.toPlainText() or " ")
        font.setPointSizeF(min(max(font.pointSizeF() * (self.picture.shown_width - 24) / width, 10), 26))
        self.editor.setFont(font)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_text()
        self._offer()

    def _ask_for_readings(self, picture: Picture, entry: LineEntry) -> None:
        engine, page = self._preferences.engine, self._desk.page
        engine = engine.for_path(page.file.path) if page else engine

        def read(quad: Quad) -> list[str]:
            return engine.load().reader.alternatives(picture.image, quad, _READINGS)

        def take(quad: Quad | None, readings: list[str]) -> None:
            if quad:
                self._word_readings[quad] = readings
            else:
                self._readings = readings
            self._offer()

        self._lane.cancel()
        self._lane.run(partial(read, entry.line.quad), partial(take, None))
        # The line's likeliest readings may all differ in one word, and leave none for the others.
        for word, _ in entry.doubts:
            self._lane.run(partial(read, word.quad), partial(take, word.quad))

    def _suggestions(self, text: str, word: Span) -> list[Suggestion]:
        found = for_word(suggestions(text, self._readings), text, word)
        for own, span in zip(self._entry.line.words if self._entry else (), word_spans(text), strict=False):
            if span == word:
                found += [Suggestion(word, other) for other in self._word_readings.get(own.quad, ()) if other.strip()]
        return [one for one in dict.fromkeys(found) if one.applied(text) != text][:_SUGGESTIONS]

    def _offer(self) -> None:
        """For the word at the cursor alone, and as many as fit uncut."""
        text, at = self.editor.toPlainText(), span_of(self.editor.textCursor(), self.editor.document().begin())[0]
        word = next((span for span in word_spans(text) or [(0, len(text))] if span[0] <= at <= span[1]), None)
        found = self._suggestions(text, word) if word else []
        old, *captions = abridged([text[slice(*word)] if word else "", *(one.text for one in found)])
        self._other.setText(self.tr("Instead of “{}”:").format(old) if old else self.tr("Perhaps:"))
        gap, self._offered = self._beside.spacing(), []
        room = self.width() - self._beside.sizeHint().width() - self._other.sizeHint().width() - 4 * gap
        for number, (one, caption, choice) in enumerate(zip(found, captions, self.choices, strict=False)):
            choice.setText(caption.replace("&", "&&"))
            if (room := room - choice.sizeHint().width() - gap) < 0 and number:
                break
            self._offered.append(one)
            choice.setShortcut(key := QKeySequence(f"Alt+{number + 1}"))
            choice.setToolTip(key.toString(QKeySequence.SequenceFormat.NativeText))
            choice.setAccessibleName(self.tr("{} in place of {}").format(one.text, text[slice(*one.span)]))
        for number, choice in enumerate(self.choices):
            choice.setVisible(number < len(self._offered))
        self._other.setVisible(bool(self._offered))

    def _accept(self, number: int) -> None:
        if self._entry and number < len(self._offered):
            one, id = self._offered[number], self._entry.id
            self._edits.rewrite(id, one.applied(self.editor.toPlainText()))
            self._desk.place_cursor(id, one.span[0] + len(one.text))

    def _typed(self) -> None:
        if not self._updating and self._entry:
            self._edits.type(self._entry.id, self.editor.toPlainText())

    def _moved(self) -> None:
        if not self._updating and self._entry and shows(block := self.editor.document().begin(), self._entry):
            self._desk.select([self._entry.id], span_of(self.editor.textCursor(), block), self)

    def _confirm(self) -> None:
        if self._entry and self._desk.picture:
            self._edits.confirm(self._entry.id)
            if not self._desk.step(1):
                self.said.emit(self.tr("That was the last line."))
        self.setFocus()
