"""Getting pages into the real window, and seeing them."""

import json
import threading
from contextlib import closing
from dataclasses import replace

import pikepdf
import pytest
from damaged import nested_forms
from drawing import PROSE, line_image, prose_page, words
from inkread.app import system_libraries
from inkread.app.capture.to_clipboard import CaptureToClipboard
from inkread.app.settings import load_settings, save_settings
from inkread.app.window.desk import reading
from inkread.app.window.dialogs import about
from inkread.app.window.dialogs.settings import SettingsDialog
from inkread.app.window.open_with import OpenWith
from inkread.app.window.problems import log_to_file
from inkread.engine.isolation import limits
from inkread.engine.isolation.pool import POOL
from inkread.resources import SAMPLES
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QFileOpenEvent, QImage
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QInputDialog, QLineEdit, QTextEdit
from windows import LEFT, PLAIN


def test_the_empty_window_offers_a_sample_whose_text_can_be_copied(ui):
    assert not ui.commands.copy_page.isEnabled()
    ui.window.welcome.sample.click()
    ui.until(lambda: ui.desk.page)
    assert ui.copied(ui.commands.copy_page).startswith("Notes from the garden")  # without waiting for the reading


def test_a_dropped_folder_is_read_page_by_page(ui, tmp_path, book, page):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path)])
    ui.window.dropEvent(QDropEvent(QPoint(), Qt.DropAction.CopyAction, data, LEFT, PLAIN))
    ui.settle()
    assert ui.rows == ["First green page"] and ui.space.thumbnails.count() == 4
    assert not ui.commands.previous_page.isEnabled()
    ui.press("Ctrl+PgDown")
    assert ui.rows == ["Another page"] and ui.space.thumbnails.currentRow() == 1
    ui.space.thumbnails.setCurrentRow(3)
    assert words(" ".join(ui.rows)) == PROSE
    assert words(ui.copied(ui.commands.copy_all)) == f"First green page Another page Third green page {PROSE}"
    ui.press("Ctrl+W")
    assert ui.rows == ["Third green page"]


def test_only_the_files_that_were_looked_at_are_recent(ui, tmp_path, book, page):
    ui.open(tmp_path)
    assert ui.desk.library.recent() == [book]
    ui.space.thumbnails.setCurrentRow(3)
    ui.commands.close_all.trigger()
    ui.settle()
    assert [card.name.text() for card in ui.window.welcome.recent if card.isVisible()] == ["page.png", "book.tif"]
    ui.open(tmp_path)
    assert ui.desk.library.recent() == [book, page]


def test_a_pasted_picture_is_read_and_is_among_the_recent_files(ui, page):
    QApplication.clipboard().setImage(QImage(page))
    ui.press("Ctrl+V")
    assert words(" ".join(ui.rows)) == PROSE
    ui.commands.close_all.trigger()
    ui.settle()
    ui.window.welcome.recent[0].click()
    ui.settle()
    assert words(" ".join(ui.rows)) == PROSE


def test_bad_files_are_explained_and_the_rest_are_opened(ui, tmp_path, book):
    (tmp_path / "empty.png").touch()
    ui.open(tmp_path / "empty.png", book)
    assert ui.window.notice.text.text().endswith("empty.png: the file is empty.") and ui.rows == ["First green page"]


def test_a_locked_pdf_asks_for_its_password_until_it_is_right(ui, tmp_path):
    line_image("Another page", margin=40).save(tmp_path / "plain.pdf", resolution=150)
    with pikepdf.open(tmp_path / "plain.pdf") as pdf:
        pdf.save(tmp_path / "locked.pdf", encryption=pikepdf.Encryption(owner="key", user="key"))
    ui.open(tmp_path / "locked.pdf")
    for password, question in (("wrong", "needs a password"), ("key", "is wrong")):
        (dialog,) = (dialog for dialog in ui.window.findChildren(QInputDialog) if dialog.isVisible())
        assert question in dialog.labelText()
        dialog.setTextValue(password)
        dialog.accept()
        ui.settle()
    assert ui.rows == ["Another page"]


