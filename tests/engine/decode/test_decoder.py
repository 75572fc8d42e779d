"""The bundled language model with its fitted weights."""

import shutil
import sys
from dataclasses import replace

import numpy as np
import pytest
from drawing import line_image
from inkread.app.cli import main
from inkread.engine import Reader
from inkread.engine.ctc.greedy import decode_greedy
from inkread.engine.decode import decoder
from inkread.engine.decode.decoder import Decoder
from inkread.engine.decode.refiner import Refiner
from inkread.engine.load.pages import PageImage
from inkread.engine.model import Model
from inkread.engine.tuning import DECODERS, RefineRule
from inkread.training.language.ngrams import estimate, save
from spelling import spelt

ALPHABET = Model.open().recogniser()[1].alphabet


def decode(text, rival=None, share=0.3, name="lm", **options):
    logits = spelt(text, ALPHABET, rival, share)
    return Decoder(Model.open(), name, **options).improve(logits, decode_greedy(logits, ALPHABET))


@pytest.mark.parametrize("name", ["lm", "auto"])
@pytest.mark.parametrize(
    ("seen", "meant"),
    [
        ("over tbe bridge", "over the bridge"),
        ("la maisou de", "la maison de"),
        ("the wor1d", "the world"),
        ("ich habc", "ich habe"),
    ],
)
def test_a_doubtful_letter_is_mended_in_its_place_and_stays_doubtful(name, seen, meant):
    reading, greedy = decode(seen, meant, 0.4, name), decode(seen, meant, 0.4, "greedy")
    assert (reading.text, greedy.text) == (meant, seen)
    assert reading.positions == pytest.approx(greedy.positions)
    assert reading.confidences == pytest.approx(
        [1 if a == b else 0.4 for a, b in zip(seen, meant, strict=True)], abs=0.01
    )


@pytest.mark.parametrize(
    ("printed", "tempting"),
    [
        ("Total 10.51", "Total lo.st"),
        ("on 01/10/2031", "on ol/lo/2001"),
        ("NL91 ABNA 0417 1643 00", "NLO1 ABNA 04I7 I643 oo"),
        ("part TH3-R10", "part THE-RIO"),
        ("1,500", "1.500"),
    ],
)
@pytest.mark.parametrize("name", ["lm", "refine"])
def test_figures_are_never_rewritten(printed, tempting, name):
    figures = [word for word in printed.split() if any(map(str.isdigit, word))]
    assert set(figures) <= set(decode(printed, tempting, 0.45, name).text.split())
    assert decode(printed, tempting, 0.45).text == printed


@pytest.mark.parametrize(
    ("printed", "tempting"),
    [
        ("Mr Smjth", "Mr Smith"),
        ("Thcy & Sons", "They & Sons"),
        ("hakuna wakati", "habana wakers"),
        ("teh cat", "the cat"),
    ],
)
def test_what_the_network_is_sure_of_stays(printed, tempting):
    assert decode(printed, tempting, 0.001).text == printed


@pytest.mark.parametrize(
    "text", ["Nkosazana Dlamini, Tbilisi", "Ngiyabonga kakhulu umngane", "GB29 NWBK 6016 1331 9268 19"]
)
def test_plain_print_reads_the_same_under_every_decoder(tmp_path, text):
    line_image(text).save(tmp_path / "a.png")
    assert {Reader(decoder=name).read(tmp_path / "a.png", line=True).text for name in DECODERS} == {text}


def test_the_bundled_refiner_is_the_bundled_recognisers():
    assert Model.open().refiner()


def test_auto_refines_the_lines_that_its_rule_names(monkeypatch):
    folder, part = Model.open().refiner()
    monkeypatch.setattr(Model, "refiner", lambda _: (folder, replace(part, auto=RefineRule(0.9, 5))))
    monkeypatch.setattr(Refiner, "refine", lambda *_: spelt("other", ALPHABET))
    cases = [("small", "smoll"), ("small", "small"), ("longer", "langer")]
    assert [decode(*case, 0.2, "auto").text for case in cases] == ["other", "small", "longer"]


def test_a_listed_word_is_favoured_in_any_case_but_only_whole():
    assert decode("Dear Mother", "Dear Mothor").text == "Dear Mother"
    assert decode("Dear Mother", "Dear Mothor", name="auto", words=["Anna MOTHOR"]).text == "Dear Mothor"
    assert decode("Dear Mother", "Dear Mothor", words=["Mothorship"]).text == "Dear Mother"


