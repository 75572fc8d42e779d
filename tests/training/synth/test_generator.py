import itertools

import numpy as np
import pytest
from drawing import error_rate, line_image
from hypothesis import given
from hypothesis import strategies as st
from inkread.engine.alphabet import ALPHABET
from inkread.engine.geometry import to_quad
from inkread.engine.load.pages import PageImage
from inkread.training.data.samples import LineSample, PageLine, PageSample
from inkread.training.materials.fonts import _really_drawn
from inkread.training.synth.emblems import Emblems
from inkread.training.synth.fonts import Face
from inkread.training.synth.lines import STYLES, LineGenerator
from inkread.training.synth.pages import generate_page
from inkread.training.synth.pen import Pen
from inkread.training.synth.rng import Rng
from inkread.training.synth.scenes import put_up_signs
from inkread.training.synth.typeset import Setting, typeset
from inkread.training.synth.warp import Pose, plan_warp
from inkread.training.synth.wear import halftone
from inkread.training.synth.writers import FontWriter


@given(st.integers(), st.sampled_from(STYLES))
def test_a_seed_gives_one_sample_with_a_place_for_each_character(materials, seed, style):
    first, second = (LineGenerator(materials, Rng(seed)).sample(style) for _ in range(2))
    assert first.text == second.text == first.text.strip() and np.array_equal(first.image, second.image)
    assert first.image.dtype == np.uint8 and set(first.text) <= set(ALPHABET)
    assert first.centres.shape == (len(first.text), 2) and ((first.centres >= 0) & (first.centres <= 1)).all()


@pytest.mark.parametrize(("style", "most"), [("print", 0.05), ("hand", 0.15), ("scene", 0.2)])
def test_labels_say_what_the_pictures_show(materials, reader, style, most):
    generator = LineGenerator(materials, Rng(1))
    samples = [generator.sample(style) for _ in range(200)]
    samples = [sample for sample in samples if "\ufffd" not in sample.text]
    found = [reader.start(PageImage(sample.image), line=True).result().text for sample in samples]
    assert error_rate(" ".join(sample.text for sample in samples).lower(), " ".join(found).lower()) < most


@pytest.mark.parametrize(
    "pose", [Pose(), Pose((0.3, 0.1, 0, 0.4), 1.4, 0.3), Pose(arc=1.8), Pose(turn=0.3, depth=0.2, drift=0.04)]
)
def test_positions_follow_the_warp(pose):
    strip, xs = np.zeros((80, 300), np.uint8), np.arange(40, 280, 40)
    for x in xs:
        strip[35:45, x - 5 : x + 5] = 255
    warp = plan_warp(Rng(0), (20, 20, 280, 60), pose, 64)
    crop = warp.apply(strip)
    columns, rows = (warp.locate(xs, 40) * crop.shape[::-1]).astype(int).T
    assert (crop[rows, columns] > 200).all() and (crop > 200).mean() < 0.08


@pytest.mark.parametrize("pen", [False, True])
def test_characters_have_ink_and_spaces_have_none(materials, pen):
    ink = (Pen(Rng(1)) if pen else FontWriter(materials.fonts.faces[0], Setting())).write(Rng(0), "one 頁 more  ox")
    inked = [ink.mask[:, round(a + 0.35 * (b - a)) : round(a + 0.65 * (b - a)) + 1].any() for a, b in ink.spans]
    assert ink.text == "one more ox" and inked == [c != " " for c in ink.text]


def test_a_worn_comma_loses_tail_but_not_within_a_number(materials):
    def ink(text, worn):
        return typeset(Rng(1), text, materials.fonts.faces[0], Setting(worn_commas=worn))

    assert np.array_equal(ink("1,5", True).mask, ink("1,5", False).mask)
    assert ink("so", False).box[3] < ink("so,", True).box[3] < ink("so,", False).box[3]


def test_kerning_tucks_in_only_what_fits_under_its_neighbour(materials):
    plain, kerned = (typeset(Rng(0), "H.F.3d", materials.fonts.faces[0], Setting(kerning=k)) for k in (0, 4))
    assert (plain.spans - kerned.spans)[:, 0] == pytest.approx([0, 0, 0, 4, 4, 4])


