"""Photographs, charts, diagrams and drawings, with their labels."""

import cmath
import math
from collections.abc import Callable

from .elements import caption, heading, notes
from .markup import css, div, row
from .theme import Theme


class _Canvas:
    """An SVG picture, in em of its labels."""

    def __init__(self, theme: Theme, width: float, height: float) -> None:
        self.theme, self.rng, self.words, self.width, self.height = theme, theme.rng, theme.words, width, height
        self.colours = [theme.colour(self.rng.uniform(0.2, 0.75), other=self.rng.chance(0.8)) for _ in range(8)]
        self.parts: list[str] = []

    def box(self, x: float, y: float, width: float, height: float, fill: str = "none", stroke: str = "none") -> None:
        corners = (x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)
        self.path([complex(*corner) for corner in corners], stroke, fill)

    def path(self, points: list[complex], stroke: str = "#000", fill: str = "none", weight: float = 0.07) -> None:
        places = " ".join(f"{10 * point.real:.1f},{10 * point.imag:.1f}" for point in points)
        self.parts.append(f'<polyline points="{places}" stroke="{stroke}" fill="{fill}" stroke-width="{10 * weight}"/>')

    def disc(self, centre: complex, radius: float, fill: str) -> None:
        self.path([centre + cmath.rect(radius, at * math.tau / 24) for at in range(24)], "none", fill)

    def text(self, x: float, y: float, text: str, anchor: str = "middle", style: str = "", turn: int = 0) -> None:
        place = f'transform="translate({10 * x:.1f} {10 * y:.1f}) rotate({-turn})" y="3.5" text-anchor="{anchor}"'
        self.parts.append(f'<text {place} data-turn="{turn}" style="{style}">{text}</text>')


def figure(theme: Theme, width: float) -> str:
    """With its caption and notes."""
    rng = theme.rng
    own = width * rng.choice((1, rng.uniform(0.55, 1))) if width > 20 else width
    label, below = caption(theme, "figure") * rng.chance(0.85), notes(theme) * rng.chance(0.2)
    if rng.chance(0.08):
        return heading(theme, width) + picture(theme, own) + label + below
    match rng.weighted({"below": 60, "above": 25, "beside": 8 * (width > 26), "pair": 7 * (width > 26)}):
        case "above":
            inner = label + picture(theme, own) + below
        case "beside":
            inner = row([picture(theme, 0.66 * width), label], 1, [0.68, 0.3], align_items=rng.choice(("end", "start")))
        case "pair":
            inner = row([picture(theme, width / 2 - 1) for _ in range(2)], 1) + label
        case _:
            inner = picture(theme, own) + (below + label if rng.chance(0.5) else label + below)
    return div(inner, margin=f"{theme.gap * rng.uniform(0.8, 1.5):.2f}em 0", break_inside="avoid")


def logo(theme: Theme) -> str:
    """Large letters that are no heading."""
    rng, canvas = theme.rng, _Canvas(theme, 12, 5)
    canvas.disc(2 + 2.2j, rng.uniform(1.3, 2), canvas.colours[0])
    canvas.box(0.3, 4.3, 11 * rng.random(), 0.4, canvas.colours[1])
    canvas.text(4, 1.8, theme.words.phrase(1, 1, str.upper)[:5], "start", css(font_size=2.1, font_weight="700"))
    canvas.text(4, 3.4, theme.words.phrase(1, 2)[:14], "start")
    style = css(width=(width := rng.uniform(7, 16)), height=width / 2.4, font_size="inherit", display="block")
    inner = f'<g style="font-size:10px">{"".join(canvas.parts)}</g>'
    return f'<svg data-figure style="{style}" viewBox="0 0 120 50">{inner}</svg>'


def picture(theme: Theme, width: float, height: float = 0) -> str:
    rng = theme.rng
    height = height or min(width * rng.uniform(0.4, 0.9), rng.choice((26, 26, 40)))
    style = css(width=width, height=height, margin="0 auto" * rng.chance(0.75), display="block")
    if theme.stock.pictures and (rng.chance(0.3) or width < 9):
        return f'<div data-figure style="{style}{photograph(theme)}"></div>'
    size = rng.uniform(0.55, 1)
    canvas = _Canvas(theme, width / size, height / size)
    ground, frame = theme.colour(rng.uniform(0.85, 0.97)) if rng.chance(0.15) else "none", rng.chance(0.3)
    canvas.box(0.1, 0.1, canvas.width - 0.2, canvas.height - 0.2, ground, "#999" if frame else "none")
    kinds: dict[Callable[[_Canvas], None], float] = {_plot: 45, _bars: 15, _pie: 14, _diagram: 14, _drawing: 12}
    (rng.weighted(kinds) if canvas.width > 12 and canvas.height > 7 else _drawing)(canvas)
    face = theme.stock.typefaces.pick(rng, common=3, sans=1)
    inner = f'<g style="font-size:10px;font-family:{face}">{"".join(canvas.parts)}</g>'
    return (
        f'<svg data-figure style="{style}" viewBox="0 0 {10 * canvas.width:.0f} {10 * canvas.height:.0f}">{inner}</svg>'
    )


