"""Tables: ruled, half ruled, shaded, with wrapped and merged cells, sparse, and full of prose."""

from collections.abc import Callable
from dataclasses import dataclass, field
from html import escape
from itertools import count

from .elements import caption, heading, notes
from .markup import css, div, hanging, span
from .theme import Theme

_RULINGS = {"grid": 36, "rows": 12, "book": 17, "none": 8, "head": 8, "columns": 8, "zebra": 6, "tiles": 5}
_KINDS = {"figures": 58, "mixed": 24, "prose": 18}


@dataclass
class _Cell:
    text: str
    style: str = ""
    rows: int = 1
    columns: int = 1


@dataclass
class _Row:
    cells: dict[int, _Cell] = field(default_factory=dict)  # by first column
    style: str = ""  # of each of its cells


@dataclass(frozen=True)
class _Column:
    text: Callable[[], str]
    align: str
    width: float  # em
    wraps: bool = False


def table(theme: Theme, width: float, most_rows: int = 45) -> str:
    """With its caption and notes."""
    rng = theme.rng
    above, below = "", notes(theme) * rng.chance(0.4)
    match rng.weighted({"above": 58, "below": 14, "heading": 10, "none": 18}):
        case "above":
            above = caption(theme, "table")
        case "below":
            below += caption(theme, "table")
        case "heading":
            above = heading(theme, width, rng.randint(1, 2))
    framed = css(border=theme.rule(), padding=rng.choice((0, 0.4))) * rng.chance(0.06)
    inner = above + bare_table(theme, width, most_rows) + below
    return div(
        inner, framed, margin=f"{theme.gap * rng.uniform(0.8, 1.6):.2f}em 0", break_inside="avoid", overflow="hidden"
    )


def bare_table(theme: Theme, width: float, most_rows: int = 45) -> str:
    rng = theme.rng
    size, kind, ruling = rng.uniform(0.68, 1.02), rng.weighted(_KINDS), rng.weighted(_RULINGS)
    ruling = "grid" if kind == "prose" and rng.chance(0.4) else ruling
    columns = _columns(theme, kind, width / size, ruling in ("grid", "rows", "tiles"))
    most = min(most_rows, 9 if kind == "prose" else rng.choice((6, 10, 16, 45)))
    head, body = _head(theme, columns, ruling), _body(theme, columns, rng.randint(2, max(most, 2)), ruling)
    body = body[:1] if head and len(columns) > 2 and rng.chance(0.04) else body
    rule, wrapped = theme.rule(), any(column.wraps for column in columns)
    # Without rules, only space can show where a wrapped row ends.
    padding = rng.choice((0, 0.08, 0.15, 0.3, rng.uniform(0.3, 0.8))) + 0.25 * (kind == "prose" and ruling != "grid")
    cell = css(padding=f"{padding:.2f}em {rng.log_uniform(0.25, 1.1):.2f}em")
    cell += css(vertical_align=rng.weighted({"top": 4 + 4 * (kind == "prose"), "middle": 3, "bottom": 2}))
    cell += {
        "grid": css(border=rule),
        "rows": css(border_bottom=rule),
        "columns": css(border_left=rule, border_right=rule),
        "tiles": css(border="2px solid #fff", background=theme.colour(rng.uniform(0.6, 0.92))),
    }.get(ruling, "")
    frame = css(border_top=rule, border_bottom=rule) * (ruling in ("book", "columns"))
    frame += css(border=rule) * rng.chance(0.08)
    if ruling == "zebra" or rng.chance(0.06):
        stripe = css(background=theme.colour(rng.uniform(0.85, 0.96)))
        for striped in body[rng.randrange(2) :: 2]:
            striped.style += stripe
    full = wrapped or rng.chance(0.55)
    style = frame + css(
        font_size=size,
        font_family=rng.choice((theme.face, theme.second_face)),
        line_height=f"{rng.uniform(1.08, 1.4):.2f}",
        border_collapse="collapse",
        width=f"{rng.choice((100, 100, rng.uniform(70, 100))):.0f}%" * full,
        margin="0 auto" * rng.chance(0.6),
    )
    if ruling == "grid" and rng.chance(0.06):  # a form's rows that nobody filled in
        body += [_Row({c: _Cell("&nbsp;") for c in range(len(columns))}) for _ in range(rng.randint(1, 4))]
    return _html(head + body, len(head), style, cell, f"t{rng.getrandbits(32)}")


