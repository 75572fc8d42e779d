"""Whole pages of each kind. Each gives its HTML, and its width and height in em."""

import re
import string
from collections.abc import Callable, Mapping
from html import escape

from . import elements
from .figures import figure, logo, photograph, picture
from .markup import block, css, div, row, span
from .tables import bare_table, table
from .theme import Theme

Part = Callable[[Theme, float], str]
Sheet = tuple[str, float, float]
LONGEST_SIDE = 110  # em


def any_page(theme: Theme) -> Sheet:
    genres = {_book: 14, _article: 24, _report: 29, _letter: 10, _slide: 6, _cover: 3, _newspaper: 2, _receipt: 4,
              _chat: 1.2, _editor: 1.3, _notes: 3, _poster: 1.5, _clipping: 4}  # fmt: skip
    inner, width, height = theme.rng.weighted(genres)(theme)
    style = css(font_family=theme.face, line_height=f"{theme.leading:.2f}", width=width, height=height)
    monospaced = f"<style>#{(name := f'p{theme.rng.getrandbits(32)}')} code{{font-family:{theme.mono_face}}}</style>"
    return f'{monospaced}<div class="page" id="{name}" style="{style}">{inner}</div>', width, height


def _flow(theme: Theme, width: float, area: float, parts: Mapping[Part, float], opening: bool = True) -> str:
    """Enough for that many square em, or a little more."""
    rng, found, last = theme.rng, [], None
    if opening and rng.chance(0.4):
        found.append(elements.paragraph(theme, width, cut=True))
        area -= 6 * width
    while area > 0 or last is elements.heading:
        part = rng.weighted(parts)
        if part is last is elements.heading and rng.chance(0.6):
            continue
        if part is elements.paragraph:
            html = elements.paragraph(theme, width, first=last is elements.heading or not found)
        else:
            html = part(theme, width)
        characters = len(re.sub(r"<(s|style|svg)\b.*?</\1>|<[^>]*>", "", html))
        lines = html.count("data-role") + html.count("<tr>") + 10 * ("data-figure" in html)
        area -= (0.42 * characters + lines * width) * theme.leading
        found.append(html)
        last = part
    return "".join(found)


def _parts(**weights: float) -> dict[Part, float]:
    known: dict[str, Part] = {"table": table, "figure": figure, "box": _box, "cards": _cards, "pair": _pair}
    known |= {"wrapped": _wrapped, "steps": _steps}
    return {known.get(name) or getattr(elements, name): weight for name, weight in weights.items()}


def _box(theme: Theme, width: float) -> str:
    rng = theme.rng
    inner = elements.heading(theme, width, rng.randint(1, 2)) * rng.chance(0.7)
    inner += _flow(theme, width - 2, width * rng.uniform(3, 12), _parts(paragraph=3, listing=1), opening=False)
    style = rng.choice((css(background=theme.tint()), css(border=theme.rule())))
    return div(inner, style, padding="0.4em 0.9em", margin=f"{theme.gap:.2f}em 0", break_inside="avoid")


def _cards(theme: Theme, width: float) -> str:
    """Short texts side by side, each under its own heading."""
    rng, level = theme.rng, theme.rng.randint(1, 2)
    count = rng.randint(2, max(min(int(width / 12), 4), 2))
    above, below = rng.weighted({(False, False): 6, (True, False): 2.5, (False, True): 1.5})
    body = rng.choice((elements.listing, lambda theme, _: block("text", theme.words.prose(rng.uniform(40, 240)))))
    own = width / count - 2
    cards = [
        picture(theme, own) * above
        + elements.heading(theme, own, level)
        + body(theme, own)
        + picture(theme, own) * below
        for _ in range(count)
    ]
    return row(cards, rng.uniform(1.5, 3), margin=f"{theme.gap:.2f}em 0")


