"""Device, time and latency, and for experts the recipe and its stages."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QFormLayout, QPlainTextEdit, QWidget, QWizardPage

from ...engine.devices import CPU, DeviceError
from ...engine.model import Model
from ..jobs.record import Purpose, recipe_for_own_lines
from ..window.lane import Lane
from ..window.problems import sentence
from ..window.widgets import STRETCH, choice, column, label

if TYPE_CHECKING:
    from ...engine.latency import Latency

_MINUTES = {"train": 5, "search": 15, "distill": 10}
_LATENCY_FRACTION = {"train": 1.0, "search": 0.8, "distill": 0.6}  # of the current model's latency


class BudgetPage(QWizardPage):
    def __init__(self, lane: Lane, model: Path | None, purpose: Callable[[], Purpose]) -> None:
        super().__init__(title=self.tr("How long may it take?"))
        self.setCommitPage(True)
        self._model, self._purpose, self._lane = model, purpose, lane
        self._now_ms: float | None = None
        devices = {"auto": self.tr("The best that works"), "cpu": self.tr("Processor")}
        devices |= {"cuda": self.tr("NVIDIA graphics card"), "mps": self.tr("Apple silicon")}
        self.device, self.measured = choice(devices), label(self.tr("Timing your model…"), quiet=True)
        self.minutes = QDoubleSpinBox(minimum=0.5, maximum=100_000, decimals=1, suffix=self.tr(" minutes"))
        self.latency = QDoubleSpinBox(minimum=0.01, maximum=10_000, singleStep=0.25, suffix=self.tr(" ms for a line"))
        stages = {"": self.tr("All"), "supernet": self.tr("Train the supernet, then pause")}
        stages["search"] = self.tr("Train the supernet and search it, then pause")
        self.expert, self.space, self.stages = (
            QCheckBox(self.tr("Show settings for experts")),
            QComboBox(),
            choice(stages),
        )
        self.recipe = QPlainTextEdit(tabChangesFocus=True, lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
        self.recipe.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self._form, self._expert_form = QFormLayout(verticalSpacing=10), QFormLayout(experts := QWidget(visible=False))
        self._form.addRow(self.tr("&Train on:"), self.device)
        self._form.addRow(self.tr("At &most:"), self.minutes)
        self._form.addRow(self.tr("&Reading may take:"), self.latency)
        self._form.addRow(self.tr("Your model now:"), self.measured)
        self._expert_form.setContentsMargins(0, 0, 0, 0)
        self._expert_form.addRow(self.tr("Search s&pace:"), self.space)
        self._expert_form.addRow(self.tr("Sta&ges:"), self.stages)
        self._expert_form.addRow(self.tr("Re&cipe:"), self.recipe)
        layout = column(self._form, self.expert, experts, STRETCH, margin=12)
        layout.setStretch(2, 100)
        self.setLayout(layout)
        self.expert.toggled.connect(experts.setVisible)
        self.space.activated.connect(self._load_recipe)

    def initializePage(self) -> None:
        purpose = self._purpose()
        self.space.clear()
        self.space.addItem(self.tr("Parts of your model (minutes)"), "finetune" if purpose == "train" else purpose)
        self.space.addItem(self.tr("Networks for processors, from scratch (hours)"), "search-cpu")
        self.space.addItem(self.tr("Twenty MBConv layers, from scratch (days on a GPU)"), "search-paper")
        self._load_recipe()
        self.minutes.setValue(_MINUTES[purpose])
        self._form.setRowVisible(self.latency, purpose != "train")
        for field in (self.space, self.stages):
            self._expert_form.setRowVisible(field, purpose != "train")
        self._now_ms = None
        self.latency.setEnabled(False)
        self._lane.run(self._time, self._timed, lambda error: self.measured.setText(sentence(error)))

    def isComplete(self) -> bool:
        return self._now_ms is not None

    def choices(self) -> dict[str, Any]:
        """Fields of the job's record."""
        chosen = {"minutes": self.minutes.value(), "device": self.device.currentData()}
        if self._purpose() == "train":
            return chosen
        stop_after = self.stages.currentData() if self.expert.isChecked() else ""
        return chosen | {"max_latency": self.latency.value(), "stop_after": stop_after}

    def own_recipe(self) -> str:
        return self.recipe.toPlainText() if self.expert.isChecked() else ""

    def _load_recipe(self) -> None:
        self.recipe.setPlainText(recipe_for_own_lines(self.space.currentData()))

    def _time(self) -> "dict[str, Latency | DeviceError]":
        from ...engine.latency import time_devices

        return time_devices(Model.open(self._model))

    def _timed(self, results: "dict[str, Latency | DeviceError]") -> None:
        rows, words = [], self.tr("{}: {:.2f} ms for a line (95th percentile {:.2f} ms), {:.0f} lines a second")
        for device, result in results.items():
            if isinstance(result, DeviceError):
                rows.append(f"{device}: {result.reason}")
                continue
            name = self.tr("One processor core") if device == CPU else device
            rows.append(words.format(name, result.median_ms, result.p95_ms, result.lines_per_second))
            if device == CPU:
                self._now_ms = result.median_ms
                self.latency.setValue(_LATENCY_FRACTION[self._purpose()] * result.median_ms)
        self.measured.setText("\n".join(rows))
        self.latency.setEnabled(True)
        self.completeChanged.emit()
