"""Guards against a fall in accuracy on whole pages, where the public sets are not at hand."""

import json

import cv2
import pytest
from inkread.app.cli import main
from inkread.training.data.materials import built_in
from inkread.training.synth.pages import generate_page
from inkread.training.synth.rng import Rng


@pytest.fixture(scope="module")
def materials():
    """With Pillow's font alone, so that every computer draws the same pages."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("inkread.training.data.materials._FONT_FOLDERS", ())
        return built_in()


@pytest.mark.parametrize(("style", "size", "least"), [("print", 20, 95), ("hand", 44, 92), ("scene", 36, 85)])
def test_generated_pages_of_each_kind(materials, tmp_path, capsys, style, size, least):
    for folder in ("images", "gt"):
        (tmp_path / folder).mkdir()
    for seed in range(8):
        page = generate_page(Rng(f"accuracy {seed}"), materials, style, (520, 720), size)
        cv2.imwrite(str(tmp_path / f"images/{seed}.png"), page.image)
        (tmp_path / f"gt/{seed}.txt").write_text("\n".join(line.text for line in page.lines), "utf-8")
    assert main(["evaluate", "--data", str(tmp_path), "--metric", "caseless-f1", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["caseless-f1"] > least