def photograph(theme: Theme) -> str:
    """A style that shows some part of one."""
    rng = theme.rng
    place = f"{rng.randint(0, 100)}% {rng.randint(0, 100)}% / {rng.uniform(100, 300):.0f}%"
    return css(background=f"url({rng.choice(theme.stock.pictures).as_uri()}) {place}")


def _surround(canvas: _Canvas, series: int) -> tuple[float, float, float]:
    """Draws a title and a legend, and gives the top, right and bottom of the room that is left."""
    rng, words = canvas.rng, canvas.words
    top, right, bottom = 1.0, canvas.width - 1, canvas.height - 0.5
    if rng.chance(0.45):
        style = css(font_size=rng.uniform(1, 1.5), font_weight="700" * rng.chance(0.6))
        canvas.text(canvas.width / 2, 1.4, words.phrase(1, max(int(canvas.width / 5), 2), words.case()), style=style)
        top = 3.2
    if series > 1 and rng.chance(0.85):
        beside, step = rng.chance(0.5) and canvas.width > 24, rng.uniform(1.2, 2)
        right, bottom = (right - 9, bottom) if beside else (right, bottom - 2)
        for at in range(series if beside else min(series, int(canvas.width / 8))):
            x, y = (right + 1, (top + bottom - step * series) / 2 + step * at) if beside else (3 + 7.5 * at, bottom + 1)
            canvas.box(x, y - 0.3, 0.7, 0.7, canvas.colours[at])
            canvas.text(x + 1.1, y, words.phrase(1, 1 + beside), "start")
    return top, right, bottom


def _plot(canvas: _Canvas) -> None:
    rng, words = canvas.rng, canvas.words
    series, kind = rng.randint(1, 4), rng.weighted({"bars": 5, "lines": 4, "points": 1.2})
    top, right, bottom = _surround(canvas, series)
    left, bottom, named = 4.5, bottom - 2, rng.chance(0.5)
    if rng.chance(0.5):
        canvas.text(1, (top + bottom) / 2, words.phrase(1, 3), turn=90)
        canvas.text((left + right) / 2, bottom + 1.2, words.phrase(1, 4))
        left, bottom = 5.5, bottom - 1.5
    steps, form = (
        rng.randint(3, max(min(int((bottom - top) / 1.4), 10), 3)),
        rng.choice(("{}", "{}", "{}%", "{:,}", "${}")),
    )
    unit, grid = rng.choice((1, 5, 10, 20, 500, 0.5)), rng.choice(("none", "#ddd", "#bbb", "#555"))
    for at in range(steps + 1):
        y = bottom - (bottom - top) * at / steps
        canvas.path([complex(left, y), complex(right, y)], grid)
        canvas.text(left - 0.5, y, form.format(at * unit), "end")
    corners = [complex(left, top), complex(left, bottom), complex(right, bottom), complex(right, top)]
    canvas.path(rng.choice((corners[:3], corners[1:3], corners + corners[:1])))
    turn, year, valued = rng.choice((0, 0, 0, 0, 45, 90)), rng.choice((0, 1990, 2010)), rng.chance(0.4)
    places = rng.randint(2, max(int((right - left) / (2 if turn else 5.5 if named else 3)), 2))
    pitch, amount = (right - left) / places, rng.choice(("N9", "N9%", "N9.9", "N99"))
    for at in range(places):
        label = words.phrase(1, 1)[: 5 if turn else 12] if named else str(year + at)
        canvas.text(left + pitch * (at + 0.5), bottom + 1, label, "end" if turn else "middle", turn=turn)
    for number, colour in enumerate(canvas.colours[:series]):
        count = places if kind == "bars" else places * rng.choice((1, 1, 5))
        xs = [left + (right - left) * (at + 0.5) / count for at in range(count)]
        points = [complex(x, rng.uniform(top + 1, bottom - 0.3)) for x in xs]
        canvas.path(points, colour if kind == "lines" else "none", weight=0.15)
        for point in points:
            if kind == "bars":
                point += (number + 0.5 - series / 2) * (wide := 0.7 * pitch / series)
                canvas.box(point.real - wide / 2, point.imag, wide, bottom - point.imag, colour)
            elif kind == "points":
                canvas.disc(point, 0.25, colour)
            if valued and count == places and pitch / series > 1.5:
                canvas.text(point.real, point.imag - 0.7, words.filled(amount))


