"""Cyrillic and Greek: which recogniser reads a line, and which script each word gets."""

import pytest
from drawing import PROSE, error_rate, in_any_script, prose_page
from inkread.engine import Reader
from inkread.engine.alphabet import SCRIPTS
from inkread.engine.ctc.greedy import decode_greedy
from inkread.engine.recognise.filtering import FOREIGN_WARNING
from inkread.engine.recognise.recogniser import Recogniser
from inkread.engine.recognise.twins import Twins
from inkread.training.data.labels import fold
from spelling import spelt

ALPHABET = "".join(SCRIPTS.values())
RUSSIAN = "В гавани было тихо, когда лодки вернулись домой,\nи люди собрались на каменных ступенях."
TEXTS = {
    "ru": RUSSIAN,
    "uk": "У гавані було тихо, коли човни повернулися додому,\nі люди зібралися на її сходах, але він не прийшов.",
    "sr": "У луци је било тихо када су се чамци вратили кући,\nа људи су се окупили на степеницама.",
    "el": "Το λιμάνι ήταν ήσυχο όταν γύρισαν οι βάρκες\nκαι οι άνθρωποι μαζεύτηκαν στα σκαλιά της πόλης.",
}


def settle(*lines):
    """Each line is what is printed, or that and a rival reading. The network knows look-alike letters as one."""
    twins, lines = Twins.of(ALPHABET), ((line, line) if isinstance(line, str) else line for line in lines)
    alike = [[fold(text, frozenset({"script"})) for text in line] for line in lines]
    merged = [twins.merged(spelt(text, ALPHABET, rival)) for text, rival in alike]
    settled = twins.settled([(logits, decode_greedy(logits, ALPHABET)) for logits in merged])
    return [decode_greedy(logits, ALPHABET).text for logits in settled]


@pytest.mark.parametrize(
    "lines",
    [
        ["она и сестра", "СССР"],
        ["открыть PDF-файл в Microsoft Word"],
        ["в XX веке", "царь Пётр I"],
        ["він і сестра", "і"],
        ["Το ΚΑΤΩ μέρος", "ΝΟΜΟΣ"],
        ["a pace of 5 µm per Δt"],
        ["слово λόγος means a word"],
    ],
)
def test_each_word_gets_the_script_of_its_letters_or_its_neighbours_or_its_page(lines):
    assert settle(*lines) == lines


def test_an_italic_letter_that_passes_for_latin_follows_its_word():
    assert settle(("большой мuр", "большой мир")) == ["большой мир"]


def test_twins_share_no_doubt():
    logits = Twins.of(ALPHABET).merged(spelt("o", ALPHABET, "о", 0.5))
    assert decode_greedy(logits, ALPHABET).confidence > 0.99


@pytest.mark.parametrize("language", TEXTS)
def test_a_page_is_read_with_nothing_chosen(qapp, read, language):
    page = read(in_any_script(TEXTS[language]))
    assert error_rate(TEXTS[language], page.text) < 0.015 and (page.language, page.warnings) == (language, ())


def test_one_page_and_one_line_may_mix_scripts(qapp, read):
    text = "Договор с компанией Harbour Press подписан в Москве.\nThe harbour was quiet.\nΤο λιμάνι ήταν ήσυχο."
    assert read(in_any_script(text)).text.split() == text.split()


@pytest.mark.parametrize("degrees", [90, 180, 270])
@pytest.mark.parametrize("language", TEXTS)
def test_it_is_set_upright_too(qapp, read, language, degrees):
    turned = in_any_script(TEXTS[language]).rotate(degrees, expand=True)
    assert error_rate(TEXTS[language], read(turned).text) < 0.015


@pytest.fixture
def loaded(monkeypatch):
    """The folders' names, of the recognisers that are loaded."""
    names, load = [], Recogniser.load
    monkeypatch.setattr(Recogniser, "load", lambda model, *rest: names.append(model.folder.name) or load(model, *rest))
    return names


def test_a_latin_page_loads_only_the_latin_recognisers(loaded):
    assert error_rate(PROSE, Reader().read(prose_page()).text) == 0 and loaded == ["model", "fast"]


def test_naming_the_language_loads_only_its_recogniser(qapp, loaded):
    assert error_rate(RUSSIAN, Reader(language="ru").read(in_any_script(RUSSIAN)).text) < 0.015
    (page,) = Reader(language="en,de").read(in_any_script(RUSSIAN)).pages
    assert (page.text, page.warnings, loaded) == ("", (FOREIGN_WARNING,), ["cyrillic-greek", "model"])