def _steps(theme: Theme, width: float) -> str:
    """Texts beneath one another, each with a small picture or a heading at its side."""
    rng, side = theme.rng, theme.rng.uniform(4, 8)
    pictured, rows = rng.chance(0.6), []
    for _ in range(rng.randint(2, 5)):
        text, head = block("text", theme.words.prose(rng.uniform(80, 350))), elements.heading(theme, width, 2)
        pair = [picture(theme, side, side), head + text] if pictured else [head, div(text, margin_top=1)]
        rows.append(row(pair, 1.5, [side + 4 * (not pictured), width - side], margin_bottom=theme.gap))
    return "".join(rows)


def _pair(theme: Theme, width: float) -> str:
    def half() -> str:
        return theme.rng.weighted(_parts(table=4, figure=3, paragraph=2, listing=1))(theme, width / 2 - 1.5)

    if width > 34 and theme.rng.chance(0.15):  # tables of one design
        count, state = theme.rng.choice((2, 2, 3)), theme.rng.getstate()
        twins = [theme.rng.setstate(state) or bare_table(theme, width / count - 2, 25) for _ in range(count)]
        return row(twins, theme.rng.uniform(1, 3), margin=f"{theme.gap:.2f}em 0", overflow="hidden")
    return row([half(), half()], theme.rng.uniform(1.5, 3)) if width > 34 else table(theme, width)


def _wrapped(theme: Theme, width: float) -> str:
    """A figure with the text running round it."""
    rng, own = theme.rng, width * theme.rng.uniform(0.3, 0.5)
    inner = picture(theme, own) + elements.caption(theme, "figure") * rng.chance(0.8)
    text = block("text", theme.words.prose(rng.uniform(700, 1300), theme.hyphens), theme.paragraph)
    side = rng.choice(("left", "right"))
    floating = div(inner, float=side, width=own, margin="0.3em 0 0.5em 1em" if side == "right" else "0.3em 1em 0.5em 0")
    return div(floating + text, display="flow-root") if width > 26 else figure(theme, width)


def _columns(theme: Theme, inner: str, count: int, gutter: float, **properties: object) -> str:
    """What does not fit runs into further columns, out of sight."""
    style = css(columns=str(count), column_gap=gutter, column_rule="1px solid #555" * theme.rng.chance(0.04 * count))
    return f'<div data-clip style="{style}{css(overflow="hidden", **properties)}">{inner}</div>'


def _printed(theme: Theme, width: float, columns: int, parts: Mapping[Part, float], landscape: bool = False) -> Sheet:
    """`width` is the text's."""
    rng = theme.rng
    margin, gutter = width * rng.uniform(0.05, 0.22), rng.log_uniform(0.85, 3)
    height = min((width + 2 * margin) * (0.72 if landscape else rng.uniform(1.28, 1.5)), LONGEST_SIDE)
    head, foot = (elements.running(theme, foot) * rng.chance(0.68) for foot in (False, True))
    top = elements.title(theme, width) * rng.chance(0.15)
    wide = _parts(table=3, figure=3, paragraph=1.5, heading=1)
    top += rng.weighted(wide)(theme, width) if columns > 1 and rng.chance(0.3) else ""
    bottom = rng.weighted(wide)(theme, width) if columns > 1 and rng.chance(0.15) else ""
    bottom += elements.footnotes(theme, rng.choice((columns, 1)), gutter) * rng.chance(0.22)
    side = width * rng.uniform(0.2, 0.34) * (width > 40 and columns < 3 and rng.chance(0.14))
    own = (width - (side + gutter if side else 0) - gutter * (columns - 1)) / columns
    area = own * columns * height * (0.85 if rng.chance(0.88) else rng.uniform(0.1, 0.6))
    inner = _flow(theme, own, area, parts, opening=not top)
    filling = {"column_fill": "auto", "flex": "1", "min_width": "0", "min_height": "0"}
    body = _columns(theme, inner, columns, gutter, **filling, height="100%")
    if columns > 1 and not bottom and rng.chance(0.3):  # each column has its own footnotes
        texts = (_flow(theme, own, area / columns, parts, opening=not top) for _ in range(columns))
        texts = (_columns(theme, t, 1, 9, **filling) + elements.footnotes(theme, 1, 0) * rng.chance(0.7) for t in texts)
        body = "".join(div(text, display="flex", flex_direction="column", width=own) for text in texts)
    if side:
        aside = _flow(theme, side, side * height * rng.uniform(0.2, 0.7), _SIDEBAR, opening=False)
        look = theme.small + css(background=theme.tint(), padding=0.5) * rng.chance(0.4)
        aside = _columns(theme, div(aside, look), 1, 9, column_fill="auto", width=side, height="100%")
        body = body + aside if rng.chance(0.65) else aside + body
    body = div(body, display="flex", gap=gutter, flex="1", min_height="0")
    inner = head + top + body + bottom + foot + _stamp(theme) * (margin > 3.5 and rng.chance(0.05))
    padding = f"{margin * rng.uniform(0.4, 1):.1f}em {margin:.1f}em {margin * rng.uniform(0.4, 1.2):.1f}em"
    sheet = div(inner, display="flex", flex_direction="column", height="100%", padding=padding)
    return sheet, width + 2 * margin, height


