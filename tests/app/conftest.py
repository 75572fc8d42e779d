import pytest


@pytest.fixture
def new_window(qtbot, tmp_path, monkeypatch):
    """Makes windows that share a new home folder."""
    from inkread.app.window.main_window import MainWindow
    from windows import Driver

    monkeypatch.setenv("INKREAD_HOME", str(tmp_path / "home"))

    def new_window():
        qtbot.addWidget(window := MainWindow())
        window.resize(1280, 720)
        window.show()
        with qtbot.waitActive(window):
            window.activateWindow()
        return Driver(qtbot, window)

    return new_window


@pytest.fixture
def ui(new_window):
    return new_window()


@pytest.fixture
def agreeing(monkeypatch):
    """The user says yes to every question."""
    from PySide6.QtWidgets import QMessageBox

    def answer(box):
        next(b for b in box.buttons() if box.buttonRole(b) == QMessageBox.ButtonRole.DestructiveRole).click()

    monkeypatch.setattr(QMessageBox, "exec", answer)


@pytest.fixture(autouse=True)
def sane(tmp_path_factory, monkeypatch):
    """SANE's configuration, which has only its test back end, so that no test looks for a real scanner."""
    monkeypatch.setenv("SANE_CONFIG_DIR", str(folder := tmp_path_factory.mktemp("sane")))
    (folder / "dll.conf").write_text("test\n")
    return folder
