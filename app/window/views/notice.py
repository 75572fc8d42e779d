"""Messages that float over the top of the window, and so move nothing and block nothing."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPropertyAnimation, Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QGraphicsOpacityEffect, QPushButton, QWidget

from ..problems import sentence
from ..widgets import button, label, row

_STAY_MS, _MS_A_LETTER, _FADE_MS = 6000, 40, 400
_WIDEST, _GAP = 860, 8  # pixels


class Notice(QFrame):
    resized = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("notice")
        self.hide()
        self.text, self.buttons = label(), dict[str, QPushButton]()
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._row = row(self.text)
        self._row.setStretch(0, 1)
        self._row.setContentsMargins(12, 6, 8, 6)
        self.setLayout(self._row)
        self.setGraphicsEffect(opacity := QGraphicsOpacityEffect(self, opacity=1))
        self._opacity, self._fade = opacity, QPropertyAnimation(opacity, b"opacity", self)
        self._fade.setDuration(_FADE_MS)
        self._fade.setEndValue(0.0)
        self._fade.finished.connect(self.hide)
        self._stay = QTimer(self, singleShot=True)
        self._stay.timeout.connect(lambda: self._stay.start() if self.underMouse() else self._fade.start())

    def tell(
        self,
        message: object,
        choices: Mapping[str, Callable[[], object]] = {},
        problem: bool = False,
        fades: bool = False,
    ) -> None:
        """Each choice is a button, which also dismisses it. The last closes it, unless one is named for that."""
        for old in self.buttons.values():
            old.hide()
            old.deleteLater()
        closing = {} if self.tr("Cancel") in choices else {self.tr("Close"): lambda: None}
        self.buttons = {name: button(name, partial(self._choose, act)) for name, act in {**choices, **closing}.items()}
        for new in self.buttons.values():
            self._row.addWidget(new)
            new.show()
        self.text.setText(sentence(message))
        self.setAccessibleName(self.text.text())
        self.setProperty("problem", problem)
        self.style().polish(self)
        self._fade.stop()
        self._opacity.setOpacity(1)
        self._stay.start(_STAY_MS + _MS_A_LETTER * len(self.text.text())) if fades else self._stay.stop()
        self.show()
        self.resized.emit()

    def natural_width(self) -> int:
        """With no line of its text wrapped."""
        words = max(map(self.text.fontMetrics().horizontalAdvance, self.text.text().split("\n")))
        return words + sum(one.sizeHint().width() + _GAP for one in self.buttons.values()) + 40

    def _choose(self, act: Callable[[], object]) -> None:
        self.hide()
        act()

    def hideEvent(self, event: QEvent) -> None:
        self.resized.emit()


class Notices(QObject):
    """Keeps them one above the other at the foot of a widget, where a page has its margin."""

    def __init__(self, over: QWidget) -> None:
        super().__init__(over)
        self._over, self._notices = over, list[Notice]()
        self.beneath: Callable[[], int] = lambda: 0  # the height at the foot that they must leave free
        over.installEventFilter(self)

    def new(self) -> Notice:
        self._notices.append(notice := Notice(self._over))
        notice.resized.connect(self.place)
        return notice

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.place()
        return False

    def place(self) -> None:
        bottom = self._over.height() - self.beneath() - _GAP
        for notice in (notice for notice in self._notices if not notice.isHidden()):
            width = min(notice.natural_width(), _WIDEST, self._over.width() - 2 * _GAP)
            height = notice.heightForWidth(width)
            bottom -= height + _GAP
            notice.setGeometry((self._over.width() - width) // 2, bottom, width, height)
            notice.raise_()