def _stamp(theme: Theme) -> str:
    """An archive's number, up the margin."""
    rng, words = theme.rng, theme.words
    text = rng.choice((f"{words.field()} {words.phrase(2, 5)}", words.filled("N9999999")))
    place = css(**{rng.choice(("left", "right")): 0.4}, bottom=f"{rng.randint(8, 40)}%", font_size=rng.uniform(0.8, 2))
    return block(
        "footer", f'<span data-turn="90">{text}</span>', place, position="absolute", writing_mode="sideways-lr"
    )


def _book(theme: Theme) -> Sheet:
    parts = _parts(paragraph=70, heading=12, quotation=6, figure=5, listing=3, wrapped=1.5, table=1.5, contents=1.5)
    return _printed(theme, theme.rng.uniform(23, 40), 1, parts)


def _article(theme: Theme) -> Sheet:
    rng = theme.rng
    parts = _parts(paragraph=50, heading=18, table=7, figure=7, listing=5, references=1.5, quotation=2, box=1.5)
    parts |= _parts(formulas=rng.choice((0, 0, 3, 25)), code=rng.choice((0, 0, 0, 12)))
    columns = rng.weighted({1: 30, 2: 58, 3: 12})
    return _printed(theme, rng.uniform(*((30, 44), (38, 58), (48, 64))[columns - 1]), columns, parts)


def _report(theme: Theme) -> Sheet:
    rng = theme.rng
    parts = _parts(paragraph=26, heading=17, listing=10, table=rng.choice((8, 25, 70)), figure=rng.choice((3, 12, 22)))
    parts |= _parts(
        box=2, cards=1.5, pair=3, wrapped=1.5, steps=1, contents=1.5, particulars=1.5, code=1, quotation=1.5
    )
    landscape = rng.chance(0.07)
    return _printed(theme, rng.uniform(55, 70) if landscape else rng.uniform(30, 56), 1, parts, landscape)


