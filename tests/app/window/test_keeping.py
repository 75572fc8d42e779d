"""Nothing that the user did is lost, and all of it reaches the exports."""

import json
import subprocess
import sys
import threading
import zipfile

import pypdfium2
import pytest
from damaged import damaged_tiff
from drawing import blank, line_image
from inkread.app.library import Library, LibraryError
from inkread.app.window.dialogs.confirmed import ConfirmedDialog
from inkread.engine.export.formats import SUFFIXES
from inkread.engine.labelled.forms import open_set
from PIL import Image, ImageFilter
from PySide6.QtWidgets import QFileDialog

KILLED = """
import os, sys
from pathlib import Path
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from inkread.app.window.main_window import MainWindow
application, window = QApplication(), MainWindow()
window.show()
window.open_files([Path(sys.argv[1])])
while not (window.desk.entries and window.desk.picture):
    application.processEvents()
window.commands.proofread.trigger()
QTest.keyClicks(window.workspace.proof_view.editor, "Mine ")
window.workspace.proof_view.confirm.click()
QTest.keyClicks(window.workspace.proof_view.editor, "Half")
os.kill(os.getpid(), 9)
"""


def correct(ui, row, text):
    ui.window.activateWindow()
    ui.until(ui.window.isActiveWindow)
    ui.click(row, word=0)
    ui.text.setFocus()
    ui.type(text)


def test_after_a_kill_a_moved_file_has_all_its_corrections(new_window, page):
    assert subprocess.run([sys.executable, "-c", KILLED, page], timeout=120).returncode in (-9, 9)
    ui = new_window().open(page.rename(page.with_name("renamed.dat")))
    assert [row[:8] for row in ui.rows[:2]] == ["Mine The", "Halfthe "]
    assert [line.text for line in ui.desk.library.confirmed_lines()] == ui.rows[:1]


def test_two_windows_lose_nothing_even_on_one_line(new_window, page):
    first, second = new_window().open(page), new_window().open(page)
    for ui in (first, second):
        ui.desk.drafts._timer.stop()  # neither has seen the other's typing when it types
    correct(first, 0, "A")
    correct(second, 0, "B")
    correct(first, 2, "C")
    second.desk.drafts.catch_up()
    second.until(lambda: second.rows == first.rows)
    assert [row[0] for row in first.rows[:4]] == ["B", "A", "t", "C"]


def test_corrections_are_held_while_the_library_cannot_be_written(opened, monkeypatch):
    def full(self, *arguments, **options):
        raise LibraryError(self.path, "database or disk is full")

    with monkeypatch.context() as patch:
        patch.setattr(Library, "update", full)
        correct(opened, 0, "Mine ")
        assert "disk is full" in opened.window.notice.text.text()
        assert opened.copied(opened.commands.copy_page).startswith("Mine The")
    opened.settle()
    assert opened.desk.library.draft(*opened.desk.page.key).entries[0].text.startswith("Mine The")


def test_a_file_that_was_replaced_does_not_get_the_old_ones_corrections(ui, book):
    ui.open(book)
    line_image("Other").save(book)
    ui.desk.pixels.release()
    ui.commands.next_page.trigger()
    ui.until(lambda: "has changed since it was opened" in ui.window.notice.text.text())


def text_of(path):
    if path.suffix == ".pdf":
        with pypdfium2.PdfDocument(path) as pdf:
            return pdf[0].get_textpage().get_text_range()
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            return b"".join(map(archive.read, archive.namelist())).decode(errors="ignore")
    return path.read_text("utf-8")


def test_edits_reach_every_export_and_the_input_is_never_written_over(opened, page, saving, tmp_path):
    correct(opened, 1, "Zanzibar ")
    opened.click(6)
    opened.press("Del")
    opened.press("Ctrl+R")
    for format, suffix in SUFFIXES.items():
        assert saving(opened, format, tmp_path / "out").startswith("Saved")
        text = text_of(tmp_path / f"out{suffix}")
        assert "Zanzibar" in text and "harbour" in text and "green roof" not in text and ">roof.<" not in text, format
    line = json.loads((tmp_path / "out.json").read_text())["pages"][0]["lines"][1]
    assert line["words"][0]["quad"][0][0] < line["words"][1]["quad"][0][0] < 200
    content = page.read_bytes()
    assert "never written over" in saving(opened, "txt", page) and page.read_bytes() == content


