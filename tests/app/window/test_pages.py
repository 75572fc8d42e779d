"""From a pile of pages to one document, and back to it later."""

import json
import subprocess
import sys

import numpy as np
import pikepdf
import pypdfium2
import pytest
from drawing import line_image, prose_page
from inkread.app.window.desk import session
from PIL import Image
from PySide6.QtCore import QMimeData, QPoint, Qt
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog
from windows import LEFT, PLAIN, pick

FIRST, SECOND, THIRD, LAST = "First green page", "Another page", "Third green page", "Last bridge"
KILLED = """
import os, sys
from pathlib import Path
from PySide6.QtWidgets import QApplication
from inkread.app.window.main_window import MainWindow
application, window = QApplication(), MainWindow()
window.begin([Path(sys.argv[1])])
while window.opening.busy:
    application.processEvents()
window.commands.page_down.trigger()
window.commands.leave_out.trigger()
while window.session.lane.busy:
    application.processEvents()
os.kill(os.getpid(), 9)
"""


@pytest.fixture
def pile(ui, book, tmp_path):
    line_image(LAST, margin=40).save(tmp_path / "last.pdf", resolution=150)
    return ui.open(book, tmp_path / "last.pdf")


def order(ui):
    return ui.copied(ui.commands.copy_all).split("\n\n")


def drop_before(ui, place):
    pages = ui.space.thumbnails
    at = pages.visualItemRect(pages.item(place)).topLeft() + QPoint(30, 3)
    pages.dropEvent(QDropEvent(at, Qt.DropAction.MoveAction, data := QMimeData(), LEFT, PLAIN))
    del data


def texts_of(path):
    with pypdfium2.PdfDocument(path) as pdf:
        return [" ".join(page.get_textpage().get_text_range().split()) for page in pdf]


def test_pages_are_moved_turned_and_left_out_together_and_all_of_it_is_undone(pile):
    pile.choose_pages(1, 3)
    drop_before(pile, 0)
    assert order(pile) == [SECOND, LAST, FIRST, THIRD]
    assert [pile.space.thumbnails.row_at(at).heading for at in range(4)] == ["book.tif", "", "book.tif", ""]
    pile.press("Ctrl+R")
    assert [pile.desk.drafts.draft(page).turns for page in pile.desk.pages] == [1, 1, 0, 0]
    pile.press("Del")
    assert order(pile) == [FIRST, THIRD] and pile.space.thumbnails.row_at(0).state == "left out"
    for _ in range(3):
        pile.do(pile.commands.undo)
    assert order(pile) == [FIRST, SECOND, THIRD, LAST] and not pile.commands.undo.isEnabled()
    assert not any(pile.desk.drafts.draft(page).turns for page in pile.desk.pages)
    pile.choose_pages(0)
    pile.do(pile.commands.interleave)
    assert order(pile) == [FIRST, LAST, SECOND, THIRD]


def test_they_are_exported_as_one_document_and_the_inputs_stay_as_they_are(pile, saving, tmp_path):
    inputs = {file.path: file.path.read_bytes() for file in pile.desk.files}
    pile.choose_pages(3)
    drop_before(pile, 1)
    pile.press("Ctrl+R")
    pile.choose_pages(2)
    pile.press("Ctrl+D")
    assert saving(pile, "pdf", tmp_path / "all").startswith("Saved")
    assert texts_of(tmp_path / "all.pdf") == [FIRST, LAST, THIRD]
    with pypdfium2.PdfDocument(tmp_path / "all.pdf") as pdf:
        assert [page.get_width() > page.get_height() for page in pdf] == [True, False, True]

    def some(dialog):
        dialog.some.setChecked(True)
        for ranges, allowed in (("one", False), ("3", False), ("1, 3-", True)):
            dialog.ranges.setText(ranges)
            assert dialog.save.isEnabled() == allowed
        pick(dialog.options.choices["paper"], "a5")
        pick(dialog.options.choices["quality"], "small")
        dialog.options.boxes["pdfa"].click()
        assert not dialog.options.choices["numbers"].isEnabled()

    saving(pile, "pdf", tmp_path / "some", some)
    assert texts_of(tmp_path / "some.pdf") == [FIRST, THIRD]
    with pikepdf.open(tmp_path / "some.pdf") as pdf:
        assert sorted(round(side) for side in pdf.pages[0].mediabox) == [0, 0, 420, 595]
        assert pdf.open_metadata().pdfa_status == "2B"
    saving(pile, "md", tmp_path / "all")
    assert [text for text in (FIRST, SECOND, LAST) if text in (tmp_path / "all.md").read_text()] == [FIRST, LAST]
    assert {path: path.read_bytes() for path in inputs} == inputs


