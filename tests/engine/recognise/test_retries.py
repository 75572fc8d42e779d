from types import SimpleNamespace

import numpy as np
import pytest
from drawing import line_image
from hypothesis import given
from hypothesis import strategies as st
from inkread.engine.chunks import Geometry
from inkread.engine.ctc.greedy import decode_greedy
from inkread.engine.detect.tracks import Track
from inkread.engine.load.pages import PageImage
from inkread.engine.recognise.fusion import fuse
from inkread.engine.recognise.prepare import by_hue
from inkread.engine.recognise.recogniser import Recogniser
from inkread.engine.recognise.stage import recognise, recognise_crop
from inkread.engine.tuning import Thresholds
from PIL import Image
from spelling import spelt

LETTERS = "abc "
UNSURE = {"text": "ccc", "rival": "aaa", "share": 0.45}


def spikes_of(text, frames, late=0, **doubt):
    """A spike for each character, spread evenly over that many frames."""
    spikes = spelt(text, LETTERS, **doubt)
    logits = np.tile(spikes[1], (frames, 1))
    logits[((np.arange(len(text)) + 0.5) * frames / len(text)).astype(int) + late] = spikes[::2]
    return logits


@given(st.text("abc", min_size=1, max_size=60), st.floats(1, 1.6), st.integers(-1, 1))
def test_passes_that_agree_keep_their_text_and_certainty_wherever_their_spikes_fall(text, wider, late):
    frames = 4 * len(text)
    fused = fuse([spikes_of(text, frames), spikes_of(text, int(wider * frames), late), spikes_of(text, frames + 1)])
    reading = decode_greedy(fused, LETTERS)
    assert reading.text == text and reading.confidences.min() > 0.99
    assert len(fused) == max(int(wider * frames), frames + 1)


def test_two_passes_outvote_one_and_leave_the_character_in_doubt():
    right, wrong = {"text": "abca", "rival": "abba"}, {"text": "abba", "rival": "abca"}
    reading = decode_greedy(
        fuse([spikes_of(frames=16, **right), spikes_of(frames=22, **wrong), spikes_of(frames=19, **right)]), LETTERS
    )
    assert reading.text == "abca" and reading.confidences[2] < 0.7 < reading.confidences[[0, 1, 3]].min()


class Network:
    """Answers each line as `answer` says, and keeps the lines."""

    device = "cpu"

    def __init__(self, answer):
        self.answer, self.lines = answer, []

    def run(self, chunks):
        self.lines += list(chunks[:, 0])
        return np.stack([spikes_of(frames=chunks.shape[3] // 4, **self.answer(chunk[0])) for chunk in chunks])

    def read(self, crop, thresholds=None):
        return recognise_crop(crop, Recogniser(self, LETTERS, Geometry(), thresholds or Thresholds())).reading.text


def test_a_sure_line_is_read_once():
    network = Network(lambda line: {"text": "abc"})
    assert network.read(np.array(line_image("abc"))) == "abc" and len(network.lines) == 1


def test_a_doubtful_line_is_read_again_wider_and_softened():
    network = Network(lambda line: {"text": "abc", "rival": "abb", "share": 0.7 if len(network.lines) == 1 else 0.3})
    assert network.read(np.array(line_image("abc"))) == "abc"
    first, wide, soft = network.lines
    assert first.shape[1] < wide.shape[1] and np.abs(np.diff(soft, axis=0)).max() < np.abs(np.diff(wide, axis=0)).max()


@pytest.mark.parametrize("light", [False, True])
def test_a_sign_is_read_when_its_surroundings_pass_for_its_ink(light):
    sign = np.full((32, 96), 130, np.uint8)
    sign[8:24, 30:66], sign[:, :8] = 80, 230
    network = Network(lambda line: {"text": "abc", "rival": "abb"} if line[16, line.shape[1] // 2] > 0 else UNSURE)
    assert network.read(255 - sign if light else sign) == "abc"
    assert [line[16, line.shape[1] // 2] > 0 for line in network.lines] == [False] * 3 + [True] * 3


def test_a_tall_crop_is_widened_beyond_its_square():
    network = Network(lambda line: {"text": "abc", "rival": "abb"})
    network.read(np.array(line_image("l", 60, margin=4)))
    assert [line.shape[1] for line in network.lines][:3] == [32, 48, 48]


def test_a_doubtful_rival_beats_an_empty_reading():
    network = Network(
        lambda line: {"text": "abc", "rival": "cab", "share": 0.49} if line.std() > 0.5 else {"text": " "}
    )
    page = np.full((80, 96), 255, np.uint8)
    page[50:70, 20:70:4] = 0
    blank, inked = (Track(np.array([0, 96]) + 1j * y, 32) for y in (20, 60))
    (found,) = recognise(page, [blank], Recogniser(network, LETTERS, Geometry()), lambda _: [inked])
    assert found.reading.text == "abc" and found.reading.confidence < 0.6


def test_a_models_own_thresholds_say_what_is_doubtful():
    network = Network(lambda line: {"text": "abc", "rival": "abb", "share": 0.3})
    assert network.read(np.array(line_image("abc")), Thresholds(sure=0.8)) == "abc" and len(network.lines) == 1
    assert network.read(np.array(line_image("abc"))) == "abc" and len(network.lines) == 4


def test_the_chunks_of_a_page_are_batched_by_width_and_each_line_gets_its_own():
    lines = [np.full((32, width), number, np.float32) for number, width in enumerate([64, 960, 64, 512, 64, 960, 96])]
    shapes = []

    def run(chunks):
        shapes.append((len(chunks), chunks.shape[3]))
        return chunks[:, 0, :1, ::4].transpose(0, 2, 1)

    answers = Recogniser(SimpleNamespace(run=run, device="cpu"), "", Geometry()).run(lines)
    assert shapes == [(4, 512), (1, 512), (1, 96), (3, 64)]
    assert [answer[:, 0].tolist() for answer in answers] == [line[0, ::4].tolist() for line in lines]


def test_coloured_letters_are_read_on_a_ground_of_strong_light_and_shade(reader):
    letters = np.array(line_image("Market", 30, margin=5)) < 128
    shade = np.kron(np.random.default_rng(0).integers(40, 215, (40, 40)), np.ones((5, 7), int))
    ground = shade[: letters.shape[0], : letters.shape[1], None]
    pixels = (ground + letters[..., None] * np.array([-25, -5, 30])).astype(np.uint8)
    assert reader.start(PageImage(pixels), line=True).result().text == "Market"
    assert by_hue(ground.repeat(3, 2).astype(np.uint8)) is None


@pytest.mark.parametrize("angle", [-40, 40, 90, 270])
def test_a_word_is_read_along_the_diagonal_of_its_box_or_on_its_side(read, angle):
    word = line_image("TESTED", 30, margin=2).rotate(angle, Image.Resampling.BICUBIC, expand=True, fillcolor=255)
    assert read(word, line=True).text == "TESTED"
