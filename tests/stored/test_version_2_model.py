"""A model of format 2, and the first versions of the formats that were released beside it."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import torch
from drawing import line_image
from inkread.app.window.desk import arrangement, session
from inkread.engine import Reader, device_choice, precision
from inkread.engine.ctc.greedy import decode_greedy
from inkread.engine.model import Model
from inkread.engine.recognise.prepare import prepare_line
from inkread.training.models import load_recogniser
from inkread.training.search.stored import StoredSupernet


@pytest.fixture(autouse=True)
def stored(tmp_path, monkeypatch):
    shutil.unpack_archive(Path(__file__).with_name("version-2-model.zip"), tmp_path)
    monkeypatch.setenv("INKREAD_HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)


def test_the_model_reads_and_keeps_its_thresholds():
    assert Reader("model").read(line_image("4827", margin=60)).text == "4827"
    written = json.loads(Path("model/model.json").read_bytes())["recogniser"]
    assert vars(Model.open("model").recogniser()[1].thresholds) == written["thresholds"]


def test_the_supernet_reads_as_the_model_that_was_cut_from_it():
    alphabet = load_recogniser(Model.open("model"))[1]
    network = StoredSupernet.open(Path("supernet")).network(Path("supernet"), alphabet).eval()
    line = torch.from_numpy(prepare_line(np.asarray(line_image("4827")), 32, 80))
    assert decode_greedy(network(line[None, None])[0].detach().numpy(), alphabet).text == "4827"


def test_the_timings(monkeypatch):
    monkeypatch.setattr(precision, "this_machine", lambda: "desk x86_64 onnxruntime 1.32.0")
    monkeypatch.setattr(precision, "_speedup", pytest.fail)
    assert precision.int8_pays.__wrapped__()
    assert [trial.different for trial in device_choice._load().values()] == [0]


def test_an_arrangement_and_the_windows_last_state():
    pages = arrangement.load(arrangement.Arrangement, Path("letters.inkread"))
    assert [(leaf.number, leaf.left_out, leaf.turns) for leaf in pages.pages] == [(2, False, 1), (1, True, 0)]
    assert pages.files[0].found(Path()) == Path("/letters/Łódź.pdf")
    last = arrangement.load(session.Stored, Path("home/session.json"))
    assert (last.arrangement, last.shown, last.window.panes) == (pages, 1, (150, 600, 450))
