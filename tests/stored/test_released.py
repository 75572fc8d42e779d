"""What users stored with a release opens whole.

Each zip was written by the first release of its formats, and is never made again. A new version of a format adds one.
"""

import shutil
from pathlib import Path

import pytest
from drawing import line_image
from inkread.app import models
from inkread.app.batch.ledger import Ledger
from inkread.app.cli import main
from inkread.app.jobs.course import Course
from inkread.app.jobs.record import RUN, job_folders, load_record
from inkread.app.library import Library
from inkread.app.settings import Settings, load_settings
from inkread.engine import Reader
from inkread.engine.model import Model
from lessons import events, write_recipe


@pytest.fixture(params=["version-1.zip"], autouse=True)
def stored(request, tmp_path, monkeypatch):
    shutil.unpack_archive(Path(__file__).with_name(request.param), tmp_path)
    monkeypatch.setenv("INKREAD_HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    line_image("4827", margin=60).save("digits.png")


def test_settings():
    assert load_settings(pytest.fail) == Settings("", "lm", "cpu", ("Kew", "Łódź"), "dark", flowing=True)


def test_corrections(qtbot):
    from inkread.app.window.main_window import MainWindow
    from windows import Driver

    with Library() as library:
        (line,) = library.confirmed_lines()
        assert (line.name, line.text) == ("page.png", "Mine: The harbour was quiet when the")
        assert library.picture(line.id).startswith(b"\x89PNG") and library.recent() == [Path("/letters/page.png")]
    qtbot.addWidget(window := MainWindow())
    rows = Driver(qtbot, window).open(Path("page.png").absolute()).rows
    assert rows == [line.text, "Half boats came home.", "Fish\tBoxes", "Herring\t12", "Cod\t7"]


def test_corrections_are_saved_from_a_library_that_was_damaged_before_it_had_a_backup():
    with Path("home/library.sqlite").open("r+b") as file:
        file.write(bytes(4096))
    with Library(repaired=(repairs := []).append) as library:
        (line,) = library.confirmed_lines()
        assert library.draft(line.document, 1).entries[0].text == line.text and len(repairs) == 1


def test_a_model_reads_and_can_be_taught():
    assert Reader(models.find("Digits")).read("digits.png").text == "4827"
    options = {"data": "home/runs/Digits/lines", "recipe": write_recipe(Path("r.toml"), 2000, rest=""), "threads": 1}
    assert main(["train", "--model=Digits", "--out=taught", *(f"--{k}={v}" for k, v in options.items())]) == 0
    assert events(Path("taught"), "finished")[0]["before"] == {"lines CER": 0}


def test_a_language_model():
    assert "harbour was quiet" in Reader(lm="own.npz", decoder="lm").read("page.png").text


def test_a_run_is_shown_and_goes_on(monkeypatch):
    (job,) = job_folders()
    record, course = load_record(job), Course(job / RUN)
    assert record.title == "Digits" and course.update() and course.finished["scores"] == {"lines CER": 0}
    steps = Model.open(job / RUN).recogniser()[1].made["step"]
    (recipe := job / "recipe.toml").write_text(recipe.read_text().replace("400000", "410000"))
    monkeypatch.chdir(job)
    assert main([*(a for a in record.arguments(job) if a != "--background"), "--threads=1"]) == 0
    assert [event["step"] for event in events(job / RUN, "start")] == [0, steps]
    assert events(job / RUN, "finished")[1]["scores"]["lines CER"] < 10


def test_the_record_of_a_batch():
    entry = Ledger(Path("out")).entry("../page.png", "txt")
    assert entry.files == {"page.txt": Path("out/page.txt").stat().st_size} and entry.stamp
