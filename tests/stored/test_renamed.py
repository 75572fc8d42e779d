"""Models and checkpoints of format 1 call an attention decoder and its layers by other names."""

import shutil
from pathlib import Path

import torch
from drawing import line_image
from inkread.app.cli import main
from inkread.engine import Reader
from inkread.engine.model import FORMAT, Model
from inkread.engine.tuning import Thresholds
from inkread.training.models import load_recogniser
from lessons import events, write_lines
from safetensors.torch import load


def test_a_model_with_an_attention_decoder_reads_and_its_run_goes_on(tmp_path):
    shutil.unpack_archive(Path(__file__).with_name("version-1-attention.zip"), tmp_path)
    model, stored = Model.open(run := tmp_path / "run"), load((run / "model/recogniser.safetensors").read_bytes())
    assert model.recogniser()[1].decoder.state == 16 and model.recogniser()[1].thresholds == Thresholds()
    assert len(Reader(run).read(line_image("4827"), line=True).pages) == 1
    decoder = load_recogniser(model)[0].decoder
    assert torch.equal(decoder.layers[0].cross_attn.key.weight, stored["speller.glimpses.0.look.key.weight"].float())
    assert torch.equal(decoder.self_attn[0].key.weight, stored["speller.recalls.0.key.weight"].float())

    lines, steps = (
        write_lines(tmp_path / "lines", [str(n) for n in range(1000, 1024)]),
        model.recogniser()[1].made["step"],
    )
    (recipe := tmp_path / "longer.toml").write_text((run / "recipe.toml").read_text().replace("4000", "6000"))
    assert main(["train", f"--data={lines}", f"--out={run}", f"--recipe={recipe}", "--threads=1"]) == 0
    assert [event["step"] for event in events(run, "start")] == [0, steps]
    assert f'"format": {FORMAT}' in (run / "model/model.json").read_text("utf-8")
