"""Strips that reach beyond their page."""

import numpy as np
import pytest
from drawing import line_image
from inkread.engine.detect.tracks import Track
from inkread.engine.recognise.candidates import Candidate
from inkread.engine.recognise.crops import cut
from inkread.engine.recognise.prepare import natural_width, prepare_line
from PIL import ImageOps


def strip_round(page):
    """Of a page 32 high, with 16 more columns at each end and 8 more rows on each side."""
    return cut(page, Track.across(*page.shape[1::-1]).padded(0.5, 0.25), 48)


@pytest.mark.parametrize(("ink", "ground"), [(0, 240), (230, 20), ((20, 40, 130), (255, 240, 200))])
def test_ink_at_the_edge_ends_there(ink, ground):
    page = np.full((32, 200, *np.shape(ground)), ground, np.uint8)
    page[:, :5] = page[:4, 90:120] = page[14:18, -20:] = ink
    strip = strip_round(page)
    assert np.array_equal(strip[8:-8, 16:-16], page)
    strip[8:-8, 16:-16] = ground
    assert (strip == ground).all()


def test_a_ground_that_varies_goes_on_without_an_edge():
    page = np.tile(np.arange(20, 220, dtype=np.uint8), (32, 1))
    assert np.array_equal(strip_round(page), np.pad(page, ((8, 8), (16, 16)), "edge"))


@pytest.mark.parametrize("text", ["Ctrl+C copies", "ITEM COUNT 2", "FAX 55423213", "itself is all", "Wavy line"])
def test_text_that_is_cropped_to_its_ink_keeps_every_character(read, text):
    image = line_image(text, 20)
    image = image.crop(ImageOps.invert(image).point(lambda level: level > 127).getbbox())
    assert read(image).text == text


def test_a_cropped_line_reaches_the_network_as_it_does_in_training():
    crop = np.asarray(line_image("The harbour", 83))
    prepared = Candidate(Track.across(*crop.shape[::-1])).prepare(crop, 32)
    assert np.array_equal(prepared, prepare_line(crop, 32, natural_width(crop, 32)))
