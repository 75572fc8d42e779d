"""Scanning with SANE's own test back end, and watching a folder instead."""

import sys

import pytest
from drawing import line_image
from inkread.app.scan.local import local_configuration
from inkread.app.scan.options import Abilities, Request
from inkread.app.scan.sane import has_sane
from PIL import Image
from windows import pick

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="the tests install SANE only there")
SMALL = 'number_of_devices 1\ngeometry_max 51\ntest-picture "Solid white"\n'  # a glass of two inches each way
LISTING = """All options specific to device `made:up':
  Standard:
    --source Flatbed|ADF Back|ADF Front{} [Flatbed]
        Selects the scan source.
    --mode Lineart|Halftone|Gray|Color [Lineart]
    --resolution 75|150|300|600dpi [75]
    --page-loaded[=(yes|no)] [no] [read-only]
    -x 0..215.9mm (in steps of 0.02) [100]
    -y 0..3000mm [100]
{}"""


@pytest.fixture
def scanner(ui, sane, tmp_path):
    assert has_sane(), "install sane-utils, as `run.py test` does"
    (sane / "test.conf").write_text(SMALL)
    ui.commands.scan.trigger()
    dialog = ui.window.intake.scan
    dialog.folder.set_path(tmp_path / "scans")
    ui.until(dialog.start.isEnabled)
    return dialog


def scan(ui, dialog):
    dialog.start.click()
    ui.until(lambda: not dialog.lane.busy and not ui.window.opening.busy)
    return [page.file.path for page in ui.desk.pages]


@on_linux
def test_a_sheet_on_the_glass_and_a_stack_in_the_feeder(ui, scanner, tmp_path):
    pick(scanner.dpi, 150)
    pick(scanner.colour, "colour")
    (path,) = scan(ui, scanner)
    with Image.open(path) as image:
        assert image.mode == "RGB" and image.size == pytest.approx((300, 300), abs=2)
        assert image.info["dpi"] == pytest.approx((150, 150), abs=1)
    pick(scanner.source, "feeder")
    pick(scanner.dpi, 100)
    pick(scanner.colour, "grey")
    assert not scanner.both_sides.isEnabled()
    paths = scan(ui, scanner)
    assert len(list((tmp_path / "scans").iterdir())) == 11 and scanner.note.text() == "Added: 10."
    with Image.open(paths[-1]) as image:
        assert image.mode == "L" and len(paths) == 11  # sheets that look alike are still sheets


@on_linux
def test_a_jam_and_an_empty_feeder_say_what_to_do_and_leave_no_file(ui, scanner, sane, tmp_path):
    pick(scanner.source, "feeder")
    for status, words in (("JAMMED", "The paper is jammed; clear"), ("NO_DOCS", "The feeder is empty; put")):
        (sane / "test.conf").write_text(f'{SMALL}read-status-code "SANE_STATUS_{status}"\n')
        assert scan(ui, scanner) == [] and not any((tmp_path / "scans").iterdir())
        assert scanner.note.text().startswith(words) and scanner.note.property("problem")
    (sane / "test.conf").write_text(SMALL)
    pick(scanner.source, "flatbed")
    assert len(scan(ui, scanner)) == 1


@pytest.mark.parametrize(
    ("source", "option", "chosen"),
    [
        ("|ADF Duplex", "", ["--source=ADF Duplex"]),
        ("", "    --adf-mode Simplex|Duplex [inactive]", ["--source=ADF Front", "--adf-mode=Duplex"]),
        ("", "    --duplex[=(yes|no)] [no]", ["--source=ADF Front", "--duplex=yes"]),
    ],
)
def test_both_sides_are_asked_for_in_the_drivers_own_words(source, option, chosen):
    can = Abilities.parse(LISTING.format(source, option))
    assert can.duplex and can.arguments(Request("feeder", 300, "black", True))[:-2] == chosen
    assert can.arguments(Request("feeder")) == ["--source=ADF Front", "--mode=Gray", "--resolution=300"]
    assert can.resolutions == [75, 150, 300, 600] and can.whole_area() == ["-x", "215.9", "-y", "356"]


def test_the_configuration_that_sane_is_given_names_nothing_on_the_network(sane):
    (sane / "dll.conf").write_text("net\nescl # all makers\nepson2\npixma\ntest\n")
    (sane / "epson2.conf").write_text("usb\nnet autodiscovery\n")
    with local_configuration() as folder:
        lines = {name: (folder / f"{name}.conf").read_text().split() for name in ("dll", "epson2", "pixma")}
    assert lines == {"dll": ["epson2", "pixma", "test"], "epson2": ["usb"], "pixma": ["networking=no"]}


def test_without_sane_a_folder_is_watched_and_a_new_page_does_not_take_the_place_of_yours(
    opened, tmp_path, monkeypatch
):
    monkeypatch.setattr("inkread.app.window.dialogs.scan.has_sane", lambda: False)
    monkeypatch.setattr("inkread.app.batch.watch.QUIET", 0.1)
    opened.commands.scan.trigger()
    dialog, shown = opened.window.intake.scan, opened.desk.page
    assert dialog.advice.isVisible() and "SANE is not installed" in dialog.advice.text()
    line_image("Old page").save(tmp_path / "old.png")
    dialog.watched.set_path(tmp_path)
    dialog.start.click()
    dialog.close()
    opened.qtbot.wait(300)
    line_image("Another page", margin=40).save(tmp_path / "new.png")
    opened.until(lambda: len(opened.desk.pages) == 2)
    assert opened.desk.page == shown and opened.copied(opened.commands.copy_all).endswith("roof.\n\nAnother page")
