"""A window's jobs, and the model that each may put in use."""

import time
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from ...engine.errors import InkreadError
from ...engine.model import models_folder
from .. import models
from ..jobs.needs import missing_modules
from ..jobs.record import RUN, Purpose, create_further_job, job_folders
from ..library import Library
from ..settings import is_there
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

    def train_further(self, runner: Runner) -> None:
        work = partial(create_further_job, runner.folder, self.title("train"))
        self.lane.run(work, lambda folder: self.asked_for.emit(self.begin(folder)))

    def title(self, purpose: Purpose) -> str:
        """For a new job."""
        names = {"train": self.tr("Taught"), "search": self.tr("Searched"), "distill": self.tr("Smaller")}
        return f"{names[purpose]} {time.strftime('%Y-%m-%d %H.%M')}"

    # In these, a `folder` of documents takes the place of all documents.

    def is_in_use(self, runner: Runner, folder: Path | None = None) -> bool:
        return bool(runner.record.model) and self._assigned(folder) == str(self._model_of(runner))

    def use(self, runner: Runner, folder: Path | None = None) -> None:
        def install() -> Path:
            known = self._model_of(runner) in models.own_models()
            return self._model_of(runner) if known else models.install(runner.folder / RUN, runner.record.title)

        def switch(model: Path) -> None:
            changes: dict[str, object] = {"model": model.name}
            if (in_use := self._assigned(folder)) != str(model):
                replaced_in = _with(runner.record.replaced_in, str(folder), in_use)
                changes |= {"replaced_in": replaced_in} if folder else {"replaced": in_use}
            runner.note(**changes)
            self.assign(str(model), folder)

        self.lane.run(install, switch)

    def go_back(self, runner: Runner, folder: Path | None = None) -> None:
        earlier = runner.record.replaced_in.get(str(folder)) if folder else runner.record.replaced
        self.assign(earlier if earlier is not None and is_there(earlier) else None, folder)

    def assign(self, model: str | None, folder: Path | None = None) -> None:
        """`model` is as the settings name it. With None, the folder has none of its own."""
        if folder:
            self.preferences.update(folder_models=_with(self.preferences.settings.folder_models, str(folder), model))
        else:
            self.preferences.update(model=model or "")

    def _assigned(self, folder: Path | None) -> str | None:
        settings = self.preferences.settings
        return settings.folder_models.get(str(folder)) if folder else settings.model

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
            for folder in [folder for folder, model in runner.record.replaced_in.items() if model == str(old)]:
                runner.note(replaced_in=_with(runner.record.replaced_in, folder, new and str(new)))
        followed = self.preferences.settings.following(old, new)
        self.preferences.update(model=followed.model, folder_models=followed.folder_models)
        self.changed.emit()

    def _ended(self, runner: Runner) -> None:
        words = {"finished": self.tr("“{}” has finished"), "choosing": self.tr("“{}” is waiting for your choice")}
        self._tell(words.get(runner.state, self.tr("“{}” has failed")), runner)

    def _tell(self, words: str, runner: Runner) -> None:
        self._notice.tell(words.format(runner.record.title), {self.tr("Show"): partial(self.asked_for.emit, runner)})


def _with(entries: dict[str, str], key: str, value: str | None) -> dict[str, str]:
    """A copy, which lacks the key if there is no value."""
    return {name: each for name, each in (entries | {key: value}).items() if each is not None}
