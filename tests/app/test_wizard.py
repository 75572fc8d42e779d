"""The wizard, with real processes."""

import json
import os
import shutil
import subprocess
import sys
import time

import pytest
from drawing import line_image
from inkread.app import models
from inkread.app.jobs import needs
from inkread.app.jobs.course import Course
from inkread.app.jobs.record import Record, create_job, recipe_for_own_lines
from inkread.app.settings import load_settings
from inkread.engine.model import Model
from inkread.resources import MODEL
from inkread.training.recipe import load_recipe
from lessons import events, write_lines
from PySide6.QtWidgets import QFileDialog, QInputDialog, QWizard

WORDS = ["harbour", "boats", "market", "forest", "bridge", "winter", "stone", "green", "water", "cart"]
Button = QWizard.WizardButton
SHORT = {"12e6": "1.2e5", "30e6": "2e4", "= 5e6": "= 8e3", "= 1e6": "= 8e3", "= 4096": "= 1024", "0.6e6": "3e4"}
SHORT |= {"warmup = 30": "warmup = 3", "candidates = 200": "candidates = 6", "candidates = 50": "candidates = 3"}
SHORT |= {"scoring_batches = 4": "scoring_batches = 1", "finalists = 3": "finalists = 1"}


@pytest.fixture
def lines(tmp_path):
    """In which # stands for a sign that the alphabet lacks."""
    folder = write_lines(tmp_path / "lines", [f"{a} # {b}" for a in WORDS[:4] for b in WORDS])
    labels = (folder / "labels.tsv").read_text().replace("#", "⁊") + "images/gone.png\tlost\n"
    (folder / "labels.tsv").write_text(labels, "utf-8")
    return folder


def advance(ui, wizard):
    ui.until(wizard.currentPage().isComplete)
    page = wizard.currentId()
    wizard.button(Button.CommitButton if wizard.currentPage().isCommitPage() else Button.NextButton).click()
    ui.until(lambda: wizard.currentId() > page)


def prepare(ui, purpose, lines=None):
    """Up to the last page before the start, with a recipe that is cut short as an expert could."""
    wizard = ui.window.open_wizard()
    wizard.purpose.options[purpose].setChecked(True)
    advance(ui, wizard)
    if lines:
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
    assert "Lines: 40" in wizard.data.summary.text() and "⁊ (40)" in wizard.data.summary.text()
    assert "gone.png" in wizard.data.problems.toPlainText() and len(wizard.data.examples.shown) == 8
    assert "95th percentile" in wizard.budget.measured.text()
    advance(ui, wizard)
    runner = wizard.runner
    ui.until(lambda: wizard.progress.errors.points and wizard.progress.examples.shown[0]["Read now"])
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
    assert "⁊" in wizard.outcome.examples.shown[0]["After"] and load_settings().model == ""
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
    wizard = prepare(ui, "search")
    assert "Lines: 10" in wizard.data.summary.text()
    wizard.budget.stages.setCurrentIndex(wizard.budget.stages.findData("search"))
    advance(ui, wizard)
    ui.qtbot.waitUntil(lambda: wizard.runner.state != "running", timeout=240_000)
    assert wizard.runner.state == "paused" and wizard.progress.search.points and wizard.runner.course.finalists
    wizard.progress.pause.click()
    finish(ui, wizard)
    model = Model.open(wizard.runner.folder / "run")
    assert model.manifest.search["budget_ms"] == wizard.budget.latency.value()


def test_distilling_can_be_paused_and_gives_a_smaller_model(ui, tmp_path):
    wizard = prepare(ui, "distill", write_lines(tmp_path / "lines", WORDS))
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


@pytest.fixture
def worse(ui, lines):
    folder = create_job(Record("Worse", "train", 5), lines)
    shutil.copytree(MODEL, folder / "run/model")
    figures = {"latency_before_ms": 5, "latency_ms": 5, "bytes_before": 1e6, "bytes": 1e6}
    event = {"event": "finished", "time": 1, "before": {"CER": 4}, "scores": {"CER": 9}, **figures}
    (folder / "run/events.jsonl").write_text(json.dumps(event | {"readings": [], "readings_before": []}) + "\n")
    return ui.window.teaching.runners()[0]