def test_a_tab_widens_the_first_gap_alone(materials):
    spans = typeset(Rng(0), "Q heat lost", materials.fonts.faces[0], Setting(tab=80)).spans
    assert np.flatnonzero(spans[:, 1] - spans[:, 0] > 80).tolist() == [1]


@pytest.mark.parametrize("style", STYLES)
def test_a_pages_outlines_hold_their_text(materials, reader, style):
    truth, found = [], []
    for seed in range(4):
        page = generate_page(Rng(seed), materials, style, (500, 700), 28)
        for line in page.lines[:8]:
            (left, top), (right, bottom) = (
                line.outline.min(axis=(0, 1)).astype(int),
                line.outline.max(axis=(0, 1)).astype(int),
            )
            assert (
                len(line.centres) == len(line.text)
                and (line.centres[:, 0] > left - 12).all()
                and (line.centres[:, 0] < right + 12).all()
            )
            crop = page.image[max(top - 2, 0) : bottom + 2, max(left - 3, 0) : right + 3]
            truth.append(line.text)
            found.append(reader.start(PageImage(crop), line=True).result().text)
    assert len(truth) > 10 and error_rate(" ".join(truth).lower(), " ".join(found).lower()) < 0.2


def test_a_face_with_capitals_for_small_letters_is_used_for_capitals_alone(materials):
    plain = materials.fonts.faces[0]
    (file,) = set(plain._files.values())
    face = Face({file: "".join(plain.characters)})
    assert {"a", "A"} <= _really_drawn(face)
    face._glyphs.update({c: face.glyph(c.upper()) for c in "abcdefghijklmnopqrstuvwxyz"})
    capitals = Face({file: "".join(_really_drawn(face))})
    assert typeset(Rng(0), "Café 5", capitals, Setting()).text == "CAFE 5"


def test_old_figures_rise_and_hang_and_a_slashed_zero_is_crossed(materials):
    def ink(text, figures):
        return typeset(Rng(0), text, materials.fonts.faces[0], Setting(figures=figures))

    assert ink("012", "old").box[1] > ink("012", "own").box[1] + 4
    assert ink("379", "old").box[3] > ink("379", "own").box[3] + 4
    assert np.array_equal(ink("68", "old").mask, ink("68", "own").mask)
    assert ink("0", "slashed").mask.sum() > 1.05 * ink("0", "own").mask.sum()


@given(st.integers(0, 999), st.floats(2.5, 6))
def test_a_halftone_keeps_the_strokes_darker_than_the_paper(seed, pitch):
    coverage = np.zeros((40, 80), np.float32)
    coverage[:, 40:] = 1
    dotted = halftone(Rng(seed), coverage, pitch)
    assert dotted[:, 44:].mean() > dotted[:, :36].mean() + 0.4


@given(st.integers(0, 999))
def test_an_emblem_joins_a_lines_box_and_not_its_text(materials, seed):
    plain = typeset(Rng(0), "Harbour", materials.fonts.faces[0], Setting())
    ink = Emblems([np.full((9, 9), 255, np.uint8)]).beside(Rng(seed), plain)
    moved = round(float(ink.spans[0, 0] - plain.spans[0, 0]))
    left, _, right, _ = plain.box
    assert ink.text == "Harbour" and np.array_equal(
        ink.mask[:, left + moved : right + moved], plain.mask[:, left:right]
    )
    assert ink.mask.sum() > plain.mask.sum() and (ink.box[0] < left + moved) != (ink.box[2] > right + moved)


def test_real_words_are_pasted_where_a_photo_has_no_text(materials, reader):
    own = PageLine.from_quad([(100, 100), (400, 100), (400, 200), (100, 200)], "own")
    photo = PageSample(np.full((500, 700), 90, np.uint8), [own])
    words = itertools.repeat(LineSample(np.asarray(line_image("Pasted", 40, margin=2)), "Pasted"))
    found = []
    for seed in range(4):
        page = put_up_signs(Rng(seed), materials, photo, 30, words)
        assert (page.image[100:200, 100:400] == 90).all() and page.lines[0] is own and photo.lines == [own]
        quads = [to_quad(line.outline[[0, 0, 1, 1], [0, 1, 1, 0]]) for line in page.lines if line.text == "Pasted"]
        found += [reader.read_line(PageImage(page.image), quad).text for quad in quads]
    assert len(found) > 8 and set(found) == {"Pasted"}
