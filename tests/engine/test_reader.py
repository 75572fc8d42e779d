import json
import shutil
from concurrent.futures import ThreadPoolExecutor

import inkread.engine
import numpy as np
import pytest
from drawing import PROSE, line_image, prose_page, words
from inkread.engine import InputError, ModelError, Reader
from inkread.engine.alphabet import ALPHABET, FIRST_ALPHABET
from inkread.engine.config import Options
from inkread.engine.geometry import bounds
from inkread.engine.load.input_file import InputFile
from inkread.engine.load.pages import PageImage
from inkread.engine.model import FORMAT, Model
from inkread.engine.runtime import Session
from inkread.resources import MODEL


def test_the_public_surface():
    names = "Block Document Figure InkreadError InputError Line ModelError Page PasswordError Reader Word merge"
    assert sorted(inkread.engine.__all__) == names.split()


@pytest.mark.parametrize(
    "sample",
    [
        "Où est l'été ? Œuvre, garçon, naïve",
        "Größe ÄÖÜ",
        "¿Año? Não, coração",
        "Zażółć gęślą jaźń",
        "Příliš žluťoučký kůň úpěl ďábelské ódy",
        "Árvíztűrő tükörfúrógép",
        "Țară și în, Đakovo, ľúbiť ĺ ŕ ô",
        "Blåbærsyltetøy, Þórður",
        "€ £ $ ¥ § © ° ± % & @ # « » „ “ ” – —",
    ],
)
def test_the_bundled_alphabet_covers_western_and_central_europe(sample):
    bundled = Model.open().recogniser()[1].alphabet
    assert set(sample) <= set(FIRST_ALPHABET) and bundled.startswith(FIRST_ALPHABET) and ALPHABET.startswith(bundled)


def test_the_bundled_int8_graph_reads_like_the_float_one(tmp_path):
    shutil.copytree(MODEL, tmp_path / "model")
    manifest = json.loads((MODEL / "model.json").read_bytes())
    for part in ("recogniser", "detector"):
        manifest[part]["int8_graph"] = ""
    (tmp_path / "model" / "model.json").write_text(json.dumps(manifest))
    prose_page().save(tmp_path / "page.png")
    assert {words(Reader(model).read(tmp_path / "page.png").text) for model in (None, tmp_path / "model")} == {PROSE}


def test_threads_do_not_change_the_result(reader, tmp_path):
    prose_page().save(tmp_path / "page.png")
    with ThreadPoolExecutor(4) as pool:
        results = set(pool.map(reader.read, [tmp_path / "page.png"] * 4))
    assert results == {Reader(threads=1).read(tmp_path / "page.png")}


def test_a_stream_keeps_its_order_and_goes_on_after_a_bad_file(reader, tmp_path):
    paths = [tmp_path / f"{i}.png" for i in range(40)]
    for i, path in enumerate(paths):
        line_image(f"Number {i + 200}").save(path)
    paths[3].write_bytes(b"nonsense")
    paths[7].write_bytes(paths[7].read_bytes()[:200])
    found = []
    for path, pages in zip(paths, reader.stream(map(InputFile.at, paths), Options(line=True)), strict=True):
        try:
            result = None if path == paths[9] else next(pages)  # the tenth is passed over
            found.append(result and (result.path if isinstance(result, InputError) else result.text))
        except InputError as error:
            found.append(error.path)
    assert found == [{3: str(paths[3]), 7: str(paths[7]), 9: None}.get(i, f"Number {i + 200}") for i in range(40)]


def test_a_region_is_read_in_the_pages_coordinates(reader):
    image = PageImage(np.asarray(prose_page()))
    word = reader.start(image).result().lines[2].words[1]
    left, top, right, bottom = map(round, bounds(word.quad))
    (line,) = reader.read_region(image, (left - 3, top - 3, right + 3, bottom + 3)).lines
    assert line.text == word.text and bounds(line.quad) == pytest.approx(bounds(word.quad), abs=6)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda m: m.update(format=FORMAT + 1), "newer Inkread"),
        (lambda m: m.pop("format"), "no format version"),
        (lambda m: m["recogniser"].pop("alphabet"), "recogniser.alphabet is missing"),
        (lambda m: m["recogniser"].update(int8_graph="../other.onnx"), "its own folder"),
        (lambda m: m["recogniser"].update(int8_graph="model.json"), "cannot be loaded"),
        (lambda m: m["recogniser"].update(int8_graph="gone.onnx"), "No such file"),
        (lambda m: m["recogniser"].update(alphabet="abc"), "alphabet does not match"),
    ],
)
def test_a_damaged_model_is_named_with_the_cause(tmp_path, change, cause):
    manifest = json.loads((MODEL / "model.json").read_bytes())
    shutil.copy(MODEL / manifest["recogniser"]["int8_graph"], tmp_path)
    change(manifest)
    (tmp_path / "model.json").write_text(json.dumps(manifest))
    with pytest.raises(ModelError, match=cause) as raised:
        Reader(tmp_path)
    assert raised.value.path.startswith(str(tmp_path))


def test_graphs_take_any_size():
    folder, part = Model.open().detector()
    assert Session(folder / part.graph).run(np.zeros((2, 1, 64, 96), np.float32)).shape == (2, 2, 32, 48)
