"""The one loop, through the commands that use it."""

import os
import signal
import subprocess
import sys

import pytest
import torch
from drawing import PROSE, line_image, prose_page
from inkread.app.cli import main
from inkread.app.commands.jobs import describe_event
from inkread.app.jobs.verdict import FEWEST_TO_TELL, Verdict
from inkread.engine import Reader
from inkread.engine.alphabet import FIRST_ALPHABET
from inkread.engine.model import Model
from inkread.engine.tuning import Thresholds
from inkread.resources import MODEL
from inkread.training.job import Job, _resumable, run_training
from inkread.training.loop.muon import orthogonalise
from inkread.training.recipe import find_recipe
from inkread.training.report import paired_p_value
from lessons import TINY_TOML, events, write_recipe
from safetensors.torch import load_file


def train(data, out, recipe, *options):
    return main(["train", "--data", str(data), "--out", str(out), "--recipe", str(recipe), *options])


def test_a_tiny_network_learns_to_read_and_leans_on_the_bundled_detector(tmp_path, digits, capsys):
    assert train(digits, tmp_path / "run", write_recipe(tmp_path / "r.toml", 400_000)) == 0
    assert capsys.readouterr().out == f"{tmp_path / 'run' / 'model'}\n"
    assert events(tmp_path / "run", "finished")[0]["scores"]["digits CER"] < 10
    manifest = Model.open(tmp_path / "run").manifest
    assert manifest.detector is None and manifest.search is None and manifest.recogniser.thresholds != Thresholds()
    line_image("4827", margin=60).save(tmp_path / "a.png")
    assert Reader(tmp_path / "run" / "model").read(tmp_path / "a.png").text == "4827"


def test_an_interrupted_run_resumes_with_its_weights_and_optimiser(tmp_path, digits):
    recipe, out = write_recipe(tmp_path / "r.toml", 30_000), tmp_path / "run"
    recipe.write_text(recipe.read_text().replace("warmup", "validate_every = 10_000\nwarmup"))

    def interrupt(event):
        if event["event"] == "validation":
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        run_training(Job(recipe, digits, out, report=interrupt))
    (stopped,) = events(out, "stopped")
    assert 10_000 <= stopped["columns"] < 12_000 and not (out / "model").exists()
    run_training(Job(recipe, digits, out))
    assert [e["step"] for e in events(out, "start")] == [0, stopped["step"]]
    made = Model.open(out).recogniser()[1].made
    assert 30_000 <= made["columns"] < 32_000
    assert load_file(out / "checkpoint.safetensors")["optimiser/1/0/step"] == made["step"]


def test_a_run_goes_on_from_bare_weights_with_new_samples(tmp_path, digits):
    recipe, first = write_recipe(tmp_path / "r.toml", 3000), tmp_path / "first"
    for graph in run_training(Job(recipe, digits, first)).glob("*.onnx"):
        graph.unlink()
    assert train(digits, tmp_path / "second", recipe, "--model", str(first)) == 0
    earlier, later = (Model.open(tmp_path / name).recogniser()[1].made for name in ("first", "second"))
    assert later["started_from"] == earlier and later["seed"] != earlier["seed"]


@pytest.mark.parametrize("stop", ["terminate", "kill"])
def test_a_process_that_is_stopped_can_be_run_again(tmp_path, digits, stop):
    recipe, out = write_recipe(tmp_path / "r.toml", 1e9), tmp_path / "run"
    recipe.write_text(recipe.read_text().replace("warmup", "validate_every = 5000\nwarmup"))
    command = [sys.executable, "-m", "inkread.app.cli", "train", "--data", digits, "--out", out, "--recipe", recipe]
    with subprocess.Popen([*command, "--threads", "1"], stderr=subprocess.PIPE, text=True, cwd=tmp_path) as process:
        assert any(line.startswith("Held out") for line in process.stderr)
        getattr(process, stop)()
        assert "Traceback" not in process.stderr.read()
    assert train(digits, out, write_recipe(recipe, 8000)) == 0
    assert (events(out, "start")[1]["step"] > 0) == (stop == "terminate" and os.name == "posix")