def _html(rows: list[_Row], header_rows: int, style: str, cell_style: str, name: str) -> str:
    parts = [f'<style>.{name} td{{{cell_style}}}</style><table data-role="table" class="{name}" style="{style}">']
    for r, row in enumerate(rows):
        parts.append("<tr>")
        for c, cell in sorted(row.cells.items()):
            spanned = min(cell.rows, len(rows) - r)
            place = f'data-cell="{r},{c},{spanned},{cell.columns},{int(r < header_rows)}"'
            place += f' rowspan="{spanned}" colspan="{cell.columns}"'
            parts.append(f'<td {place} style="{escape(row.style + cell.style)}">{cell.text}</td>')
    return "".join(parts) + "</table>"


def _columns(theme: Theme, kind: str, width: float, ruled: bool) -> list[_Column]:
    rng, words = theme.rng, theme.words
    case, align = words.case(), rng.weighted({"right": 5, "center": 4, "left": 1.2})

    def labels(most: int) -> _Column:
        side = "center" if rng.chance(0.12) else "left"
        return _Column(lambda: words.phrase(1, most, case), side, min(2 + 2.5 * most, 12), most > 3)

    def prose() -> _Column:
        most, bullets = rng.choice((50, 100, 180, 400)), rng.chance(0.15)

        def text() -> str:
            if bullets:
                return "".join(hanging("•", words.phrase(2, 12), 1) for _ in range(rng.randint(1, 4)))
            parts = (words.prose(rng.log_uniform(15, most)) for _ in range(rng.weighted({1: 6, 2: 1, 3: 0.3})))
            if ruled and rng.chance(0.15):  # only the rules show that these lines are one cell
                return words.phrase() + "<br>" + "".join(f"<br>{words.phrase()}" for _ in range(rng.randint(1, 3)))
            return ("<br>" * rng.randint(1, 1 + ruled)).join(parts) if rng.chance(0.7) else words.phrase(1, 14)

        return _Column(text, rng.weighted({"left": 8, "justify": 1, "center": 1}), 11, True)

    def numbers() -> _Column:
        amount = words.amounts()
        if rng.chance(0.06):  # accounts set the sign at the cell's left edge
            sign, often = span("$", float="left", padding_right=0.8), rng.choice((0.2, 1))
            return _Column(lambda: sign * rng.chance(often) + words.filled("N9,999"), "right", 6)
        return _Column(amount, align, 1.2 + 0.55 * max(len(amount()) for _ in range(4)))

    def other() -> _Column:
        makers = {numbers: 4, lambda: labels(rng.choice((1, 2, 5))): 4, prose: 9 if kind == "prose" else 0.4}
        makers |= {lambda: _Column(words.codes(), rng.choice(("left", "center")), 6): 2}
        return rng.weighted(makers | {lambda: _Column(words.marks(), rng.choice(("left", "center")), 3): 1.5})()

    counter = count(rng.choice((1, 1, 1990)))
    index = _Column(lambda: str(next(counter)), rng.choice(("left", "center")), 3)
    columns = [index] * rng.chance(0.14)
    columns += [labels(rng.choice((1, 2, 3, 6, 10)))] * (not columns or rng.chance(0.6))
    if kind == "figures":
        columns += [labels(2)] * rng.chance(0.12)
        pattern = [numbers() for _ in range(rng.weighted({1: 5, 2: 3, 3: 2, 6: 1}))]
        more = (pattern * 13)[: int(rng.log_uniform(1.5, 14))]
    else:
        more = [prose()] * (kind == "prose") + [other() for _ in range(rng.randint(kind != "prose", 6))]
        rng.shuffle(more)
    for column in more:
        if len(columns) < 2 or sum(each.width + 1 for each in (*columns, column)) < width:
            columns.append(column)
    return columns


