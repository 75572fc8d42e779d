"""The wizard's pages and the list of models, drawn from small run folders. No job is really started."""

import json
import shutil
import sys
import textwrap

import pytest
from drawing import OTHER_PROSE, PROSE, prose_page
from inkread.app import models
from inkread.app.cli import main
from inkread.app.jobs import needs
from inkread.app.jobs.course import Course
from inkread.app.jobs.record import Record, create_job, recipe_for_own_lines
from inkread.app.settings import load_settings
from inkread.app.wizard.examples import differences
from inkread.app.wizard.runner import Runner
from inkread.engine.labelled.forms import open_set
from inkread.resources import MODEL, RECIPES
from inkread.training.recipe import load_recipe
from lessons import write_lines
from PySide6.QtCore import Qt
from PySide6.QtGui import QTextCursor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QInputDialog, QWizard
from windows import advance

WORDS = PROSE.split()[:20]
Button = QWizard.WizardButton


@pytest.fixture(autouse=True)
def started(monkeypatch):
    """The arguments of each job's command."""
    calls = []
    monkeypatch.setattr(Runner, "start", lambda runner: calls.append(runner.record.arguments(runner.folder)))
    return calls


@pytest.fixture
def job(ui, tmp_path):
    def job(*logged, **fields):
        lines = write_lines(tmp_path / "lines", WORDS)
        folder = create_job(Record(**{"title": "Letters", "purpose": "train", "minutes": 5} | fields), lines)
        shutil.copytree(MODEL, folder / "run/model")
        examples = [{"image": str(lines / "images/0.png"), "text": "<b>boats</b> came"}]
        rows = {"event": "data", "training": 212, "held_out": 37, "examples": examples}, *logged
        (folder / "run/events.jsonl").write_text("".join(json.dumps(row | {"time": 1}) + "\n" for row in rows))
        return ui.window.teaching.runners()[0]

    return job


def finished(before, after, p_value):
    figures = {"latency_before_ms": 5, "latency_ms": 5, "bytes_before": 1e6, "bytes": 1e6, "p_value": p_value}
    readings = {"readings_before": ["<b>boots</b> cane"], "readings": ["<b>boats</b> came"]}
    return {"event": "finished", "before": {"CER": before}, "scores": {"CER": after}, **figures, **readings}


def test_pages_are_matched_and_only_the_ticked_ones_are_learnt_from(ui, tmp_path, started):
    (folder := tmp_path / "letters").mkdir()
    third = " ".join(reversed(OTHER_PROSE.split()))
    for name, text in (("a", PROSE), ("b", OTHER_PROSE), ("c", third)):
        prose_page(text).save(folder / f"{name}.png")
    first, second = textwrap.wrap(PROSE, 50), textwrap.wrap(OTHER_PROSE, 50)
    (tmp_path / "mine.txt").write_text(f"{PROSE.removeprefix(first[0])} {OTHER_PROSE} {third}")
    wizard = ui.window.open_wizard()
    advance(ui, wizard)
    page, documents = wizard.data, wizard.data.documents
    page.transcribed.click()
    page.pages.set_path(folder)
    page.match.click()
    ui.until(lambda: "there is no transcript here" in page.summary.text())
    page.transcript.set_path(tmp_path / "mine.txt")
    page.match.click()
    ui.until(lambda: page.isComplete() and documents.examples.shown)
    assert documents.list.topLevelItem(0).text(1) == f"{len(first) - 1} of {len(first)}"
    assert [one.left_out for one in documents.examples.shown[:2]] == ["not found in the transcript", ""]
    documents.list.topLevelItem(2).setCheckState(0, Qt.CheckState.Unchecked)
    assert f"Lines to learn from: {len(first + second) - 1}. Not matched, and left out: 1." in page.summary.text()
    advance(ui, wizard)
    assert wizard.steps.accessibleName() == "Step 3 of 5: Time"
    wizard.budget.effort.choose("quick")
    advance(ui, wizard)
    assert [item.text for item in open_set(wizard.runner.folder / "lines").items] == first[1:] + second
    assert "--minutes=2.0" in started[0] and wizard.runner.record.folder == str(folder.resolve())