def test_a_page_with_no_text_is_called_that_wherever_it_shows(ui, saving, tmp_path):
    Image.new("L", (400, 300), 255).save(tmp_path / "two.tif", save_all=True, append_images=[line_image("Page", 32)])
    ui.open(tmp_path / "two.tif")
    assert ui.text.placeholderText().startswith("No text") and "No text" in ui.window.status.place.text()
    assert ui.space.thumbnails.item(0).text().endswith("no text")
    assert ui.copied(ui.commands.copy_all) == "Page" and "Pages with no text: 1" in ui.window.status.currentMessage()
    assert saving(ui, "txt", tmp_path / "out").endswith("out.txt. Pages with no text: 1.")


def test_a_page_that_cannot_be_read_is_left_out_and_named(ui, page, book, tmp_path, monkeypatch):
    page.with_name("cut.png").write_bytes(page.read_bytes()[:2000])
    ui.window.open_files([book, page.with_name("cut.png")])
    ui.until(lambda: len(ui.desk.pages) == 4)
    assert ui.copied(ui.commands.copy_all).endswith("Third green page") and "cut.png" in ui.window.notice.text.text()
    (folder := tmp_path / "out").mkdir()
    (folder / "book.txt").write_text("mine")
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(folder))
    ui.commands.export.trigger()
    ui.window.export.everything.setChecked(True)
    ui.window.export.accept()
    ui.until(lambda: "Export anyway" in ui.window.notice.buttons)
    assert (folder / "book.txt").read_text() == "mine" and "Another page" in (folder / "book-2.txt").read_text()


def test_a_page_stays_whole_when_another_window_erases_the_library(opened):
    with Library() as other:
        other.erase()
    correct(opened, 0, "A")
    assert len(opened.rows) == 7


def test_confirmed_lines_can_be_seen_exported_and_deleted(opened, tmp_path, monkeypatch, agreeing, read):

    for keys in ("F2", "Return", "Return"):
        opened.press(keys)
    opened.commands.confirmed.trigger()
    dialog = opened.window.findChild(ConfirmedDialog)
    opened.until(lambda: dialog.list.topLevelItemCount() == 2)
    assert dialog.picture.image.width() > 400
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))
    dialog.export.click()
    opened.until(lambda: not dialog.lane.busy)
    lines = open_set(tmp_path / "confirmed lines")
    assert [item.text for item in lines.items] == opened.rows[:2]
    assert read(Image.fromarray(lines.pixels(lines.items[1])), "strip.png", line=True).text == opened.rows[1]
    dialog.delete.click()
    opened.until(lambda: [entry.confirmed for entry in opened.desk.entries[:2]] == [False, True])
    dialog.erase.click()
    opened.until(lambda: dialog.list.topLevelItemCount() == 0)
    assert opened.desk.library.recent() == [] and not opened.desk.pages


@pytest.fixture
def batch(ui, tmp_path):
    (folder := tmp_path / "scans/deep").mkdir(parents=True)
    line_image("First green page", margin=40).save(folder.parent / "a.png")
    line_image("Smudged Kqcnrm here", margin=40).filter(ImageFilter.GaussianBlur(2.7)).save(folder / "b.png")
    (folder.parent / "c.png").write_bytes(b"not yet a picture")
    ui.commands.batch.trigger()
    ui.window.batch.source.set_path(folder.parent)
    return ui.window.batch


def states(batch):
    return {(row := batch.list.topLevelItem(i)).text(0): row.text(1) for i in range(batch.list.topLevelItemCount())}


def run(ui, button):
    button.click()
    ui.until(lambda: not ui.window.batch.worker.running)


