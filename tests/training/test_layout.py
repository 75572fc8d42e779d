"""The layout network's recipe, on a volume whose labels follow an odd rule that the bundled network cannot know."""

import json
import textwrap

import pikepdf
import pytest
from drawing import OTHER_PROSE, PROSE
from inkread.app.cli import main
from inkread.engine import Reader
from inkread.engine.geometry import bounds
from inkread.engine.model import Model
from lessons import events, write_recipe
from pdfs import add_page, text

NETWORK = "[layout]\nwidth = 16\nlayers = 2"


@pytest.fixture(scope="module")
def data(tmp_path_factory, reader):
    """Two paragraphs on each page, of which the second is called a caption."""
    folder, pdf = tmp_path_factory.mktemp("data") / "typeset", pikepdf.new()
    folder.mkdir()
    rows = [*textwrap.wrap(PROSE, 70), "", *textwrap.wrap(OTHER_PROSE, 70)]
    for _ in range(25):
        add_page(pdf, "".join(text(row, 20, 180 - 13 * at, size=10) for at, row in enumerate(rows)))
    pdf.save(folder / "0000.pdf")
    (page,) = reader.read(folder / "0000.pdf", pages=[1]).pages
    plain = {"style": 0, "cell": None, "turn": 0}
    words = [
        {"text": word.text, "box": [side * 96 / page.dpi for side in bounds(word.quad)], "block": number, **plain}
        for number, block in enumerate(page.blocks)
        for line in block.lines
        for word in line.words
    ]
    blocks = [{"role": role, "continues": False} for role in ("text", "caption")]
    labels = {"width": 400 * 96 / 72, "height": 200 * 96 / 72, "words": words, "blocks": blocks, "figures": []}
    (folder / "0000.json").write_text(json.dumps({"version": 1, "pages": [labels] * 25}))
    return folder.parent


def train(data, out, columns, network, rate):
    source = '{style = "print", path = "typeset"}'
    recipe = write_recipe(out.with_suffix(".toml"), columns, 'task = "layout"', network, source, rate)
    return main(["train", "--data", str(data), "--out", str(out), "--recipe", str(recipe)])


def roles(model, data):
    with Reader(model) as reader:
        return [block.role for block in reader.read(data / "typeset/0000.pdf", pages=[1]).pages[0].blocks]


def test_a_layout_network_learns_from_scratch_and_leans_on_the_bundled_parts(tmp_path, data):
    assert train(data, tmp_path / "run", 60_000, NETWORK, 0.02) == 0
    assert events(tmp_path / "run", "finished")[0]["scores"]["caption error"] < 10
    assert Model.open(tmp_path / "run").manifest.recogniser is None
    assert (roles(tmp_path / "run", data), roles(None, data)) == (["text", "caption"], ["text", "text"])

    manifest = json.loads((path := tmp_path / "run/model/model.json").read_text())
    manifest["layout"]["features"] = 0
    path.write_text(json.dumps(manifest))
    assert roles(tmp_path / "run", data) == ["text", "text"]  # one for other features gives way to the bundled one


def test_a_folder_without_typeset_pages_is_named(tmp_path, capsys):
    assert train(tmp_path, tmp_path / "run", 1000, NETWORK, 0.02) == 1
    assert f"{tmp_path / 'typeset'}: holds no typeset pages" in capsys.readouterr().err
