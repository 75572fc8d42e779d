"""int8 or float32, by a timing that is kept."""

import json

import pytest
from inkread.engine import precision
from inkread.engine.model import Model


@pytest.fixture
def graph(monkeypatch, tmp_path):
    """The detector's in a new process, were int8 so many times as fast."""
    monkeypatch.setenv("INKREAD_HOME", str(tmp_path))
    monkeypatch.setattr(precision, "int8_pays", precision.int8_pays.__wrapped__)

    def graph(speedup):
        monkeypatch.setattr(precision, "_speedup", lambda: speedup)
        return precision.open_session(*Model.open().detector(), "cpu", [])._graph.name

    return graph


def test_the_first_timing_decides_until_the_machine_changes(graph, tmp_path):
    assert graph(0.9) == graph(1.5) == "detector.onnx"
    (tmp_path / "precision.json").write_text(json.dumps({"version": 1, "machine": "another", "speedup": 0.9}))
    assert graph(1.5) == graph(0.9) == "detector.int8.onnx"


@pytest.mark.parametrize(("stored", "kept"), [('{"version": 2}', True), ("[", False)])
def test_a_newer_file_stays_and_a_damaged_one_is_replaced(graph, tmp_path, stored, kept):
    (tmp_path / "precision.json").write_text(stored)
    assert graph(1.5) == "detector.int8.onnx"
    assert ((tmp_path / "precision.json").read_text() == stored) == kept
