"""The wizard, with real processes."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from drawing import line_image
from inkread.app import models
from inkread.app.jobs.record import Record, create_job, load_record
from inkread.app.settings import load_settings
from inkread.app.wizard.runner import Runner
from inkread.engine.model import Model
from lessons import events, write_lines
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel
from windows import advance

WORDS = ["harbour", "boats", "market", "forest", "bridge", "winter", "stone", "green", "water", "cart"]
SHORT = {"12e6": "7e4", "30e6": "2e4", "= 5e6": "= 8e3", "= 1e6": "= 8e3", "= 4096": "= 1024", "0.6e6": "3e4"}
SHORT |= {"warmup = 30": "warmup = 3", "candidates = 200": "candidates = 6", "candidates = 50": "candidates = 3"}
SHORT |= {"scoring_batches = 4": "scoring_batches = 1", "finalists = 3": "finalists = 1"}


@pytest.fixture
def lines(tmp_path):
    """In which # stands for a sign that the alphabet lacks."""
    folder = write_lines(tmp_path / "lines", [f"{a} # {b}" for a in WORDS[:4] for b in WORDS])
    labels = (folder / "labels.tsv").read_text().replace("#", "⁊") + "images/gone.png\tlost\n"
    (folder / "labels.tsv").write_text(labels, "utf-8")
    return folder


def prepare(ui, purpose, lines=None):
    """Up to the last page before the start, with a recipe that is cut short as an expert could."""
    wizard = ui.window.open_wizard()
    wizard.purpose.options.choose(purpose)
    advance(ui, wizard)
    if lines:
        wizard.data.other.click()
        wizard.data.path.set_path(lines)
    advance(ui, wizard)
    wizard.budget.expert.setChecked(True)
    recipe = wizard.budget.recipe.toPlainText()
    for long, short in SHORT.items():
        recipe = recipe.replace(long, short)
    wizard.budget.recipe.setPlainText(recipe)
    ui.until(wizard.budget.isComplete)
    return wizard


def finish(ui, wizard):
    ui.qtbot.waitUntil(lambda: wizard.runner.state in ("finished", "failed"), timeout=240_000)
    assert wizard.currentPage() is wizard.outcome, wizard.runner.failure


def test_fine_tuning_survives_a_kill_and_a_restart_and_its_model_can_be_used(new_window, lines, tmp_path):
    ui = new_window()
    wizard = prepare(ui, "train", lines)
    assert "Lines to learn from: 40" in wizard.data.summary.text() and "⁊ (40)" in wizard.data.summary.text()
    assert "gone.png" in wizard.data.problems.toPlainText() and len(wizard.data.documents.examples.shown) == 40
    assert "95th percentile" in wizard.budget.measured.text()
    advance(ui, wizard)
    runner = wizard.runner
    ui.until(lambda: wizard.progress.errors.points and wizard.progress.examples.shown[0].readings["Read now"])
    if hasattr(os, "getpriority"):
        assert os.getpriority(os.PRIO_PROCESS, runner.process.pid) > os.getpriority(os.PRIO_PROCESS, 0)
    (killed := runner.process).kill()
    ui.until(lambda: len(events(runner.folder / "run", "start")) == 2 and runner.course.losses)
    process = runner.process
    assert process is not killed
    ui.window.close()
    assert process.wait(60) == 130  # it saved and ended by itself

    ui = new_window()
    ui.until(lambda: "goes on in the background" in ui.window.notice.text.text())
    wizard = ui.window.open_wizard(ui.window.teaching.runners()[0])
    finish(ui, wizard)
    assert events(runner.folder / "run", "start")[-1]["step"] > 0
    assert wizard.outcome.verdict.text() == "The new model reads these lines better."
    assert "⁊" in wizard.outcome.examples.shown[0].readings["After"] and load_settings().model == ""
    line_image("green # market", margin=40).save(tmp_path / "page.png")
    ui.open(tmp_path / "page.png")
    for button, expected in ((wizard.outcome.use, "green ⁊ market"), (wizard.outcome.back, "green # market")):
        button.click()
        ui.until(lambda expected=expected: ui.rows == [expected])
    assert load_settings().model == "" and len(models.own_models()) == 1


