"""Five steps: purpose, data, budget, progress and result."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget, QWizard

from ...engine.errors import InkreadError
from ..jobs.record import Record, create_job
from ..window.problems import sentence
from ..window.theme import icon
from ..window.widgets import agreed, size_to
from .budget_page import BudgetPage
from .data_page import DataPage
from .progress_page import ProgressPage
from .purpose_page import PurposePage
from .result_page import ResultPage
from .runner import Runner
from .steps import Steps
from .teaching import Teaching

Button = QWizard.WizardButton


class Wizard(QWizard):
    """Given a job, it starts at that job's progress or result. Closing it leaves the job running."""

    def __init__(self, teaching: Teaching, runner: Runner | None, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Teach Inkread"))
        self.setWizardStyle(QWizard.WizardStyle.ModernStyle)
        self.setOptions(QWizard.WizardOption.NoBackButtonOnStartPage | QWizard.WizardOption.NoBackButtonOnLastPage)
        self.setOption(QWizard.WizardOption.NoCancelButtonOnLastPage)
        self.setButtonText(Button.CommitButton, self.tr("&Start"))
        self.setButtonText(Button.FinishButton, self.tr("Close"))
        self._teaching, self.runner, self._creating = teaching, runner, False
        self._lane, *self._data_lanes = (teaching.lanes.new() for _ in range(3))
        self.purpose = PurposePage()
        self.data = DataPage(teaching, *self._data_lanes, purpose=lambda: self.purpose.chosen)
        self.budget = BudgetPage(self._lane, lambda: self.data.model, lambda: self.purpose.chosen)
        self.progress, self.outcome = ProgressPage(teaching), ResultPage(teaching)
        for page in (self.purpose, self.data, self.budget, self.progress, self.outcome):
            self.addPage(page)
        self.progress.done.connect(self._show_result)
        self.outcome.superseded.connect(self.accept)
        self.finished.connect(self._let_go)
        self._dress()
        if runner:
            self._follow(runner)
            self.setStartId(4 if runner.state == "finished" else 3)

    def _dress(self) -> None:
        """As the other dialogs."""
        self.setTitleFormat(Qt.TextFormat.PlainText)
        self.setPixmap(QWizard.WizardPixmap.LogoPixmap, icon("teach", self.palette().link().color()).pixmap(40))
        self.setSubTitleFormat(Qt.TextFormat.PlainText)
        self.steps = Steps(
            [self.tr("Goal"), self.tr("Documents"), self.tr("Time"), self.tr("Learning"), self.tr("Result")]
        )
        self.setSideWidget(self.steps)
        self.currentIdChanged.connect(self.steps.go_to)
        onwards = Button.NextButton, Button.CommitButton, Button.FinishButton
        self.setButtonLayout([Button.Stretch, Button.CancelButton, Button.BackButton, *onwards])
        self.setButtonText(Button.BackButton, self.tr("&Back"))
        self.setButtonText(Button.NextButton, self.tr("&Next"))
        size_to(self, 1040, 660)

    def validateCurrentPage(self) -> bool:
        if self.currentPage() is not self.budget or self.runner:
            return True
        if not self._creating:
            self._creating = True
            purpose, start, folder = self.purpose.chosen, self.data.model, str(self.data.folder or "")
            record = Record(self._teaching.title(purpose), purpose, start=start, folder=folder, **self.budget.choices())
            work = partial(create_job, record, self.data.lines, self.budget.own_recipe())
            self._lane.run(work, self._created, self._not_created)
        return False

    def reject(self) -> None:
        question = self.tr("Packages are being installed, and may be left incomplete.")
        if not self.purpose.installing or agreed(self, question, self.tr("Stop installing")):
            super().reject()

    def _let_go(self) -> None:
        for lane in (self._lane, *self._data_lanes):
            lane.retire()
        self.data.let_go()
        self.purpose.stop()

    def _created(self, folder: Path) -> None:
        self._follow(self._teaching.begin(folder))
        self.next()

    def _not_created(self, error: InkreadError) -> None:
        self._creating = False
        self.budget.problem.setText(sentence(error))

    def _follow(self, runner: Runner) -> None:
        self.runner = self.outcome.runner = runner
        self.progress.follow(runner)
        runner.deleted.connect(self.reject)
        self.setButtonText(Button.CancelButton, self.tr("Hide"))

    def _show_result(self) -> None:
        if self.currentPage() is self.progress:
            self.next()
