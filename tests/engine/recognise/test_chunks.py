import numpy as np
import pytest
from drawing import PROSE, line_image
from hypothesis import given
from hypothesis import strategies as st
from inkread.engine import Reader
from inkread.engine.chunks import FRAME, WIDTH_STEP, Geometry, plan_chunks
from inkread.engine.model import Model
from inkread.engine.recognise.prepare import natural_width
from PIL import Image

WIDTHS = st.integers(1, 4000).map(lambda steps: steps * WIDTH_STEP)
GEOMETRIES = st.sampled_from([Geometry(), Geometry(32, 256, 48), Geometry(40, 320, 0), Geometry(32, 64, 16)])


@given(WIDTHS, GEOMETRIES, st.booleans())
def test_kept_frames_are_the_lines_frames_once_each(width, geometry, widest):
    frames = np.arange(width)[::FRAME]
    plan = plan_chunks(width, geometry, widest)
    assert np.array_equal(np.concatenate([np.arange(width)[c.columns][::FRAME][c.keep] for c in plan]), frames)
    (size,) = {chunk.columns.stop - chunk.columns.start for chunk in plan}
    assert size <= geometry.chunk and plan[-1].columns.stop == width
    assert not widest or size == min(width, geometry.chunk)


@given(WIDTHS, GEOMETRIES, st.booleans())
def test_kept_frames_have_their_margin_towards_every_cut(width, geometry, widest):
    for chunk in plan_chunks(width, geometry, widest):
        start, stop = chunk.columns.start, chunk.columns.stop
        assert start == 0 or chunk.keep.start * FRAME >= geometry.margin
        assert stop == width or stop - start - chunk.keep.stop * FRAME >= geometry.margin


@given(WIDTHS)
def test_work_is_linear_in_the_width(width):
    assert sum(chunk.columns.stop - chunk.columns.start for chunk in plan_chunks(width, Geometry())) < 1.2 * width


@pytest.mark.parametrize("word", ["Mississippi", "bookkeeper", "1000200"])
@pytest.mark.parametrize("decoder", ["greedy", "auto"])  # the language model could hide a bad seam, or add a full stop
def test_a_word_across_a_seam_is_neither_doubled_nor_lost(tmp_path, word, decoder):
    reader = Reader(decoder=decoder)
    text = f"The boats came home to {word} before the morning"
    line, geometry = line_image(text, 26, margin=4), Model.open().recogniser()[1].geometry
    crossed = 0
    for shift in range(0, 132, 3):
        canvas = Image.new("L", (line.width + 132, line.height), 255)
        canvas.paste(line, (shift, 0))
        width = natural_width(np.asarray(canvas), geometry.height)
        seam = plan_chunks(width, geometry)[0].keep.stop * FRAME * canvas.width / width
        canvas.save(tmp_path / "line.png")
        (found,) = reader.read(tmp_path / "line.png", line=True).pages[0].lines
        assert found.text == text
        crossed += found.words[5].quad[0][0] < seam < found.words[5].quad[1][0]
    assert crossed >= 15


def test_a_very_wide_line_is_read_without_shrinking(read):
    text = " ".join([PROSE] * 10)
    image = line_image(text, 26)
    assert image.width > 32_767
    assert read(image, line=True).text == text
