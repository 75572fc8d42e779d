"""Small parts that the window, its dialogs and the wizard share."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QCoreApplication, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QFileDialog,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QMessageBox,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QToolButton,
    QTreeWidget,
    QVBoxLayout,
    QWidget,
)

STRETCH = None  # in a row or a column, takes up the room that is left
Part = QWidget | QLayout | None


def label(text: str = "", *, quiet: bool = False, wrap: bool = True, scale: float = 1.0, bold: bool = False) -> QLabel:
    """Always plain, since it may show a file's name or recognised text."""
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    made.setProperty("quiet", quiet)
    if scale != 1 or bold:
        font = made.font()
        font.setBold(bold)
        font.setPointSizeF(scale * font.pointSizeF())
        made.setFont(font)
    return made


def button(text: str, clicked: Callable[[], object]) -> QPushButton:
    made = QPushButton(text, autoDefault=False)
    made.clicked.connect(lambda: clicked())
    return made


def check_box(text: str, checked: bool = False) -> QCheckBox:
    made = QCheckBox(text)
    made.setChecked(checked)
    return made


def choice(names: Mapping[Any, str], current: object = None) -> QComboBox:
    """`names` has each value's words."""
    refill(made := QComboBox(maxVisibleItems=16), names, current)
    return made


def refill(box: QComboBox, names: Mapping[Any, str], current: object = None) -> None:
    box.clear()
    for value, name in names.items():
        box.addItem(name, value)
    box.setCurrentIndex(max(box.findData(current), 0))


def tool_button(action: QAction) -> QToolButton:
    made = QToolButton(autoRaise=True)
    made.setDefaultAction(action)
    made.setAccessibleName(action.iconText())
    return made


def row(*parts: Part, margin: int = 0) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, margin)


def column(*parts: Part, margin: int = 0) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, margin)


def grid(parts: Iterable[QWidget], across: int) -> QGridLayout:
    made = QGridLayout()
    made.setHorizontalSpacing(16)
    made.setVerticalSpacing(6)
    for at, part in enumerate(parts):
        made.addWidget(part, *divmod(at, across))
    return made


def _filled(layout: QBoxLayout, parts: tuple[Part, ...], margin: int) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(8)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    return layout


def table(name: str, *headings: str) -> QTreeWidget:
    made = QTreeWidget()
    made.setRootIsDecorated(False)
    made.setUniformRowHeights(True)
    made.setAccessibleName(name)
    made.setHeaderLabels(headings)
    return made


def progress_bar() -> QProgressBar:
    made = QProgressBar(maximum=1000, textVisible=False)
    made.setAccessibleName(QCoreApplication.translate("Widgets", "Progress"))
    made.setFixedHeight(6)
    return made


def log_box(name: str) -> QPlainTextEdit:
    """Hidden at first."""
    made = QPlainTextEdit(readOnly=True)
    made.setAccessibleName(name)
    made.hide()
    return made


def size_to(window: QWidget, width: int, height: int) -> None:
    """Or as large as the screen allows."""
    room = window.screen().availableSize()
    window.resize(min(width, round(0.96 * room.width())), min(height, round(0.92 * room.height())))


def agreed(parent: QWidget, question: str, verb: str) -> bool:
    box = QMessageBox(QMessageBox.Icon.Warning, "Inkread", question, QMessageBox.StandardButton.Cancel, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    yes = box.addButton(verb, QMessageBox.ButtonRole.DestructiveRole)
    box.setDefaultButton(QMessageBox.StandardButton.Cancel)
    box.exec()
    box.deleteLater()
    return box.clickedButton() is yes


def time_left(seconds: float) -> str:
    if seconds < 50:
        return QCoreApplication.translate("Time", "about {} s left").format(5 * max(round(seconds / 5), 1))
    if seconds < 5400:
        return QCoreApplication.translate("Time", "about {} min left").format(round(seconds / 60))
    return QCoreApplication.translate("Time", "about {} h left").format(round(seconds / 3600, 1))


class PathField(QWidget):
    """A folder to type, or to choose."""

    changed = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name, self.edit = name, QLineEdit()
        self.edit.setAccessibleName(name)
        self.edit.textChanged.connect(self.changed)
        self.setFocusProxy(self.edit)
        self.choose = button(self.tr("Choose…"), self._choose)
        self.setLayout(row(self.edit, self.choose))

    @property
    def path(self) -> Path | None:
        return Path(text).expanduser() if (text := self.edit.text().strip().strip('"')) else None

    def set_path(self, path: Path) -> None:
        self.edit.setText(str(path))

    def _choose(self) -> None:
        if chosen := QFileDialog.getExistingDirectory(self, self._name, self.edit.text()):
            self.set_path(Path(chosen))