@pytest.fixture
def gate(monkeypatch):
    """Lets pages be read one at a time, and notes their order."""
    gate, real = threading.Semaphore(0), reading.read_into_library
    gate.order = []

    def held(desk, engine, page):
        gate.order.append(page.number)
        assert gate.acquire(timeout=30)
        return real(desk, engine, page)

    monkeypatch.setattr(reading, "read_into_library", held)
    yield gate
    gate.release(99)


def test_the_visible_page_is_read_first_and_reading_can_be_stopped(ui, book, gate):
    ui.window.open_files([book])
    ui.until(lambda: gate.order and ui.desk.picture)  # it is shown before it is read
    ui.space.thumbnails.setCurrentRow(2)
    ui.window.status.stop.click()
    gate.release(3)
    ui.until(lambda: ui.desk.entries and "Stopped" in ui.window.status.work.text())
    assert gate.order == [1, 3]
    ui.window.status.stop.click()
    ui.settle()
    assert gate.order == [1, 3, 2]


def test_closing_while_pages_are_read_is_safe(new_window, book, gate):
    ui = new_window()
    ui.window.open_files([book])
    ui.until(lambda: gate.order)
    threading.Timer(0.1, gate.release, [99]).start()
    assert ui.window.close() and gate.order == [1]
    assert new_window().open(book).rows == ["First green page"] and gate.order == [1, 2, 3]


def test_selecting_in_either_view_selects_in_the_other(opened):
    opened.click(3, word=2)
    cursor = opened.text.textCursor()
    assert cursor.blockNumber() == 3 and cursor.block().text()[: cursor.positionInBlock()].count(" ") == 2
    opened.click(5, modifiers=Qt.KeyboardModifier.ShiftModifier)
    assert opened.copied(opened.commands.copy).splitlines() == opened.rows[3:6]
    opened.text.setFocus()
    opened.press("Ctrl+Home")
    opened.press("Shift+Down")
    assert opened.desk.selection == [entry.id for entry in opened.desk.entries[:2]]


def test_copying_gives_lines_or_flowing_paragraphs(opened):
    assert opened.copied(opened.commands.copy).splitlines() == opened.rows
    opened.commands.flowing.trigger()
    assert opened.copied(opened.commands.copy) == PROSE


def test_zooming_keeps_the_page_still_beneath_the_mouse(opened):
    view, anchor = opened.page, QPointF(300, 310)
    fitted, beneath = view.magnification, view.to_scene(anchor)
    view.zoom(4, anchor)
    opened.until(lambda: view.magnification == pytest.approx(4 * fitted))
    assert abs((view.to_scene(anchor) - beneath).x()) < 6
    opened.commands.fit.trigger()
    assert view.magnification == pytest.approx(fitted)


def test_a_page_on_its_side_is_shown_upright_and_can_be_turned(ui, tmp_path):
    prose_page().rotate(90, expand=True).save(tmp_path / "side.png")
    ui.open(tmp_path / "side.png")
    start, end = (ui.on_screen(corner) for corner in ui.desk.entries[0].line.quad[:2])
    assert end.x() - start.x() > 100
    ui.press("Ctrl+R")
    start, end = (ui.on_screen(corner) for corner in ui.desk.entries[0].line.quad[:2])
    assert end.y() - start.y() > 100


def test_settings_are_kept_and_a_device_that_fails_says_what_to_do(new_window, book):
    ui = new_window()
    ui.commands.settings.trigger()
    dialog = ui.window.findChild(SettingsDialog)
    dialog.theme.setCurrentIndex(dialog.theme.findData("dark"))
    dialog.device.setCurrentIndex(dialog.device.findData("directml"))
    dialog.words.setPlainText("Kew\nHooker Kew")
    dialog.accept()
    ui = new_window()
    assert ui.window.palette().base().color().lightness() < 60
    assert ui.window.preferences.settings.words == ("Kew", "Hooker")
    ui.window.open_files([book])
    ui.until(lambda: "cannot use directml" in ui.window.notice.text.text() and ui.window.notice.isVisible())
    ui.window.notice.buttons["Settings…"].click()
    dialog = ui.window.findChild(SettingsDialog)
    dialog.device.setCurrentIndex(0)
    dialog.accept()
    ui.settle()
    assert ui.rows == ["First green page"]