def test_confirmed_lines_are_chosen_by_document_and_start_from_their_folders_model(ui, tmp_path):
    files = [tmp_path / folder / "page.png" for folder in ("hand", "print")]
    for file, text in zip(files, (f"{PROSE} {OTHER_PROSE[:90]}", OTHER_PROSE), strict=True):
        file.parent.mkdir()
        prose_page(text).save(file)
    ui.window.teaching.assign(str(model := models.install(MODEL, "hand")), files[0].parent.resolve())
    ui.open(*files).press("F2")
    for _ in range((count := len(ui.desk.entries)) + 2):
        ui.press("Return")
    ui.until(lambda: len(ui.desk.library.confirmed_lines()) == count + 2)
    advance(ui, wizard := ui.window.open_wizard())
    ui.until(wizard.data.isComplete)
    other = wizard.data.documents.list.topLevelItem(1)
    assert other.text(0) == "print/page.png" and not wizard.data.model
    other.setCheckState(0, Qt.CheckState.Unchecked)
    advance(ui, wizard)
    advance(ui, wizard)
    assert [item.group for item in open_set(wizard.runner.folder / "lines").items] == ["hand/page.png"] * count
    assert wizard.runner.record.start == str(model)


def test_plain_choices_become_the_commands_options(ui, tmp_path, started):
    wizard = ui.window.open_wizard()
    wizard.purpose.options.choose("search")
    advance(ui, wizard)
    wizard.data.other.click()
    wizard.data.path.set_path(write_lines(tmp_path / "lines", WORDS))
    advance(ui, wizard)
    assert not wizard.budget.latency.isVisible() and not wizard.budget.recipe.isVisible()
    wizard.budget.effort.choose("thorough")
    wizard.budget.speed.choose(2)
    advance(ui, wizard)
    assert {"--minutes=30.0", "--speedup=2.0", "--stop-after=search", f"--data={tmp_path / 'lines'}"} < set(started[0])
    own, usual = load_recipe(wizard.runner.folder / "recipe.toml"), load_recipe(RECIPES / "search.toml")
    assert own.schedule.columns == 3 * usual.schedule.columns and own.search == usual.search


def test_a_point_of_the_plot_is_picked_by_mouse_or_keys(ui, job, started):
    points = [{"number": n, "speedup": n + 0.5, "errors": 4.0 * n} for n in (1, 2, 3)]
    logged = *(point | {"event": "candidate"} for point in points), {"event": "stopped", "choices": points, "winner": 1}
    page = ui.window.open_wizard(job(*logged, purpose="search", stop_after="search")).progress
    assert page.picked.text() == "1.5 times as fast for a line, 4.0 % wrong (recommended)"
    QTest.mouseClick(page.search, Qt.MouseButton.LeftButton, pos=page.search.place_of(3).toPoint())
    QTest.keyClick(page.search, Qt.Key.Key_Left)
    assert page.picked.text() == "2.5 times as fast for a line, 8.0 % wrong"
    page.train.click()
    assert "--pick=2" in started[0] and "--stop-after=search" not in started[0]


def test_a_worse_model_is_called_worse_and_is_not_switched_on(ui, job):
    page = ui.window.open_wizard(job(finished(4, 9, 0.001))).outcome
    assert "worse" in page.verdict.text() and page.use.text() == "&Use it all the same"
    assert load_settings().model == "" and not page.back.isEnabled()


def test_after_no_clear_change_it_trains_further_and_compares_with_the_first_model(ui, job, started, tmp_path):
    mine = models.install(MODEL, "mine")
    (mine / "model.json").write_text((mine / "model.json").read_text("utf-8") + "\n", "utf-8")
    page = ui.window.open_wizard(first := job(finished(54.59, 54.21, 0.6), start=str(mine))).outcome
    assert "no clear change" in page.verdict.text() and "by chance" in page.advice.text()
    page.further.click()
    ui.until(lambda: started)
    assert {"--minutes=10.0", "--model=start", "--baseline=baseline", f"--data={tmp_path / 'lines'}"} < set(started[0])
    (second,) = set(ui.window.teaching.runners()) - {first}
    for copy, original in (("start", MODEL), ("baseline", mine)):
        assert (second.folder / copy / "model.json").read_bytes() == (original / "model.json").read_bytes()