def test_a_batch_shows_failures_retries_them_and_opens_the_least_confident(ui, batch, tmp_path):
    batch.formats["docx"].setChecked(True)
    run(ui, batch.start)
    assert [state[:6] for state in states(batch).values()] == ["done", "failed", "done"]
    assert (tmp_path / "scans-text/a.txt").read_text() == "First green page\n"
    assert (tmp_path / "scans-text/deep/b.docx").exists()
    line_image("Another page", margin=40).save(tmp_path / "scans/c.png")
    run(ui, batch.retry)
    assert set(states(batch).values()) == {"done"} and not batch.retry.isEnabled()
    batch.review.click()
    ui.settle()
    assert ui.desk.page.file.path.name == "b.png"
    correct(ui, 0, "Mine ")
    run(ui, batch.start)
    assert states(batch) == {"a.png": "done before", "c.png": "done before", "deep/b.png": "done"}
    assert (tmp_path / "scans-text/deep/b.txt").read_text("utf-8").startswith("Mine ")


def test_a_batch_saves_the_good_pages_of_a_damaged_file_and_names_pages_with_no_text(ui, batch, tmp_path):
    (tmp_path / "scans/c.png").write_bytes(damaged_tiff([line_image(word, margin=40) for word in ("lost", "green")], 0))
    blank(200, 100)[0].save(tmp_path / "scans/a.png")
    run(ui, batch.start)
    assert states(batch)["a.png"] == "done; no text" and batch.note.text().endswith("Pages with no text: 1.")
    assert states(batch)["c.png"].startswith("failed: page 1: the image is damaged")
    assert (tmp_path / "scans-text/c.txt").read_text() == "green\n"


def test_a_batch_can_be_paused_resumed_and_cancelled(ui, batch, tmp_path, monkeypatch):
    from inkread.app.batch import folder

    def outputs():
        return [path.name for path in tmp_path.glob("scans-text/*.txt")]

    saved, real = threading.Event(), folder.export
    monkeypatch.setattr(folder, "export", lambda *arguments: (real(*arguments), saved.set())[0])
    for button, expected in ((batch.cancel, []), (batch.pause, ["a.txt"])):
        batch.start.click()
        batch.pause.click()
        ui.until(lambda: "at page 1" in states(batch).get("a.png", ""))
        assert not saved.wait(0.3) and batch.pause.text() == "Resume"
        run(ui, button)
        assert outputs() == expected and ("not read" in states(batch).values()) == (button is batch.cancel)


def test_a_batch_merges_and_adds_to_the_library_where_a_hit_opens_its_place(ui, batch, book, tmp_path, agreeing):
    (tmp_path / "scans/c.png").unlink()
    book.rename(tmp_path / "scans/book.tif")
    for box in (batch.formats["html"], batch.merge, batch.keep):
        box.click()
    run(ui, batch.start)
    assert (tmp_path / "scans-text/scans.html").read_text("utf-8").count("green page") == 3
    batch.close()
    ui.commands.library.trigger()
    search = ui.window.intake.library
    search.wanted.setText("GRÈEN")
    ui.until(lambda: not search.busy)
    assert search.list.topLevelItemCount() == 3
    search.list.setCurrentItem(search.list.topLevelItem(2))
    search.go.click()
    ui.settle()
    assert ui.rows == ["Third green page"] and ui.text.textCursor().selectedText() == "green"
    ui.commands.library.trigger()
    ui.until(lambda: not search.busy)
    search.list.setCurrentItem(search.list.topLevelItem(1))
    search.forget.click()
    ui.until(lambda: not search.busy)
    assert search.list.topLevelItemCount() == 1 and not ui.desk.pages and (tmp_path / "scans/book.tif").exists()


def test_a_batch_goes_on_with_the_files_that_arrive(ui, batch, tmp_path, monkeypatch):
    monkeypatch.setattr("inkread.app.batch.watch.QUIET", 0.1)
    batch.watch.click()
    batch.start.click()
    ui.until(lambda: "waiting for more" in batch.note.text() and len(states(batch)) == 3)
    failed = batch.list.topLevelItem(list(states(batch)).index("c.png"))
    assert failed.foreground(0).color().red() > 2 * failed.foreground(0).color().blue() and not failed.icon(1).isNull()
    line_image("Another page", margin=40).save(tmp_path / "scans/c.png")
    ui.until(lambda: states(batch)["c.png"] == "done")
    run(ui, batch.cancel)
    assert (tmp_path / "scans-text/c.txt").read_text() == "Another page\n"
