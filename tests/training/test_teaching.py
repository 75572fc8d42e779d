"""Fine-tuning on a user's own lines, and the ways in which a job is run."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import torch
from drawing import line_image
from filelock import FileLock
from inkread.app.cli import main
from inkread.engine.ctc.greedy import decode_greedy
from inkread.engine.decode.decoder import Decoder
from inkread.engine.labelled.forms import open_set
from inkread.engine.model import Model
from inkread.resources import RECIPES
from inkread.training.data.real import split_by_group
from lessons import events, write_lines, write_recipe
from PIL import ImageOps
from spelling import spelt

WORDS = ["harbour", "boats", "market", "forest", "bridge", "winter", "stone", "green", "water", "cart", "nets", "road"]


@pytest.fixture(scope="module")
def taught(tmp_path_factory):
    """Lines in which # stands for a sign that the alphabet lacks."""
    folder = tmp_path_factory.mktemp("taught")
    lines = write_lines(folder / "lines", [f"{a} # {b}" for a in WORDS[:4] for b in WORDS[4:]])
    (lines / "labels.tsv").write_text((lines / "labels.tsv").read_text().replace("#", "⁊"), "utf-8")
    recipe = (RECIPES / "finetune.toml").read_text().replace("12e6", "9e4").replace("= 4096", "= 1024")
    (folder / "recipe.toml").write_text(recipe.replace("warmup = 30", "warmup = 3"))
    arguments = ["--data", lines, "--out", folder / "run", "--recipe", folder / "recipe.toml", "--threads", 1]
    assert main(["train", *map(str, arguments)]) == 0
    return folder


def read(image, folder, model, capsys):
    image.save(folder / "a.png")
    capsys.readouterr()
    assert main(["read", "--line", str(folder / "a.png"), "--model", str(model)]) == 0
    return capsys.readouterr().out.strip()


def test_a_new_character_is_learnt_and_the_rest_is_kept(taught, tmp_path, capsys):
    assert Model.open(taught / "run").recogniser()[1].alphabet == Model.open().recogniser()[1].alphabet + "⁊"
    assert read(line_image("boats # harbour"), tmp_path, taught / "run", capsys) == "boats ⁊ harbour"
    other = ImageOps.invert(line_image("Quick Zebra 1985"))
    assert read(other, tmp_path, taught / "run", capsys) == "Quick Zebra 1985"


def test_the_language_model_learns_from_the_training_lines_alone(taught):
    folder, part = Model.open(taught / "run").language()
    (data,) = events(taught / "run", "data")
    assert part.share < 1 and "▁ ⁊ ▁" in (folder / part.file).read_text("utf-8")
    assert part.made["lines"] == data["training"] == 32 - data["held_out"]


def test_a_taught_model_heeds_language_more_and_searches_more_widely(taught):
    own, bundled = Model.open(taught / "run"), Model.open()
    logits = spelt("over tbe bridge", alphabet := own.recogniser()[1].alphabet, "over the bridge", 0.002)
    greedy = decode_greedy(logits, alphabet)
    assert Decoder(own, "lm").improve(logits, greedy, "en").text == "over the bridge"
    known = logits[:, : len(bundled.recogniser()[1].alphabet) + 1]
    assert Decoder(bundled, "lm").improve(known, greedy, "en").text == "over tbe bridge"


def test_the_error_shown_is_the_one_that_reading_gives(taught, capsys):
    held = split_by_group(open_set(taught / "lines").items)[1]
    (taught / "lines/held.csv").write_text("".join(f"{item.image},{item.text}\n" for item in held), "utf-8")
    (finished,) = events(taught / "run", "finished")
    for key, model in (("before", Model.open().folder), ("scores", taught / "run")):
        capsys.readouterr()
        main(["evaluate", "--data", str(taught / "lines/held.csv"), "--model", str(model), "--json"])
        assert json.loads(capsys.readouterr().out)["cer"] == pytest.approx(finished[key]["lines CER"], abs=0.006)
    assert finished["scores"]["lines CER"] < finished["before"]["lines CER"]


