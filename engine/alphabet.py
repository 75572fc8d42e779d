"""The characters that a newly trained model reads, and those that count as one. Each model stores its own alphabet."""

ASCII = "".join(map(chr, range(0x20, 0x7F)))
_ACCENTED = "àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþÿāăąćċčďđēėęěğġģħīįķĺļľłńņňőœŕřśşšșťțūůűųŵŷźżž"
_SIGNS = "ßıİ€£¥¢§©®™°±×÷µ¶†•·…–—‘’“”„«»¿¡½¼¾²³ºª‰≤≥→"
_VIETNAMESE = "ĩũơưạảấầẩẫậắằẳẵặẹẻẽếềểễệỉịọỏốồổỗộớờởỡợụủứừửữựỳỵỷỹ"
SUPERSCRIPTS, SUBSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉"
_MARKS = "ſ₹₽₺₩₪₫₴₦₱฿⅓⅔⅛⅜⅝⅞←↑↓↔⇒☐☑☒✓✗◦▪►★≠≈∞√‡‹›№"
_CYRILLIC = "абвгдежзийклмнопрстуфхцчшщъыьэюяёђѓєѕіїјљњћќўџґѣѳ"
_GREEK = "αβγδεζηθικλμνξοπρστυφχψωάέήίόύώϊϋ"

UNKNOWN = "\ufffd"  # stands for any letter or sign outside a model's alphabet
FIRST_ALPHABET = ASCII + _ACCENTED + _ACCENTED.upper() + _SIGNS + UNKNOWN
# It only ever grows at its end, so that a run that an earlier release began can go on with the classes that it has.
ALPHABET = "".join(
    dict.fromkeys(FIRST_ALPHABET + _VIETNAMESE + _VIETNAMESE.upper() + SUPERSCRIPTS + SUBSCRIPTS + _MARKS)
)
LATIN = ALPHABET.replace(UNKNOWN, "")
# What a recipe's `scripts` add to an alphabet. Digits and signs come with Latin.
SCRIPTS = {"latin": LATIN, "cyrillic": _CYRILLIC + _CYRILLIC.upper(), "greek": _GREEK + "ςΐΰ" + _GREEK.upper()}
# Those that can be asked for, by ISO 639-1.
LANGUAGES = {
    "be": "Belarusian", "bg": "Bulgarian", "ca": "Catalan", "hr": "Croatian", "cs": "Czech", "da": "Danish",
    "nl": "Dutch", "en": "English", "et": "Estonian", "fi": "Finnish", "fr": "French", "de": "German", "el": "Greek",
    "hu": "Hungarian", "is": "Icelandic", "id": "Indonesian", "it": "Italian", "lv": "Latvian", "lt": "Lithuanian",
    "mk": "Macedonian", "no": "Norwegian", "pl": "Polish", "pt": "Portuguese", "ro": "Romanian", "ru": "Russian",
    "sr": "Serbian", "sk": "Slovak", "sl": "Slovenian", "es": "Spanish", "sv": "Swedish", "tr": "Turkish",
    "uk": "Ukrainian", "vi": "Vietnamese",
}  # fmt: skip
NOT_LATIN = frozenset({"be", "bg", "el", "mk", "ru", "sr", "uk"})
# Letters of different scripts that are printed alike. A network learns each group as one, and `recognise.twins`
# chooses within it by the rest of the word.
TWINS = (
    "aа", "cс", "eе", "iі", "jј", "oоο", "pр", "sѕ", "xх", "yу", "ëё", "ïї", "óό", "öӧ", "µμ", "кκ", "AАΑ", "BВΒ", "CС",
    "EЕΕ", "HНΗ", "IІΙ", "JЈ", "KКΚ", "MМΜ", "NΝ", "OОΟ", "PРΡ", "SЅ", "TТΤ", "XХΧ", "YΥ", "ZΖ", "ËЁ", "ÏЇΪ", "ГΓ",
    "ПΠ", "ФΦ",
)  # fmt: skip

# For `str.translate`. People transcribe the forms of these marks as they please.
PLAIN_QUOTES = str.maketrans(dict.fromkeys("‘’`´‹›", "'") | dict.fromkeys("“”„«»", '"'))
PLAIN_DASHES = str.maketrans(dict.fromkeys("‐–—¬", "-"))
COMMAS_BELOW = str.maketrans("şţŞŢ", "șțȘȚ")  # Romanian was long typed with Turkish letters
