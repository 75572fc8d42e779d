"""What the generator prints beside words."""

import numpy as np
import pytest
from drawing import PROSE, error_rate
from inkread.engine.alphabet import ALPHABET, SCRIPTS, UNKNOWN
from inkread.engine.load.pages import PageImage
from inkread.engine.model import Model
from inkread.engine.recognise.recogniser import Recogniser
from inkread.training.data.splice import Hand
from inkread.training.synth import author
from inkread.training.synth.foreign import unread_scripts
from inkread.training.synth.furniture import in_boxes, with_leader
from inkread.training.synth.pen import Pen
from inkread.training.synth.rng import Rng
from inkread.training.synth.texts import Texts
from inkread.training.synth.typeset import BASELINE, Setting, typeset


@pytest.fixture
def ink(materials):
    return lambda text, **setting: typeset(
        Rng(0), text, materials.fonts.faces[0], Setting(**setting), None, materials.fonts
    )


@pytest.mark.parametrize(("style", "kind"), [(style, kind) for style, kinds in author._KINDS.items() for kind in kinds])
def test_each_kind_of_line_has_ink_where_its_characters_are(materials, monkeypatch, style, kind):
    monkeypatch.setitem(author._KINDS, style, {kind: 20, "plain": 1})
    writer = author.Author(materials, Rng(1))
    for line, _ in (writer.write(style) for _ in range(25)):
        assert set(line.text) <= set(ALPHABET) and len(line.spans) == len(line.text)
        assert line.text == " ".join(line.text.split())
        for character, (left, right) in zip(line.text, line.spans.round().astype(int), strict=True):
            assert character == " " or line.mask[:, max(left - 14, 0) : right + 14].any()


def test_footnote_numbers_are_raised_and_indices_lowered(ink):
    def rows(text):
        return np.flatnonzero(ink(text).mask.any(axis=1))[[0, -1]]

    assert ink("a⁴₂").text == "a⁴₂"
    assert rows("⁴")[1] < BASELINE - 7 and rows("₂")[1] > BASELINE + 2 and np.ptp(rows("⁴")) < 0.8 * np.ptp(rows("4"))


def test_a_mark_that_the_face_lacks_is_still_printed(ink):
    assert ink("☒ yes ◦").text == "☒ yes ◦" and ink("☒").mask.any()


def test_dashes_that_cannot_be_told_apart_are_hyphens(ink):
    assert ink("5–7 — X", hyphens=True).text == "5-7 - X"


def test_a_leader_is_a_space_and_an_empty_box_too(ink):
    line = with_leader(Rng(0), ink("Index"), ink("47"))
    assert line.text == "Index 47" and line.mask[:, slice(*line.spans[5].astype(int))].any()
    assert in_boxes(Rng(0), [ink(c) for c in "A B"]).text == "A B"


def test_a_script_is_unknown_only_while_the_alphabet_lacks_it():
    taught = ALPHABET + SCRIPTS["cyrillic"]
    assert unread_scripts(ALPHABET).keys() - unread_scripts(taught).keys() == {"cyrillic"}
    words = {"en": ["harbour"], "ru": ["гавань"]}
    assert [list(Texts({}, words, alphabet).languages) for alphabet in (ALPHABET, taught)] == [["en"], ["en", "ru"]]


def test_other_scripts_are_labelled_as_unknown(materials, monkeypatch):
    monkeypatch.setitem(author._KINDS, "scene", {"foreign": 1})
    monkeypatch.setattr(materials.fonts, "covering", lambda _: materials.fonts.faces[:1])
    monkeypatch.setattr(
        author.Author, "_set", lambda _, __, text: author.Ink.measure(np.ones((9, 9), np.uint8), text, [])
    )
    assert set(author.Author(materials, Rng(0)).write("scene")[0].text.strip("().,")) - {" "} == {UNKNOWN}


def test_turkish_capitals_keep_their_dots():
    rng, texts = Rng(0), Texts({}, {"tr": ["ışık", "bilgi"]})
    said = {word for _ in range(60) for word in texts.words(rng, 1, "tr", 0).split() if word.isalpha()}
    assert {word for word in said if word.isupper()} == {"IŞIK", "BİLGİ"}


def test_a_hand_writes_new_words_from_its_own_letters(reader):
    rng, words = Rng(5), PROSE.split()
    pen = Pen(rng)
    inks = [pen.write(rng, " ".join(words[at : at + 6])) for at in range(0, 48, 6)]
    hand = Hand(
        [(255 - ink.mask[ink.box[1] - 3 : ink.box[3] + 3], ink.text) for ink in inks], Recogniser.load(Model.open())
    )
    image, text = hand.write(rng, "Seven horses crossed the 9 meadows near the shore")
    assert text.endswith("horses crossed the meadows near the shore")
    assert error_rate(text, reader.start(PageImage(image), line=True).result().text) < 0.2
