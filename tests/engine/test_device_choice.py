"""Reading off the CPU, and `auto`. The CPU's own provider stands in for a device, and runs the float graphs."""

import json
from collections import Counter

import numpy as np
import pytest
from drawing import line_image
from inkread.app.cli import main
from inkread.engine import Reader, device_choice, devices, runtime
from inkread.engine.detect.detector import Detector
from inkread.engine.devices import DeviceError
from inkread.engine.model import Model
from inkread.engine.sample_page import SampleReading
from inkread.resources import SAMPLES

TEXT = "green water " * 50


@pytest.fixture(autouse=True)
def stand_in(monkeypatch, tmp_path):
    monkeypatch.setenv("INKREAD_HOME", str(tmp_path))
    monkeypatch.setitem(devices.PROVIDERS, "directml", devices.PROVIDERS["cpu"])
    monkeypatch.setattr(runtime, "providers", lambda *_: [devices.PROVIDERS["cpu"]])


@pytest.fixture
def calls(monkeypatch):
    """How often the device got each shape."""
    calls, real = Counter(), runtime.Session.run

    def run(session, image):
        calls.update([image.shape] * (session.device != "cpu"))
        return real(session, image)

    monkeypatch.setattr(runtime.Session, "run", run)
    return calls


def test_a_page_is_a_few_full_batches_and_reads_as_on_the_cpu(reader, calls):
    device = Reader(device="directml", threads=1)
    calls.clear()
    (found,), (expected,) = (one.read(SAMPLES / "letter.png").pages for one in (device, reader))
    assert found.text == expected.text
    for ours, theirs in zip(found.lines, expected.lines, strict=True):
        assert np.allclose([word.quad for word in ours.words], [word.quad for word in theirs.words], atol=12)
    assert calls.pop((1, 1, 1152, 1152)) == 1
    assert set(calls) <= {(16, 1, 32, width) for width in (64, 128, 256, 512)} and 2 <= calls.total() <= 8


def test_the_detector_has_two_shapes_whatever_the_size(calls):
    detector = Detector.load(Model.open(), "directml")
    word = np.asarray(line_image("harbour").convert("L"))
    assert detector.detect_word(word) and set(calls) == {(1, 1, 384, 384)}
    strip = np.asarray(line_image("the green harbour " * 6, margin=30).convert("L"))
    (found,), (expected,) = (one.detect(strip).scales[0] for one in (detector, Detector.load(Model.open())))
    assert abs(found.length - expected.length) < 10 and set(calls) == {(1, 1, 384, 384), (1, 1, 1152, 1152)}


@pytest.fixture
def trial(monkeypatch):
    """Sets how the device reads the sample, beside the CPU's 100 pages a minute. Gives the devices tried."""
    monkeypatch.setattr(device_choice, "Pipeline", lambda config, map: config.device)

    def trial(answer):
        tried = []

        def read_sample(model, device, workers):
            tried.append(device)
            if isinstance(answer, DeviceError):
                raise answer
            return SampleReading(TEXT, 100) if device == "cpu" else answer

        monkeypatch.setattr(device_choice, "read_sample", read_sample)
        return tried

    return trial


def chosen(threads=1):
    return Reader(threads=threads)._pipeline


@pytest.mark.parametrize(
    ("text", "speed", "device"),
    [(TEXT, 200, "directml"), (TEXT, 102, "cpu"), (TEXT.replace("g", "q"), 900, "cpu")],
    ids=["faster", "no faster", "wrong"],
)
def test_auto_takes_a_device_that_is_right_and_faster_and_remembers(trial, caplog, text, speed, device):
    tried = trial(SampleReading(text, speed))
    assert (chosen(), chosen(), tried) == (device, device, ["directml", "cpu"])
    assert ("directml differs from the CPU in 8.3 %" in caplog.text) == (text != TEXT)
    assert chosen(threads=2) == device and len(tried) == 4


def test_a_device_that_failed_is_tried_again(trial):
    trial(DeviceError("directml", "no driver"))
    assert chosen() == "cpu"
    trial(SampleReading(TEXT, 200))
    assert chosen() == "directml"


def test_a_device_that_was_good_and_is_gone_leaves_the_cpu(trial, monkeypatch, caplog):
    def pipeline(config, map):
        if config.device != "cpu":
            raise DeviceError(config.device, "no driver")
        return config.device

    trial(SampleReading(TEXT, 200))
    assert chosen() == "directml"
    monkeypatch.setattr(device_choice, "Pipeline", pipeline)
    assert chosen() == "cpu" and "no driver" in caplog.text


@pytest.mark.parametrize(
    ("content", "version"), [("{", 1), ('{"version": 1, "trials": {"a": 3}}', 1), ('{"version": 2}', 2)]
)
def test_a_damaged_record_is_replaced_and_a_newer_one_is_left(trial, tmp_path, content, version):
    (record := tmp_path / "devices.json").write_text(content)
    trial(SampleReading(TEXT, 200))
    assert chosen() == "directml" and json.loads(record.read_text())["version"] == version


def test_latency_also_gives_pages_a_minute(capsys, monkeypatch):
    monkeypatch.setattr(runtime, "available_cores", lambda: 1)
    monkeypatch.setattr("inkread.engine.sample_page.time", type("Clock", (), {"perf_counter": iter((5, 8)).__next__}))
    assert main(["latency", "--device", "cpu", "--json"]) == 0
    figures = json.loads(capsys.readouterr().out)
    assert figures["pages_per_minute"] == 40 and figures["lines_per_second"] > 0
