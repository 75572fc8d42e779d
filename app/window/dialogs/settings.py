"""The settings, in plain words."""

import sys
from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog, QLayout, QLineEdit, QPlainTextEdit, QTabWidget, QWidget

from ....engine.alphabet import LANGUAGES
from ....engine.errors import InputError
from ....engine.files import decode_text
from ....resources import FAST
from ...models import own_models
from ...shell import command_line
from ..messages import translated
from ..preferences import Preferences
from ..problems import explained
from ..widgets import STRETCH, button, check_box, choice, column, grid, label, row
from .frame import Dialog, form

_MOST_WORD_BYTES = 4 << 20


class SettingsDialog(Dialog):
    def __init__(self, preferences: Preferences, parent: QWidget) -> None:
        about = self.tr("After a change to the reading, the pages that you have not corrected are read again.")
        super().__init__(parent, "settings", self.tr("Settings"), about)
        self._preferences, now = preferences, preferences.settings
        models = {
            "": self.tr("Built in: print, signs and handwriting"),
            FAST.name: self.tr("Built in, fast: for print"),
        }
        models |= {str(model): model.name for model in own_models()}
        self.model = choice({now.model: now.model} | models, now.model)
        decoders = {
            "auto": self.tr("Where the reading is in doubt (recommended)"),
            "lm": self.tr("On every line"),
            "refine": self.tr("By a second network, on every line"),
            "greedy": self.tr("Never: letter by letter, as for codes"),
        }
        devices = {
            "auto": self.tr("The best that works (recommended)"),
            "cpu": self.tr("Processor"),
            "cuda": self.tr("NVIDIA graphics card (CUDA)"),
            "tensorrt": self.tr("NVIDIA graphics card (TensorRT)"),
            "directml": self.tr("Graphics card on Windows (DirectML)"),
            "coreml": self.tr("Apple silicon (Core ML)"),
        }
        themes = {"system": self.tr("As the system"), "light": self.tr("Light"), "dark": self.tr("Dark")}
        self.decoder, self.device = choice(decoders, now.decoder), choice(devices, now.device)
        self.theme = choice(themes, now.theme)
        self.words = QPlainTextEdit("\n".join(now.words), tabChangesFocus=True)
        self.words.setPlaceholderText(self.tr("Names, places and terms in your documents"))
        self.reopen = check_box(self.tr("Open the last files again at the start"), now.reopen)
        loaded, self.tabs = preferences.engine.loaded, QTabWidget()
        in_use = loaded and label(self.tr("In use: {}").format(devices[loaded.reader.device]), quiet=True)
        reading = form(
            (self.tr("&Model:"), self.model),
            (self.tr("Use knowledge of &spelling:"), self.decoder),
            (self.tr("&Read with:"), self.device),
            ("", in_use),
            (self.tr("&Words to favour:"), self.words),
            ("", row(button(self.tr("Add words from a file…"), self._choose_words), STRETCH)),
        )
        self._add_tab(self.tr("Reading"), reading)
        self._add_tab(self.tr("Languages"), self._languages_page(now.language))
        self._add_tab(self.tr("Window"), form((self.tr("&Appearance:"), self.theme), ("", self.reopen)))
        self._add_tab(self.tr("Screen capture"), self._capture_page())
        done = button(self.tr("OK"), self.accept)
        self.fill(self.tabs, [button(self.tr("Cancel"), self.reject), done], done, 640, 500)

    def _add_tab(self, name: str, layout: QLayout) -> None:
        layout.setContentsMargins(0, 14, 0, 0)
        (page := QWidget()).setLayout(layout)
        self.tabs.addTab(page, name)

    def _languages_page(self, chosen: tuple[str, ...]) -> QLayout:
        names = {code: translated(name) for code, name in LANGUAGES.items()}
        self.languages = {code: check_box(names[code], code in chosen) for code in sorted(names, key=names.__getitem__)}
        about = self.tr("Tick those of your pages. With none ticked, each page's language is found from its words.")
        (page := column(label(about), grid(self.languages.values(), 4), STRETCH)).setSpacing(14)
        return page

    def _capture_page(self) -> QLayout:
        self.command = QLineEdit(capture_command(), readOnly=True, cursorPosition=0)
        self.command.setAccessibleName(self.tr("Command that captures"))
        about = self.tr(
            "To copy text from anywhere on the screen while Inkread is closed, have a desktop shortcut run this "
            "command. Press the shortcut, drag over the text, and paste."
        )
        linux = self.tr(
            "GNOME: Settings ▸ Keyboard ▸ View and Customise Shortcuts ▸ Custom Shortcuts.\n"
            "KDE: System Settings ▸ Shortcuts ▸ Add Command.\n"
            "Xfce: Settings ▸ Keyboard ▸ Application Shortcuts."
        )
        how = {
            "win32": self.tr("Make a shortcut to it on the desktop, and set Shortcut key in its Properties."),
            "darwin": self.tr("In Shortcuts, make one with Run Shell Script, and choose Add Keyboard Shortcut."),
        }
        copy = button(self.tr("Copy"), lambda: QGuiApplication.clipboard().setText(self.command.text()))
        return column(label(about), row(self.command, copy), label(how.get(sys.platform, linux), quiet=True), STRETCH)

    def _choose_words(self) -> None:
        if name := QFileDialog.getOpenFileName(self, self.tr("Words to favour"))[0]:
            try:
                if (path := Path(name)).stat().st_size > _MOST_WORD_BYTES:
                    raise InputError(path, self.tr("is too large for a word list; `inkread lm` learns from long texts"))
                self.words.appendPlainText("\n".join(decode_text(path.read_bytes(), path).split()))
            except (OSError, InputError) as error:
                self.say(explained(error), problem=True)

    def accept(self) -> None:
        choices = {name: getattr(self, name).currentData() for name in ("model", "decoder", "device", "theme")}
        choices["language"] = tuple(code for code in LANGUAGES if self.languages[code].isChecked())
        self._preferences.update(
            **choices, reopen=self.reopen.isChecked(), words=tuple(dict.fromkeys(self.words.toPlainText().split()))
        )
        super().accept()


def capture_command() -> str:
    """In full, since a desktop's shortcuts have another search path than a terminal."""
    words = [sys.executable, *(() if hasattr(sys, "frozen") else ("-m", "inkread.app.cli")), "capture"]
    return command_line(words)
