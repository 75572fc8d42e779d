"""What to learn from, with a look at it before anything starts."""

import os
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFileDialog, QRadioButton, QWidget, QWizardPage

from ...engine.errors import InkreadError, InputError
from ...engine.labelled.survey import FEWEST_LINES, advice, new_characters
from ...engine.model import Model
from ...engine.recognise.twins import mostly_latin
from ...engine.scratch import scratch_folder
from ...resources import CYRILLIC_GREEK
from ..jobs.lesson import LessonLine, confirmed_lines, labelled_lines
from ..jobs.record import Purpose
from ..window.dialogs.frame import form
from ..window.lane import Lane
from ..window.problems import sentence
from ..window.widgets import STRETCH, PathField, button, column, label, log_box, row
from .documents import Documents
from .teaching import Teaching

_LISTED = 200  # problems
Found = tuple[list[LessonLine], list[InputError]]


class DataPage(QWizardPage):
    def __init__(self, teaching: Teaching, lane: Lane, pictures: Lane, *, purpose: Callable[[], Purpose]) -> None:
        """One lane fetches pictures while the other matches pages."""
        super().__init__(title=self.tr("What should it learn from?"))
        self.setSubTitle(
            self.tr("It needs lines of your documents with their correct text. Untick what is not typical.")
        )
        self._teaching, self._lane, self._purpose = teaching, lane, purpose
        self._problems, self._matching, self._scratch = list[InputError](), False, ExitStack()
        self._alphabets: dict[str, str] = {}
        self.own = QRadioButton(self.tr("Lines that I &confirmed"))
        self.transcribed = QRadioButton(self.tr("&Pages with a transcript"))
        self.other = QRadioButton(self.tr("&Labelled lines"))
        self.none = QRadioButton(self.tr("N&othing of mine"))
        self.own.setChecked(True)
        self.summary, self.documents, self.problems = label(), Documents(pictures), log_box(self.tr("Problems"))
        self.problems.setFixedHeight(60)
        sources = row(self.own, self.transcribed, self.other, self.none, STRETCH)
        sources.setSpacing(24)
        layout = column(sources, self._page_fields(), self._line_fields(), self.documents, self.problems, self.summary)
        layout.setContentsMargins(12, 12, 12, 0)
        layout.setStretch(3, 1)
        self.setLayout(layout)
        self._soon = QTimer(self, singleShot=True, interval=400)  # not for each letter of a path that is being typed
        self._soon.timeout.connect(self._load)
        for source in (self.own, self.transcribed, self.other, self.none):
            source.toggled.connect(lambda checked: checked and self._changed())
        for field in (self.path, self.pages, self.transcript):
            field.changed.connect(self._changed)
        self.documents.changed.connect(self._summarise)

    def _page_fields(self) -> QWidget:
        self.pages, self.transcript = PathField(self.tr("Pages")), PathField(self.tr("Transcript"))
        self.pages.edit.setPlaceholderText(self.tr("a PDF, an image, or a folder of them"))
        self.transcript.edit.setPlaceholderText(self.tr("a text or Word file, unless it lies in that folder"))
        self.match = button("", self._toggle_matching)
        pages = row(self.pages, self._file_button(self.pages, ""))
        texts = f"{self.tr('Text and Word files')} (*.txt *.docx)"
        transcript = row(self.transcript, self._file_button(self.transcript, texts))
        self._for_pages = QWidget()
        fields = form((self.tr("Pages:"), pages), (self.tr("Transcript:"), transcript))
        self._for_pages.setLayout(row(fields, column(STRETCH, self.match)))
        return self._for_pages

    def _line_fields(self) -> QWidget:
        self.path, self._for_lines = PathField(self.tr("Folder of lines")), QWidget()
        kinds = self.tr("images with .gt.txt files, a TSV or CSV list, ALTO, PAGE, IAM or LMDB")
        self.path.edit.setPlaceholderText(kinds)
        lists = f"{self.tr('Zip files and lists of labels')} (*.zip *.tsv *.csv *.txt)"
        self._for_lines.setLayout(row(self.path, self._file_button(self.path, lists)))
        return self._for_lines

    def _file_button(self, field: PathField, kinds: str) -> QWidget:
        def choose() -> None:
            if name := QFileDialog.getOpenFileName(self, field.edit.accessibleName(), field.edit.text(), kinds)[0]:
                field.set_path(Path(name))

        field.choose.setText(self.tr("Folder…"))
        return button(self.tr("File…"), choose)

    @property
    def lines(self) -> Path | list[LessonLine]:
        """A whole labelled set may be large, and is used where it lies."""
        chosen = self.documents.chosen
        whole = self.other.isChecked() and len(chosen) == len(self.documents.lines)
        return self.path.path if whole and self.path.path else chosen

    @property
    def folder(self) -> Path | None:
        """The one that holds all the chosen documents, unless that is nearly everything."""
        try:
            common = Path(os.path.commonpath({line.folder for line in self.documents.chosen if line.folder}))
        except ValueError:  # there are none, or they are on several drives
            return None
        return None if common.parent == common or Path.home().is_relative_to(common) else common.resolve()

    @property
    def model(self) -> str:
        """The one that reads these documents now."""
        settings = self._teaching.preferences.settings
        return settings.model_for(folder) if (folder := self.folder) else settings.model

    def initializePage(self) -> None:
        self.none.setVisible(self._purpose() == "search")
        if self.none.isChecked() and self._purpose() != "search":
            self.own.setChecked(True)
        if self.documents.lines and not self.own.isChecked():  # the user went back, and matching takes a while
            return self._summarise()
        return self._changed()

    def isComplete(self) -> bool:
        return self.none.isChecked() or (not self._matching and len(self.documents.chosen) >= FEWEST_LINES)

    def let_go(self) -> None:
        self._soon.stop()
        self._scratch.close()

    def _changed(self) -> None:
        self._lane.cancel()
        self._soon.stop()
        self._problems, self._matching = [], False
        self.documents.clear()
        self._for_pages.setVisible(self.transcribed.isChecked())
        self._for_lines.setVisible(self.other.isChecked())
        if self.none.isChecked():
            self._say(self.tr("The networks already read. They will be judged on lines that Inkread draws itself."))
        elif self.transcribed.isChecked():
            self._say(self.tr("The transcript may run over many pages, with or without the lines' breaks."))
        elif self.own.isChecked() or self.path.path:
            self._say(self.tr("Looking…"))
            self._soon.start()
        else:
            self._say(self.tr("Choose a folder, a zip or a list that has pictures of single lines with their text."))

    def _load(self) -> None:
        library, path = self._teaching.library, self.path.path
        if self.other.isChecked() and path:
            self._lane.run(partial(labelled_lines, path, self._lane.check), self._found, self._failed)
        else:
            self._lane.run(lambda: (confirmed_lines(library), []), self._found, self._failed)

    def _toggle_matching(self) -> None:
        if self._matching:  # the pages so far stay
            self._lane.cancel()
            return self._found(([], []))
        self._changed()
        inputs, self._matching = [path for path in (self.pages.path, self.transcript.path) if path], True
        engine = self._teaching.preferences.engine.for_path(inputs[0])
        folder = self._scratch.enter_context(scratch_folder())

        def page_done(name: str, lines: list[LessonLine]) -> None:
            self._lane.check()
            self._lane.post(partial(self._page_matched, name, lines))

        def work() -> Found:
            from ..jobs.pages import match_pages

            return [], match_pages(inputs, folder, engine.load().reader, page_done).problems

        self._lane.run(work, self._found, self._failed)
        return self._say(self.tr("Reading the pages…"))

    def _page_matched(self, name: str, lines: list[LessonLine]) -> None:
        self.documents.add(lines)
        self._say(self.tr("Reading the pages… Done so far: {}").format(name))

    def _found(self, found: Found) -> None:
        self._problems, self._matching = found[1], False
        self.documents.add(found[0])
        if not found[0] and self.own.isChecked() and self._purpose() == "search":  # which needs no lines
            self.none.setChecked(True)
        self._summarise()

    def _failed(self, error: InkreadError) -> None:
        self._matching = False
        self._say(sentence(error), problem=True)

    def _summarise(self) -> None:
        if self._matching or self.none.isChecked():
            return None
        found, texts = self.documents.lines, [line.text for line in self.documents.chosen]
        if not found and self.own.isChecked():
            return self._say(
                self.tr("You have confirmed no lines yet. Open a page, choose Proofread, and press Enter on each.")
            )
        said = [self.tr("Lines to learn from: {}.").format(len(texts))]
        if doubtful := sum(bool(line.doubt) for line in found):
            said.append(self.tr("Not matched, and left out: {}.").format(doubtful))
        try:
            new = new_characters(texts, self._alphabet(texts))
        except InkreadError as error:
            return self._failed(error)
        if new:
            listed = ", ".join(f"{character} ({times})" for character, times in list(new.items())[:30])
            said.append(self.tr("Characters that are new to the model: {}.").format(listed))
            learns = self._purpose() == "train"
            said.append(self.tr("It will learn them.") if learns else self.tr("Lines with them will be left out."))
        if self._problems:
            said.append(self.tr("Problems, listed above: {}.").format(len(self._problems)))
        return self._say(" ".join(said) + f"\n{sentence(advice(len(texts)))}" * bool(advice(len(texts))))

    def _alphabet(self, texts: list[str]) -> str:
        """Of the model that the job will start from."""
        other = self._purpose() == "train" and not mostly_latin(texts)
        if (model := self.model or str(CYRILLIC_GREEK) * other) not in self._alphabets:
            self._alphabets[model] = Model.open(model or None).recogniser()[1].alphabet
        return self._alphabets[model]

    def _say(self, words: str, problem: bool = False) -> None:
        self.summary.setText(words)
        self.summary.setProperty("problem", problem)
        self.summary.style().polish(self.summary)
        self.problems.setPlainText("\n".join(f"{Path(p.path).name}: {p.cause}" for p in self._problems[:_LISTED]))
        self.problems.setVisible(bool(self._problems))
        self.match.setText(self.tr("&Stop") if self._matching else self.tr("&Match"))
        self.match.setEnabled(bool(self.pages.path))
        self.completeChanged.emit()
