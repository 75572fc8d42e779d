"""Which lines to learn from, with a look at them before anything starts."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QFileDialog, QRadioButton, QWizardPage

from ...engine.errors import InputError
from ...engine.labelled.survey import FEWEST_LINES, advice, new_characters
from ...engine.model import Model
from ..jobs.record import Purpose
from ..library import Library
from ..window.desk.pictures import to_image
from ..window.lane import Handle, Lane
from ..window.problems import sentence
from ..window.widgets import PathField, button, column, label, log_box, row
from .examples import Examples

_PREVIEWED, _CHECKED, _LISTED = 8, 2000, 200


@dataclass
class Preview:
    texts: list[str] = field(default_factory=list)
    pictures: list[QImage] = field(default_factory=list)  # of the first texts
    problems: list[InputError] = field(default_factory=list)
    new: dict[str, int] = field(default_factory=dict)


class DataPage(QWizardPage):
    def __init__(self, lane: Lane, library: Library, model: Path | None, purpose: Callable[[], Purpose]) -> None:
        super().__init__(title=self.tr("Which lines should it learn from?"))
        self._library, self._model, self._lane, self._loading = library, model, lane, Handle()
        self.preview, self._purpose = Preview(), purpose
        self.own = QRadioButton(self.tr("The lines that I confirmed while proofreading"))
        self.own.setChecked(True)
        self.other = QRadioButton(self.tr("A folder or a zip:"))
        self.path = PathField(self.tr("Folder of lines"))
        self.path.edit.setPlaceholderText(
            self.tr("images with .gt.txt files, a TSV or CSV list, ALTO, PAGE, IAM or LMDB")
        )
        self.summary, self.examples = label(), Examples()
        self.problems = log_box(self.tr("Problems"))
        self.problems.setFixedHeight(84)
        chooser = row(self.other, self.path, button(self.tr("Zip…"), self._choose_zip))
        self.setLayout(column(self.own, chooser, self.summary, self.examples, self.problems, margin=12))
        self._soon = QTimer(self, singleShot=True, interval=400)  # not for each letter of a path that is being typed
        self._soon.timeout.connect(self._load)
        self.own.toggled.connect(self._changed)
        self.path.changed.connect(lambda: (self.other.setChecked(True), self._changed()))

    @property
    def lines(self) -> Path | Library:
        return self.path.path if self.other.isChecked() and self.path.path else self._library

    def initializePage(self) -> None:
        self._changed()

    def isComplete(self) -> bool:
        return len(self.preview.texts) >= FEWEST_LINES

    def _choose_zip(self) -> None:
        kinds = f"{self.tr('Zip files and lists of labels')} (*.zip *.tsv *.csv *.txt)"
        if name := QFileDialog.getOpenFileName(self, self.tr("Lines to learn from"), "", kinds)[0]:
            self.path.set_path(Path(name))

    def _changed(self) -> None:
        self._loading.cancel()
        self._soon.stop()
        self._show(Preview(), "")
        if self.own.isChecked() or self.path.path:
            self.summary.setText(self.tr("Looking…"))
            self._soon.start()

    def _load(self) -> None:
        work = partial(self._preview_of, self.lines)
        self._loading = self._lane.run(work, self._show, lambda error: self._show(Preview(), sentence(error)))

    def _preview_of(self, lines: Path | Library) -> Preview:
        if isinstance(lines, Library):
            confirmed = lines.confirmed_lines()[::-1]
            pictures = [QImage.fromData(lines.picture(line.id) or b"") for line in confirmed[:_PREVIEWED]]
            preview = Preview([line.text for line in confirmed], pictures)
        else:
            preview = self._preview_folder(lines)
        preview.new = new_characters(preview.texts, Model.open(self._model).recogniser()[1].alphabet)
        return preview

    def _preview_folder(self, path: Path) -> Preview:
        from ...engine.labelled.forms import open_set

        labelled = open_set(path)
        if not labelled.cropped:
            raise InputError(path, "holds whole pages; open them in the window, and confirm their lines there")
        preview = Preview(problems=labelled.problems)
        for at, item in enumerate(labelled.items):
            self._lane.check()
            try:
                if at < _CHECKED:
                    pixels = labelled.pixels(item)
                    preview.pictures += [to_image(pixels)] if len(preview.pictures) < _PREVIEWED else []
                preview.texts.append(item.text)
            except InputError as error:
                preview.problems.append(error)
        return preview

    def _show(self, preview: Preview, message: str | None = None) -> None:
        self.preview, count = preview, len(preview.texts)
        said = [self.tr("Lines: {}, with {} characters.").format(count, sum(map(len, preview.texts)))]
        said += [sentence(advice(count))] if advice(count) else []
        if not count and self.own.isChecked():
            said = [self.tr("You have confirmed no lines yet. Open a page, choose Proofread, and press Enter on each.")]
        if preview.new:
            listed = ", ".join(f"{character} ({times})" for character, times in list(preview.new.items())[:30])
            said.append(self.tr("Characters that are new to the model: {}.").format(listed))
            learns = self._purpose() == "train"
            said.append(self.tr("It will learn them.") if learns else self.tr("Lines with them will be left out."))
        if preview.problems:
            said.append(self.tr("Left out, for the reasons below: {}.").format(len(preview.problems)))
        self.summary.setText(" ".join(said) if message is None else message)
        self.examples.display(
            [(picture, {"": text}) for picture, text in zip(preview.pictures, preview.texts, strict=False)]
        )
        self.problems.setPlainText("\n".join(f"{Path(p.path).name}: {p.cause}" for p in preview.problems[:_LISTED]))
        self.problems.setVisible(bool(preview.problems))
        self.completeChanged.emit()
