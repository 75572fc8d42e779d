"""Lets the user choose a region of the screen, in whichever way this desktop allows."""

import os

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QCursor, QGuiApplication, QImage

from ...engine.errors import InkreadError
from ..window.lane import Lanes
from .overlay import Overlay
from .permission import may_record_screen


def on_wayland() -> bool:
    """Even through XWayland, which shows a program only a black screen."""
    platform = QGuiApplication.platformName()
    return platform.startswith("wayland") or (platform == "xcb" and bool(os.environ.get("WAYLAND_DISPLAY")))


class RegionCapture(QObject):
    captured = Signal(object)  # QImage, or None if the user thought better of it
    failed = Signal(object)  # InkreadError

    def __init__(self, lanes: Lanes, parent: QObject) -> None:
        super().__init__(parent)
        self.overlays: list[Overlay] = []
        self._lane = lanes.new()
        self._lane.failed.connect(self.failed)
        lanes.closing.connect(self._remove_overlays)

    def start(self) -> None:
        if self.overlays or self._lane.busy:
            return
        if on_wayland():
            from .portal import ask_portal

            self._lane.run(lambda: ask_portal(self._lane.check), self._decode)
            return
        if not may_record_screen():
            advice = self.tr(
                "Allow Inkread, or the terminal that started it, to record the screen in System Settings ▸ "
                "Privacy & Security, and start it again. Until then, paste a screenshot"
            )
            return self.failed.emit(InkreadError(advice))
        shots = {screen: screen.grabWindow(0).toImage() for screen in QGuiApplication.screens()}
        if any(shot.isNull() for shot in shots.values()):
            advice = self.tr("The screen cannot be captured. Allow Inkread to record it, or paste a screenshot")
            return self.failed.emit(InkreadError(advice))
        for screen, shot in shots.items():
            self.overlays.append(overlay := Overlay(shot))
            overlay.chosen.connect(self._finish)
            overlay.setScreen(screen)
            overlay.setGeometry(screen.geometry())
            overlay.showFullScreen()
            if screen.geometry().contains(QCursor.pos()):
                overlay.activateWindow()

    def _decode(self, content: bytes | None) -> None:
        self.captured.emit(QImage.fromData(content) if content else None)

    def _finish(self, picture: QImage | None) -> None:
        self._remove_overlays()
        self.captured.emit(picture)

    def _remove_overlays(self) -> None:
        while self.overlays:
            (overlay := self.overlays.pop()).blockSignals(True)
            overlay.close()
            overlay.deleteLater()
