"""The parts of a page that are text. Each takes the theme, and the width in em that it has."""

import string
from html import escape

from .markup import block, css, div, hanging, row, span
from .theme import Theme

_BULLETS = "••••••◦▪▪–-*·➢□☐✓o"
_COUNTERS = ("{n}.", "{n}.", "{n}.", "{n})", "({n})", "{a}.", "{a})", "({a})", "{r}.", "({r})", "{A}.", "2.{n}", "{n}")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x")
_LABELS = {
    "table": ("Table", "Table", "Table", "TABLE", "Exhibit", "Tab.", "Tableau", "Tabelle", "Schedule"),
    "figure": ("Figure", "Figure", "Figure", "FIGURE", "Fig.", "Fig.", "Chart", "Abb.", "Diagram", "Graph", "Plate"),
}


def paragraph(theme: Theme, width: float, first: bool = False, cut: bool = False) -> str:
    """The `first` after a heading may have no indent. One that is `cut` starts in the middle of a sentence."""
    rng, words = theme.rng, theme.words
    length = rng.weighted({rng.uniform(20, 120): 2, rng.uniform(120, 500): 5, rng.uniform(500, 1300): 3})
    text = words.prose(length, theme.hyphens)
    if cut:
        text = escape(" ".join(words.plain(80).split()[2:])) + f" {text}" * rng.chance(0.9)
    elif rng.chance(0.09):  # a run-in heading
        tag, space = rng.choice("bbbi"), "&ensp;" * rng.randint(0, 2)
        text = f"<{tag}>{words.phrase(1, 5, words.case())}{rng.choice('..::')}</{tag}>{space} {text}"
        if rng.chance(0.4):
            return block("text", text, theme.paragraph, text_indent="0", margin_top=rng.uniform(0.3, 0.9))
    elif rng.chance(0.05):
        text = f"{words.filled(rng.choice(('N.', 'N9.', 'N.N', 'N.N9', '(a)')))}{'&emsp;' * rng.randint(0, 2)} {text}"
    elif first and length > 300 and rng.chance(0.08) and text[0].isalpha():
        capital = span(text[0], float="left", font_size=theme.leading * 2.6, line_height="0.95", padding_right=0.05)
        return block("text", capital + text[1:], theme.paragraph, text_indent="0")
    elif length < 200 and rng.chance(0.3):
        text = text[:-1] + ":" if text.endswith(".") else text
    plain = css(text_indent="0") if cut or (first and rng.chance(0.6)) else ""
    emphasis = rng.weighted({"": 96, css(font_style="italic"): 2.5, css(font_weight="700"): 1.5 * (length > 100)})
    return block("text", text, theme.paragraph + plain + emphasis, cut)


def heading(theme: Theme, width: float, level: int | None = None) -> str:
    rng = theme.rng
    look = theme.headings[rng.weighted({0: 3, 1: 4, 2: 3}) if level is None else level]
    text = theme.words.heading(look.case, 12 if rng.chance(0.25) else 6)
    if number := theme.words.filled(look.number):
        text = hanging(number, text, look.tab) if look.tab and "center" not in look.style else f"{number} {text}"
    return block("heading", text, look.style)