def _head(theme: Theme, columns: list[_Column], ruling: str) -> list[_Row]:
    rng, words, last = theme.rng, theme.words, len(columns)
    if rng.chance(0.1):
        return []
    case, most, year = words.case(), rng.choice((1, 2, 3, 5, 8)), int(words.year())
    align, units = rng.choice(("center", "center", "")), rng.choice((0, 0, 0.5, 1))
    name = rng.weighted(
        {lambda c: words.phrase(1, most, case): 7, lambda c: str(year + c): 1.5 * (not columns[-1].wraps)}
    )

    def label(c: int) -> _Cell:
        text = name(c) if c else words.phrase(1, 3, case) * rng.chance(0.7)
        text += f"{rng.choice((' ', '<br>'))}{words.unit()}" * (c > 0 and rng.chance(units))
        narrow = css(width=columns[c].width) * (c > 0 and not columns[c].wraps and most > 2)
        return _Cell(text, css(text_align=(align if c or rng.chance(0.5) else "") or columns[c].align) + narrow)

    rows, under = [_Row({c: label(c) for c in range(last)})], css(border_bottom=theme.rule()) * (ruling != "none")
    if rng.chance(0.06):
        rows.append(_Row({c: _Cell(words.unit() * (c > 0), rows[0].cells[c].style) for c in range(last)}))
    size, merged = rng.choice((2, 2, 3, 4, last)), rng.chance(0.6)
    for _ in range(rng.weighted({0: 62, 1: 30, 2: 8}) * (last > 2)):
        upper, c, start = _Row(), 0, rng.weighted({1: 5, 2: 1})
        while c < last:
            wide = min(size, last - c) if c >= start else 1
            if wide > 1 and c in rows[0].cells and rows[0].cells[c].columns <= wide:
                text = rng.choice((words.phrase(1, 2 * wide, case), words.phrase(1, 2, case), words.year()))
                style = css(text_align="center" if rng.chance(0.92) else "left") + under * (ruling != "tiles")
                upper.cells[c] = _Cell(text, style, columns=wide)
            elif merged and c in rows[0].cells and rows[0].cells[c].columns == 1:
                upper.cells[c] = rows[0].cells.pop(c)
                upper.cells[c].rows += 1
            else:
                upper.cells[c] = _Cell("")
            c += upper.cells[c].columns
        rows.insert(0, upper)
        size *= rng.choice((2, last))
    look = css(font_weight="700" * rng.chance(0.68), vertical_align=rng.choice(("bottom", "bottom", "middle", "top")))
    dark = css(background=theme.colour(rng.uniform(0.15, 0.5)), color="#fff")
    look += rng.weighted({"": 6 * (ruling != "tiles"), css(background=theme.tint()): 2.5, dark: 1.5})
    for at, row in enumerate(rows):
        row.style = look
        for cell in row.cells.values():
            cell.style += under * (at + cell.rows == len(rows) and ruling not in ("grid", "tiles", "zebra"))
    return rows


def _body(theme: Theme, columns: list[_Column], rows: int, ruling: str) -> list[_Row]:
    rng, words, last = theme.rng, theme.words, len(columns)
    empty, nothing = rng.choice((0, 0, 0, 0.05, 0.15, 0.5)), rng.choice(("", "", "", "–", "-", "0", "n/a", "..", "†"))
    grouping, bold = (
        rng.weighted({"": 68, "sections": 18, "stub": 10 * (last > 2), "spaced": 4}),
        css(font_weight="700"),
    )
    section = rng.choice((bold, bold, css(font_style="italic"), "", bold + css(background=theme.tint())))
    spanning, stub = rng.chance(0.6), bold * rng.chance(0.15) + css(background=theme.tint()) * rng.chance(0.05)
    indent = css(padding_left=rng.uniform(1, 2)) * (grouping == "sections" and rng.chance(0.6))
    hung = css(padding_left=1, text_indent=-1) * rng.chance(0.3)
    leaders = ruling in ("book", "columns", "none") and not columns[0].wraps and rng.chance(0.15)
    body: list[_Row] = []
    left = 0  # rows of the present group
    for _ in range(rows):
        row = _Row()
        for c, column in enumerate(columns):
            text = nothing if c and rng.chance(empty) else column.text()
            wraps = column.wraps or (c == 0 and not leaders)
            row.cells[c] = _Cell(text, css(text_align=column.align, white_space="nowrap" * (not wraps)))
        first = row.cells[0]
        first.style += stub + indent
        if leaders:
            dots = div(f"<s>{'. ' * 90}</s>", flex="1", overflow="hidden", width="1em", margin_left=0.3)
            first.text = div(div(first.text) + dots, display="flex")
        elif hung:
            first.text = div(first.text, hung)
        if starts := left == 0:
            left = rng.randint(2, 7)
        if grouping == "sections" and starts:
            align = css(text_align="center" if spanning and rng.chance(0.2) else "left")
            label = _Cell(words.phrase(1, 5) + ":" * rng.chance(0.2), align, columns=last if spanning else 1)
            body.append(_Row({0: label} | {c: _Cell("") for c in range(label.columns, last)}, section))
        elif grouping == "spaced" and starts:
            row.style += css(padding_top=1.2)
        elif grouping == "stub" and starts:
            first.rows = left if spanning else 1
            row.style += css(border_top="1px solid") * (ruling == "book")
        elif grouping == "stub":
            first.text = ""
            row.cells = {c: cell for c, cell in row.cells.items() if c or not spanning}
        if last > 2 and rng.chance(0.015):
            row.cells[last - 2].columns, row.cells[last - 2].style = 2, css(text_align="center")
            del row.cells[last - 1]
        left -= 1
        body.append(row)
    if rng.chance(0.25) and not grouping:
        body[-1].cells[0].text = rng.choice(("Total", "TOTAL", "All", words.phrase()))
        body[-1].style += bold * rng.chance(0.7) + css(border_top="1px solid") * rng.chance(0.6)
    return body
