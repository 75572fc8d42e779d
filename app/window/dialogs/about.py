"""The version, and the credits and licences of all that comes with Inkread."""

import re
from importlib import metadata

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QPlainTextEdit, QTabWidget, QTextBrowser, QWidget

from ....engine.home import home
from ....resources import CREDITS, NOTICES
from ..widgets import button, column
from .frame import Dialog


class AboutDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        about = self.tr("Reads scans, photos and handwriting, offline. Its code and model are under the MIT licence.")
        super().__init__(parent, "", f"Inkread {metadata.version('inkread')}", about)
        self.setWindowTitle(self.tr("About Inkread"))
        self.credits, self.notices, tabs = QTextBrowser(), QPlainTextEdit(readOnly=True), QTabWidget()
        self.credits.document().setDocumentMargin(14)
        self.credits.setMarkdown(_without_tables(CREDITS.read_text("utf-8")))
        if NOTICES.exists():
            self.notices.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
            self.notices.setPlainText(NOTICES.read_text("utf-8"))
        else:
            words = self.tr(
                "This copy bundles no other software. Each Python package that it uses has its own licence."
            )
            self.notices.setPlainText(words)
        for view, name in ((self.credits, self.tr("Training data")), (self.notices, self.tr("Third-party software"))):
            view.setAccessibleName(name)
            (page := QWidget()).setLayout(layout := column(view))
            layout.setContentsMargins(0, 12, 0, 0)
            tabs.addTab(page, name)
        self.say(self.tr("Your corrections, models and log are in {}").format(home()))
        self.fill(tabs, [close := button(self.tr("Close"), self.accept)], close, 780, 580)


def _without_tables(markdown: str) -> str:
    """Qt squeezes long cells into narrow columns, so each row becomes an item of a list, with its terms last."""

    def item(row: str) -> str:
        cells = [cell.strip() for cell in row.strip("| ").split("|")]
        *facts, terms = (cell for cell in cells if not cell.startswith("`"))  # an archive's name means nothing here
        return f"- {'. '.join(sorted(facts, key=len, reverse=True))}. **{terms}**\n\n"

    tables = re.compile(r"^\|.*\n\|[-| :]+\n((?:\|.*\n?)+)", re.MULTILINE)
    listed = tables.sub(lambda table: "".join(map(item, table[1].splitlines())), markdown)
    return re.sub("^#", "###", listed, flags=re.MULTILINE)
