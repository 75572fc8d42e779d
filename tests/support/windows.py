"""Drives the real window."""

from drawing import words
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QTextCursor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWizard

LEFT, PLAIN, WAIT = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier, 60_000


class Driver:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.desk, self.commands = qtbot, window, window.desk, window.commands
        self.space = window.workspace
        self.page, self.text, self.proof = self.space.page_view, self.space.text_view, self.space.proof_view

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=WAIT)

    def open(self, *paths):
        self.window.open_files(list(paths))
        self.settle()
        return self

    def settle(self):
        """Until every page is read, and every edit is in."""
        window = self.window
        self.until(
            lambda: (
                not any(part.busy for part in (window.opening, window.edits.lane, window.arranging.lane))
                and not window.session.lane.busy
                and not self.desk.drafts.unsaved
                and not any(map(window.reading.is_due, self.desk.pages))
                and (self.desk.picture or not self.desk.page)
            )
        )

    @property
    def rows(self):
        rows = self.text.toPlainText().splitlines()
        assert [words(row) for row in rows] == [words(entry.text) for entry in self.desk.entries]
        return rows

    def press(self, keys):
        """As the keyboard would, so that shortcuts and focus count."""
        QTest.keySequence(QApplication.focusWidget() or self.window, keys)
        self.settle()

    def type(self, text):
        QTest.keyClicks(QApplication.focusWidget(), text)

    def on_screen(self, point, view=None):
        return (view or self.page).mapFromScene(QPointF(*point))

    def middle(self, row, word=None):
        line = self.desk.entries[row].line
        xs, ys = zip(*(line if word is None else line.words[word]).quad, strict=True)
        return sum(xs) / 4, sum(ys) / 4

    def click(self, row, word=None, modifiers=PLAIN):
        self.page.setFocus()
        QTest.mouseClick(self.page.viewport(), LEFT, modifiers, self.on_screen(self.middle(row, word)))

    def drag(self, start, end, modifiers=PLAIN, view=None):
        viewport = (view or self.page).viewport()
        QTest.mousePress(viewport, LEFT, modifiers, self.on_screen(start, view))
        QTest.mouseMove(viewport, self.on_screen(end, view))
        QTest.mouseRelease(viewport, LEFT, modifiers, self.on_screen(end, view))
        self.settle()

    def menu_on_text(self, row):
        """Right-clicks a row of the text pane, and gives the actions on offer by their names."""
        at = self.text.cursorRect(QTextCursor(self.text.document().findBlockByNumber(row))).center() + QPoint(20, 0)
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, self.text.viewport().mapToGlobal(at))
        QApplication.sendEvent(self.text.viewport(), event)
        menu = QApplication.activePopupWidget()
        actions = {action.iconText(): action for action in menu.actions()}
        menu.close()
        return actions

    def copied(self, action):
        QApplication.clipboard().setText("")
        action.trigger()
        self.until(QApplication.clipboard().text)
        return QApplication.clipboard().text()

    def choose_pages(self, *places):
        """Clicks their thumbnails, with Ctrl after the first."""
        pages = self.space.thumbnails
        pages.setFocus()
        for at, place in enumerate(places):
            held = Qt.KeyboardModifier.ControlModifier if at else PLAIN
            QTest.mouseClick(pages.viewport(), LEFT, held, pages.visualItemRect(pages.item(place)).center())
        self.settle()

    def do(self, action):
        assert action.isEnabled()
        action.trigger()
        self.settle()


def pick(box, value):
    assert box.isEnabled() and box.findData(value) >= 0
    box.setCurrentIndex(box.findData(value))


def advance(ui, wizard):
    ui.until(wizard.currentPage().isComplete)
    page = wizard.currentId()
    wizard.button(
        QWizard.WizardButton.CommitButton if wizard.currentPage().isCommitPage() else QWizard.WizardButton.NextButton
    ).click()
    ui.until(lambda: wizard.currentId() > page)