def test_an_arrangement_opens_again_in_a_moved_folder_and_another_library(pile, new_window, tmp_path, monkeypatch):
    pile.choose_pages(3)
    drop_before(pile, 0)
    pile.press("Ctrl+L")
    pile.choose_pages(2)
    pile.press("Del")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "letters"), ""))
    pile.do(pile.commands.save_arrangement)
    pile.window.close()
    (moved := tmp_path / "moved").mkdir()
    for name in ("letters.inkread", "book.tif", "last.pdf"):
        (tmp_path / name).rename(moved / name)
    monkeypatch.setenv("INKREAD_HOME", str(tmp_path / "other"))
    ui = new_window().open(moved / "letters.inkread")
    assert order(ui) == [LAST, FIRST, THIRD] and ui.desk.draft.turns == 3
    line_image("Other words", margin=40).save(moved / "last.pdf", resolution=150)
    assert order(ui.open(moved / "letters.inkread")) == [FIRST, THIRD, "Other words"]
    assert "last.pdf: has changed" in ui.window.notice.text.text()
    lost = {"version": 1, "files": [], "pages": [{"file": 2, "number": 1}]}
    for content, cause in (("{", "is damaged"), ('{"version": 2}', "newer Inkread"), (json.dumps(lost), "is damaged")):
        (moved / "bad.inkread").write_text(content)
        assert len(ui.open(moved / "bad.inkread").desk.pages) == 4
        assert "bad.inkread" in ui.window.notice.text.text() and cause in ui.window.notice.text.text()


def test_the_files_the_page_the_line_and_the_windows_state_come_back(ui, new_window, book, page):
    ui.open(book, page).choose_pages(3)
    drop_before(ui, 1)
    ui.press("F2")
    for _ in range(2):
        ui.press("Return")
    ui.window.resize(700, 560)
    ui.space.panes.moveSplitter(170, 1)
    size, panes = ui.window.size(), ui.space.panes.sizes()
    ui.window.close()
    ui = new_window()
    ui.window.begin([])
    ui.settle()
    assert [page.number for page in ui.desk.pages] == [1, 1, 2, 3] and ui.desk.page.file.path == page
    assert ui.proof.isVisible() and ui.proof.editor.toPlainText() == ui.rows[2]
    assert ui.window.size() == size and ui.space.panes.sizes() == pytest.approx(panes, abs=2)
    ui.do(ui.commands.close_all)
    card = ui.window.welcome.recent[0]
    assert (card.name.text(), card.progress.text()) == ("page.png", "2 of 7 lines confirmed")
    assert card.cover.pixmap().width() > 100
    card.click()
    ui.settle()
    assert ui.desk.entry == ui.desk.entries[2]


def test_the_order_survives_a_kill_and_a_file_that_is_gone_is_named(new_window, book, page):
    assert subprocess.run([sys.executable, "-c", KILLED, book.parent], timeout=120).returncode in (-9, 9)
    page.unlink()
    ui = new_window()
    ui.window.begin([])
    ui.settle()
    assert [page.number for page in ui.desk.pages] == [2, 1, 3] and order(ui) == [SECOND, THIRD]
    assert "page.png" in ui.window.notice.text.text()


@pytest.mark.parametrize(("content", "kept"), [('{"version": 1, "shown": []}', False), ('{"version": 9}', True)])
def test_a_damaged_session_is_replaced_and_a_newer_one_left_alone(new_window, book, content, kept):
    session._path().parent.mkdir()
    session._path().write_text(content)
    ui = new_window()
    ui.window.begin([])
    assert ui.open(book).rows == [FIRST] and ui.window.close()
    assert (session._path().read_text() == content) == kept


def test_the_clean_switch_shows_a_level_page_and_the_export_has_it(ui, saving, tmp_path):
    prose_page().rotate(4, Image.Resampling.BICUBIC, expand=True, fillcolor=255).save(tmp_path / "askew.png")
    ui.open(tmp_path / "askew.png").press("F9")
    view = ui.space.clean_view
    ui.until(lambda: "like this" in ui.window.status.currentMessage())
    (left, top), (right, end) = (quad := view._lines[ui.desk.entries[2].id])[:2]
    inked = (view.picture.image.pixels < 128).any(axis=1)
    assert view.isVisible() and abs(end - top) < 3 and np.count_nonzero(np.diff(inked)) == 2 * len(ui.rows)
    QTest.mouseClick(view.viewport(), LEFT, PLAIN, ui.on_screen(((left + right) / 2, (top + quad[2][1]) / 2), view))
    assert ui.desk.entry == ui.desk.entries[2]
    saving(ui, "pdf", tmp_path / "out")
    with pikepdf.open(tmp_path / "out.pdf") as pdf:
        (picture,) = pdf.pages[0].get_images().values()
        assert (picture.Width, picture.Height) == view.picture.size