def _letter(theme: Theme) -> Sheet:
    """A letter, a form or an invoice."""
    rng, words, width = theme.rng, theme.words, theme.rng.uniform(34, 52)

    def line(text: str) -> str:
        return block("text", text, margin="1em 0", text_align=rng.choice(("left", "left", "right")))

    emblem = rng.choice((logo(theme), picture(theme, rng.uniform(4, 9), rng.uniform(3, 5)))) * rng.chance(0.5)
    name = block("title", words.phrase(1, 4, words.case()), theme.headings[0].style) * rng.chance(0.7)
    inner = row([emblem + name, elements.addresses(theme, 10)]) if rng.chance(0.6) else name
    inner = elements.running(theme, False) * rng.chance(0.25) + inner
    inner += elements.addresses(theme, width) * rng.chance(0.7) + line(words.field()) * rng.chance(0.5)
    if rng.chance(0.35):
        inner += line(f"Dear {words.name()},") + _flow(theme, width, 14 * width, _parts(paragraph=6, listing=1), False)
        inner += line(words.phrase(1, 2) + ",") + elements.addresses(theme, 10)
    else:
        parts = _parts(particulars=6, heading=2, paragraph=2, listing=1, addresses=1)
        inner += _flow(theme, width, 30 * width, parts | {lambda theme, width: table(theme, width, 9): 3}, False)
    inner = _columns(theme, inner, 1, 9, column_fill="auto", flex="1") + elements.running(theme, True) * rng.chance(0.5)
    typed = css(font_family=theme.mono_face) * rng.chance(0.15)
    sheet = div(
        inner + _stamp(theme) * rng.chance(0.25),
        typed,
        display="flex",
        flex_direction="column",
        height="100%",
        padding=4,
    )
    return sheet, width + 8, 1.35 * (width + 8)


def _slide(theme: Theme) -> Sheet:
    rng, width = theme.rng, theme.rng.uniform(36, 75)
    look = theme.headings[0].style + css(font_size=rng.uniform(1.4, 2.6), margin="0.2em 0 1em")
    inner = block("header", theme.words.phrase(1, 4), theme.small, color=theme.accent) * rng.chance(0.3)
    inner += block("title", theme.words.heading(theme.words.case(), 14), look)
    parts = _parts(listing=3, cards=4, pair=3, figure=1, steps=1) | {
        lambda theme, width: bare_table(theme, width, 7): 2
    }
    inner += _columns(theme, _flow(theme, width, 8 * width, parts, False), 1, 9, column_fill="auto", flex="1")
    inner += elements.running(theme, True) * rng.chance(0.5)
    dark = css(background=theme.colour(0.15), color="#eee") * rng.chance(0.08)
    sheet = div(inner, dark, display="flex", flex_direction="column", height="100%", padding="2em 3em 1em")
    return sheet, width + 6, (width + 6) * rng.choice((0.5625, 0.75))


def _cover(theme: Theme) -> Sheet:
    rng, width = theme.rng, theme.rng.uniform(28, 45)
    parts = [rng.choice(("", logo(theme), picture(theme, rng.uniform(5, width), 12))), elements.title(theme, width)]
    inner = "".join([*parts, elements.addresses(theme, 10) * rng.chance(0.7)])
    style = css(display="flex", flex_direction="column", justify_content="space-around", height="100%", padding=4)
    return div(inner, style), width + 8, 1.4 * (width + 8)


def _newspaper(theme: Theme) -> Sheet:
    rng, count = theme.rng, theme.rng.randint(4, 6)
    own, gutter = rng.uniform(11, 15), rng.uniform(0.7, 1.3)
    width, parts = count * (own + gutter), _parts(paragraph=20, heading=1.5, figure=1)

    def story(columns: int, height: float) -> str:
        look = theme.headings[0].style + css(font_size=rng.uniform(1.2, 1.4 + 0.5 * columns), margin="0.2em 0")
        inner = _flow(theme, own, 1.2 * own * columns * height, parts, False)
        text = _columns(theme, inner, columns, gutter, column_fill="auto", flex="1", min_height="0")
        head = block("heading", theme.words.phrase(3, 9, theme.headings[0].case), look)
        return div(head + text, display="flex", flex_direction="column", height=height)

    bands, heights = [], [rng.uniform(18, 36) for _ in range(rng.randint(1, 2))]
    for height in heights:
        first = rng.randint(1, count)
        shares = [n for n in (first, count - first) if n]
        ruled = css(border_top="1px solid") * rng.chance(0.6)
        bands.append(div(row([story(n, height) for n in shares], gutter, [*shares]), ruled, margin_top=1))
    return div(elements.running(theme, False) + "".join(bands), padding=2), width + 4, sum(heights) + 14


