"""Before and after, and the choice between the two models."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QCoreApplication, Qt, Signal
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QComboBox, QFileDialog, QGridLayout, QWizardPage

from ...engine.devices import CPU
from ..jobs.record import RUN
from ..jobs.verdict import Verdict
from ..window.widgets import STRETCH, button, column, label, row
from .examples import Example, Examples
from .runner import Runner
from .teaching import Teaching


class ResultPage(QWizardPage):
    superseded = Signal()  # by a job that trains further

    def __init__(self, teaching: Teaching) -> None:
        super().__init__()
        self._teaching = teaching
        self.runner: Runner | None = None
        self.verdict, self.advice, self.examples = label(scale=1.3), label(quiet=True), Examples()
        self._figures = QGridLayout()
        self._figures.setHorizontalSpacing(28)
        self._figures.setVerticalSpacing(3)
        self.use = button("", lambda: self.runner and teaching.use(self.runner, self._folder))
        self.back = button(self.tr("&Go back"), lambda: self.runner and teaching.go_back(self.runner, self._folder))
        self.further, self.scope = button(self.tr("&Train further"), self._train_further), QComboBox()
        self.scope.setAccessibleName(self.tr("Which documents it is to read"))
        self.scope.activated.connect(self._scope_chosen)
        buttons = row(self.use, self.scope, self.back, STRETCH, self.further)
        layout = column(self.verdict, self.advice, row(self._figures, STRETCH), self.examples, buttons)
        layout.setContentsMargins(12, 12, 12, 0)
        layout.setStretch(3, 1)
        self.setLayout(layout)
        teaching.changed.connect(self._enable)

    @property
    def _folder(self) -> Path | None:
        return Path(folder) if (folder := self.scope.currentData()) else None

    def initializePage(self) -> None:
        assert self.runner and self.runner.course.finished
        course, result = self.runner.course, self.runner.course.finished
        self.setTitle(self.runner.record.title)
        self.use.setText(self.tr("&Use the new model"))
        self._list_scopes(self.runner)
        self.further.setVisible(bool(self.runner.record.data))
        self._enable()
        if not (verdict := Verdict.of(result)):
            self.advice.hide()
            return self.verdict.setText(self.tr("The new model is ready. It was not compared with yours."))
        missed = result["latency_ms"] > result.get("budget_ms", result["latency_ms"])
        slower = self.tr("It is slower than you asked.") * missed
        said = [QCoreApplication.translate("Verdict", sentence) for sentence in verdict.sentences]
        self.verdict.setText(" ".join([*said, slower]).strip())
        self.advice.setText(self._advice(verdict))
        self.advice.setVisible(bool(self.advice.text()))
        if not verdict.recommended:
            self.use.setText(self.tr("&Use it all the same"))
        for at, cells in enumerate(self._rows(verdict, result, self.runner)):
            for place, text in enumerate(cells):
                side = Qt.AlignmentFlag.AlignRight if place else Qt.AlignmentFlag.AlignLeft
                self._figures.addWidget(label(text, quiet=not (at and place), wrap=False), at, place, side)
        captions, run = (self.tr("Before"), self.tr("After")), self.runner.folder / RUN
        return self.examples.display(
            [
                Example(QImage(run / one["image"]), one["text"], dict(zip(captions, readings, strict=True)))
                for one, *readings in zip(course.examples, result["readings_before"], result["readings"], strict=False)
            ]
        )

    def _advice(self, verdict: Verdict) -> str:
        if verdict.reading != "unclear" or not (self.runner and self.runner.record.data):
            return ""
        if verdict.too_few:
            return self.tr("Teach it from 40 lines or more to find out.")
        return self.tr("A difference like this can come about by chance. Training further, or more lines, may help.")

    def _rows(self, verdict: Verdict, result: dict[str, Any], runner: Runner) -> list[tuple[str, ...]]:
        errors = self.tr("Wrong characters, in {} test lines that it did not learn from").format(runner.course.held_out)
        rows: list[tuple[str, ...]] = [
            ("", self.tr("Before"), self.tr("After")),
            (errors, f"{verdict.before:.1f} %", f"{verdict.after:.1f} %"),
        ]
        if result.get("same_architecture"):
            return rows
        if "pages_per_minute" in result:
            pages = (f"{result[key]:.0f}" for key in ("pages_per_minute_before", "pages_per_minute"))
            where = self.tr("on one core") if (device := result.get("reads_on", CPU)) == CPU else f"({device})"
            rows.append((f"{self.tr('Pages a minute, of a printed letter')} {where}", *pages))
        return [
            *rows,
            (self.tr("Time for a line"), *(f"{result[key]:.1f} ms" for key in ("latency_before_ms", "latency_ms"))),
            (self.tr("Size of the network"), *(f"{result[key] / 1e6:.1f} MB" for key in ("bytes_before", "bytes"))),
        ]

    def _list_scopes(self, runner: Runner) -> None:
        self.scope.clear()
        self.scope.addItem(self.tr("for all documents"), "")
        self.scope.addItem(self.tr("for another folder…"), None)
        if runner.record.folder:
            self._add_scope(runner.record.folder)
            # The model of a folder comes before the general one, so the new one would otherwise not read these.
            own = runner.record.folder in self._teaching.preferences.settings.folder_models
            self.scope.setCurrentIndex(
                1 if own or runner.record.start != self._teaching.preferences.settings.model else 0
            )

    def _add_scope(self, folder: str) -> None:
        if self.scope.findData(folder) < 0:
            name = self.fontMetrics().elidedText(Path(folder).name or folder, Qt.TextElideMode.ElideMiddle, 140)
            self.scope.insertItem(self.scope.count() - 1, self.tr("for the folder “{}”").format(name), folder)
        self.scope.setCurrentIndex(self.scope.findData(folder))

    def _scope_chosen(self) -> None:
        if self.scope.currentData() is None:
            self.scope.setCurrentIndex(0)
            if chosen := QFileDialog.getExistingDirectory(self, self.tr("The folder that it is to read")):
                self._add_scope(str(Path(chosen).resolve()))
        self._enable()

    def _train_further(self) -> None:
        if self.runner:
            self.further.setEnabled(False)
            self._teaching.train_further(self.runner)
            self.superseded.emit()

    def _enable(self) -> None:
        in_use = bool(self.runner and self._teaching.is_in_use(self.runner, self._folder))
        self.use.setEnabled(not in_use)
        self.back.setEnabled(in_use)
        unused = self.tr("Nothing changes until you choose to use the new model.")
        self.setSubTitle(
            self.tr("The new model is in use. One click goes back to the earlier one.") if in_use else unused
        )