def title(theme: Theme, width: float) -> str:
    """With what stands round it: a chapter's number, a subtitle, authors."""
    rng, words = theme.rng, theme.words
    align, case = rng.choice(("left", "center")), words.case()
    look = css(
        font_family=theme.second_face,
        font_weight="700" * rng.chance(0.65),
        color=theme.accent,
        line_height=f"{rng.uniform(1.05, 1.35):.2f}",
    )
    parts = []
    if rng.chance(0.3):
        number = rng.choice(("Chapter {}", "CHAPTER {}", "{}", "Part {}", "Appendix {}")).format(rng.randint(1, 20))
        parts.append(block("heading", number, look, font_size=rng.uniform(1, 2.2), margin_bottom=rng.uniform(0.6, 2)))
    size, ruled = rng.log_uniform(1.35, 3.2), theme.rule() * rng.chance(0.15)
    parts.append(block("title", words.heading(case, 12), look, font_size=size, margin_bottom=0.6, border_bottom=ruled))
    for _ in range(rng.weighted({0: 5, 1: 3, 2: 2, 3: 1})):
        names = ", ".join(words.name() for _ in range(rng.randint(1, 6)))
        names += "<sup>*†</sup>" * rng.chance(0.2)
        lines = rng.choice(
            ([names], [names] * rng.randint(1, 3), words.address()[:3], [f"{words.phrase(1, 1)} {words.year()}"])
        )
        style = css(font_size=rng.uniform(0.85, 1.2), font_style="italic" * rng.chance(0.25), margin_bottom=0.7)
        style += css(font_weight="700" * rng.chance(0.25))
        parts.append(block("text", "<br>".join(lines), style))
    return div("".join(parts), text_align=align, margin=f"{rng.choice((0, 0, 3, 7))}em 0 {rng.uniform(0.5, 4):.1f}em")


def listing(theme: Theme, width: float, nested: bool = False) -> str:
    rng, words = theme.rng, theme.words
    marker = rng.choice(_BULLETS) if rng.chance(0.58) else rng.choice(_COUNTERS)
    most, lead = rng.choice((0, 0, 90, 200, 450)), rng.chance(0.15)
    margin = rng.uniform(0.8, 2.6) + (len(marker) > 1) * 0.5
    spacing, flush, case = rng.choice((0, 0, 0.3, theme.gap)), rng.chance(0.1), words.case()
    items, first = [], rng.choice((0, 0, 0, rng.randrange(20)))
    for at in range(first, first + rng.randint(2, 4 if nested or most > 100 else 9)):
        letter = string.ascii_lowercase[at % 26]
        mark = marker.format(n=at + 1, a=letter, A=letter.upper(), r=_ROMAN[at % 10])
        text = words.prose(rng.uniform(20, most)) if most else words.phrase(1, 10, case)
        text = f"<b>{words.phrase(1, 4)}:</b> {text}" if lead else text
        inner = f"{mark} {text}" if flush else hanging(mark, text, margin)
        items.append(block("list_item", inner, margin_bottom=spacing, text_align="justify" * theme.justified))
        if not nested and rng.chance(0.08):
            items.append(listing(theme, width, nested=True))
    indent = margin + rng.random() if nested else rng.choice((0, rng.uniform(0.5, 4)))
    return div("".join(items), margin=f"{spacing if nested else theme.gap * 0.7:.2f}em 0", padding_left=indent)


def references(theme: Theme, width: float) -> str:
    rng = theme.rng
    form, spacing, margin = rng.choice(("", "", "[{}]", "{}.")), rng.choice((0, 0.5, 1)), rng.uniform(1, 3)
    entries = [(form.format(at + 1), theme.words.reference()) for at in range(rng.randint(3, 16))]
    hung = css(padding_left=margin, text_indent=-margin) * (not form)
    parts = (
        block("list_item" if mark else "text", hanging(mark, text, 2.2) if mark else text, hung, margin_bottom=spacing)
        for mark, text in entries
    )
    return div("".join(parts), theme.small * rng.chance(0.5), text_align="justify" * theme.justified)


def quotation(theme: Theme, width: float) -> str:
    rng = theme.rng
    style = css(margin=f"{theme.gap:.2f}em {rng.choice((0, 2))}em", padding_left=rng.uniform(1, 3))
    if rng.chance(0.3):  # set off to catch the eye, and still no heading
        style += css(font_size=rng.uniform(1, 1.35), color=theme.accent, font_weight="700" * rng.chance(0.5))
        style += css(text_align=rng.choice(("center", "left")), border_left=theme.rule() * rng.chance(0.3))
        return block("text", f"“{theme.words.prose(rng.uniform(70, 220))}”", style)
    style += css(font_size=rng.uniform(0.85, 1), font_style="italic" * rng.chance(0.3))
    if rng.chance(0.2):  # verse
        return block("text", "<br>".join(theme.words.phrase(4, 8) + rng.choice(",,;. ") for _ in range(6)), style)
    return block("text", theme.words.prose(rng.uniform(100, 500)), style, text_align="justify" * theme.justified)


