"""Screen regions: through the overlay, and through a mock of the desktop's portal on a bus of the test's own."""

import subprocess
import sys
import threading
from functools import partial
from types import SimpleNamespace

import pytest
from drawing import blank, font
from inkread.app.capture import permission, region
from inkread.app.capture.overlay import Overlay
from inkread.app.capture.to_clipboard import CaptureToClipboard
from inkread.engine.errors import InkreadError
from PIL import Image
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage, QPixmap, QScreen
from PySide6.QtWidgets import QApplication
from windows import LEFT, WAIT

CODE = """def catch(boats, nets):
    for boat in boats:
        total = boat + nets

    return total

some = catch(4, 2)"""
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the portal")


@pytest.fixture
def screen(tmp_path, monkeypatch, qapp):
    """At a display scale of 2."""
    size = qapp.primaryScreen().size() * 2
    image, draw = blank(size.width(), size.height())
    draw.text((240, 220), "Green water", 0, font(36))
    draw.text((240, 420), "Other words", 0, font(36))
    image.save(tmp_path / "screen.png")
    monkeypatch.setattr(QScreen, "grabWindow", lambda *_: QPixmap(tmp_path / "screen.png"))
    return tmp_path / "screen.png"


def drag(qtbot, overlay, start=(260, 140), end=(100, 100)):
    qtbot.mousePress(overlay, LEFT, pos=QPoint(*start))
    qtbot.mouseRelease(overlay, LEFT, pos=QPoint(*end))


@pytest.mark.parametrize("scale", [1, 1.25, 2])
def test_a_region_comes_in_the_monitors_own_pixels(qtbot, scale):
    shot = QImage(round(400 * scale), round(200 * scale), QImage.Format.Format_RGB32)
    shot.fill(0)
    shot.setPixel(round(100 * scale), round(100 * scale), 0xFFFFFFFF)
    qtbot.addWidget(overlay := Overlay(shot))
    overlay.setGeometry(-1500, 300, 400, 200)  # a monitor to the left of the first
    with qtbot.waitSignal(overlay.chosen) as chosen:
        drag(qtbot, overlay)
    (picture,) = chosen.args
    assert picture.size().toTuple() == (160 * scale, 40 * scale) and picture.pixel(0, 0) == 0xFFFFFFFF


def test_the_window_steps_aside_for_a_capture_and_reads_it(qtbot, ui, screen):
    QApplication.clipboard().setText("")
    for cancelled in (True, False):
        ui.commands.capture.trigger()
        ui.until(lambda: ui.window.intake.capture.overlays)
        assert not ui.window.isVisible()
        (overlay,) = ui.window.intake.capture.overlays
        qtbot.keyClick(overlay, Qt.Key.Key_Escape) if cancelled else drag(qtbot, overlay)
        ui.settle()
        assert ui.window.isVisible() and ui.rows == ["Green water"] * (not cancelled)
    ui.until(lambda: QApplication.clipboard().text() == "Green water")


@pytest.mark.parametrize("allowed", [True, False])
def test_macos_is_asked_for_its_permission_before_a_capture(lanes, screen, monkeypatch, allowed):
    asked, failures = [], []
    library = SimpleNamespace(
        CGPreflightScreenCaptureAccess=lambda: allowed, CGRequestScreenCaptureAccess=lambda: bool(asked.append(1))
    )
    monkeypatch.setattr(permission, "ctypes", SimpleNamespace(CDLL=lambda path: library, c_bool=bool))
    monkeypatch.setattr(region, "may_record_screen", partial(permission.may_record_screen, "darwin"))
    capture = region.RegionCapture(lanes, lanes)
    capture.failed.connect(failures.append)
    capture.start()
    assert (bool(capture.overlays), bool(asked)) == (allowed, not allowed)
    assert ["System Settings" in str(failure) for failure in failures] == [True] * (not allowed)


@pytest.mark.parametrize("fixed", [True, False])
def test_captured_code_keeps_its_indentation_across_empty_lines_and_prose_gets_none(qtbot, ui, screen, fixed):
    image, draw = blank(*Image.open(screen).size)
    for row, text in enumerate(CODE.splitlines()):
        for column, letters in enumerate(text if fixed else [text]):
            draw.text((240 + 20 * column, 260 + 48 * row), letters, 0, font(32), "ms" if fixed else "ls")
    image.save(screen)
    QApplication.clipboard().setText("")
    ui.commands.capture.trigger()
    ui.until(lambda: ui.window.intake.capture.overlays)
    drag(qtbot, ui.window.intake.capture.overlays[0], (100, 100), (480, 320))
    ui.until(QApplication.clipboard().text)
    ui.settle()
    depths = [len(row) - len(row.lstrip()) if row else None for row in QApplication.clipboard().text().splitlines()]
    assert (depths == [0, 4, 8, None, 4, None, 0]) == fixed and len(ui.rows) == 5


def test_the_command_puts_a_region_on_the_clipboard(qtbot, screen, capsys):
    capture = CaptureToClipboard(None, None)
    with qtbot.waitSignal(capture.ended, timeout=WAIT) as ended:
        capture.start()
        drag(qtbot, capture.region.overlays[0])
    capture.close()
    assert ended.args == [0] and QApplication.clipboard().text() == capsys.readouterr().out.strip() == "Green water"


@pytest.fixture
def bus(tmp_path, monkeypatch):
    rules = '<policy context="default"><allow own="*"/><allow send_type="*"/><allow receive_type="*"/></policy>'
    (tmp_path / "bus.conf").write_text(f"<busconfig><listen>unix:tmpdir={tmp_path}</listen>{rules}</busconfig>")
    command = ["dbus-daemon", f"--config-file={tmp_path / 'bus.conf'}", "--print-address"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as daemon:
        monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", daemon.stdout.readline().strip())
        monkeypatch.setattr(region, "on_wayland", lambda: True)
        yield
        daemon.terminate()


def serve_portal(code, file):
    from jeepney import DBusAddress, MessageType, message_bus, new_method_return, new_signal
    from jeepney.io.blocking import open_dbus_connection

    connection = open_dbus_connection()
    connection.send_and_get_reply(message_bus.RequestName("org.freedesktop.portal.Desktop"))

    def serve():
        with connection:
            while (call := connection.receive(timeout=30)).header.message_type != MessageType.method_call:
                pass
            assert call.body[1]["interactive"] == ("b", True)
            connection.send(new_method_return(call, "o", ("/request/ours",)))
            for path, answer in (("/request/another", 2), ("/request/ours", code)):
                request = DBusAddress(path, interface="org.freedesktop.portal.Request")
                connection.send(new_signal(request, "Response", "ua{sv}", (answer, {"uri": ("s", file.as_uri())})))

    threading.Thread(target=serve).start()


@on_linux
@pytest.mark.parametrize("declined", [False, True])
def test_on_wayland_the_portal_is_asked_and_its_file_removed(qtbot, lanes, bus, screen, declined):
    serve_portal(int(declined), left := screen.rename(screen.with_name("Bildschirmfoto ü.png")))
    capture = region.RegionCapture(lanes, lanes)
    with qtbot.waitSignal(capture.captured, timeout=WAIT) as captured:
        capture.start()
    assert (captured.args[0] is None) == left.exists() == declined


@on_linux
def test_a_desktop_without_a_portal_gets_advice(qtbot, lanes, bus):
    capture = region.RegionCapture(lanes, lanes)
    with qtbot.waitSignal(capture.failed, timeout=WAIT) as failed:
        capture.start()
    assert isinstance(failed.args[0], InkreadError) and "install xdg-desktop-portal" in str(failed.args[0])