def test_examples_mark_the_wrong_characters_and_stay_plain(ui, job):
    examples = ui.window.open_wizard(job(finished(9, 4, 0.001))).outcome.examples
    assert "Correct\u00a0text" in examples.document().toRawText() and "<b>boots</b> cane" in examples.toPlainText()
    cursor, marked = QTextCursor(examples.document()), ""
    while cursor.movePosition(QTextCursor.MoveOperation.NextCharacter):
        marked += examples.document().characterAt(cursor.position() - 1) * cursor.charFormat().fontUnderline()
    assert marked == "on"
    assert list(differences("it's cart", "it’s cat")) == [("it’s ca", False), ("\u202f", True), ("t", False)]


def test_a_new_model_can_be_used_for_its_folder_alone_and_taken_back(ui, job, tmp_path):
    page = ui.window.open_wizard(job(finished(9, 4, 0.001), folder=str(tmp_path))).outcome
    page.scope.setCurrentIndex(page.scope.findData(str(tmp_path)))
    page.use.click()
    ui.until(page.back.isEnabled)
    assert (load_settings().model, load_settings().folder_models) == ("", {str(tmp_path): str(models.find("Letters"))})
    page.back.click()
    assert load_settings().folder_models == {} and page.use.isEnabled()


def test_one_list_has_models_and_runs_to_use_export_import_rename_and_delete(
    ui, job, tmp_path, monkeypatch, agreeing, capsys
):
    manifest = job(result := finished(9, 4, 0.001)).folder / "run/model/model.json"
    plain, lesson = json.loads(manifest.read_bytes()), {"sources": ["a.pdf"], "source_count": 3, "lines": 212}
    plain["recogniser"]["made"]["lesson"] = lesson | {"comparison": result}
    manifest.write_text(json.dumps(plain))
    for name in ("getSaveFileName", "getOpenFileName"):
        monkeypatch.setattr(QFileDialog, name, lambda *_: (str(tmp_path / "Copy.zip"), ""))
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path / "lines"))
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: ("Diaries", True))
    shelf, figures = ui.window.open_shelf(), ("212 lines of a.pdf and 2 more", "4.0 % from 9.0 %, better")

    def rows():
        items = map(shelf.models.topLevelItem, range(2, shelf.models.topLevelItemCount()))
        return [tuple(map(item.text, range(4))) for item in items]

    shelf.models.setCurrentItem(shelf.models.topLevelItem(2))
    for button in (shelf.export, shelf.take_in, shelf.use):
        button.click()
    ui.until(lambda: rows() == [("Copy", *figures, ""), ("Letters", *figures, "all documents")])
    shelf.rename.click()
    shelf.folder_menu.aboutToShow.emit()
    shelf.folder_menu.actions()[0].trigger()
    ui.until(lambda: rows()[1] == ("Diaries", *figures, "all documents, lines"))
    assert load_settings().model_folder.name == "Diaries" and main(["models"]) == 0
    assert "212 lines of a.pdf; ...\tCER 4.00 % from 9.00 %: better" in capsys.readouterr().out
    shelf.delete.click()
    assert ui.window.preferences.settings.model == load_settings().model == "" and not load_settings().folder_models
    assert rows() == [("Copy", *figures, "")] and not ui.window.teaching.runners()


def test_the_command_line_offers_to_train_further(tmp_path, monkeypatch, capsys):
    def train(job):
        job.out.mkdir()
        (job.out / "events.jsonl").write_text(json.dumps(finished(54.59, 54.21, 0.6) | {"time": 1}) + "\n")

    monkeypatch.setattr("inkread.training.job.run_training", train)
    assert (
        main(["train", f"--data={write_lines(tmp_path / 'lines', WORDS)}", f"--out={tmp_path / 'run'}", "--threads=1"])
        == 0
    )
    assert f"--model={tmp_path / 'run'} --baseline={MODEL} --out={tmp_path / 'run-further'}" in capsys.readouterr().err


def test_too_few_lines_get_advice_before_anything_starts(ui, tmp_path):
    wizard = ui.window.open_wizard()
    advance(ui, wizard)
    ui.until(lambda: "confirmed no lines yet" in wizard.data.summary.text())
    wizard.data.other.click()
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
