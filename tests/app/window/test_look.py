"""What the window shows beside the text, and in which language."""

import re
import subprocess
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import PySide6
import pytest
from inkread.app.window import messages
from inkread.app.window.dialogs.shortcuts import ShortcutsDialog
from inkread.app.window.theme import GRAVE_DOUBT
from inkread.app.window.translating import update_translation
from PySide6.QtCore import QTranslator
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDialog, QToolBar


def test_zoom_text_size_and_outlines(opened, new_window, page):
    view, commands = opened.page, opened.commands
    opened.window.resize(1280, 380)
    opened.until(lambda: view.height() < 300)
    opened.do(commands.fit_width)
    assert view.viewport().width() - 50 < 820 * view.magnification < view.viewport().width()
    opened.do(commands.actual_size)
    opened.until(lambda: commands.zoom.iconText() == "100%")
    size = opened.text.font().pointSizeF()
    opened.do(commands.larger_text)
    assert not view.viewport().grab().toImage().allGray()
    opened.press("F6")
    shown = view.viewport().grab().toImage().copy(view.mapFromScene(100, 100, 400, 150).boundingRect())
    assert shown.allGray()
    other = new_window().open(page)
    assert other.text.font().pointSizeF() > size and not other.page.outlined


def test_letters_shrink_a_little_to_keep_the_pages_lines_whole(opened):
    text, usual = opened.text, opened.text.font().pointSizeF()
    opened.click(2, word=1)
    widest = max(map(text.fontMetrics().horizontalAdvance, opened.rows))
    opened.space.panes.moveSplitter(opened.space.width() - widest - 25, 2)
    rows = (text.document().findBlockByNumber(row).layout().lineCount() for row in range(7))
    assert 0.8 * usual <= text.font().pointSizeF() < usual and sum(rows) == 7
    assert text.textCursor().blockNumber() == 2 and not opened.commands.undo.isEnabled()


def test_a_page_that_is_all_in_doubt_still_shows_where_to_look_first(opened):
    def doubted(draft):
        sure = iter(range(100, 400, 3))
        rows = ([replace(word, confidence=next(sure) / 1000) for word in e.line.words] for e in draft.entries)
        return replace(draft, entries=tuple(e.with_words(row) for e, row in zip(draft.entries, rows, strict=True)))

    def grave():
        marks = (mark for mark in opened.text.extraSelections() if mark.format.underlineColor() == GRAVE_DOUBT)
        return {mark.cursor.blockNumber() for mark in marks}

    opened.window.edits.change("", doubted)
    assert grave() == {0, 1}
    for keys in ("F2", "Return", "Return"):
        opened.press(keys)
    assert grave() == {2, 3} and opened.space.thumbnails.row_at(0).state == "2 of 7 confirmed"


def test_special_characters_and_the_illegible_mark_which_is_not_taught(opened):
    for keys in ("F2", "F7"):
        opened.press(keys)
    next(key for key in opened.space.characters.keys if key.text() == "Œ").click()
    opened.press("Return")
    opened.press("Ctrl+I")
    opened.press("Return")
    assert opened.rows[0].startswith("ŒThe ") and opened.rows[1].startswith("[illegible] people")
    assert opened.desk.entries[1].confirmed
    assert [line.text for line in opened.desk.library.confirmed_lines()] == opened.rows[:1]


def test_a_notice_fades_and_moves_nothing_and_a_problem_stays(opened, saving, tmp_path, monkeypatch):
    for name in ("_STAY_MS", "_MS_A_LETTER"):
        monkeypatch.setattr(f"inkread.app.window.views.notice.{name}", 1)
    before = opened.page.mapTo(opened.window, opened.on_screen((0, 0)))
    opened.window._warn("a problem")
    saving(opened, "txt", tmp_path / "out")
    assert opened.page.mapTo(opened.window, opened.on_screen((0, 0))) == before
    opened.until(opened.window.notice.isHidden)
    assert opened.window.warning.isVisible()


def test_every_dialog_fits_a_small_screen_and_every_key_is_on_the_sheet_once(opened):
    assert opened.window.findChild(QToolBar).sizeHint().width() <= 0.96 * 1280  # as the window first opens there
    for name in ("export", "batch", "library", "settings", "confirmed", "about", "teach", "runs", "shortcuts"):
        getattr(opened.commands, name).trigger()
        (dialog,) = (one for one in opened.window.findChildren(QDialog) if one.isVisible())
        least = dialog.minimumSizeHint()
        assert least.width() <= 1240 and least.height() <= 660, name
        if not isinstance(dialog, ShortcutsDialog):
            dialog.reject()
    bound = [action for action in opened.commands.findChildren(QAction) if action.shortcuts()]
    assert {action.iconText() for action in bound} <= {name for keys in dialog.groups.values() for name in keys}
    keys = [key.toString() for action in bound for key in action.shortcuts()]
    assert len(keys) == len(set(keys)) > 50


@pytest.fixture
def shouting(tmp_path, qapp, monkeypatch):
    """A translation, made as the docs say, that has everything in capitals."""
    update_translation(source := tmp_path / "inkread_xx.ts")
    for message in (tree := ElementTree.parse(source)).iter("message"):
        message.find("translation").text = re.sub(r"\{.*?\}|[a-z]", lambda m: m[0].upper(), message.findtext("source"))
    tree.write(source, "utf-8")
    subprocess.run([Path(PySide6.__file__).with_name("lrelease"), source], check=True, capture_output=True)
    monkeypatch.setattr(messages, "_templates", [])
    messages.load_messages(source)
    translator = QTranslator()
    assert translator.load(str(source.with_suffix(".qm"))) and qapp.installTranslator(translator)
    yield
    qapp.removeTranslator(translator)


def test_the_window_and_the_engines_messages_are_translated_and_file_names_are_not(shouting, ui, tmp_path):
    (tmp_path / "empty.png").touch()
    (tmp_path / "words.png").write_text("words")
    ui.open(tmp_path / "empty.png", tmp_path / "words.png")
    first, second = ui.window.notice.text.text().splitlines()
    assert first == f"{tmp_path / 'empty.png'}: THE FILE IS EMPTY." and second.partition("words.png: ")[2].isupper()
    assert [a.text() for a in ui.commands.findChildren(QAction) if a.text() != a.text().upper()] == []
    assert messages.translated("German") == "GERMAN"
    ui.commands.export.setEnabled(True)
    assert ui.window.export.windowTitle() == "EXPORT" and ui.window.status.model.text() == "MODEL: BUILT IN"
