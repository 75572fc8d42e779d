"""The list of the user's models and runs."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QHeaderView, QInputDialog, QTreeWidget, QTreeWidgetItem, QWidget

from ...engine.errors import InkreadError
from .. import models
from ..jobs.record import RUN
from ..jobs.verdict import Verdict
from ..window.dialogs.frame import Dialog
from ..window.problems import explained, sentence
from ..window.widgets import STRETCH, agreed, button, column, row, table
from .runner import Runner
from .teaching import Teaching


class Shelf(Dialog):
    def __init__(self, teaching: Teaching, parent: QWidget) -> None:
        about = self.tr("The models that Inkread can read with, and the lessons that made them.")
        super().__init__(parent, "teach", self.tr("Models and runs"), about)
        self._teaching = teaching
        self._models: list[Path | None] = []  # None is the bundled one
        self._runners: list[Runner] = []
        self.models = table(self.tr("Models"), self.tr("Model"), self.tr("State"))
        self.runs = table(self.tr("Runs"), self.tr("Run"), self.tr("State"))
        for listing in (self.models, self.runs):
            listing.header().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
            listing.currentItemChanged.connect(self._enable)
        self.use, self.take_in = self._button(self.tr("Use"), self._use), self._button(self.tr("Import…"), self._import)
        self.rename = self._button(self.tr("Rename…"), self._rename)
        self.export = self._button(
            self.tr("Export…"), lambda: self._model and self._export(self._model, self._model.name)
        )
        self.delete = self._button(self.tr("Delete"), self._delete)
        self.show_run = self._button(self.tr("Show"), self._show_run)
        self.rename_run = self._button(self.tr("Rename…"), self._rename_run)
        self.export_run = self._button(self.tr("Export…"), self._export_run)
        self.delete_run = self._button(self.tr("Delete"), self._delete_run)
        self.runs.itemActivated.connect(self._show_run)
        for_models = row(self.use, self.rename, self.export, self.delete, STRETCH, self.take_in)
        close = button(self.tr("Close"), self.accept)
        for_runs = row(self.show_run, self.rename_run, self.export_run, self.delete_run, STRETCH)
        for_models.setContentsMargins(0, 0, 0, 12)
        self.fill(column(self.models, for_models, self.runs, for_runs), [close], close, 720, 560)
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

    def _say(self, message: object) -> None:
        self.say(sentence(message))

    def _fill(self) -> None:
        in_use, self._runners = self._teaching.preferences.settings.model_folder, self._teaching.runners()
        self._models = [None, *models.own_models()]
        names = [model.name if model else self.tr("Built in") for model in self._models]
        _put(
            self.models,
            [(name, self.tr("in use") * (m == in_use)) for name, m in zip(names, self._models, strict=True)],
        )
        _put(self.runs, [(runner.record.title, self._state(runner)) for runner in self._runners])
        self._enable()

    def _state(self, runner: Runner) -> str:
        if runner.state == "finished" and (verdict := Verdict.of(runner.course.finished or {})):
            return self.tr("errors from {:.2f} % to {:.2f} %").format(verdict.before, verdict.after)
        names = {"finished": self.tr("finished"), "failed": self.tr("failed"), "running": self.tr("running")}
        return (names | {"elsewhere": self.tr("running in another window")}).get(runner.state, self.tr("paused"))

    @property
    def _model(self) -> Path | None:
        return self._models[at] if 0 <= (at := self.models.currentIndex().row()) < len(self._models) else None

    @property
    def _runner(self) -> Runner | None:
        return self._runners[at] if 0 <= (at := self.runs.currentIndex().row()) < len(self._runners) else None

    def _enable(self) -> None:
        self.use.setEnabled(self._model != self._teaching.preferences.settings.model_folder)
        for part in (self.rename, self.export, self.delete):
            part.setEnabled(bool(self._model))
        for part in (self.show_run, self.rename_run, self.delete_run):
            part.setEnabled(bool(self._runner))
        self.export_run.setEnabled(bool(self._runner and self._runner.state == "finished"))

    def _use(self) -> None:
        self._teaching.preferences.update(model=str(self._model or ""))

    def _new_name(self, old: str) -> str:
        name, given = QInputDialog.getText(self, self.tr("Rename"), self.tr("New name:"), text=old)
        return name.strip() if given else ""

    def _rename(self) -> None:
        if (model := self._model) and (name := self._new_name(model.name)):
            self._teaching.rename_model(model, name)

    def _delete(self) -> None:
        if (model := self._model) and agreed(
            self, self.tr("Delete the model “{}”?").format(model.name), self.tr("Delete")
        ):
            self._teaching.delete_model(model)

    def _export(self, folder: Path, name: str) -> None:
        if chosen := QFileDialog.getSaveFileName(self, self.tr("Export"), f"{name}.zip", "Zip (*.zip)")[0]:
            models.export(folder, Path(chosen))
            self._say(self.tr("Saved {}. It may hold parts of the text that it was taught").format(chosen))

    def _import(self) -> None:
        if chosen := QFileDialog.getOpenFileName(
            self, self.tr("Import"), "", f"{self.tr('Models')} (*.zip model.json)"
        )[0]:
            source = Path(chosen).parent if chosen.endswith(".json") else Path(chosen)
            self._teaching.lane.run(partial(models.install, source), lambda _: self._teaching.changed.emit())

    def _show_run(self) -> None:
        if self._runner:
            self._teaching.asked_for.emit(self._runner)

    def _rename_run(self) -> None:
        if (runner := self._runner) and (name := self._new_name(runner.record.title)):
            runner.note(title=name)

    def _export_run(self) -> None:
        if self._runner:
            self._export(self._runner.folder / RUN, self._runner.folder.name)

    def _delete_run(self) -> None:
        question = self.tr("Delete the run “{}”? Its model stays only if it is in the list of models.")
        if (runner := self._runner) and agreed(self, question.format(runner.record.title), self.tr("Delete")):
            self._teaching.delete(runner)


def _put(listing: QTreeWidget, rows: list[tuple[str, str]]) -> None:
    """Keeps the current row, since a running job refreshes the list all the time."""
    at = listing.currentIndex().row()
    if rows != [
        (item.text(0), item.text(1)) for i in range(listing.topLevelItemCount()) if (item := listing.topLevelItem(i))
    ]:
        listing.clear()
        listing.addTopLevelItems([QTreeWidgetItem(cells) for cells in rows])
        listing.setCurrentIndex(listing.model().index(min(max(at, 0), len(rows) - 1), 0))