def test_a_result_is_compared_with_the_baseline_and_the_model_records_it(taught, capsys):
    shutil.unpack_archive(Path(__file__).parents[1] / "stored/version-1.zip", taught)  # for a model that trains quickly
    write_recipe(taught / "more.toml", 2000, top="new_characters = true", rest="")
    options = {"data": taught / "lines", "model": taught / "home/models/Digits", "baseline": Model.open().folder}
    options |= {"out": taught / "more", "recipe": taught / "more.toml", "threads": 1}
    assert main(["train", *(f"--{name}={value}" for name, value in options.items())]) == 0
    (first,), (second,) = events(taught / "run", "finished"), events(taught / "more", "finished")
    assert second["before"] == first["before"] != first["scores"]
    assert "too few test lines" in capsys.readouterr().err
    lesson = Model.open(taught / "more").recogniser()[1].made["lesson"]
    assert (lesson["sources"], lesson["lines"], lesson["comparison"]["held_out"]) == (["lines"], 27, 5)
    assert lesson["comparison"]["scores"] == second["scores"]


def test_too_few_lines_get_advice(tmp_path, capsys):
    assert main(["train", "--data", str(write_lines(tmp_path / "few", WORDS[:3])), "--out", str(tmp_path / "run")]) == 1
    assert "3 of at least 8 lines" in capsys.readouterr().err and not (tmp_path / "run").exists()


def test_a_gpu_that_is_not_there_is_an_error(tmp_path, digits, capsys, monkeypatch):
    monkeypatch.setattr(torch.cuda, "is_available", lambda: False)
    assert main(["train", "--data", str(digits), "--out", str(tmp_path / "run"), "--device", "cuda"]) == 2
    assert "cannot train on cuda" in capsys.readouterr().err


def test_a_run_folder_takes_one_process(tmp_path, digits, capsys, monkeypatch):
    monkeypatch.setattr("inkread.training.job._LOCK_SECONDS", 0)
    with FileLock(tmp_path / "run" / "lock"):
        recipe = write_recipe(tmp_path / "r.toml")
        assert main(["train", "--data", str(digits), "--out", str(tmp_path / "run"), "--recipe", str(recipe)]) == 1
    assert "another process" in capsys.readouterr().err


def test_two_processes_under_torchrun_train_one_network(tmp_path, digits):
    script = tmp_path / "each.py"
    script.write_text(
        "import os, sys, torch\n"
        "from inkread.app.cli import main\n"
        "from inkread.training import job\n"
        "def fit(task, *rest, real=job.fit):\n"
        "    seen, loss = [], task.loss\n"
        "    task.loss = lambda batch: seen.append(batch.samples[0].text) or loss(batch)\n"
        "    made = real(task, *rest)\n"
        "    torch.save((task.network.state_dict(), seen), os.environ['RANK'] + '.pt')\n"
        "    return made\n"
        "job.fit = fit\n"
        "sys.exit(main())\n"
    )
    launch = [
        sys.executable,
        "-m",
        "torch.distributed.run",
        "--standalone",
        "--local-addr=127.0.0.1",
        "--nproc-per-node=2",
    ]
    arguments = ["train", "--data", digits, "--out", "run", "--recipe", write_recipe(tmp_path / "r.toml", 20_000)]
    loopback = {"GLOO_SOCKET_IFNAME": "lo"} if sys.platform == "linux" else {}
    subprocess.run([*launch, script, *arguments, "--device=cpu"], cwd=tmp_path, check=True, env=os.environ | loopback)
    (first, own), (second, other) = (torch.load(tmp_path / f"{rank}.pt") for rank in (0, 1))
    assert own != other and all(torch.allclose(first[name], second[name]) for name in first)
    made = Model.open(tmp_path / "run").recogniser()[1].made
    assert made["step"] == len(own) < 13 and [e["processes"] for e in events(tmp_path / "run", "start")] == [2]
