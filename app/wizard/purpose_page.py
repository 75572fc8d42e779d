"""What the user wants, and whether this installation can do it."""

from PySide6.QtCore import QProcess
from PySide6.QtWidgets import QWizardPage

from ..jobs import needs
from ..jobs.record import Purpose
from ..window.widgets import STRETCH, button, column, label, log_box, row
from .options import Options


class PurposePage(QWizardPage):
    def __init__(self) -> None:
        super().__init__(title=self.tr("What would you like?"))
        self.setSubTitle(self.tr("Inkread makes a new model, and shows you how it compares before anything changes."))
        texts: dict[Purpose, tuple[str, str]] = {
            "train": (
                self.tr("&Read my documents better"),
                self.tr("Learns a handwriting or a typeface from your corrections, or from pages with a transcript."),
            ),
            "search": (
                self.tr("&Search for a network that suits this computer"),
                self.tr(
                    "Picks among networks that already read, at the speed that you ask for. It needs no documents."
                ),
            ),
            "distill": (
                self.tr("&Make my model smaller and faster"),
                self.tr("Your model teaches a part of itself to do its work. It usually reads worse."),
            ),
        }
        self.options = Options[Purpose]({purpose: name for purpose, (name, _) in texts.items()}, stacked=True)
        for purpose, (_, meaning) in texts.items():
            self.options.explain(purpose, meaning)
        self.need, self.install = label(quiet=True), button(self.tr("Install with pip"), self._install)
        self._log = log_box(self.tr("Messages from pip"))
        self._pip = QProcess(self)
        self._pip.setProcessChannelMode(QProcess.ProcessChannelMode.MergedChannels)
        self._pip.readyRead.connect(self._show_output)
        self._pip.finished.connect(lambda status: self._check(failed=status != 0))
        self._pip.errorOccurred.connect(lambda: self._check(failed=True))
        self.setLayout(column(self.options, STRETCH, self.need, row(self.install, STRETCH), self._log, margin=12))
        self._check()

    @property
    def chosen(self) -> Purpose:
        return self.options.chosen

    @property
    def installing(self) -> bool:
        return self._pip.state() != QProcess.ProcessState.NotRunning

    def isComplete(self) -> bool:
        return not self.installing and not needs.missing_modules()

    def stop(self) -> None:
        self._pip.blockSignals(True)
        self._pip.kill()  # on Windows, `terminate` only asks windows to close, and pip has none
        self._pip.waitForFinished(3000)

    def _check(self, failed: bool = False) -> None:
        missing = needs.missing_modules()
        if not missing:
            words = self.tr("All of it happens on this computer, in the background, while you go on reading.")
        elif needs.is_packaged():
            words = self.tr("This edition of Inkread only reads. To teach it, install the edition that trains.")
        elif failed:
            words = self.tr(
                "Installing failed, for the reason below. Check the connection and the free space, and retry."
            )
        else:
            words = self.tr("Teaching needs packages that are not installed: {}. They are a download of up to 3 GB.")
        self.need.setText(words.format(", ".join(missing)))
        self.install.setVisible(bool(missing) and not needs.is_packaged())
        self.install.setEnabled(True)
        self.completeChanged.emit()

    def _install(self) -> None:
        program, *arguments = needs.install_command()
        self.need.setText(self.tr("Installing…"))
        self.install.setEnabled(False)
        self._log.show()
        self._pip.start(program, arguments)

    def _show_output(self) -> None:
        self._log.appendPlainText(bytes(self._pip.readAll().data()).decode(errors="replace").rstrip())
