"""Writes the HTML. An element with `data-role` is one block of the page, and they come in reading order."""

from html import escape

from ...engine.document import Role


def css(**properties: object) -> str:
    """Numbers are lengths in em. Properties that are None or empty are left out."""
    given = {name: value for name, value in properties.items() if value is not None and value != ""}
    return "".join(
        f"{name.replace('_', '-')}:{f'{value:.2f}em' if isinstance(value, int | float) else value};"
        for name, value in given.items()
    )


def div(inner: str = "", style: str = "", **properties: object) -> str:
    return f'<div style="{escape(style + css(**properties))}">{inner}</div>'


def span(inner: str, style: str = "", **properties: object) -> str:
    return f'<span style="{escape(style + css(**properties))}">{inner}</span>'


def block(role: Role, inner: str, style: str = "", cut: bool = False, **properties: object) -> str:
    """`cut` says that it began on the page before."""
    return f'<div data-role="{role}"{" data-cut" * cut} style="{escape(style + css(**properties))}">{inner}</div>'


def row(parts: list[str], gap: float = 1.5, shares: list[float] | None = None, **properties: object) -> str:
    """Side by side."""
    cells = (div(part, flex=f"{share:.2f}", min_width="0") for part, share in zip(parts, shares or [1] * len(parts)))  # noqa: B905
    return div("".join(cells), css(display="flex", gap=gap, break_inside="avoid", **properties))


def hanging(marker: str, inner: str, width: float, align: str = "left") -> str:
    """With its marker in a margin of that width."""
    mark = span(marker, display="inline-block", min_width=width, text_align=align, padding_right=0.3, text_indent="0")
    return div(f"{mark}<wbr>{inner}", padding_left=width, text_indent=-width)
