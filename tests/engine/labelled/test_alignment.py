"""Transcripts, and their alignment with lines whose frames are made up."""

import random
import textwrap
import zipfile

import docx
import numpy as np
import pytest
from drawing import OTHER_PROSE, PROSE
from inkread.engine.alphabet import ALPHABET
from inkread.engine.errors import InputError
from inkread.engine.labelled.alignment import Transcript, align
from inkread.engine.labelled.transcripts import read_transcript

LINES = textwrap.wrap(PROSE, 40)


def frames(text, errors, rng):
    """A network that takes some letters for others, though it still gives the right one a chance."""
    logits = np.zeros((2 * len(text) + 1, len(ALPHABET) + 1), np.float32)
    logits[::2, 0] = 14
    for row, character in zip(logits[1::2], text, strict=True):
        row[ALPHABET.index(character) + 1] = 14
        if character != " " and rng.random() < errors:
            row[ALPHABET.index(rng.choice("acemnorsuvw")) + 1] = 18
    return logits


def matched(lines, transcript, errors=0.0):
    """Each line's label, or its doubt."""
    rng = random.Random(0)
    matches = align([frames(line, errors, rng) for line in lines], ALPHABET, Transcript(transcript))
    return [match.doubt or match.text for match in matches]


@pytest.mark.parametrize("errors", [0, 0.5])
@pytest.mark.parametrize("transcript", [PROSE, "\n".join(LINES), textwrap.fill(PROSE, 72), f"\f{PROSE}\t\n\n"])
def test_lines_get_their_words_however_the_transcript_is_broken(transcript, errors):
    assert matched(LINES, transcript, errors) == LINES


def test_a_page_is_found_in_a_long_text_and_another_page_is_not():
    rng, words = random.Random(0), f"{PROSE} {OTHER_PROSE}".split()
    before, after = (" ".join(rng.choices(words, k=3000)) for _ in range(2))
    assert matched(LINES, f"{before} {PROSE} {after}", 0.5) == LINES
    assert set(matched(LINES, OTHER_PROSE, 0.3)) == {"absent"}


def test_lines_may_be_missing_on_either_side_or_out_of_order():
    lines = [LINES[6], LINES[0], "Library stamp 1907", LINES[1], *LINES[3:6]]
    expected = [LINES[6], LINES[0], "absent", LINES[1], LINES[3], "absent", LINES[5]]
    assert matched(lines, PROSE.replace(LINES[4], ""), 0.2) == expected


@pytest.mark.parametrize("written", ["and the gathered", "and the good people gathered", "and the peoplehood gathered"])
def test_a_line_that_the_transcript_shortens_or_expands_is_left_out(written):
    assert "home and the people gathered" in LINES[1]
    assert matched(LINES, PROSE.replace("and the people gathered", written)) == [LINES[0], "differs", *LINES[2:]]


def test_the_editors_brackets_are_never_in_a_label():
    written = PROSE.replace("harbour", "harbour[side]").replace("came home", "came [p. 2]\nhome")
    assert matched(LINES, written.replace("older", "[sic] older")) == ["note" if "older" in x else x for x in LINES]


@pytest.mark.parametrize("written", ["gathered", "gath-\nered", "gath\u00ad\nered"])
def test_a_word_that_is_split_between_lines_is_split_in_the_labels(written):
    lines = ["boats came home and the people gath-", "ered on the stone steps"]
    assert matched(lines, PROSE.replace("gathered", written)) == lines


def test_a_label_keeps_what_the_model_misreads_or_lacks():
    assert matched(["le cafe # the 'harbour' wall"], "Le Café ⁊ the ‘harbour’ wall") == ["Le Café ⁊ the ‘harbour’ wall"]


def test_a_passage_that_recurs_is_matched():
    assert matched(LINES[:2], f"{PROSE} {PROSE}") == LINES[:2]


def test_nothing_to_align():
    assert matched([], PROSE) == [] and matched(["", "Dear Sir"], "[blank]") == ["absent"] * 2
    assert matched(["", "-"], PROSE) == ["absent"] * 2


def test_a_word_file_gives_its_body_with_tracked_changes_made(tmp_path):
    document = docx.Document()
    document.sections[0].header.add_paragraph("Running head")
    (paragraph := document.add_paragraph("Dear Sir,\nthe bo")).add_run("ats").bold = True
    for change in (
        "<w:del {}><w:r><w:delText> sank</w:delText></w:r></w:del>",
        "<w:ins {}><w:r><w:t>\tcame</w:t></w:r></w:ins>",
    ):
        paragraph._p.append(docx.oxml.parse_xml(change.format(docx.oxml.ns.nsdecls("w"))))
    document.add_table(1, 1).cell(0, 0).text = "Łódź"
    document.save(tmp_path / "a.docx")
    assert read_transcript(tmp_path / "a.docx") == "Dear Sir,\nthe boats\tcame\nŁódź\n"


@pytest.mark.parametrize(
    ("name", "cause"),
    [("a.docx", "not a Word file"), ("b.docx", "not a Word file"), ("a.odt", "save it as"), ("a.txt", "has no text")],
)
def test_a_file_that_is_no_transcript_is_named_with_the_cause(tmp_path, name, cause):
    (tmp_path / name).write_text(" \n")
    zipfile.ZipFile(tmp_path / "b.docx", "w").close()
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        read_transcript(tmp_path / name)