def _receipt(theme: Theme) -> Sheet:
    rng, words, width = theme.rng, theme.words, theme.rng.uniform(18, 28)
    case = rng.choice((str.upper, str.upper, string.capwords))
    rule = div(border_top="1px dashed", margin="0.4em 0") if rng.chance(0.6) else div(height=rng.uniform(0, 1.3))

    def cells(rows: list[list[str]], header: int = 0) -> str:
        def cell(r: int, c: int, text: str) -> str:
            wide = len(rows[0]) if len(rows[r]) == 1 else 1
            place = f'data-cell="{r},{c},1,{wide},{int(r < header)}" colspan="{wide}"'
            side = "left" if c == 0 or len(text) > 9 else "right"
            return f'<td {place} style="text-align:{side};padding:0 0.3em;vertical-align:top">{text}</td>'

        body = "".join("<tr>" + "".join(cell(r, c, t) for c, t in enumerate(texts)) for r, texts in enumerate(rows))
        return f'<table data-role="table" style="width:100%;border-collapse:collapse">{body}</table>'

    def price() -> str:
        return words.filled(rng.choice(("N.99", "N9.99", "N9.90")))

    makers = [lambda: words.phrase(1, 3, case), *[lambda: words.filled("N")] * rng.chance(0.6)]
    makers = makers[:: rng.choice((1, 1, -1))] + [price] * rng.randint(1, 2) + [lambda: "SR"] * rng.chance(0.2)
    items, stacked = (
        [[words.phrase(1, 1, case)[:6] for _ in makers]] * (header := rng.chance(0.6)),
        rng.choice((0, 0, 0, 1, -1)),
    )
    for _ in range(rng.randint(2, 10)):
        texts = [make() for make in makers]
        pair = [[words.filled("9999999"), *texts[1:]], [words.phrase(2, 4, case)]]
        items += pair[::stacked] if stacked else [texts]
    look = css(font_size=rng.uniform(1, 1.8), font_weight="700" * rng.chance(0.6))
    inner = block("title", words.phrase(1, 3, case), look) + block("text", "<br>".join(words.address()[1:]))
    inner = div(
        inner + block("heading", words.phrase(1, 2, str.upper), look, margin_top=0.6) * rng.chance(0.4),
        text_align="center",
    )
    for _ in range(rng.randint(1, 5)):
        pairs = (div(f"{words.phrase(1, 1, case)}: {words.field()}") for _ in range(rng.randint(1, 2)))
        inner += block("text", "".join(pairs), display="flex", justify_content="space-between")
    totals = [[words.phrase(1, 3, case) + ":" * rng.chance(0.3), price()] for _ in range(rng.randint(2, 6))]
    taxes = [[words.phrase(1, 1, case)[:7] for _ in range(3)], ["SR 6%", price(), price()]]
    inner += rule + cells(items, header) + rule + div(height=0.4) + div(cells(totals), margin_left=rng.choice((0, 5)))
    inner += (div(height=1.2) + cells(taxes, 1)) * rng.chance(0.4)
    inner += rule + block("text", "<br>".join(words.phrase(2, 5, case) for _ in range(3)), text_align="center")
    style = css(font_family=rng.choice((theme.mono_face, theme.mono_face, theme.face)), line_height="1.25")
    return div(inner, style, padding=2), width + 4, 1.3 * (len(items) + len(totals)) + 34


def _chat(theme: Theme) -> Sheet:
    rng, words, bubbles = theme.rng, theme.words, []
    grounds, timed = (theme.colour(0.97), theme.colour(0.8, other=True)), rng.chance(0.4)
    for _ in range(count := rng.randint(4, 14)):
        mine, text = rng.chance(0.5), rng.choice((words.phrase(1, 6), words.phrase(2, 4), words.prose(50)))
        style = css(background=grounds[mine], border_radius=0.7, padding="0.45em 0.7em", max_width="72%")
        text += span(f" {words.filled('19:N9')}", font_size=0.7, color="#777") * timed
        bubbles.append(block("text", text, style, align_self="end" if mine else "start", line_height="1.3"))
    style = css(display="flex", flex_direction="column", gap=rng.uniform(0.3, 1.2), background=theme.tint(), padding=1)
    return div("".join(bubbles), style, height="100%"), rng.uniform(20, 36), 3.6 * count + 2


