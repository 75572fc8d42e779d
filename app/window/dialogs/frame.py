"""The shape that every dialog has: a heading, a body, and a row of buttons."""

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtWidgets import QApplication, QDialog, QFormLayout, QFrame, QLabel, QPushButton, QWidget

from ..problems import sentence
from ..theme import icon
from ..widgets import STRETCH, Part, column, label, row, size_to

_MARGIN = 20


class _Heading(QFrame):
    def __init__(self, picture: str, title: str, about: str) -> None:
        """`picture` is an icon's name, or empty for the program's."""
        super().__init__()
        self.setObjectName("header")
        self._picture, self._icon, self._about = picture, QLabel(), label(about, quiet=True)
        (words := column(label(title, scale=1.3, bold=True), self._about)).setSpacing(2)
        self.setLayout(layout := row(self._icon, words))
        layout.setContentsMargins(_MARGIN, 12, _MARGIN, 12)
        layout.setSpacing(14)
        layout.setStretch(1, 1)
        self._paint_icon()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "_about"):
            self._paint_icon()
        super().changeEvent(event)

    def _paint_icon(self) -> None:
        shown = icon(self._picture, self.palette().link().color()) if self._picture else QApplication.windowIcon()
        side = 32 if self._picture else 56
        self._icon.setPixmap(shown.pixmap(QSize(side, side), self.devicePixelRatioF()))


class Dialog(QDialog):
    def __init__(self, parent: QWidget, picture: str, title: str, about: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._header, self.note = _Heading(picture, title, about), label(quiet=True)  # how things stand
        self.note.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)

    def fill(self, body: Part, buttons: list[Part], main: QPushButton | None, width: int, height: int = 0) -> None:
        """`main` is what Enter does. Without a height it is as high as it needs."""
        footer, inner = QFrame(), column(body, margin=_MARGIN)
        footer.setObjectName("footer")
        footer.setLayout(line := row(self.note, *buttons))
        line.setContentsMargins(_MARGIN, 12, _MARGIN, 12)
        line.setStretch(0, 1)
        inner.setContentsMargins(_MARGIN, 16, _MARGIN, 16)
        self.setLayout(whole := column(self._header, inner, footer))
        whole.setSpacing(0)
        whole.setStretch(1, 1)
        if main:
            main.setDefault(True)
        size_to(self, width, height or whole.totalHeightForWidth(width))

    def say(self, message: object, problem: bool = False) -> None:
        self.note.setText(sentence(message) if problem else str(message))
        self.note.setProperty("problem", problem)
        self.note.style().polish(self.note)


def form(*rows: tuple[str, Part] | str) -> QFormLayout:
    """Each row is a name and a control, or the heading of those that follow."""
    made = QFormLayout(verticalSpacing=8, horizontalSpacing=14)
    made.setContentsMargins(0, 0, 0, 0)
    made.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for one in rows:
        if isinstance(one, str):
            (heading := label(one, bold=True)).setContentsMargins(0, 10 * bool(made.rowCount()), 0, 0)
            made.addRow(heading)
        elif one[1] is not STRETCH:
            made.addRow(one[0], one[1])  # pyright: ignore  # it takes either, in two overloads
    return made


def open_once(dialog: QDialog) -> None:
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


def show_once(dialog: QDialog) -> QDialog:
    """Beside the window, which can still be used."""
    dialog.finished.connect(dialog.deleteLater)
    dialog.show()
    return dialog
