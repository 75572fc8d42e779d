import json
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import inkread.engine
import pytest
from inkread.engine.config import ReaderConfig
from inkread.engine.fingerprint import fingerprint
from inkread.resources import MODEL


@pytest.fixture
def model(tmp_path):
    return shutil.copytree(MODEL, tmp_path / "model", ignore=shutil.ignore_patterns("*.safetensors"))


def test_a_model_counts_by_all_that_it_holds_and_not_by_its_place(model):
    seen = {fingerprint(ReaderConfig(), "cpu"), fingerprint(ReaderConfig(model, threads=3), "cpu")}
    assert len(seen) == 1
    manifest = json.loads((model / "model.json").read_bytes())
    manifest["language"]["weights"]["language"] += 0.1
    changes = {
        "model.json": json.dumps(manifest),
        "detector.int8.onnx": "a",
        "recogniser.onnx": "b",
        "language.npz": "c",
    }
    for name, content in changes.items():
        (model / name).write_text(content)
        seen.add(fingerprint(ReaderConfig(model), "cpu"))
    assert len(seen) == 1 + len(changes)


def test_every_choice_counts(tmp_path):
    (file := tmp_path / "lm").write_text("old")
    choices = [{}, {"decoder": "lm"}, {"words": ("Kew",)}, {"word_lm": file}, {"lm": file}]
    seen = {fingerprint(replace(ReaderConfig(), **choice), "cpu") for choice in choices}
    file.write_text("new")
    seen |= {fingerprint(ReaderConfig(lm=file), "cpu"), fingerprint(ReaderConfig(), "cuda")}
    assert len(seen) == len(choices) + 2


def test_the_program_counts(tmp_path):
    engine = shutil.copytree(Path(inkread.engine.__file__).parent, tmp_path / "copied/engine")
    shutil.copytree(MODEL.parent, tmp_path / "copied/resources", ignore=shutil.ignore_patterns("*.safetensors"))
    code = "from copied.engine.fingerprint import *; print(fingerprint(ReaderConfig(), 'cpu'), end='')"
    seen = []
    for change in ("", "# a change"):
        with (engine / "export/text.py").open("a") as file:
            file.write(change)
        seen.append(subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True))
    assert seen[0] == fingerprint(ReaderConfig(), "cpu") != seen[1]