def test_fine_tuning_starts_from_the_bundled_weights_and_compares_with_them(tmp_path, digits, capsys):
    sources = '{style = "any", path = "."}, {style = "print"}'
    rest = '[distillation]\nmethod = "logits"\non = "generated"'
    assert train(digits, tmp_path / "run", write_recipe(tmp_path / "r.toml", 4000, "", rest, sources, 1e-4)) == 0
    assert "0.00 % before, 0.00 % now\nThere is no clear change" in capsys.readouterr().err
    before, after = (load_file(f / "recogniser.safetensors")["head.weight"] for f in (MODEL, tmp_path / "run/model"))
    assert 0 < (after - before).abs().max() < 0.01


def test_a_detector_learns_from_scratch_and_leans_on_the_bundled_recogniser(tmp_path):
    network = "[detector]\nchannels = [8, 12, 16]\ndepths = [1, 1, 2]\npyramid = 12"
    prose_page().save(tmp_path / "a.png")

    def words_found(columns):
        recipe = write_recipe(tmp_path / "r.toml", columns, 'task = "detector"', network, '{style = "print"}', 0.02)
        assert train(tmp_path, tmp_path / f"{columns}", recipe) == 0
        assert Model.open(tmp_path / f"{columns}").manifest.recogniser is None
        return set(Reader(tmp_path / f"{columns}").read(tmp_path / "a.png").text.split()) & set(PROSE.split())

    assert len(words_found(1000)) < 3 and len(words_found(400_000)) > 15


def test_the_bundled_detector_trains_further(tmp_path):
    sources = '{style = "print"}, {style = "scene"}'
    assert (
        train(
            tmp_path, tmp_path / "run", write_recipe(tmp_path / "r.toml", 3000, 'task = "detector"', "", sources, 1e-4)
        )
        == 0
    )
    before, after = (load_file(f / "detector.safetensors")["head.weight"] for f in (MODEL, tmp_path / "run/model"))
    assert 0 < (after - before).abs().max() < 0.01
    assert Reader(tmp_path / "run").read(prose_page()).text.startswith("The harbour was quiet")


def test_a_folder_with_other_files_or_another_run_is_left_alone(tmp_path, digits, capsys):
    recipe = write_recipe(tmp_path / "r.toml", 1000)
    assert train(digits, tmp_path, recipe) == 1 and "neither empty nor a run folder" in capsys.readouterr().err
    assert train(tmp_path / "none", tmp_path / "run", recipe) == 1 and not (tmp_path / "run").exists()
    assert train(digits, tmp_path / "run", recipe) == 0
    other = write_recipe(tmp_path / "other.toml", rest=TINY_TOML.replace("32", "16"))
    assert train(digits, tmp_path / "run", other) == 1 and "another network" in capsys.readouterr().err
    assert (tmp_path / "run/recipe.toml").read_text() == recipe.read_text()


@pytest.mark.parametrize(("task", "network"), [("recogniser", TINY_TOML), ("refiner", "[refiner]\nwidth = 16\n")])
def test_a_run_keeps_its_network_when_the_bundled_recipe_has_another(tmp_path, digits, caplog, task, network):
    recipe, run = write_recipe(tmp_path / "r.toml", 3000, top=f'task = "{task}"', rest=network), tmp_path / "run"
    assert train(digits, run, recipe) == 0
    (run / "recipe.toml").write_text(longer := recipe.read_text().replace("3000", "6000"))
    assert train(digits, run, task) == 0 and "its own recipe" in caplog.text
    assert (run / "recipe.toml").read_text() == longer and events(run, "start")[1]["step"] > 0
    assert getattr(Model.open(run).manifest, task).made["columns"] >= 6000