def formulas(theme: Theme, width: float) -> str:
    rng, parts = theme.rng, []
    align, numbered = rng.choice(("center", "center", "left")), rng.chance(0.6)
    for _ in range(rng.weighted({1: 5, 2: 2, 4: 1})):
        number = f"({theme.words.filled(rng.choice(('N', 'N.N', 'N.N9')))})" * numbered
        inner = div(theme.words.formula(rng.randint(2, max(int(width / 4.5), 2))), flex="1", text_align=align)
        parts.append(block("text", inner + div(number), display="flex", align_items="center", margin="0.8em 0"))
        if rng.chance(0.5):
            parts.append(block("text", theme.words.phrase(1, 9, rng.choice((str.lower, None))) + rng.choice(" :,")))
    return "".join(parts)


def code(theme: Theme, width: float, most: int = 14) -> str:
    rng, lines, depth = theme.rng, [], 0
    step, numbered, shell = rng.choice((2, 4, 4, 8)), rng.chance(0.3), rng.chance(0.2)
    for at in range(rng.randint(2, most)):
        depth = 0 if shell or not at else min(max(depth + rng.choice((-1, 0, 0, 1)), 0), 4)
        text = theme.words.command() if shell else theme.words.code() * rng.chance(0.88)
        number = span(f"{at + 1:3} " + " " * (step // 3), color="#888") * numbered
        lines.append(number + " " * (step * depth) + text)
    style = css(font_family=theme.mono_face, font_size=rng.uniform(0.75, 0.95), white_space="pre", overflow="hidden")
    dark = css(background="#222", color="#ddd", padding=0.6)
    style += rng.weighted({"": 4, css(background=theme.tint(), padding=0.6): 3, css(border=theme.rule()): 2, dark: 1})
    leading = f"{rng.uniform(1.15, 1.6):.2f}"
    return block("code", "\n".join(lines), style, margin=f"{theme.gap:.2f}em 0", line_height=leading, text_align="left")


def contents(theme: Theme, width: float) -> str:
    """Each entry is a block, and the whole is no table."""
    rng, words, entries, page = theme.rng, theme.words, [], 1
    leader, numbered, case = rng.choice(("", "", ".", ". ")), rng.chance(0.6), words.case()
    spacing, flat, bold = rng.choice((0, 0.3, 0.8)), rng.chance(0.4), rng.chance(0.6)
    link = css(color=theme.accent, text_decoration="underline" * rng.chance(0.4)) * rng.chance(0.3)
    stop = "." * rng.chance(0.4)
    # A PDF's own text holds the dots, and reading loses most.
    run = f"<span>{leader * 4}</span>" * 50 if rng.chance(0.4) else f"<s>{leader * 200}</s>"
    for _ in range(rng.randint(4, 36)):
        level, page = 0 if flat else rng.weighted({0: 1, 1: 3}), page + rng.randint(0, 14)
        number = div(words.filled("N.N" if level else "N") + stop, min_width=2 + level) * numbered
        dots = div(run, flex="1", overflow="hidden", white_space="nowrap", margin="0 0.2em")
        inner = number + div(words.phrase(1, max(int(width / 4), 2), case), link) + dots + div(str(page))
        style = css(margin_left=2 * level, margin_top=spacing + 0.6 * (not flat and not level))
        entries.append(
            block("text", inner, style, display="flex", font_weight="700" * (bold and not flat and not level))
        )
    return div("".join(entries), margin_bottom=theme.gap, text_align="left")


def particulars(theme: Theme, width: float) -> str:
    """A form's labels with their values, each pair a block."""
    rng, words = theme.rng, theme.words
    across, case, colon = rng.weighted({1: 5, 2: 3 * (width > 30), 3: width > 40}), words.case(), ":" * rng.chance(0.85)
    label_style = css(font_weight="700" * rng.chance(0.5), min_width=rng.choice((0, rng.uniform(6, 13))))
    value_style = css(border_bottom="1px solid" * rng.chance(0.3), flex="1", margin_left=0.5)
    value_style += css(font_family=theme.stock.typefaces.pick(rng, hand=1, mono=1)) * rng.chance(0.25)

    def pair() -> str:
        value = rng.choice((words.field(), words.name(), words.phrase(1, 7), words.field() * rng.chance(0.5)))
        inner = div(words.phrase(1, 3, case) + colon, label_style) + div(value, value_style)
        return block("text", inner, boxed, display="flex")

    def choices() -> str:
        options = (f"{rng.choice('☐☐☐☒□○')} {words.phrase(1, 2, case)}" for _ in range(rng.randint(2, 4)))
        inner = div(words.phrase(1, 3, case) + colon, label_style) + "".join(map(div, options))
        return block("text", inner, display="flex", gap=rng.uniform(1, 4), margin_bottom=spacing)

    spacing = rng.choice((0, 0.4, rng.uniform(0.8, 2)))
    boxed = css(border="1px solid", padding="0.2em 0.3em 0.5em", flex_direction="column" * rng.chance(0.6))
    boxed *= rng.chance(0.15)
    counts = (rng.randint(1, across + 1) if boxed or rng.chance(0.2) else across for _ in range(rng.randint(2, 9)))
    gap, spacing = (0, 0) if boxed else (1.5, spacing)
    rows = (row([pair() for _ in range(n)], gap, margin_bottom=spacing) + choices() * rng.chance(0.07) for n in counts)
    return div("".join(rows), margin=f"{theme.gap:.2f}em 0", text_align="left")


def addresses(theme: Theme, width: float) -> str:
    rng = theme.rng
    count, align = rng.randint(1, max(min(int(width / 14), 3), 1)), rng.choice(("left", "left", "center"))
    parts = [block("text", "<br>".join(theme.words.address())) for _ in range(count)]
    return row(parts + [""] * rng.chance(0.2), margin=f"{theme.gap:.2f}em 0", text_align=align, line_height="1.25")


def caption(theme: Theme, of: str) -> str:
    rng, words = theme.rng, theme.words
    label = f"{rng.choice(_LABELS[of])} {words.filled(rng.choice(('N', 'N', 'N9', 'N.N', 'N.N9', 'A-N', 'N-N')))}"
    label += rng.choice((".", ".", ":", ":", "", " –", " -"))
    label = f"<b>{label}</b>" if rng.chance(0.3) else label
    text = words.phrase(3, 18, words.case()) + "." * rng.chance(0.3) if rng.chance(0.7) else words.prose(180)
    forms = {f"{label} {text}": 12, f"{label}<br>{text}": 1.5, hanging(label, text, 5.5): 1.5}
    return block("caption", rng.weighted(forms | {text: 1.5 * (of == "figure")}), theme.caption)


def notes(theme: Theme) -> str:
    """Beneath a table or a figure."""
    rng, words = theme.rng, theme.words
    starts = ("Source:", "Source:", "Sources:", "Note:", "Notes:", "NOTE:", "SOURCE:", "*", "<sup>a</sup>", "(1)", "†")
    starts += (f"{words.filled('AAA')}&emsp;&emsp;", "(*)&emsp;&emsp;")
    texts = (rng.choice((words.phrase(2, 12), words.prose(rng.uniform(30, 260)))) for _ in range(rng.choice((1, 1, 3))))
    parts = "".join(block("text", f"{rng.choice(starts)} {text}") for text in texts)
    style = css(font_style="italic" * rng.chance(0.3), margin_top=rng.log_uniform(0.05, 1), text_align="left")
    return div(parts, theme.small + style)


def footnotes(theme: Theme, columns: int, gutter: float) -> str:
    rng, words = theme.rng, theme.words
    form, first, tab = (
        rng.choice(("<sup>{}</sup>", "<sup>{}</sup>", "{}", "{}.")),
        rng.randint(1, 99),
        rng.uniform(1, 3),
    )
    hung, spacing, parts = rng.chance(0.5), rng.choice((0, 0, 0.4)), []
    indent, space = rng.choice((0, 0, 1.3)) * (not hung), " " * ("sup" not in form or rng.chance(0.5))
    for at in range(rng.randint(1, 4) * columns):
        mark, text = form.format(first + at), rng.choice((words.reference(), words.prose(rng.log_uniform(15, 420))))
        text = f"<code>{words.address()[-1]}/{words.field()}</code>" if rng.chance(0.12) else text
        if not at and rng.chance(0.15):  # the rest of one from the page before
            parts.append(block("footnote", words.prose(rng.uniform(80, 300)), cut=True, padding_left=tab * hung))
        inner = hanging(mark, text, tab) if hung else mark + space + text
        parts.append(block("footnote", inner, margin_top=spacing, text_indent=indent))
    rule = div(border_top="1px solid", width=rng.choice(("12em", "6em", "100%")), margin_bottom=0.4) * rng.chance(0.7)
    style = css(columns=str(columns) * (columns > 1), column_gap=gutter, text_align="justify" * theme.justified)
    return div(rule + div("".join(parts), style), theme.small, margin_top=rng.uniform(0.3, 2.5))


def running(theme: Theme, foot: bool) -> str:
    """A running head or foot."""
    rng, words = theme.rng, theme.words
    page = rng.choice(("{}",) * 6 + ("Page {}", "- {} -", "Page {} of 40", "A-{}")).format(rng.randint(1, 300))
    page, text = "xiv" if rng.chance(0.04) else page, words.phrase(1, 9, words.case())
    other = rng.choice((words.phrase(1, 4, words.case()), words.field(), f"{words.name()}<br>{words.field()}"))
    lone = {(page, "", ""): 1, ("", page, ""): 3, ("", "", page): 3}
    forms = {(text, "", page): 4, (page, "", text): 2, (page, text, ""): 1.5, ("", text, page): 1.5, ("", text, ""): 2}
    forms |= {
        (f"{page} | {text}", "", ""): 1,
        ("", "", f"{text} | {page}"): 1,
        (f"{page}&emsp;&emsp;{text}", "", ""): 1,
    }
    forms |= {(text, "", other): 1.5, (other, page, text): 1, ("", "", text): 1.5, (text, "", ""): 1}
    parts = rng.weighted(forms | {form: weight * (3 if foot else 0.5) for form, weight in lone.items()})
    style = css(
        font_size=rng.uniform(0.68, 1.05),
        font_family=rng.choice((theme.face, theme.second_face)),
        font_style="italic" * rng.chance(0.2),
        font_weight="700" * rng.chance(0.12),
        color=rng.choice(("#000", "#000", "#777", theme.accent)),
        line_height="1.25",
    )
    style += css(**{"border_top" if foot else "border_bottom": theme.rule()}, padding="0.3em 0") * rng.chance(0.28)
    style += css(background=theme.colour(0.35), color="#fff", padding="0.4em") * rng.chance(0.04)
    inner = "".join(block("footer" if foot else "header", part) if part else div() for part in parts)
    margin = css(**{"margin_top" if foot else "margin_bottom": rng.uniform(1.2, 4.5)})
    return div(inner, style + margin, display="flex", justify_content="space-between")