@pytest.mark.parametrize("word", ["Receipt", "Pharmacy", "Boulangerie"])
def test_a_word_is_known_as_well_in_capitals(word):
    scorer = Decoder(Model.open()).scorer()

    def score(text):
        state, total = scorer.start(), 0
        for character in f" {text} ":
            step, state = scorer.step(state, character)
            total += step
        return total

    assert score(word) > score(word.upper()) > score(word) - 2.5
    assert score(word[:3].upper() + word[3:]) < score(word.upper()) - 3


def test_a_users_model_adds_its_spelling_and_keeps_the_rest(tmp_path):
    save(estimate(["we saw a shippe"] * 50, 6), own := tmp_path / "own.arpa")
    assert decode("saw a shippi", "saw a shippe", 0.3, extra=own).text == "saw a shippe"
    assert decode("saw a shippi", "saw a shippe", 0.3).text == "saw a shippi"
    assert decode("over tbe bridge", "over the bridge", extra=own).text == "over the bridge"
    save(estimate(["ouer tke bridge"] * 50, 6), own)
    assert decode("ouer tke bridge", "over the bridge", 0.3, extra=own).text == "ouer tke bridge"
    assert decode("ouer tke bridge", "over the bridge", 0.3).text == "over the bridge"


def test_a_sure_line_does_not_load_the_language_model(monkeypatch):
    opened = []
    monkeypatch.setattr(
        decoder, "open_scorer", lambda path, real=decoder.open_scorer: opened.append(path) or real(path)
    )
    assert decode("plain print", name="auto").text == "plain print" and not opened
    assert decode("plain prlnt", "plain print", 0.45, name="auto").text == "plain print" and opened


def test_alternatives_come_likeliest_first():
    logits = spelt("the bat", ALPHABET, "tho hat", 0.3)
    found = Decoder(Model.open()).alternatives(logits, decode_greedy(logits, ALPHABET))
    assert set(found[:2]) == {"the bat", "the hat"} and len(set(found)) == len(found)


def test_a_tilted_line_is_read_from_its_quad(reader):
    image = PageImage(np.asarray(line_image("Green harbour", margin=90).rotate(-12, 2, fillcolor=255)))
    (line,) = reader.start(image).result().lines
    assert reader.read_line(image, line.quad).text == reader.alternatives(image, line.quad)[0] == "Green harbour"


@pytest.mark.parametrize("flag", ["--lm", "--words"])
def test_a_missing_file_is_a_wrong_call(tmp_path, capsys, flag):
    assert main(["read", str(tmp_path / "a.png"), flag, str(tmp_path / "gone.arpa")]) == 2
    assert "gone.arpa: no such file" in capsys.readouterr().err


def test_a_word_model_without_its_package_says_what_to_install(tmp_path, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyctcdecode", None)
    assert main(["read", str(tmp_path / "a.png"), "--word-lm", str(tmp_path / "words.arpa")]) == 2
    assert ".[wordlm]" in capsys.readouterr().err


def test_a_copy_of_the_bundled_model_scores_as_it_does(tmp_path):
    def second_capital(model):
        scorer = Decoder(model).scorer()
        return scorer.step(scorer.step(scorer.start(), "T")[1], "H")[0]

    copy = shutil.copytree(Model.open().folder, tmp_path / "copy")
    assert second_capital(Model.open(copy)) == second_capital(Model.open())


@pytest.mark.parametrize(
    ("text", "rival"),
    [
        ("~/src$ cd .. | tee -a log", "~/src$ cd .. | the -a log"),
        ("max_len = thn(row)", "max_len = the(row)"),
        ("commit 3fdecade1a", "commit 3fdecadeta"),
    ],
)
def test_code_is_not_rewritten_as_language(text, rival):
    assert decode(text, rival, 0.42, "lm").text == text


def test_prose_with_a_stray_sign_is_still_mended():
    assert (
        decode("x = thn house of a friend", "x = the house of a friend", 0.42, "lm").text == "x = the house of a friend"
    )


@pytest.mark.parametrize(
    ("language", "misread", "printed"),
    [
        ("ro", "aceştia sunt", "aceștia sunt"),
        ("tr", "teșekkür ederim", "teşekkür ederim"),
        ("vi", "người Viêt Nam", "người Việt Nam"),
    ],
)
def test_each_language_has_its_own_model(language, misread, printed):
    alphabet = Model.open().recogniser()[1].alphabet
    logits = spelt(misread, alphabet, printed, 0.4)
    assert Decoder(Model.open()).improve(logits, decode_greedy(logits, alphabet), language).text == printed
