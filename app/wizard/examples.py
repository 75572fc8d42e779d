"""Pictures of lines, each above its text and how it was read, with the characters that differ marked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QImage, QTextCharFormat, QTextCursor, QTextFrameFormat, QTextImageFormat, QTextTableFormat
from PySide6.QtWidgets import QTextBrowser
from rapidfuzz.distance import Levenshtein

from ...engine.alphabet import PLAIN_DASHES, PLAIN_QUOTES
from ..window.theme import GRAVE_DOUBT, colour, tinted

_HEIGHT, _CAPTIONS, _MARGIN = 40, 110, 10  # pixels
_MISSING = "\u202f"  # a narrow space, which is marked where a reading lacks characters


@dataclass(frozen=True)
class Example:
    picture: QImage = field(compare=False)
    text: str
    readings: dict[str, str] = field(default_factory=dict)  # by their captions
    left_out: str = ""  # why


def differences(text: str, reading: str) -> Iterator[tuple[str, bool]]:
    """The reading in pieces, each with whether it is wrong. The style of quotes and dashes is not scored."""
    for step in Levenshtein.opcodes(*(each.translate(PLAIN_QUOTES | PLAIN_DASHES) for each in (text, reading))):
        yield reading[step.dest_start : step.dest_end] or _MISSING, step.tag != "equal"


class Examples(QTextBrowser):
    """Texts go in through a cursor, and so stay plain."""

    def __init__(self) -> None:
        self.shown: list[Example] = []
        super().__init__()
        self.setAccessibleName(self.tr("Example lines"))
        self.setUndoRedoEnabled(False)
        (font := self.font()).setPointSizeF(1.1 * font.pointSizeF())  # single characters are compared
        self.setFont(font)
        self.document().setDocumentMargin(_MARGIN)

    def display(self, examples: Sequence[Example], from_top: bool = False) -> None:
        if from_top or list(examples) != self.shown:
            self.shown = list(examples)
            self._draw(0 if from_top else self.verticalScrollBar().value())

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.shown:
            self._draw(self.verticalScrollBar().value())
        super().changeEvent(event)

    def _draw(self, place: int) -> None:
        self.clear()
        cursor, plain, quiet, wrong, problem = QTextCursor(self.document()), *(QTextCharFormat() for _ in range(4))
        quiet.setForeground(self.palette().placeholderText())
        problem.setForeground(colour("problem"))
        wrong.setBackground(tinted(GRAVE_DOUBT, 80))
        wrong.setFontUnderline(True)  # for those who cannot tell the colour
        (layout := QTextTableFormat()).setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_None)
        layout.setCellPadding(1)
        layout.setCellSpacing(0)
        layout.setBorder(0)
        rows: list[tuple[str, QImage | list[tuple[str, QTextCharFormat]]]] = []
        for one in self.shown:
            rows.append(("", one.picture))
            if one.left_out:
                rows.append((self.tr("Left out"), [(one.left_out, problem)]))
            if one.text:
                rows.append((self.tr("Transcript") if one.left_out else self.tr("Correct text"), [(one.text, plain)]))
            for caption, reading in one.readings.items():
                pieces = differences(one.text, reading) if one.text else [(reading, False)]
                rows.append((caption, [(piece, wrong if differs else plain) for piece, differs in pieces]))
        if not rows:
            return
        cursor.beginEditBlock()
        table = cursor.insertTable(len(rows), 2, layout)
        for at, (caption, content) in enumerate(rows):
            table.cellAt(at, 0).firstCursorPosition().insertText(f"{caption}\u2003".replace(" ", "\u00a0"), quiet)
            cell = table.cellAt(at, 1).firstCursorPosition()
            if isinstance(content, QImage):
                (spaced := table.cellAt(at, 1).format().toTableCellFormat()).setTopPadding(12 * bool(at))
                table.cellAt(at, 1).setFormat(spaced)
                self._insert_picture(cell, content, f"line:{at}")
            else:
                for piece, look in content:
                    cell.insertText(piece, look)
        cursor.endEditBlock()
        self.moveCursor(QTextCursor.MoveOperation.Start)  # or it would open at its end
        self.verticalScrollBar().setValue(place)

    def _insert_picture(self, cursor: QTextCursor, image: QImage, name: str) -> None:
        if image.isNull():
            return
        ratio, room = self.devicePixelRatioF(), max(self.viewport().width() - _CAPTIONS - 4 * _MARGIN, 300)
        size = round(room * ratio), round(_HEIGHT * ratio)
        scaled = image.scaled(*size, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation)
        self.document().addResource(self.document().ResourceType.ImageResource, name, scaled)
        (look := QTextImageFormat()).setName(name)
        look.setWidth(scaled.width() / ratio)
        look.setHeight(scaled.height() / ratio)
        cursor.insertImage(look)