def test_a_worse_model_is_called_worse_and_is_not_switched_on(ui, worse):
    page = ui.window.open_wizard(worse).outcome
    assert "worse" in page.verdict.text() and page.use.text() == "&Use it all the same"
    assert load_settings().model == "" and not page.back.isEnabled()


def test_runs_and_models_are_exported_imported_renamed_and_deleted(ui, worse, tmp_path, monkeypatch, agreeing):
    for name in ("getSaveFileName", "getOpenFileName"):
        monkeypatch.setattr(QFileDialog, name, lambda *_: (str(tmp_path / "Letters.zip"), ""))
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: ("Diaries", True))
    shelf = ui.window.open_shelf()
    assert shelf.runs.topLevelItem(0).text(1) == "errors from 4.00 % to 9.00 %"
    for button in (shelf.export_run, shelf.rename_run, shelf.take_in):
        button.click()
    ui.until(lambda: shelf.models.topLevelItemCount() == 2)
    assert shelf.runs.topLevelItem(0).text(0) == "Diaries" and shelf.models.topLevelItem(1).text(0) == "Letters"
    shelf.models.setCurrentItem(shelf.models.topLevelItem(1))
    shelf.use.click()
    shelf.rename.click()
    assert load_settings().model_folder.name == "Diaries" and shelf.models.topLevelItem(1).text(1) == "in use"
    shelf.delete.click()
    shelf.delete_run.click()
    assert ui.window.preferences.settings.model == load_settings().model == ""
    assert (shelf.models.topLevelItemCount(), shelf.runs.topLevelItemCount()) == (1, 0)


def test_too_few_lines_get_advice_before_anything_starts(ui, tmp_path):
    wizard = ui.window.open_wizard()
    advance(ui, wizard)
    ui.until(lambda: "confirmed no lines yet" in wizard.data.summary.text())
    wizard.data.path.set_path(write_lines(tmp_path / "few", WORDS[:3]))
    ui.until(lambda: "3 of at least 8 lines" in wizard.data.summary.text())
    assert not wizard.button(Button.NextButton).isEnabled()


def test_without_torch_it_offers_pip_or_names_the_edition(ui, tmp_path, monkeypatch):
    installed = tmp_path / "installed"
    monkeypatch.setattr(needs, "missing_modules", lambda: [] if installed.exists() else ["torch"])
    with monkeypatch.context() as patch:
        patch.setattr(needs, "is_packaged", lambda: True)
        page = ui.window.open_wizard().purpose
        assert "edition that trains" in page.need.text() and not page.install.isVisible()
    assert needs.install_command()[1:5] == ["-m", "pip", "install", needs.TORCH]
    monkeypatch.setattr(needs, "install_command", lambda: [sys.executable, "-c", f"open({str(installed)!r}, 'w')"])
    page = ui.window.open_wizard().purpose
    assert "torch" in page.need.text() and not page.isComplete()
    page.install.click()
    ui.until(page.isComplete)


@pytest.mark.parametrize("name", ["search-cpu", "search-paper"])
def test_every_space_can_be_searched_with_the_users_lines(tmp_path, name):
    (tmp_path / "recipe.toml").write_text(recipe_for_own_lines(name), "utf-8")
    recipe = load_recipe(tmp_path / "recipe.toml")
    assert recipe.search.space and not recipe.materials and {source.path for source in recipe.sources} == {"", "."}


def test_a_log_that_was_cut_off_and_resumed_gives_one_curve(tmp_path):
    def progress(time, seconds):
        return json.dumps({"event": "progress", "time": time, "seconds": seconds, "loss": 1 / seconds, "done": 0.5})

    start = '{"event": "data", "time": 5000, "examples": [], "held_out": 0}'
    rows = [progress(60, 60), progress(120, 120), progress(130, 130)[:20], start, progress(5030, 90), '{"event": "p']
    (tmp_path / "events.jsonl").write_text("\n".join(rows))
    course = Course(tmp_path)
    assert course.update() and not course.update()
    assert [minutes for minutes, _ in course.losses] == [1, 1.5] and course.seconds == 90
