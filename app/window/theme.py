"""The window's colours and icons, light and dark."""

import tomllib
from functools import cache
from string import Template

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from ...resources import ICONS

# These are drawn over pages, which are the same in both themes.
OUTLINE, CONFIRMED = QColor("#2f7bea"), QColor("#1e9e50")
DOUBT, GRAVE_DOUBT = QColor("#e09a00"), QColor("#e5392a")
PICTURE, IGNORED = QColor("#8a45cf"), QColor("#666d78")
PAPER_EDGE = QColor(128, 128, 128, 150)
_COLOURS = {  # light, dark
    "Window": ("#f3f4f6", "#26282c"),
    "Base": ("#ffffff", "#1b1d20"),
    "AlternateBase": ("#f7f8fa", "#212327"),
    "Button": ("#fbfbfc", "#34373d"),
    "Light": ("#ffffff", "#41454c"),
    "Midlight": ("#e3e6ea", "#3a3d44"),
    "Mid": ("#cfd3d9", "#45494f"),
    "Dark": ("#dadde2", "#131416"),
    "Highlight": ("#2160c4", "#3572d4"),
    "Accent": ("#2160c4", "#3572d4"),
    "HighlightedText": ("#ffffff", "#ffffff"),
    "Link": ("#1a56b5", "#86b4ff"),
    "PlaceholderText": ("#616873", "#a0a6b0"),
    "ToolTipBase": ("#ffffff", "#34373d"),
    **dict.fromkeys(("WindowText", "Text", "ButtonText", "ToolTipText"), ("#1c1f24", "#e8eaed")),
}
_OWN = {"problem": ("#bb2d1b", "#ff9282"), "chosen": ("#dce8fa", "#27395a"), "faint": ("#9aa0a9", "#70757d")}


class Theme(QObject):
    """One for the application. It follows the system unless told otherwise."""

    def __init__(self, application: QApplication) -> None:
        super().__init__(application)
        self._application, self._choice, self._dark = application, "system", None
        application.setStyle("Fusion")
        application.setWindowIcon(QIcon(str(ICONS / "inkread.svg")))
        application.styleHints().colorSchemeChanged.connect(self._apply)

    @classmethod
    def choose(cls, choice: str) -> None:
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        theme = application.findChild(cls) or cls(application)
        theme._choice = choice
        theme._apply()

    def _apply(self) -> None:
        system_dark = self._application.styleHints().colorScheme() == Qt.ColorScheme.Dark
        dark = system_dark if self._choice == "system" else self._choice == "dark"
        if dark == self._dark:
            return
        self._dark = dark
        palette = QPalette(QColor(_COLOURS["Button"][dark]), QColor(_COLOURS["Window"][dark]))
        for role, colours in _COLOURS.items():
            palette.setColor(QPalette.ColorRole[role], QColor(colours[dark]))
        for role in (QPalette.ColorRole.WindowText, QPalette.ColorRole.Text, QPalette.ColorRole.ButtonText):
            palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(_OWN["faint"][dark]))
        self._application.setPalette(palette)
        names = {name: colours[dark] for name, colours in _OWN.items()} | {"icons": ICONS.as_posix()}
        # Again for each theme, since it copies the palette's colours.
        self._application.setStyleSheet(Template((ICONS / "window.qss").read_text("utf-8")).safe_substitute(names))


def colour(name: str) -> QColor:
    """One of those that a palette has no role for, in the theme in force."""
    return QColor(_OWN[name][QApplication.palette().base().color().lightness() < 128])


def tinted(colour: QColor, alpha: int) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), alpha)


def icon(name: str, ink: QColor | None = None) -> QIcon:
    palette = QApplication.palette()
    colours = ((ink or palette.color(group, QPalette.ColorRole.Text)).name() for group in _ICON_MODES.values())
    return _icon(name, *colours)


_ICON_MODES = {QIcon.Mode.Normal: QPalette.ColorGroup.Active, QIcon.Mode.Disabled: QPalette.ColorGroup.Disabled}


@cache
def _icon(name: str, *colours: str) -> QIcon:
    made = QIcon()
    for mode, colour in zip(_ICON_MODES, colours, strict=True):
        stroke = f'fill="none" stroke="{colour}" stroke-width="1.7" stroke-linecap="round" stroke-linejoin="round"'
        drawing = QSvgRenderer(f'<svg viewBox="0 0 24 24"><path {stroke} d="{_paths()[name]}"/></svg>'.encode())
        for size in (16, 20, 32, 40, 60):  # of menus and the toolbar, at each usual scale
            pixmap = QPixmap(size, size)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                drawing.render(painter)
            made.addPixmap(pixmap, mode)
    return made


@cache
def _paths() -> dict[str, str]:
    return tomllib.loads((ICONS / "actions.toml").read_text("utf-8"))
