"""There is no GPU here. The runtime's own refusals are real, and its silent fallback is acted by a stand-in."""

import re
from contextlib import nullcontext

import onnxruntime
import pytest
from inkread.app.cli import main
from inkread.app.commands import doctor, gpu
from inkread.engine import InkreadError, Reader, devices, runtime
from inkread.resources import SAMPLES

LETTER = str(SAMPLES / "letter.png")


@pytest.fixture
def listed(monkeypatch):
    """As with the GPU wheel and no driver: CUDA is listed, and a session that asks for it gets the CPU."""
    real = onnxruntime.InferenceSession
    monkeypatch.setattr(
        onnxruntime, "get_available_providers", lambda: ["CUDAExecutionProvider", "CPUExecutionProvider"]
    )
    monkeypatch.setattr(
        runtime.onnxruntime,
        "InferenceSession",
        lambda graph, options, *_, **__: real(graph, options, ["CPUExecutionProvider"]),
    )


@pytest.mark.parametrize("command", [["read", LETTER], ["latency"]])
def test_a_device_that_the_runtime_lacks_is_refused_with_the_fix(capsys, command):
    assert main([*command, "--device", "cuda"]) == 2
    out, errors = capsys.readouterr()
    assert out == "" and "cannot use cuda" in errors and "inkread gpu cuda" in errors


def test_a_gpu_that_was_asked_for_never_falls_back(listed):
    with pytest.raises(InkreadError, match=r"cannot use cuda: .*driver"):
        Reader(device="cuda")


def test_auto_takes_the_cpu_and_says_so(listed, caplog):
    assert Reader().device == "cpu" and "reading on cpu" in caplog.text


def test_the_doctor_finds_a_sound_installation_sound(capsys):
    assert main(["doctor"]) == 0
    assert "ok    cpu reads" in capsys.readouterr().out


def test_the_doctor_names_a_dead_gpu_and_mixed_runtimes(listed, capsys, monkeypatch):
    monkeypatch.setattr(doctor, "installed_runtimes", lambda: ["onnxruntime", "onnxruntime-gpu"])
    assert main(["doctor"]) == 1
    out = capsys.readouterr().out
    assert "FAULT cuda: " in out and "overwrite each other; run `inkread gpu cuda`" in out


def test_tensorrt_gets_a_profile_and_a_cache_for_each_graph():
    shape = 16, 1, 32, 512
    (name, first), *rest = devices.providers("tensorrt", b"one", shape)
    assert [name, *dict(rest)] == [devices.PROVIDERS[device] for device in ("tensorrt", "cuda", "cpu")]
    assert {first[f"trt_profile_{name}_shapes"] for name in ("min", "opt", "max")} == {"image:16x1x32x512"}
    assert first["trt_engine_cache_path"] != devices.providers("tensorrt", b"two", shape)[0][1]["trt_engine_cache_path"]


@pytest.mark.parametrize(
    ("failing", "left"),
    [
        ("nothing", ["onnxruntime-gpu", "tensorrt-cu13"]),
        ("tensorrt", ["onnxruntime-gpu"]),
        ("onnxruntime-gpu", ["onnxruntime"]),
    ],
)
def test_swapping_the_runtime_always_leaves_exactly_one(failing, left):
    installed = ["onnxruntime"]

    def pip(verb, *words):
        names = [re.match(r"[\w-]+", word)[0] for word in words if not word.startswith(("-", "torch"))]
        if verb == "uninstall":
            installed[:] = [name for name in installed if name not in names]
        elif "--dry-run" not in words:
            if names[0].startswith(failing):
                return False
            installed.extend(names)
        return True

    with pytest.raises(InkreadError, match="is back") if left == ["onnxruntime"] else nullcontext():
        gpu.swap("cuda", pip)
    assert installed == left


@pytest.mark.parametrize(
    ("system", "torch", "asked"),
    [
        ("win32", "2.13.0", "--torch-backend cu130 --reinstall-package torch torch==2.13.0"),
        ("win32", "2.13.0+cu130", None),
        ("linux", "2.13.0+cpu", "pip install torch>=2.13.0,!=2.13.0+cpu,<3"),
        ("linux", "2.13.0", None),
    ],
)
def test_torch_is_swapped_wherever_it_lacks_cuda(monkeypatch, system, torch, asked):
    monkeypatch.setattr(gpu.metadata, "version", lambda name: torch)
    commands = []
    gpu.swap_torch(lambda *words: commands.append(" ".join(words)) or True, system)
    assert commands[-1].endswith(asked) if asked else not commands
    with pytest.raises(InkreadError, match="torch was not installed") if asked else nullcontext():
        gpu.swap_torch(lambda *words: False, system)
