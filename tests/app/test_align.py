"""Whole pages with transcripts, on the command line."""

import shutil
import textwrap

import docx
import pytest
from drawing import OTHER_PROSE, PROSE, in_any_script, prose_page
from inkread.app.cli import main
from inkread.engine.labelled.forms import open_set
from lessons import events, write_recipe

FIRST, SECOND = textwrap.wrap(PROSE, 50), textwrap.wrap(OTHER_PROSE, 50)


@pytest.fixture
def pages(tmp_path):
    (folder := tmp_path / "pages").mkdir()
    prose_page().save(folder / "1.png")
    prose_page(OTHER_PROSE).save(folder / "2.png")
    return folder


def test_a_word_file_runs_over_a_pdfs_pages_and_what_it_lacks_is_left_out(tmp_path, capsys, reader):
    prose_page().save(tmp_path / "a.pdf", save_all=True, append_images=[prose_page(OTHER_PROSE)], resolution=150)
    document = docx.Document()
    document.add_paragraph(f"{PROSE} {OTHER_PROSE.replace(SECOND[2], '')}")
    document.save(tmp_path / "mine.docx")
    assert main(["align", *(str(tmp_path / n) for n in ("a.pdf", "mine.docx")), f"--out={tmp_path / 'out'}"]) == 0
    labelled, said = open_set(tmp_path / "out"), capsys.readouterr()
    assert [item.text for item in labelled.items] == [*FIRST, *SECOND[:2], *SECOND[3:]]
    assert reader.read(labelled.pixels(labelled.items[-2]), line=True).text == SECOND[-2]
    assert f"a.pdf, page 2: {len(SECOND) - 1} of {len(SECOND)} lines matched" in said.err
    assert said.out.startswith(f"a.pdf, page 1\t{FIRST[0]}\n")
    picture, *rest = (tmp_path / "out/left-out.tsv").read_text().rstrip("\n").split("\t")
    assert rest == ["", "a.pdf, page 2", "not found in the transcript", SECOND[2]]
    assert (tmp_path / "out" / picture).is_file()


def test_a_russian_page_is_matched_with_no_model_named(tmp_path, qapp):
    said = "В гавани было тихо, когда лодки вернулись домой,\nи люди собрались на каменных ступенях."
    in_any_script(said).save(tmp_path / "a.png")
    (tmp_path / "a.txt").write_text(said.replace("\n", " "), "utf-8")
    assert main(["align", *(str(tmp_path / n) for n in ("a.png", "a.txt")), f"--out={tmp_path / 'out'}"]) == 0
    assert [item.text for item in open_set(tmp_path / "out").items] == said.splitlines()


def test_bad_files_are_named_and_the_rest_is_matched(pages, tmp_path, capsys):
    (pages / "1.txt").write_text("\r\n".join(FIRST), "utf-16")
    (pages / "3.png").write_text("no picture")
    (pages / "3.txt").write_text("Dear Sir")
    assert main(["align", str(pages), f"--out={tmp_path / 'out'}"]) == 1
    said = capsys.readouterr().err
    assert "2.png: has no transcript" in said and "3.png: " in said
    assert [item.text for item in open_set(tmp_path / "out").items] == FIRST
    assert main(["align", str(pages), f"--out={tmp_path / 'out'}"]) == 2


def test_pages_without_any_transcript_leave_nothing(pages, tmp_path, capsys):
    assert main(["align", str(pages), f"--out={tmp_path / 'out'}"]) == 1
    assert "there is no transcript here" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["pages"]


def test_training_matches_pages_once_and_never_takes_one_for_a_line(pages, tmp_path):
    (pages / "1.txt").write_text(PROSE)
    (pages / "2.txt").write_text(OTHER_PROSE)
    recipe = write_recipe(tmp_path / "r.toml", 1000)
    call = ["train", f"--data={pages}", f"--out={tmp_path / 'run'}", f"--recipe={recipe}", "--threads=1"]
    assert main(call) == 0
    shutil.rmtree(pages)
    assert main(call) == 0
    assert [e["training"] + e["held_out"] for e in events(tmp_path / "run", "data")] == [len(FIRST + SECOND)] * 2
