import pytest
from drawing import PROSE, line_image, prose_page, words
from inkread.app.window.lane import Lanes
from PySide6.QtCore import QObject
from PySide6.QtWidgets import QFileDialog


@pytest.fixture
def lanes(qapp):
    parent = QObject()
    yield (lanes := Lanes(parent))
    lanes.close()


@pytest.fixture
def page(tmp_path):
    prose_page().save(tmp_path / "page.png")
    return tmp_path / "page.png"


@pytest.fixture
def opened(ui, page):
    assert words(" ".join(ui.open(page).rows)) == PROSE
    return ui


@pytest.fixture
def book(tmp_path):
    pages = [line_image(text, margin=40) for text in ("First green page", "Another page", "Third green page")]
    pages[0].save(tmp_path / "book.tif", save_all=True, append_images=pages[1:])
    return tmp_path / "book.tif"


@pytest.fixture
def saving(monkeypatch):
    def export(ui, format, path, choose=lambda dialog: None):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
        ui.window.notice.hide()
        ui.commands.export.trigger()
        ui.window.export.format.setCurrentIndex(ui.window.export.format.findData(format))
        choose(ui.window.export)
        ui.window.export.accept()
        ui.until(ui.window.notice.isVisible)
        return ui.window.notice.text.text()

    return export
