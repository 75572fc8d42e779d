"""Each stage can be called alone."""

import cv2
import numpy as np
import pytest
from drawing import PROSE, blank, font, line_image, prose_page, words
from hypothesis import given
from hypothesis import strategies as st
from inkread.engine.decode.decoder import Decoder
from inkread.engine.decode.words import decode
from inkread.engine.detect.detector import Detector
from inkread.engine.document import Word
from inkread.engine.geometry import bounds, rectangle
from inkread.engine.model import Model
from inkread.engine.orient import Probe, orient
from inkread.engine.recognise.crops import ENDS, SIDES
from inkread.engine.recognise.filtering import select
from inkread.engine.recognise.recogniser import Recogniser
from inkread.engine.recognise.stage import recognise
from inkread.engine.transform import PageTransform
from PIL import Image


def test_a_page_is_read_one_stage_at_a_time():
    model, pixels = Model.open(), np.asarray(prose_page())
    detection, recogniser = Detector.load(model).detect(pixels), Recogniser.load(model)
    found = recognise(pixels, [track.padded(ENDS, SIDES) for track in detection.tracks], recogniser)
    kept, warnings = select(detection.scales, dict(zip(detection.tracks, found, strict=True)), recogniser.thresholds)
    lines = sorted(
        (decode(each, Decoder(model), SIDES) for each in kept),
        key=lambda line: line.quad[0][1],
    )
    assert (words(" ".join(line.text for line in lines)), warnings) == (PROSE, ())


@given(st.integers(0, 3), st.sampled_from([None, ((20, 10), (180, 30), (170, 110), (10, 90))]))
def test_a_transform_moves_a_quad_with_its_pixels_and_back(turns, corners):
    pixels, word = np.zeros((120, 200), np.uint8), Word("x", 1, rectangle(60, 40, 90, 50))
    pixels[40:50, 60:90] = 255
    transform = PageTransform(200, 120, corners, turns)
    rows, columns = np.nonzero((upright := transform.apply(pixels)) > 127)
    assert upright.shape[::-1] == transform.size
    inked = columns.min(), rows.min(), columns.max() + 1, rows.max() + 1
    assert bounds(transform.to_upright(word).quad) == pytest.approx(inked, abs=1.3)
    assert np.allclose(transform.to_file(transform.to_upright(word)).quad, word.quad, atol=0.11)


@pytest.mark.parametrize(
    ("axis", "forwards", "backwards", "turns"),
    [(1, 9, -3, 0), (1, -3, 9, 2), (1, 5, 5.5, 0), (1, -6, -1, 0), (1j, 5, 4.9, 1), (1j, 5, 5.1, 3)],
)
def test_only_a_clear_lead_turns_a_page_over(axis, forwards, backwards, turns):
    def probe(_, reversed):
        return Probe(backwards if reversed else forwards, 30, sure=False, foreign=False)

    assert orient(PageTransform(10, 10), lambda _: axis, probe).turns == turns


@pytest.mark.parametrize("degrees", [0, 90, 180])
@pytest.mark.parametrize("text", ["The harbour was still", "gypsy jumping quayside", "PRICES FOR 2024"])
def test_a_baseline_is_where_the_letters_stand(read, text, degrees):
    image, draw = blank(600, 600)
    draw.text((80, 250), text, 0, font(36), anchor="ls")
    draw.line((80, 259, 420, 259), 0, 2)
    (line,) = read(image.rotate(degrees)).lines
    path = (np.array([complex(*point) for point in line.baseline]) - (300 + 300j)) * 1j ** (degrees // 90) + 300 + 300j
    assert len(path) == 2 and np.abs(np.imag(path) - 250).max() < 2.5 and np.real(path[0]) == pytest.approx(82, abs=6)


def test_a_curved_line_keeps_its_curve(read):
    strip = line_image("HARBOURMASTERS", 60, margin=20)
    y, x = np.mgrid[:420, :700].astype(np.float32)
    x, y = x - 350, y - 440
    source = np.arctan2(x, -y) * 330 + strip.width / 2, 330 - np.hypot(x, y) + strip.height - 20
    (line,) = read(Image.fromarray(cv2.remap(np.asarray(strip), *source, cv2.INTER_LINEAR, borderValue=255))).lines
    radii = [abs(complex(*point) - (350 + 440j)) for point in line.baseline]
    assert len(radii) > 4 and radii == pytest.approx([330] * len(radii), abs=60 / 5)