def _bars(canvas: _Canvas) -> None:
    """Lying bars with their names and values, which are easily taken for a table."""
    rng, words, series = canvas.rng, canvas.words, canvas.rng.choice((1, 1, 2, 4))
    top, right, bottom = _surround(canvas, series)
    full = series > 1 and rng.chance(0.5)  # shares of a whole, so that their numbers nearly stand in columns
    count, left = rng.randint(2, max(int((bottom - top - 2) / 1.5), 2)), min(rng.uniform(6, 14), right / 2)
    pitch, valued, amount = (bottom - top - 2) / count, rng.chance(0.65), rng.choice(("N9", "N9%", "N9.9"))
    for at in range(count):
        x, y = left, top + pitch * (at + 0.5)
        canvas.text(left - 0.5, y, words.phrase(1, max(int(left / 5), 1)), "end")
        shares = [rng.uniform(0.7 if full else 0.1, 1) for _ in range(series)]
        for colour, share in zip(canvas.colours, shares, strict=False):
            long = share * (right - left - 3) / (sum(shares) if full else series)
            canvas.box(x, y - 0.33 * pitch, long, 0.66 * pitch, colour, "#000" if full else "none")
            canvas.text(x + long / 2 if series > 1 else x + long + 1.5, y, words.filled(amount) * valued)
            x += long
    for at in range(6 * rng.chance(0.7)):
        x = left + (right - left) * at / 5.2
        canvas.text(x, bottom - 1, str(20 * at))
        canvas.path([complex(x, top), complex(x, bottom - 2)], "#777" if full else "#ccc")


def _pie(canvas: _Canvas) -> None:
    rng, count = canvas.rng, canvas.rng.randint(2, 7)
    top, right, bottom = _surround(canvas, count)
    centre, radius = complex(right / 2, (top + bottom) / 2), max(min(right - 6, bottom - top - 2) / 2, 1.5)
    angles, reach = sorted(rng.uniform(0, math.tau) for _ in range(count)), rng.choice((0.7, 1.25))
    for start, end, colour in zip(angles, [*angles[1:], angles[0] + math.tau], canvas.colours, strict=False):
        arc = [centre + cmath.rect(radius, start + (end - start) * at / 24) for at in range(25)]
        canvas.path([centre, *arc], "#fff", colour)
    if rng.chance(0.3):
        canvas.disc(centre, 0.55 * radius, "#fff")
    for angle in angles:
        place = centre + cmath.rect(reach * radius, angle + 0.2)
        canvas.text(place.real, place.imag, canvas.words.filled("N9%"))
        canvas.text(place.real, place.imag + 1.1, canvas.words.phrase(1, 2) * (reach > 1))


def _diagram(canvas: _Canvas) -> None:
    rng = canvas.rng
    across, down = (rng.randint(1, max(int(side), 1)) for side in (canvas.width / 9, canvas.height / 4.5))
    pitch = complex(canvas.width / max(across, 2), canvas.height / max(down, 2))
    places = [
        complex((x + 0.5) * pitch.real, (y + 0.5) * pitch.imag) for y in range(max(down, 2)) for x in range(across)
    ]
    places = [place for at, place in enumerate(places) if at < 2 or rng.chance(0.75)]
    for at, place in enumerate(places[1:], 1):
        other = min(places[:at], key=lambda other: abs(other - place) * rng.uniform(1, 2))
        canvas.path([place, complex(other.real, place.imag), other] if rng.chance(0.6) else [place, other])
    width, height, fill = min(0.8 * pitch.real, 13), min(0.65 * pitch.imag, 4.5), canvas.theme.tint()
    for place in places:
        canvas.box(place.real - width / 2, place.imag - height / 2, width, height, rng.choice((fill, "#fff")), "#000")
        for at in range(lines := rng.randint(1, max(int(height / 1.3), 1))):
            canvas.text(
                place.real, place.imag + 1.15 * (at - (lines - 1) / 2), canvas.words.phrase(1, 1 + (width > 10))
            )


def _drawing(canvas: _Canvas) -> None:
    """Outlines, as of a map or an apparatus."""
    rng, filled, side = canvas.rng, canvas.rng.chance(0.6), min(canvas.width, canvas.height)
    for _ in range(rng.randint(2, 14)):
        centre = complex(rng.uniform(0.25, 0.75) * canvas.width, rng.uniform(0.3, 0.7) * canvas.height)
        corners, radius = rng.choice((4, 6, 30, 60)), side * rng.uniform(0.08, 0.3)
        points = [centre + cmath.rect(radius * rng.uniform(0.7, 1), at * math.tau / corners) for at in range(corners)]
        canvas.path(points + points[:1], "#222", rng.choice(canvas.colours) if filled else "none")
    for _ in range(rng.choice((0, 0, 3, 9)) * (side > 8)):
        x, y = rng.uniform(0.15, 0.85) * canvas.width, rng.uniform(0.1, 0.9) * canvas.height
        canvas.text(x, y, rng.choice((canvas.words.phrase(1, 2), canvas.words.filled(rng.choice(("A", "N9", "(a)"))))))
