"""A window's jobs, and the model that each may put in use."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from ...engine.errors import InkreadError
from ...engine.model import models_folder
from .. import models
from ..jobs.needs import missing_modules
from ..jobs.record import RUN, job_folders
from ..library import Library
from ..window.lane import Lanes
from ..window.preferences import Preferences
from ..window.views.notice import Notice
from .runner import Runner


class Teaching(QObject):
    changed = Signal()  # the jobs or the models
    asked_for = Signal(object)  # the Runner whose progress or result the user wants to see

    def __init__(
        self, library: Library, lanes: Lanes, preferences: Preferences, notice: Notice, parent: QObject
    ) -> None:
        super().__init__(parent)
        self.library, self.lanes, self.preferences, self._notice = library, lanes, preferences, notice
        self.lane, self._runners, self._damaged = lanes.new(), dict[Path, Runner](), set[Path]()
        self.lane.failed.connect(self.complain)
        preferences.changed.connect(self.changed)

    def runners(self) -> list[Runner]:
        folders = job_folders()
        for folder in set(folders) - self._runners.keys() - self._damaged:
            try:
                runner = self._runners[folder] = Runner(folder, self)
            except InkreadError as error:
                self._damaged.add(folder)
                self.complain(error)
            else:
                self.lanes.closing.connect(runner.close)
                runner.changed.connect(self.changed)
                runner.ended.connect(partial(self._ended, runner))
        return [self._runners[folder] for folder in folders if folder in self._runners]

    def resume_jobs(self) -> None:
        for runner in self.runners():
            if runner.record.state == "running" and not runner.course.finished and not missing_modules():
                runner.start()
                if runner.process:
                    self._tell(self.tr("“{}” goes on in the background"), runner)

    def begin(self, folder: Path) -> Runner:
        (runner,) = (runner for runner in self.runners() if runner.folder == folder)
        runner.start()
        return runner

    def delete(self, runner: Runner) -> None:
        if runner.delete():
            del self._runners[runner.folder]
            self._notice.hide()  # it may offer to show this job
        else:
            self.complain(self.tr("Another window is running that job; cancel it there"))
        self.changed.emit()

    def is_in_use(self, runner: Runner) -> bool:
        return bool(runner.record.model) and self.preferences.settings.model_folder == self._model_of(runner)

    def use(self, runner: Runner) -> None:
        def install() -> Path:
            known = self._model_of(runner) in models.own_models()
            return self._model_of(runner) if known else models.install(runner.folder / RUN, runner.record.title)

        def switch(folder: Path) -> None:
            in_use = self.preferences.settings.model
            runner.note(model=folder.name, **({} if in_use == str(folder) else {"replaced": in_use}))
            self.preferences.update(model=str(folder))

        self.lane.run(install, switch)

    def go_back(self, runner: Runner) -> None:
        self.preferences.update(model=runner.record.replaced if Path(runner.record.replaced).exists() else "")

    def rename_model(self, folder: Path, name: str) -> None:
        self._follow(folder, models.rename(folder, name))

    def delete_model(self, folder: Path) -> None:
        models.delete(folder)
        self._follow(folder, None)

    def complain(self, error: object) -> None:
        self._notice.tell(error, problem=True)

    def _model_of(self, runner: Runner) -> Path:
        return models_folder() / runner.record.model

    def _follow(self, old: Path, new: Path | None) -> None:
        for runner in self.runners():
            if self._model_of(runner) == old:
                runner.note(model=new.name if new else "")
            if runner.record.replaced == str(old):
                runner.note(replaced=str(new or ""))
        followed = self.preferences.settings.following(old, new)
        self.preferences.update(model=followed.model, folder_models=followed.folder_models)
        self.changed.emit()

    def _ended(self, runner: Runner) -> None:
        self._tell(self.tr("“{}” has finished") if runner.course.finished else self.tr("“{}” has failed"), runner)

    def _tell(self, words: str, runner: Runner) -> None:
        self._notice.tell(words.format(runner.record.title), {self.tr("Show"): partial(self.asked_for.emit, runner)})
