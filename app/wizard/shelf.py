"""One list of the user's models, with those that are still being made."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QHeaderView, QInputDialog, QMenu, QPushButton, QTreeWidgetItem, QWidget

from ...engine.errors import InkreadError
from ...resources import FAST
from .. import models
from ..jobs.record import RUN
from ..jobs.verdict import Verdict
from ..window.dialogs.frame import Dialog
from ..window.problems import explained, sentence
from ..window.widgets import STRETCH, agreed, button, column, label, row, table
from .runner import Runner
from .teaching import Teaching


@dataclass(frozen=True)
class _Entry:
    """With no model and no job, it is a bundled one."""

    model: Path | None = None  # among the user's models
    runner: Runner | None = None  # the job that made it, or is making it
    fast: bool = False

    @property
    def files(self) -> Path | None:
        return self.model or (self.runner.folder / RUN if self.runner and self.runner.state == "finished" else None)

    @property
    def name(self) -> str:
        return self.model.name if self.model else self.runner.record.title if self.runner else ""


class Shelf(Dialog):
    def __init__(self, teaching: Teaching, parent: QWidget) -> None:
        about = self.tr("Errors are in test lines from a model's own documents, so compare them only within a row.")
        super().__init__(parent, "teach", self.tr("Models"), about)
        self._teaching, self._entries = teaching, list[_Entry]()
        headings = self.tr("Model"), self.tr("Learnt from"), self.tr("Wrong characters"), self.tr("Used for")
        self.models, self.details = table(self.tr("Models"), *headings), label(quiet=True)
        self.models.setTextElideMode(Qt.TextElideMode.ElideRight)
        self.models.header().setStretchLastSection(False)
        for at in range(len(headings)):
            modes = QHeaderView.ResizeMode
            self.models.header().setSectionResizeMode(at, modes.Stretch if at == 1 else modes.ResizeToContents)
        self.models.header().setMaximumSectionSize(330)
        self.models.currentItemChanged.connect(self._enable)
        self.models.itemActivated.connect(self._show_run)
        self.use, self.take_in = self._button(self.tr("Use"), self._use), self._button(self.tr("Import…"), self._import)
        self.folders, self.folder_menu = QPushButton(self.tr("For a folder"), autoDefault=False), QMenu(self)
        self.folders.setMenu(self.folder_menu)
        self.folder_menu.aboutToShow.connect(self._list_folders)
        self.show_run = self._button(self.tr("Show"), self._show_run)
        self.rename = self._button(self.tr("Rename…"), self._rename)
        self.export = self._button(self.tr("Export…"), self._export)
        self.delete = self._button(self.tr("Delete"), self._delete)
        buttons = row(
            self.use, self.folders, self.show_run, self.rename, self.export, self.delete, STRETCH, self.take_in
        )
        close = button(self.tr("Close"), self.accept)
        self.fill(column(self.models, self.details, buttons), [close], close, 1060, 500)
        teaching.changed.connect(self._fill)
        self._fill()

    def _button(self, text: str, act: Callable[[], object]) -> QWidget:
        def attempt() -> None:
            self.note.clear()
            try:
                act()
            except (InkreadError, OSError) as error:
                self.say(explained(error), problem=True)

        return button(text, attempt)

    def _fill(self) -> None:
        """Keeps the current row, since a running job refreshes the list all the time."""
        runners, own, current = self._teaching.runners(), models.own_models(), self._entry
        makers = {runner.record.model: runner for runner in runners}
        entries = [_Entry(), _Entry(fast=True), *(_Entry(model, makers.get(model.name)) for model in own)]
        entries += [_Entry(runner=runner) for runner in runners if all(runner is not e.runner for e in entries)]
        if entries != self._entries:
            same = (at for at, e in enumerate(entries) if e == current or (e.runner and e.runner is current.runner))
            at, self._entries = next(same, min(max(self.models.currentIndex().row(), 0), len(entries) - 1)), entries
            self.models.clear()
            self.models.addTopLevelItems([QTreeWidgetItem() for _ in entries])
            self.models.setCurrentIndex(self.models.model().index(at, 0))
        for at, entry in enumerate(entries):
            for place, text in enumerate(self._cells(entry)):
                if item := self.models.topLevelItem(at):
                    item.setText(place, text)
        self._enable()

    def _cells(self, entry: _Entry) -> tuple[str, str, str, str]:
        uses = [self.tr("all documents")] * self._is_general(entry) + [Path(at).name for at in self._folders(entry)]
        if entry.fast:
            return self.tr("Built in, fast"), self.tr("the built-in model, mostly on print"), "", ", ".join(uses)
        if not entry.name:
            return self.tr("Built in"), self.tr("print, signs and handwriting"), "", ", ".join(uses)
        lesson, runner = entry.files and models.lesson_of(entry.files), entry.runner
        verdict = Verdict.of(lesson.comparison if lesson else (runner and runner.course.finished) or {})
        if lesson:
            more = (
                self.tr(" and {} more").format(unnamed)
                if (unnamed := lesson.source_count - len(lesson.sources))
                else ""
            )
            source = self.tr("{} lines of {}").format(lesson.lines, "; ".join(lesson.sources) + more)
        else:
            source = self.tr("{} lines").format(runner.course.training) if runner and runner.course.training else ""
        state = self._state(runner) if runner and runner.state != "finished" else ""
        return (
            entry.name,
            source or self.tr("not recorded") * (not state),
            state or self._score(verdict),
            ", ".join(uses),
        )

    def _score(self, verdict: Verdict | None) -> str:
        if not verdict:
            return self.tr("not measured")
        changes = {"better": self.tr("better"), "worse": self.tr("worse"), "unclear": self.tr("no clear change")}
        change = self.tr("too few lines to tell") if verdict.too_few else changes[verdict.reading]
        words = self.tr("{:.1f} % from {:.1f} %, {}").format(verdict.after, verdict.before, change)
        return words + self.tr("; {:.1f}× as fast").format(verdict.speedup) * verdict.faster

    def _state(self, runner: Runner) -> str:
        names = {"failed": self.tr("failed"), "running": self.tr("learning now")}
        names |= {"elsewhere": self.tr("learning in another window"), "choosing": self.tr("waiting for your choice")}
        return names.get(runner.state, self.tr("paused"))

    @property
    def _entry(self) -> _Entry:
        return self._entries[at] if 0 <= (at := self.models.currentIndex().row()) < len(self._entries) else _Entry()

    def _setting(self, entry: _Entry) -> str | None:
        """As the settings would name it."""
        return str(entry.model) if entry.model else None if entry.runner else FAST.name * entry.fast

    def _is_general(self, entry: _Entry) -> bool:
        return self._teaching.preferences.settings.model == self._setting(entry)

    def _folders(self, entry: _Entry) -> list[str]:
        remembered = self._teaching.preferences.settings.folder_models
        return [folder for folder, model in remembered.items() if model == self._setting(entry)]

    def _enable(self) -> None:
        entry, item = self._entry, self.models.currentItem()
        ready = bool(entry.files or not entry.runner)
        self.use.setEnabled(ready and not self._is_general(entry))
        self.folders.setEnabled(ready)
        self.show_run.setEnabled(bool(entry.runner))
        self.export.setEnabled(bool(entry.files))
        for part in (self.rename, self.delete):
            part.setEnabled(bool(entry.name))
        said = [self.tr("Learnt from: {}.").format(item.text(1))] if item and item.text(1) else []
        said += (
            [self.tr("Reads the files in {}.").format(", ".join(folders))] if (folders := self._folders(entry)) else []
        )
        self.details.setText(" ".join(said))

    def _use(self, folder: Path | None = None) -> None:
        if runner := self._entry.runner:
            self._teaching.use(runner, folder)
        else:
            self._teaching.assign(self._setting(self._entry), folder)

    def _list_folders(self) -> None:
        self.folder_menu.clear()
        self.folder_menu.addAction(self.tr("Use it for a folder…"), self._use_for_folder)
        for folder in self._folders(self._entry):
            words = self.tr("Stop using it for {}").format(folder.replace("&", "&&"))
            self.folder_menu.addAction(words, partial(self._teaching.assign, None, Path(folder)))

    def _use_for_folder(self) -> None:
        if chosen := QFileDialog.getExistingDirectory(self, self.tr("The folder that it is to read")):
            self._use(Path(chosen).resolve())

    def _show_run(self) -> None:
        if runner := self._entry.runner:
            self._teaching.asked_for.emit(runner)

    def _rename(self) -> None:
        entry = self._entry
        name, given = QInputDialog.getText(self, self.tr("Rename"), self.tr("New name:"), text=entry.name)
        if given and (name := name.strip()):
            if entry.model:
                self._teaching.rename_model(entry.model, name)
            if entry.runner:
                entry.runner.note(title=name)

    def _delete(self) -> None:
        entry, question = self._entry, self.tr("Delete the model “{}”? Your documents and corrections stay.")
        if agreed(self, question.format(entry.name), self.tr("Delete")):
            if entry.model:
                self._teaching.delete_model(entry.model)
            if entry.runner:
                self._teaching.delete(entry.runner)

    def _export(self) -> None:
        entry, words = self._entry, self.tr("Saved {}. It has the names of its documents, and parts of their text")
        name = f"{entry.model.name if entry.model else entry.runner and entry.runner.folder.name}.zip"
        if entry.files and (chosen := QFileDialog.getSaveFileName(self, self.tr("Export"), name, "Zip (*.zip)")[0]):
            models.export(entry.files, Path(chosen))
            self.say(sentence(words.format(chosen)))

    def _import(self) -> None:
        kinds = f"{self.tr('Models')} (*.zip model.json)"
        if chosen := QFileDialog.getOpenFileName(self, self.tr("Import"), "", kinds)[0]:
            source = Path(chosen).parent if chosen.endswith(".json") else Path(chosen)
            self._teaching.lane.run(partial(models.install, source), lambda _: self._teaching.changed.emit())