def _editor(theme: Theme) -> Sheet:
    html = elements.code(theme, 40, theme.rng.choice((8, 40)))
    return div(html, padding="0 0.5em"), theme.rng.uniform(30, 55), 1.5 * html.count("\n") + 5


def _notes(theme: Theme) -> Sheet:
    """By hand: no two lines start, slope or end alike."""
    rng, width, parts = theme.rng, theme.rng.uniform(18, 36), []
    leading, slope, space = rng.uniform(1.3, 2.3), rng.uniform(-1.5, 1.5), rng.uniform(0, 0.7)
    if rng.chance(0.3):
        parts.append(block("text", theme.words.field(), text_align="right", margin_bottom=1))
    for _ in range(rng.randint(1, 6)):
        words, lines = escape(theme.words.plain(rng.log_uniform(30, 600))).split(), []
        while words:
            count = max(round(width / (2.9 + space) * rng.uniform(0.75, 1.05)), 1)
            text = " ".join(span(word, margin_right=space * rng.log_uniform(0.3, 2)) for word in words[:count])
            indent = rng.uniform(0, 0.8) + (not lines) * theme.indent
            turned = css(transform=f"rotate({slope + rng.gauss(0, 0.5):.2f}deg)", font_size=rng.uniform(0.9, 1.1))
            lines.append(
                div(text, turned, margin_left=indent, white_space="nowrap", height=leading * rng.uniform(0.9, 1.1))
            )
            words = words[count:]
        parts.append(block("text", "".join(lines), margin_bottom=theme.spacing))
    lined = f"repeating-linear-gradient(#fff 0,#fff {leading - 0.06:.2f}em,#abd {leading:.2f}em)" * rng.chance(0.25)
    style = css(font_family=theme.stock.typefaces.pick(rng, hand=1), background=lined, padding=2, height="100%")
    return div("".join(parts), style), width + 6, rng.uniform(0.6, 1.5) * width + 6


def _poster(theme: Theme) -> Sheet:
    """A sign or an advertisement: a few words of any size, perhaps on a photograph."""
    rng, words, parts = theme.rng, theme.words, []
    for _ in range(rng.randint(1, 6)):
        face, size = theme.stock.typefaces.pick(rng, display=1, sans=2), rng.log_uniform(1, 3.5)
        lines = "<br>".join(words.phrase(1, 3, words.case()) for _ in range(rng.randint(1, 3)))
        style = css(font_family=face, font_size=size, line_height="1.15", margin=f"0.5em {rng.uniform(0, 3):.1f}em")
        style += css(background=theme.tint(), width="fit-content", text_align=rng.choice(("left", "center")))
        parts.append(block("heading" if size > 2.5 and not parts else "text", lines, style))
    ground = photograph(theme) if theme.stock.pictures and rng.chance(0.7) else css(background=theme.tint())
    return div("".join(parts), ground, height="100%", padding=1), rng.uniform(25, 45), rng.uniform(16, 40)


def _clipping(theme: Theme) -> Sheet:
    """A part of a page, as in a screenshot."""
    rng, width = theme.rng, theme.rng.uniform(18, 50)
    parts = _parts(paragraph=3, listing=3, contents=1, particulars=1, heading=1)
    parts |= {lambda theme, width: bare_table(theme, width, 12): 6}
    inner = "".join(rng.weighted(parts)(theme, width) for _ in range(rng.choice((1, 1, 2))))
    return f'<div data-fit style="padding:{rng.uniform(0.3, 2):.1f}em">{inner}</div>', width + 2, 60


_SIDEBAR = _parts(paragraph=3, heading=3, listing=2, figure=1, addresses=1, quotation=1)
_SIDEBAR |= {lambda theme, width: table(theme, width, 8): 1.5}
