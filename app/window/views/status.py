"""The status bar: where the user is, and what is being done."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QSizePolicy, QStatusBar

from ....engine.alphabet import LANGUAGES
from ..desk.desk import Desk
from ..desk.edits import Edits
from ..desk.opening import Opening
from ..desk.output import Output
from ..desk.reading import ReadingQueue
from ..messages import translated
from ..preferences import Preferences
from ..widgets import button, label, progress_bar


class Status(QStatusBar):
    def __init__(
        self,
        desk: Desk,
        opening: Opening,
        reading: ReadingQueue,
        edits: Edits,
        output: Output,
        preferences: Preferences,
    ) -> None:
        super().__init__(sizeGripEnabled=False)
        self._desk, self._opening, self._reading, self._output = desk, opening, reading, output
        self._edits, self._preferences = edits, preferences
        self.place, self.work = label(quiet=True, wrap=False), label(wrap=False)
        self._bar = progress_bar()
        self._bar.setFixedWidth(120)
        self._press: Callable[[], None] = reading.stop
        self.stop, self._taken = button("", lambda: self._press()), (0, 0)
        self.stop.setFlat(True)
        self.setMinimumHeight(self.stop.sizeHint().height() + 6)
        self.setContentsMargins(6, 0, 6, 0)
        self.hint, self.model = label(quiet=True, wrap=False), QPushButton(flat=True)
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.addWidget(self.hint, 1)
        for part in (self.work, self._bar, self.stop, self.place, self.model):
            self.addPermanentWidget(part)
        for signal in (opening.changed, reading.changed, desk.pages_changed, edits.began, edits.settled):
            signal.connect(self._show_work)
        output.progressed.connect(self._output_progressed)
        desk.draft_changed.connect(self._show_place)
        desk.pages_changed.connect(self._show_place)
        for signal in (preferences.changed, desk.turned, desk.pages_changed):
            signal.connect(self._show_model)
        self._show_work()
        self._show_model()

    def _show_model(self) -> None:
        settings, page = self._preferences.settings, self._desk.page
        folder = Path(settings.model_for(page.file.path) if page else settings.model)
        name = self.fontMetrics().elidedText(folder.name, Qt.TextElideMode.ElideMiddle, 180)
        model = self.tr("Model: {}").format(name.replace("&", "&&") or self.tr("built in"))
        # A choice that is forgotten would spoil the pages in other languages.
        codes = settings.known_languages
        languages = ", ".join(translated(LANGUAGES[code]) for code in codes[:2]) + "…" * (len(codes) > 2)
        self.model.setText("  ·  ".join(filter(None, (model, languages))))

    def say(self, message: str) -> None:
        self.showMessage(message, 8000)

    def _show_place(self) -> None:
        desk, parts = self._desk, []
        if desk.page and desk.page.file.count > 1:
            parts.append(self.tr("Page {} of {}").format(desk.page.number, desk.page.file.count))
        if desk.left_out:
            parts.append(self.tr("Pages left out: {}").format(len(desk.left_out)))
        if desk.entries:
            parts.append(self.tr("Lines: {}").format(len(desk.entries)))
            parts.append(self.tr("Doubtful words: {}").format(sum(len(entry.doubts) for entry in desk.entries)))
        elif desk.draft and desk.draft.read_with:
            parts.append(self.tr("No text on this page"))
        self.place.setText("  ·  ".join(parts))

    def _output_progressed(self, done: int, count: int) -> None:
        self._taken = done, count
        self._show_work()

    def _show_work(self) -> None:
        count = len(self._desk.pages)
        done, verb = count - sum(map(self._reading.is_due, self._desk.pages)), self.tr("Stop")
        if self._taken[1]:
            (done, count), words, self._press = self._taken, self.tr("Preparing page {} of {}"), self._output.stop
        elif self._edits.lane.busy:
            done, count, words, self._press = 0, 0, self.tr("Reading…"), self._edits.stop
        elif self._opening.busy:
            done, count, words, self._press = 0, 0, self.tr("Opening…"), self._opening.stop
        elif done < count and self._reading.stopped:
            words, verb, self._press = self.tr("Stopped before page {} of {}"), self.tr("Read on"), self._reading.resume
        else:
            words, self._press = self.tr("Reading page {} of {}") * (done < count), self._reading.stop
        self.work.setText(words.format(done + 1, count))
        self.stop.setText(verb)
        self._bar.setRange(0, max(count, 1))
        self._bar.setValue(done)
        for part in (self.work, self._bar, self.stop):
            part.setVisible(bool(words))
