"""The characters that a newly trained model reads, and those that count as one. Each model stores its own alphabet."""

ASCII = "".join(map(chr, range(0x20, 0x7F)))
_ACCENTED = "àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþÿāăąćċčďđēėęěğġģħīįķĺļľłńņňőœŕřśşšșťțūůűųŵŷźżž"
_SIGNS = "ßıİ€£¥¢§©®™°±×÷µ¶†•·…–—‘’“”„«»¿¡½¼¾²³ºª‰≤≥→"
_VIETNAMESE = "ĩũơưạảấầẩẫậắằẳẵặẹẻẽếềểễệỉịọỏốồổỗộớờởỡợụủứừửữựỳỵỷỹ"
SUPERSCRIPTS, SUBSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉"
_MARKS = "ſ₹₽₺₩₪₫₴₦₱฿⅓⅔⅛⅜⅝⅞←↑↓↔⇒☐☑☒✓✗◦▪►★≠≈∞√‡‹›№"
_CYRILLIC = "абвгдежзийклмнопрстуфхцчшщъыьэюяёђѓєѕіїјљњћќўџґ"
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

# For `str.translate`. People transcribe the forms of these marks as they please.
PLAIN_QUOTES = str.maketrans(dict.fromkeys("‘’`´‹›", "'") | dict.fromkeys("“”„«»", '"'))
PLAIN_DASHES = str.maketrans(dict.fromkeys("‐–—¬", "-"))