def test_the_chosen_language_is_kept_and_reaches_open_pages_batches_and_captures(ui, book, tmp_path):
    ui.open(book).commands.settings.trigger()
    dialog = ui.window.findChild(SettingsDialog)
    assert ui.desk.draft.language != "cs"
    dialog.languages["cs"].click()
    dialog.accept()
    ui.until(lambda: ui.desk.draft.language == "cs")
    assert ui.window.status.model.text().endswith("Czech")
    batch = ui.window.batch
    batch.source.set_path(book)
    batch.destination.set_path(tmp_path / "out")
    batch.formats["json"].click()
    batch.start.click()
    ui.until(lambda: not batch.worker.running)
    assert json.loads((tmp_path / "out/book.json").read_text())["pages"][0]["language"] == "cs"
    stored = load_settings()
    assert stored.language == ("cs",) and stored.batch_formats == ("txt", "json")
    save_settings(replace(stored, language=("of a later release", "cs")))
    with closing(CaptureToClipboard(None, None)) as capture:
        assert capture._preferences.engine.load().reader.config.language == ("cs",)


def test_a_fault_is_shown_without_its_traceback_which_goes_to_the_log(ui, book, tmp_path, monkeypatch):
    monkeypatch.setattr("logging.root.handlers", [])
    monkeypatch.setattr("inkread.engine.pipeline.Pipeline.read_page", lambda *_: {}["secret"])
    log_to_file()
    hint = ui.open(book).text.placeholderText()
    assert "inkread.log" in hint and "secret" not in hint
    assert "KeyError: 'secret'" in (tmp_path / "home/inkread.log").read_text()


def test_every_control_has_a_name_and_the_window_fits_a_small_screen(opened):
    for action in (opened.commands.proofread, opened.commands.replace):
        action.trigger()
    controls = [part for kind in (QAbstractButton, QLineEdit, QTextEdit) for part in opened.window.findChildren(kind)]
    visible = [part for part in controls if part.isVisible() and not isinstance(part.window(), QDialog)]
    assert len(visible) > 20
    assert [p for p in visible if not (p.accessibleName() or (isinstance(p, QAbstractButton) and p.text()))] == []
    least = opened.window.minimumSizeHint()
    assert least.width() <= 1280 and least.height() <= 660


def test_a_missing_system_library_gets_the_line_to_run(monkeypatch):
    monkeypatch.setattr(system_libraries.sys, "platform", "linux")
    monkeypatch.setattr(system_libraries.shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setattr(system_libraries, "_loads", lambda name: "cursor" not in name)
    assert system_libraries.missing_libraries_advice(on_screen=True).endswith("sudo apt-get install libxcb-cursor0")
    assert system_libraries.missing_libraries_advice(on_screen=False) is None


def test_a_file_from_the_finder_is_opened(qapp):
    listener = OpenWith(qapp, (opened := []).extend)
    qapp.sendEvent(qapp, QFileOpenEvent(str(SAMPLES / "letter.png")))
    qapp.removeEventFilter(listener)
    assert opened == [SAMPLES / "letter.png"]


def test_about_shows_the_credits_and_the_notices(new_window, tmp_path, monkeypatch):
    monkeypatch.setattr(about, "NOTICES", tmp_path / "notices.txt")
    about.NOTICES.write_text("<b>Qt</b> is under the LGPL")
    window = new_window().window
    window.commands.about.trigger()
    dialog = window.findChild(about.AboutDialog)
    assert "Total-Text" in dialog.credits.toPlainText() and dialog.notices.toPlainText() == about.NOTICES.read_text()


def test_a_page_that_takes_all_memory_spoils_neither_the_window_nor_the_other_pages(ui, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "BYTES", 300_000_000)
    POOL.stop_idle()
    assert ui.open(nested_forms(tmp_path / "a.pdf")).rows == ["first"]
    ui.commands.next_page.trigger()
    ui.until(lambda: "page 2 takes more memory" in ui.window.notice.text.text())
    ui.commands.next_page.trigger()
    ui.settle()
    assert ui.rows == ["third"]