@pytest.mark.parametrize("name", ["paper-attention", "paper-grcl", "finetune", "detector"])
def test_a_run_of_one_bundled_recipe_does_not_overrule_the_one_that_is_named(tmp_path, name):
    (tmp_path / "recipe.toml").write_bytes(find_recipe("paper-attention").read_bytes())
    (tmp_path / "checkpoint.safetensors").touch()
    job = Job(find_recipe(name), tmp_path, tmp_path)
    assert _resumable(job) == job


@pytest.mark.parametrize(
    ("after", "latency", "verdict"),
    [(4, 5, "better."), (4, 3, "and is faster."), (6, 3, "worse."), (6, 5, "worse than the one that you have.")],
)
def test_the_verdict_is_plain(after, latency, verdict):
    event = {"event": "finished", "before": {"a": 5}, "scores": {"a": after}, "latency_ms": latency}
    assert list(describe_event(event | {"latency_before_ms": 5, "budget_ms": 9}))[-1].endswith(verdict)


def test_the_verdict_allows_for_noise_from_line_to_line():
    def verdict(before, after):
        rates = {"before": {"a": sum(before) / 12.2}, "scores": {"a": sum(after) / 12.2}}
        event = rates | {"event": "finished", "latency_ms": 5, "latency_before_ms": 5}
        return list(describe_event(event | {"p_value": paired_p_value(before, after)}))[-1]

    before = [10 + line % 17 for line in range(37)]
    # Some lines gain and others lose, and five errors are gone in all.
    assert "no clear change" in verdict(before, [n + (3, -3, 2, -2)[at % 4] - (at < 8) for at, n in enumerate(before)])
    # A gain that is small beside the differences between the lines is clear if it is steady, and so is such a loss.
    steady = [n - (at % 4 == 0) for at, n in enumerate(before)]
    assert "better" in verdict(before, steady) and "worse" in verdict(steady, before)
    assert "no clear change" in verdict(before, before) and "no clear change" in verdict([30] * 5, [0] * 5)
    assert "better" in verdict([30] * FEWEST_TO_TELL, [0] * FEWEST_TO_TELL)


def test_a_faster_line_and_a_few_test_lines_do_not_make_a_model_good():
    event = {"event": "finished", "before": {"a": 0}, "scores": {"a": 60}, "p_value": 0.5, "held_out": 2}
    event |= {"latency_ms": 2, "latency_before_ms": 5, "pages_per_minute": 50, "pages_per_minute_before": 200}
    said = list(describe_event(event))[-1]
    assert "too few test lines" in said and "slower for a whole page" in said
    assert not Verdict.of(event | {"scores": {"a": 0}}).recommended


def test_a_small_change_in_a_run_that_has_no_paired_test_is_not_clear():
    event = {"event": "finished", "before": {"a": 54.59}, "scores": {"a": 54.21}}
    assert "no clear change" in list(describe_event(event | {"latency_ms": 5, "latency_before_ms": 5}))[-1]


@pytest.mark.parametrize("shape", [(2, 16, 48), (2, 48, 16)])
def test_muons_update_is_nearly_orthogonal(shape):
    torch.manual_seed(0)
    values = torch.linalg.svdvals(orthogonalise(100 * torch.randn(shape)))
    assert values.min() > 0.6 and values.max() < 1.25


def test_a_fine_tune_goes_on_after_the_bundled_alphabet_has_grown(tmp_path, digits, monkeypatch):
    recipe, run = (
        write_recipe(tmp_path / "r.toml", 2000, rest='[distillation]\nmethod = "logits"', rate=1e-5),
        tmp_path / "run",
    )
    with monkeypatch.context() as earlier:
        earlier.setattr("inkread.training.loop.run.ALPHABET", FIRST_ALPHABET[:-20])
        assert train(digits, run, recipe) == 0
    recipe.write_text(recipe.read_text().replace("2000", "4000"))
    assert train(digits, run, recipe) == 0 and events(run, "start")[1]["step"] > 0
    assert Model.open(run).recogniser()[1].alphabet == FIRST_ALPHABET[:-20]
    assert events(run, "finished")[1]["scores"] == {"digits CER": 0}
