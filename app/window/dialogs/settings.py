"""The settings, in plain words."""

from pathlib import Path

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QFormLayout, QPlainTextEdit, QWidget

from ....engine.errors import InputError
from ....engine.files import decode_text
from ...models import own_models
from ..preferences import Preferences
from ..problems import explained, sentence
from ..widgets import STRETCH, button, choice, column, label, row, size_to

_MOST_WORD_BYTES = 4 << 20


class SettingsDialog(QDialog):
    def __init__(self, preferences: Preferences, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Settings"))
        self._preferences, now = preferences, preferences.settings
        models = {"": self.tr("Built in: print, signs and handwriting")} | {str(m): m.name for m in own_models()}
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
        numbers = {
            "auto": self.tr("As the document shows (recommended)"),
            "point": self.tr("With a decimal point: 1,234.50"),
            "comma": self.tr("With a decimal comma: 1.234,50"),
            "text": self.tr("Keep every cell as text"),
        }
        self.numbers = choice(numbers, now.numbers)
        self.words = QPlainTextEdit("\n".join(now.words), tabChangesFocus=True)
        self.words.setPlaceholderText(self.tr("Names, places and terms in your documents"))
        self.note = label(self.tr("Pages that you have not corrected are read again after a change."), quiet=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(verticalSpacing=10)
        form.addRow(self.tr("&Model:"), self.model)
        form.addRow(self.tr("Use knowledge of &spelling:"), self.decoder)
        form.addRow(self.tr("&Read with:"), self.device)
        if loaded := preferences.engine.loaded:
            form.addRow("", label(self.tr("In use: {}").format(devices[loaded.reader.device]), quiet=True))
        form.addRow(self.tr("&Words to favour:"), self.words)
        form.addRow("", row(button(self.tr("Add words from a file…"), self._choose_words), STRETCH))
        form.addRow(self.tr("&Numbers in workbooks:"), self.numbers)
        form.addRow(self.tr("&Appearance:"), self.theme)
        self.setLayout(column(form, self.note, buttons, margin=16))
        size_to(self, 560, 460)

    def _choose_words(self) -> None:
        if name := QFileDialog.getOpenFileName(self, self.tr("Words to favour"))[0]:
            try:
                if (path := Path(name)).stat().st_size > _MOST_WORD_BYTES:
                    raise InputError(path, self.tr("is too large for a word list; `inkread lm` learns from long texts"))
                self.words.appendPlainText("\n".join(decode_text(path.read_bytes(), path).split()))
            except (OSError, InputError) as error:
                self.note.setText(sentence(explained(error)))

    def accept(self) -> None:
        choices = {
            name: getattr(self, name).currentData() for name in ("model", "decoder", "device", "numbers", "theme")
        }
        self._preferences.update(**choices, words=tuple(dict.fromkeys(self.words.toPlainText().split())))
        super().accept()
