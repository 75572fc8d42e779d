"""Against the real pyctcdecode. It needs NumPy 1, so `run.py test` runs this in an environment of its own."""

import pytest
from drawing import line_image
from inkread.app.cli import main
from inkread.engine import ModelError
from inkread.engine.ctc.greedy import decode_greedy
from inkread.engine.decode.decoder import Decoder
from inkread.engine.model import Model
from inkread.training.language.ngrams import estimate, save
from spelling import spelt

ALPHABET = Model.open().recogniser()[1].alphabet


@pytest.fixture
def arpa(tmp_path):
    """After "the" comes "hat", and after "a" comes "bat"."""
    words = ["<s>", "</s>", "the", "a", "hat", "bat", "café", "lo.st"]
    rows = ["\\data\\", f"ngram 1={len(words) + 1}", "ngram 2=2", "", "\\1-grams:", "-6\t<unk>\t0"]
    rows += [
        *(f"-3\t{word}\t-1" for word in words),
        "",
        "\\2-grams:",
        "-0.1\tthe hat",
        "-0.1\ta bat",
        "",
        "\\end\\",
        "",
    ]
    (tmp_path / "words.arpa").write_text("\n".join(rows), "utf-8")
    return tmp_path / "words.arpa"


def decode(arpa, text, rival, share=0.3, words=()):
    logits = spelt(text, ALPHABET, rival, share)
    return Decoder(Model.open(), "lm", words, word_model=arpa).improve(logits, decode_greedy(logits, ALPHABET))


@pytest.mark.parametrize(("seen", "meant"), [("the bat", "the hat"), ("a hat", "a bat"), ("the cafe", "the café")])
def test_the_word_before_settles_a_doubt_and_characters_keep_their_places(arpa, seen, meant):
    reading = decode(arpa, seen, meant)
    assert reading.text == meant
    assert reading.positions == pytest.approx([(2 * i + 0.5) / (2 * len(seen)) for i in range(len(seen))])
    assert reading.confidences == pytest.approx(
        [1 if a == b else 0.3 for a, b in zip(seen, meant, strict=True)], abs=0.01
    )


def test_a_hot_word_is_favoured(arpa):
    assert decode(arpa, "the Zorn", "the Zern").text == "the Zorn"
    assert decode(arpa, "the Zorn", "the Zern", words=["Zern"]).text == "the Zern"


def test_figures_and_sure_letters_stay(arpa):
    assert decode(arpa, "the 10.51", "the lo.st", 0.45).text == "the 10.51"
    assert decode(arpa, "the bat", "the hat", 0.001).text == "the bat"


def test_the_command_reads_with_it(arpa, tmp_path, capsys):
    line_image("the hat, Nkosazana").save(tmp_path / "a.png")
    assert main(["read", str(tmp_path / "a.png"), "--line", "--decoder", "lm", "--word-lm", str(arpa)]) == 0
    assert capsys.readouterr() == ("the hat, Nkosazana\n", "")


def test_a_model_of_characters_is_refused(tmp_path):
    save(estimate(["the hat"] * 5, 3), tmp_path / "characters.arpa")
    with pytest.raises(ModelError, match="give it to --lm"):
        Decoder(Model.open(), word_model=tmp_path / "characters.arpa")
