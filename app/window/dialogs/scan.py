"""Brings pages from a scanner to the desk, or from a folder that a scanner saves in."""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QTabWidget, QWidget

from ....engine.errors import InkreadError, InputError
from ...scan.options import Abilities, Request
from ...scan.sane import Scanner, abilities, find_scanners, has_sane, scan
from ..lane import Lanes
from ..messages import translated
from ..preferences import Preferences
from ..widgets import STRETCH, Part, PathField, button, check_box, choice, column, label, progress_bar, refill, row
from .frame import Dialog, form


class ScanDialog(Dialog):
    """Closing it stops neither a scan nor the watching."""

    def __init__(
        self, lanes: Lanes, preferences: Preferences, open_files: Callable[[list[Path]], None], parent: QWidget
    ) -> None:
        super().__init__(parent, "scan", self.tr("Scan"), self.tr("Each sheet is saved, added to the pages and read."))
        self._preferences, self._open_files, self.lane = preferences, open_files, lanes.new()
        self._scanners: list[Scanner] = []
        self._abilities: Abilities | None = None
        self._stop, self._working, self._count = threading.Event(), False, 0
        lanes.closing.connect(self._stop_watching)
        self.lane.failed.connect(self._ended)
        self.tabs, self._bar = QTabWidget(), progress_bar()
        self.tabs.addTab(self._scanner_page(), self.tr("Scanner"))
        self.tabs.addTab(self._folder_page(), self.tr("Watched folder"))
        self.start, self.stop = button("", self._start), button(self.tr("Stop"), self._cancel)
        buttons = [self.stop, button(self.tr("Close"), self.reject), self.start]
        self.fill(column(self.tabs, self._bar), [*buttons], self.start, 660)
        self.tabs.currentChanged.connect(self._enable)
        if has_sane():
            self._search(networked=False)
        else:
            self.tabs.setTabEnabled(0, False)
            self._enable()

    @property
    def scanning(self) -> bool:
        return self._working and self.tabs.currentIndex() == 0

    def _scanner_page(self) -> QWidget:
        self.scanner, self.source, self.dpi, self.colour = (choice({}) for _ in range(4))
        self.both_sides, self.folder = check_box(self.tr("Both sides")), PathField(self.tr("Folder for scans"))
        documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        self.folder.set_path(Path(self._preferences.settings.scans or Path(documents, self.tr("Scans"))))
        self.again = button(self.tr("Look again"), partial(self._search, False))
        self.network = button(self.tr("Look on the network too"), partial(self._search, True))
        self.network.setToolTip(self.tr("Also asks the makers' own drivers. Nothing else uses the network."))
        self.scanner.activated.connect(self._ask_scanner)
        self.source.currentIndexChanged.connect(self._enable)
        self.folder.changed.connect(self._enable)
        return _page(
            (self.tr("Sca&nner:"), self.scanner),
            ("", row(self.again, self.network, STRETCH)),
            (self.tr("&From:"), self.source),
            ("", self.both_sides),
            (self.tr("&Resolution:"), self.dpi),
            (self.tr("&Colour:"), self.colour),
            (self.tr("Save &in:"), self.folder),
        )

    def _folder_page(self) -> QWidget:
        self.watched = PathField(self.tr("Folder to watch"))
        self.watched.changed.connect(self._enable)
        missing = self.tr(
            "SANE is not installed, so Inkread cannot drive a scanner itself. On Linux, install the package "
            "sane-utils or sane-backends."
        )
        about = self.tr(
            "Scan with the scanner's own program or button, into a folder. Each new picture or PDF there is added "
            "once it has finished arriving, until you press Stop."
        )
        self.advice = label(f"{missing}\n\n" * (not has_sane()) + about)
        page = _page((self.tr("&Folder:"), self.watched))
        page.layout().insertRow(0, self.advice)  # pyright: ignore
        return page

    def _enable(self) -> None:
        scanning, busy = self.tabs.currentIndex() == 0, self.lane.busy
        self.start.setText(self.tr("Scan") if scanning else self.tr("Watch"))
        self.start.setEnabled(
            not busy and bool(self._abilities and self.folder.path if scanning else self.watched.path)
        )
        self.stop.setVisible(busy)
        self.tabs.setEnabled(not self._working)
        for part in (self.again, self.network):
            part.setEnabled(not busy)
        for box in (self.scanner, self.source, self.dpi, self.colour):
            box.setEnabled(not busy and box.count() > 0)
        self.both_sides.setEnabled(
            bool(self._abilities and self._abilities.duplex) and self.source.currentData() == "feeder"
        )
        self._bar.setMaximum(0 if busy else 1)

    # Finding a scanner

    def _search(self, networked: bool) -> None:
        self.lane.run(partial(find_scanners, networked, self.lane.check), self._found)
        self._offer(None)
        self.say(self.tr("Looking for scanners…"))

    def _found(self, scanners: list[Scanner]) -> None:
        self._scanners = scanners
        refill(self.scanner, {at: f"{one.name} ({one.device})" for at, one in enumerate(scanners)})
        if scanners:
            return self._ask_scanner()
        self._enable()
        return self.say(self.tr("No scanner was found. Switch it on and look again, or use a watched folder"), True)

    def _ask_scanner(self) -> None:
        self.lane.run(partial(abilities, self._scanners[self.scanner.currentIndex()], self.lane.check), self._offer)
        self._offer(None)

    def _offer(self, can: Abilities | None) -> None:
        self._abilities = can
        if can:
            sources = {"flatbed": self.tr("The glass"), "feeder": self.tr("The feeder, until it is empty")}
            colours = {"grey": self.tr("Grey"), "colour": self.tr("Colour"), "black": self.tr("Black and white")}
            best = min(can.resolutions, key=lambda dpi: abs(dpi - Request.dpi), default=None)
            refill(self.source, {key: sources[key] for key in can.sources})
            refill(self.colour, {key: colours[key] for key in can.colours})
            refill(self.dpi, {dpi: self.tr("{} dpi").format(dpi) for dpi in can.resolutions}, best)
            self.say(self.tr("300 dpi in grey reads best."))
        self._enable()

    # Getting pages

    def _start(self) -> None:
        self._count, self._working = 0, True
        if self.tabs.currentIndex() == 0 and self.folder.path:
            self._scan(self.folder.path)
        elif self.watched.path:
            self._stop = threading.Event()
            self.lane.run(partial(self._watch, self.watched.path, self._stop), self._ended)
            self.say(self.tr("Waiting for new files…"))
        self._enable()

    def _scan(self, folder: Path) -> None:
        scanner, both = self._scanners[self.scanner.currentIndex()], self.both_sides.isChecked()
        dpi, colour = self.dpi.currentData() or Request.dpi, self.colour.currentData() or Request.colour
        request = Request(self.source.currentData(), dpi, colour, both)

        def work() -> None:
            for path in scan(scanner, request, folder, self.lane.check):
                self.lane.post(partial(self._arrived, [path]))

        self._preferences.update(scans=str(folder))
        self.lane.run(work, self._ended)
        self.say(self.tr("Scanning…"))

    def _watch(self, folder: Path, stop: threading.Event) -> None:
        from ...batch.inputs import find_inputs
        from ...batch.watch import watch

        if not folder.is_dir():
            raise InputError(folder, "no such folder")
        there = {_version(item.path) for item in find_inputs([str(folder)])}
        for arrived in watch(
            lambda: [one for one in find_inputs([str(folder)]) if _version(one.path) not in there], stop
        ):
            self.lane.post(partial(self._arrived, [item.path for item in arrived]))

    def _arrived(self, paths: list[Path]) -> None:
        self._count += len(paths)
        self._open_files(paths)
        self.say(self.tr("Added so far: {}").format(self._count))

    def _stop_watching(self) -> None:
        self._stop.set()

    def _cancel(self) -> None:
        self.lane.cancel()
        self._stop_watching()
        self._ended(None)

    def _ended(self, error: InkreadError | None) -> None:
        added = self.tr("Added: {}.").format(self._count) * bool(self._count)
        cause = translated(error) if error else ""
        self._working, self._count = False, 0
        self.say(f"{added} {cause[:1].upper()}{cause[1:]}".strip(), bool(error))
        self._enable()
        if error:
            self.show()


def _version(path: Path) -> tuple[Path, int]:
    """Some scanners write each scan over the last."""
    with suppress(OSError):
        return path, path.stat().st_mtime_ns
    return path, 0


def _page(*rows: tuple[str, Part]) -> QWidget:
    (page := QWidget()).setLayout(layout := form(*rows))
    layout.setContentsMargins(0, 14, 0, 0)
    return page
