"""`run.py`, with its commands noted and not run."""

import os
import runpy
import shutil
import subprocess
import tomllib
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def test_training_gets_the_environment_that_gpu_changed_and_pip_does_not_undo_that(tmp_path, monkeypatch):
    for name in ("run.py", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    commands = []

    def note(command, **_):
        commands.append([str(word) for word in command])
        return subprocess.CompletedProcess(command, 0)

    monkeypatch.setattr(subprocess, "run", note)
    monkeypatch.setattr(os, "execv", lambda *_: None)
    monkeypatch.setattr(venv, "create", lambda folder, **_: folder.mkdir(exist_ok=True))
    main = runpy.run_path(str(tmp_path / "run.py"))["main"]
    main(["gpu", "cuda"])
    (tmp_path / ".venv/lib/site-packages/onnxruntime_gpu-1.32.0.dist-info").mkdir(parents=True)
    for command in ("train", "doctor", "train"):
        main([command])
    assert len({command[0] for command in commands}) == 1
    assert [command[-1] for command in commands] == [".", "cuda", ".[materials]", "cuda", "train", "doctor", "train"]


def test_no_extra_puts_a_second_runtime_over_the_first():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    assert extras["gpu"] and not [name for names in extras.values() for name in names if "onnxruntime" in name]


@pytest.mark.skipif(os.name == "nt", reason="an environment has no links there")
def test_an_environment_that_another_python_made_is_given_this_one(tmp_path, monkeypatch):
    for name in ("run.py", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    (scripts := tmp_path / ".venv/bin").mkdir(parents=True)
    for name in ("python", "python3"):
        (scripts / name).symlink_to(shutil.which("false"))
    monkeypatch.setattr(venv.EnvBuilder, "_setup_pip", lambda *_: None)
    monkeypatch.setattr(subprocess, "run", lambda command, **_: subprocess.CompletedProcess(command, 0))
    python = runpy.run_path(str(tmp_path / "run.py"))["environment"](".venv", [])
    assert subprocess.call([python, "-c", "pass"]) == 0
