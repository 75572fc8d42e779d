"""How long the job may take and how fast its model is to be, and for experts the figures and the recipe."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QPlainTextEdit, QWidget, QWizardPage

from ...engine.devices import CPU, DeviceError
from ...engine.model import Model
from ..jobs.record import Purpose, lengthened, recipe_for_own_lines
from ..window.dialogs.frame import form
from ..window.lane import Lane
from ..window.problems import sentence
from ..window.widgets import STRETCH, check_box, choice, column, label, row
from .options import Options

if TYPE_CHECKING:
    from ...engine.latency import Latency

MINUTES: dict[Purpose, dict[str, float]] = {
    "train": {"quick": 2, "normal": 5, "thorough": 20},
    "search": {"quick": 3, "normal": 10, "thorough": 30},
    "distill": {"quick": 5, "normal": 10, "thorough": 30},
}
_THOROUGH = 3  # times the recipe's training, which a fast computer would be through in the normal time


class BudgetPage(QWizardPage):
    def __init__(self, lane: Lane, model: Callable[[], str], purpose: Callable[[], Purpose]) -> None:
        super().__init__(title=self.tr("How long may it take?"))
        self.setCommitPage(True)
        self._model, self._purpose, self._lane = model, purpose, lane
        self._now_ms: float | None = None
        self.effort = Options(
            {"quick": self.tr("&Quick"), "normal": self.tr("N&ormal"), "thorough": self.tr("&Thorough")}
        )
        self.speed = Options({1: self.tr("As no&w"), 2: self.tr("Twice as &fast")})
        self.speed.explain(1, self.tr("The most accurate network that is no slower than yours"))
        self.speed.explain(2, self.tr("For a line. Pages gain less, and hard writing gets more errors"))
        self.picks = check_box(self.tr("Let me &pick from a plot of errors against speed, about halfway through"), True)
        self._speed = QWidget()
        self._speed.setLayout(column(label(self.tr("Speed of reading"), bold=True), self.speed, self.picks))
        self.expert, self.problem = check_box(self.tr("Settings for &experts")), label()
        self.problem.setProperty("problem", True)
        experts, time = self._expert_fields(), column(label(self.tr("Time"), bold=True), self.effort)
        layout = column(time, self._speed, self.expert, experts, STRETCH, self.problem)
        layout.setContentsMargins(12, 12, 12, 0)
        layout.setSpacing(14)
        layout.setStretch(3, 100)
        self.setLayout(layout)
        self.expert.toggled.connect(experts.setVisible)
        self.expert.toggled.connect(self._time_once)
        self.effort.changed.connect(self._follow_effort)
        self.speed.changed.connect(self._follow_speed)
        self.space.activated.connect(self._load_recipe)

    def _expert_fields(self) -> QWidget:
        devices = {"auto": self.tr("The best that works"), "cpu": self.tr("Processor")}
        devices |= {"cuda": self.tr("NVIDIA graphics card"), "mps": self.tr("Apple silicon")}
        self.device, self.measured = choice(devices), label(quiet=True)
        self.minutes = QDoubleSpinBox(minimum=0.5, maximum=100_000, decimals=1, suffix=self.tr(" minutes"))
        self.latency = QDoubleSpinBox(minimum=0.01, maximum=10_000, singleStep=0.25, suffix=self.tr(" ms for a line"))
        self.space, self.supernet_only = QComboBox(), check_box(self.tr("Pause after the supernet"))
        self.recipe = QPlainTextEdit(tabChangesFocus=True, lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
        self.recipe.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.recipe.setMinimumHeight(60)
        names = self.tr("Device"), self.tr("Most minutes"), self.tr("Most time for a line"), self.tr("Search space")
        for field, name in zip((self.device, self.minutes, self.latency, self.space), names, strict=True):
            field.setAccessibleName(name)
        self._space_row = row(self.space, self.supernet_only, STRETCH)
        self._form = form(
            (
                self.tr("At most:"),
                row(self.minutes, self.latency, label(self.tr("on"), wrap=False), self.device, STRETCH),
            ),
            (self.tr("Your model:"), self.measured),
            (self.tr("Search in:"), self._space_row),
            (self.tr("Re&cipe:"), self.recipe),
        )
        (experts := QWidget(visible=False)).setLayout(self._form)
        return experts

    def initializePage(self) -> None:
        purpose, name = self._purpose(), Path(self._model()).name
        start = self.tr("It starts from your model “{}”") if name else self.tr("It starts from the built-in model")
        self.setSubTitle(sentence(start.format(name)) + " " + self.tr("You can go on reading meanwhile."))
        self.space.clear()
        self.space.addItem(
            self.tr("Networks that already read (minutes)"), "finetune" if purpose == "train" else purpose
        )
        self.space.addItem(self.tr("Networks for processors, from scratch (hours)"), "search-cpu")
        self.space.addItem(self.tr("Twenty MBConv layers, from scratch (days on a GPU)"), "search-paper")
        for effort, minutes in MINUTES[purpose].items():
            self.effort.explain(effort, self.tr("Up to {:g} minutes").format(minutes))
        self._now_ms = None
        self.recipe.document().setModified(False)
        self.effort.choose("normal")
        self.speed.choose(2)
        self._follow_effort()
        for part in (self._speed, self.latency):
            part.setVisible(purpose != "train")
        self._form.setRowVisible(self._space_row, purpose != "train")
        self._time_once()

    def isComplete(self) -> bool:
        return self._now_ms is not None or not self.expert.isChecked()

    def choices(self) -> dict[str, Any]:
        """Fields of the job's record."""
        chosen: dict[str, Any] = {"minutes": MINUTES[self._purpose()][self.effort.chosen]}
        if expert := self.expert.isChecked():
            chosen = {"minutes": self.minutes.value(), "device": self.device.currentData(), "expert": True}
        if self._purpose() == "train":
            return chosen
        stop_after = "supernet" if expert and self.supernet_only.isChecked() else "search" * self.picks.isChecked()
        speed = {"max_latency": self.latency.value()} if expert else {"speedup": float(self.speed.chosen)}
        return chosen | speed | {"stop_after": stop_after}

    def own_recipe(self) -> str:
        """Empty for the command's own."""
        if self.expert.isChecked():
            return self.recipe.toPlainText()
        return self._recipe(self.space.itemData(0)) if self.effort.chosen == "thorough" else ""

    def _recipe(self, name: str) -> str:
        recipe = recipe_for_own_lines(name)
        return lengthened(recipe, _THOROUGH) if self.effort.chosen == "thorough" else recipe

    def _load_recipe(self) -> None:
        self.recipe.setPlainText(self._recipe(self.space.currentData()))

    def _follow_effort(self) -> None:
        self.minutes.setValue(MINUTES[self._purpose()][self.effort.chosen])
        if not self.recipe.document().isModified():
            self._load_recipe()

    def _follow_speed(self) -> None:
        self.latency.setEnabled(self._now_ms is not None)
        if self._now_ms:
            self.latency.setValue(self._now_ms / self.speed.chosen)

    def _time_once(self) -> None:
        if self.expert.isChecked() and self._now_ms is None:
            self.measured.setText(self.tr("Timing it…"))
            self._follow_speed()
            model = self._model() or None
            self._lane.run(lambda: _time(model), self._timed, lambda error: self.measured.setText(sentence(error)))
        self.completeChanged.emit()

    def _timed(self, answer: "tuple[str, dict[str, Latency | DeviceError]]") -> None:
        reads_on, results = answer
        rows, words = [], self.tr("{}: {:.2f} ms for a line (95th percentile {:.2f} ms), {:.0f} lines a second")
        for device, result in results.items():
            if isinstance(result, DeviceError):
                rows.append(f"{device}: {result.reason}")
                continue
            name = self.tr("One processor core") if device == CPU else device
            rows.append(words.format(name, result.median_ms, result.p95_ms, result.lines_per_second))
            if device == reads_on:
                self._now_ms = result.median_ms
        self.measured.setText("\n".join(rows))
        self._follow_speed()
        self.completeChanged.emit()


def _time(model: str | None) -> "tuple[str, dict[str, Latency | DeviceError]]":
    """With the device that reads, on which a search times its networks."""
    from ...engine.device_choice import reading_device
    from ...engine.latency import time_devices

    return reading_device(Path(model) if model else None), time_devices(Model.open(model))
