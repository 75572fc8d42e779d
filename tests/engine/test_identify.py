import pytest
from drawing import PROSE, blank, paragraph
from inkread.engine.language.identify import identify


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ("Die Rechnung ist mit der Ware zu senden, und wir zahlen sie im Mai.", "de"),
        ("Le bateau est dans le port, et les marins ne sont pas à bord.", "fr"),
        ("El barco está en el puerto y los marineros no son de aquí.", "es"),
        ("Он сказал, что это было так, но она не пришла.", "ru"),
        ("Total 12.50 VAT 2.50", None),
        ("z = w + v, z = 2 w, v = x y q r s t u a b c d e f g h j k l m n p " + "alpha beta " * 40, None),
        ("", None),
    ],
)
def test_common_words_tell_the_language(text, language):
    assert identify(text) == language


def test_a_page_that_is_read_has_its_language(read):
    image, draw = blank()
    paragraph(draw, 40, 40, PROSE, 46)
    assert read(image).language == "en"


def test_only_the_languages_that_were_named_are_chosen_among():
    danish_or_norwegian = "og det er en av de som har med til"
    assert [identify(danish_or_norwegian, among) for among in (("da", "en"), ("en", "no"))] == ["da", "no"]
    assert identify("12.50", ["fr"]) == "fr" and identify("12.50", ["fr", "lt"]) is None
