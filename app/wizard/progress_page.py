"""A running job: its stage, time left, curves and sample readings, and the choice among a search's networks."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QWizardPage

from ..jobs.record import RUN
from ..window.problems import sentence
from ..window.widgets import STRETCH, agreed, button, column, label, progress_bar, row, time_left
from .chart import Chart, Scatter
from .examples import Example, Examples
from .runner import Runner
from .teaching import Teaching


class ProgressPage(QWizardPage):
    done = Signal()

    def __init__(self, teaching: Teaching) -> None:
        super().__init__()
        self.setSubTitle(self.tr("You can hide this and go on reading. Inkread tells you when it is ready."))
        self._teaching, self._runner, self._offering = teaching, None, False
        self.stage, self.bar, self.examples = label(), progress_bar(), Examples()
        self.errors = Chart(self.tr("Wrong characters in the test lines (%)"), self.tr("minutes"))
        self.losses = Chart(self.tr("Training loss"), self.tr("minutes"))
        self.search = Scatter(self.tr("Wrong characters before its last training (%)"), self.tr("times as fast as now"))
        self.pause, self.cancel = button("", self._toggle), button(self.tr("Cancel the job"), self._cancel)
        self.train, self.picked = button(self.tr("&Train this one"), self._train), label(wrap=False)
        charts = row(self.errors, self.losses, self.search)
        buttons = row(self.pause, self.train, self.picked, STRETCH, self.cancel)
        self._layout = column(self.stage, self.bar, charts, self.examples, buttons)
        self._layout.setContentsMargins(12, 12, 12, 0)
        self._layout.setStretch(2, 2)
        self._layout.setStretch(3, 3)
        self.setLayout(self._layout)
        self.search.changed.connect(self._describe_pick)

    def follow(self, runner: Runner) -> None:
        self._runner = runner
        runner.changed.connect(self._refresh)
        self._refresh()

    def isComplete(self) -> bool:
        return bool(self._runner and self._runner.state == "finished")

    def _refresh(self) -> None:
        if not (runner := self._runner):
            return
        course, state, left = runner.course, runner.state, runner.course.seconds_left(runner.record.minutes)
        self.setTitle(runner.record.title)
        place = f" ({course.device})" if course.device and runner.record.expert else ""
        words = {
            "running": f"{self._stage_name(course.stage)}{place}, {time_left(left)}",
            "pausing": self.tr("Pausing…"),
            "paused": self.tr("Paused. It goes on from here when you resume it"),
            "choosing": self.tr(
                "Pick the network to train: further right is faster, and lower is more accurate. "
                "The errors are from a small sample"
            ),
            "elsewhere": self.tr("Another window is running this job"),
            "finished": self.tr("Finished"),
        }
        self.stage.setText(sentence(words.get(state) or runner.failure))
        self.bar.setValue(1000 if course.finished else round(1000 * course.seconds / (course.seconds + left)))
        self._plot(runner)
        self.examples.display(
            [
                Example(QImage(runner.folder / RUN / one["image"]), one["text"], {self.tr("Read now"): r for r in read})
                for at, one in enumerate(course.examples)
                for read in [course.readings[at : at + 1]]
            ]
        )
        self.pause.setText(self.tr("Pause") if state in ("running", "pausing") else self.tr("Resume"))
        self.pause.setEnabled(state in ("running", "paused", "failed"))
        self.cancel.setEnabled(state not in ("finished", "elsewhere"))
        self.completeChanged.emit()
        if state == "finished":
            self.done.emit()

    def _plot(self, runner: Runner) -> None:
        course, choosing = runner.course, runner.state == "choosing"
        self.errors.plot(course.errors)
        self.losses.plot(course.losses)
        self.search.plot(course.candidates)
        searching = bool(course.candidates) and not course.errors
        self.search.setVisible(choosing or searching)
        self.errors.setVisible(not choosing and (bool(course.errors) or runner.record.purpose == "train"))
        self.losses.setVisible(not choosing and runner.record.expert)
        self._layout.setStretch(2, 0 if all(c.isHidden() for c in (self.search, self.errors, self.losses)) else 2)
        for part in (self.pause, self.examples):
            part.setVisible(not choosing)
        for part in (self.train, self.picked):
            part.setVisible(choosing)
        if choosing != self._offering:
            self._offering = choosing
            self.search.offer(course.choices if choosing else {}, course.winner)
            self._describe_pick()

    def _describe_pick(self) -> None:
        if self._runner and (point := self._runner.course.choices.get(self.search.picked or 0)):
            words = self.tr("{:.1f} times as fast for a line, {:.1f} % wrong").format(*point)
            advised = self.search.picked == self._runner.course.winner
            self.picked.setText(self.tr("{} (recommended)").format(words) if advised else words)
            self.search.setAccessibleDescription(self.picked.text())

    def _stage_name(self, stage: str) -> str:
        names = {
            "timing": self.tr("Timing networks on this computer"),
            "supernet": self.tr("Preparing the networks to choose from"),
            "searching": self.tr("Trying networks"),
            "finalists": self.tr("Timing the best ones"),
            "trial": self.tr("Trying the best ones"),
            "retraining": self.tr("Training the chosen network"),
            "training": self.tr("Learning"),
            "saving": self.tr("Saving and comparing"),
        }
        return names.get(stage.partition("-")[0], self.tr("Getting ready"))

    def _train(self) -> None:
        if self._runner:
            self._runner.train(self.search.picked)

    def _toggle(self) -> None:
        if self._runner:
            (self._runner.pause if self._runner.state == "running" else self._runner.start)()

    def _cancel(self) -> None:
        question = self.tr("Stop this job, and delete what it has learnt so far? Your lines and models stay.")
        if self._runner and agreed(self, question, self.tr("Stop and delete")):
            self._teaching.delete(self._runner)