def test_a_search_from_corrections_runs_stage_by_stage(ui, tmp_path):
    pages = [line_image(f"{word} and {WORDS[at - 1]}", margin=40) for at, word in enumerate(WORDS)]
    pages[0].save(tmp_path / "book.tif", save_all=True, append_images=pages[1:])
    for keys in ("F2", *["Return"] * len(pages)):
        ui.open(tmp_path / "book.tif").press(keys)
    # A small model of the user's own has few layers to time and to train. Distilling starts from the bundled one.
    shutil.unpack_archive(Path(__file__).parents[1] / "stored/version-1.zip", tmp_path / "stored")
    ui.window.teaching.assign(str(tmp_path / "stored/home/models/Digits"))
    wizard = prepare(ui, "search")
    wizard.budget.latency.setValue(100)
    assert "Lines to learn from: 10" in wizard.data.summary.text()
    advance(ui, wizard)
    ui.qtbot.waitUntil(lambda: wizard.runner.state != "running", timeout=240_000)
    assert wizard.runner.state == "choosing" and "waiting for your choice" in ui.window.notice.text.text()
    plot, run = wizard.progress.search, wizard.runner.folder / "run"
    assert len(plot.points) == len(events(run, "candidate")) and events(run, "finalist")
    fastest = max(events(run, "candidate"), key=lambda one: one["speedup"])
    QTest.mouseClick(plot, Qt.MouseButton.LeftButton, pos=plot.place_of(fastest["number"]).toPoint())
    wizard.progress.train.click()
    finish(ui, wizard)
    model = Model.open(wizard.runner.folder / "run")
    assert model.manifest.search["budget_ms"] == wizard.budget.latency.value()
    assert model.manifest.search["winner"]["genes"] == fastest["genes"]
    assert models.lesson_of(run).sources == ("book.tif",)
    assert any("Pages a minute" in each.text() for each in wizard.outcome.findChildren(QLabel))


def test_distilling_can_be_paused_and_gives_a_smaller_model(ui, tmp_path):
    wizard = prepare(ui, "distill", write_lines(tmp_path / "lines", WORDS))
    wizard.budget.picks.setChecked(False)
    advance(ui, wizard)
    ui.until(lambda: wizard.runner.course.stage)
    wizard.progress.pause.click()
    ui.until(lambda: wizard.runner.state == "paused")
    ui.window.teaching.resume_jobs()
    assert wizard.runner.process is None
    wizard.progress.pause.click()
    finish(ui, wizard)
    result = wizard.runner.course.finished
    assert result["bytes"] < 0.9 * result["bytes_before"]


def test_a_refused_job_says_why_and_cancelling_leaves_nothing(ui, lines, agreeing):
    wizard = prepare(ui, "train", lines)
    wizard.budget.recipe.appendPlainText("speed = 11")
    advance(ui, wizard)
    runner = wizard.runner
    ui.until(lambda: runner.state == "failed")
    assert "not a valid recipe" in wizard.progress.stage.text()
    wizard.progress.pause.click()
    process = runner.process
    wizard.progress.cancel.click()
    assert process.poll() is not None and not runner.folder.exists() and lines.exists()


@pytest.fixture
def launched(ui, lines, monkeypatch):
    """A job that runs under a launcher, and the process that does its work."""
    work = "import os, time; print(os.getpid(), flush=True); time.sleep(600)"
    launcher = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {work!r}])"
    monkeypatch.setattr("inkread.app.wizard.runner.own_command", lambda *_: [sys.executable, "-c", launcher])
    folder = create_job(Record("Job", "train", 5), lines)
    runner = Runner(folder, ui.window)
    runner.start()
    ui.until(lambda: (folder / "log.txt").read_text().endswith("\n"))
    return runner, psutil.Process(int((folder / "log.txt").read_text()))


def test_cancelling_ends_every_process_of_the_job(ui, launched):
    runner, worker = launched
    assert runner.delete() and not runner.folder.exists()
    ui.until(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE)


def test_a_cancelled_job_that_cannot_be_deleted_is_paused_and_can_be_cancelled_again(launched, monkeypatch):
    def held(folder):
        raise PermissionError(13, "In use", str(folder))

    runner, _ = launched
    with monkeypatch.context() as patch, pytest.raises(PermissionError):
        patch.setattr(shutil, "rmtree", held)
        runner.delete()
    assert runner.state == load_record(runner.folder).state == "paused"
    assert runner.delete() and not runner.folder.exists()


def test_a_job_ends_when_its_window_is_killed(tmp_path, lines, monkeypatch):
    monkeypatch.setenv("INKREAD_HOME", str(tmp_path / "home"))
    folder = create_job(Record("Job", "train", 5), lines)
    code = (
        "import os, sys, pathlib; from PySide6.QtCore import QCoreApplication\n"
        "from inkread.app.wizard.runner import Runner\n"
        "runner = Runner(pathlib.Path(sys.argv[1]), QCoreApplication()); runner.start(); os.kill(os.getpid(), 9)"
    )
    subprocess.run([sys.executable, "-c", code, folder], timeout=60)
    for _ in range(600):
        if "stopped; run the same command again" in (folder / "log.txt").read_text():
            return
        time.sleep(0.1)
    pytest.fail("the job is still running")


def test_a_search_can_start_without_any_lines(ui):
    wizard = ui.window.open_wizard()
    wizard.purpose.options.choose("search")
    advance(ui, wizard)
    ui.until(wizard.data.isComplete)
    assert wizard.data.none.isChecked()
    advance(ui, wizard)
    advance(ui, wizard)
    ui.until(lambda: wizard.runner.course.held_out or wizard.runner.state == "failed")
    assert wizard.runner.course.held_out > 100 and "--speedup=2.0" in wizard.runner.record.arguments(Path())
