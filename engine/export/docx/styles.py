"""A document's styles and lists, which are known only once all its pages have been written."""

import locale
from dataclasses import dataclass, field
from xml.sax.saxutils import quoteattr

from ..markers import Marker
from ..markup import legal
from .fonts import LEADING, MONO, SERIF, Font

_LEVELS = 9
_NAMES = {  # Word knows its own styles by these, in every language
    **{"Normal": "Normal", "Title": "Title", "Caption": "caption", "FootnoteText": "footnote text"},
    **{"Header": "header", "Footer": "footer", "ListBullet": "List Bullet", "ListNumber": "List Number"},
    **{"Code": "Code", "TableText": "Table Text", "Picture": "Picture"},
    **{f"Heading{level}": f"heading {level}" for level in range(1, _LEVELS + 1)},
}
_UNUSED = {"Title": 2, "Heading1": 1.5, "Heading2": 1.25, "Heading3": 1.1}  # their sizes, in those of the text
_BULLETS = "•◦▪–—-*"  # that the usual fonts have


def twips(points: float) -> int:
    return round(20 * points)


def line_spacing(size: float, pitch: float) -> str:
    """As a multiple, so that it follows a change of size."""
    return f' w:line="{int(240 * pitch / (LEADING * size) + 0.01)}" w:lineRule="auto"'


def font_markup(font: Font | None) -> str:
    return f'<w:rFonts w:ascii="{font}" w:hAnsi="{font}" w:cs="{font}"/>' if font else ""


def language_markup(language: str | None) -> str:
    """Word checks spelling only in a language with a country."""
    tag = locale.normalize(language).partition(".")[0].replace("_", "-") if language else ""
    return f"<w:lang w:val={quoteattr(tag)}/>" if tag else ""


@dataclass
class Styles:
    """Each style looks like its first paragraph."""

    font: Font | None = None
    language: str | None = None
    used: dict[str, tuple[float, float]] = field(default_factory=dict)  # size and pitch

    def use(self, style: str, size: float, pitch: float) -> tuple[float, float]:
        return self.used.setdefault(style, (size, pitch))

    def markup(self) -> str:
        defaults = f"<w:rPr>{font_markup(self.font or SERIF)}{language_markup(self.language)}</w:rPr>"
        sides = ("top", "left", "bottom", "right", "insideH", "insideV")
        borders = "".join(f'<w:{side} w:val="single" w:sz="4" w:space="0" w:color="808080"/>' for side in sides)
        return (
            f"<w:docDefaults><w:rPrDefault>{defaults}</w:rPrDefault><w:pPrDefault/></w:docDefaults>"
            + "".join(map(self._style, _NAMES))
            + '<w:style w:type="table" w:styleId="TableGrid"><w:name w:val="Table Grid"/>'
            + f"<w:tblPr><w:tblBorders>{borders}</w:tblBorders></w:tblPr></w:style>"
        )

    def _style(self, style: str) -> str:
        usual = round(self.used.get("Normal", (11, 0))[0] * _UNUSED.get(style, 1))
        size, pitch = self.used.get(style, (usual, LEADING * usual))
        heading = style.startswith(("Title", "Heading"))
        outline = f'<w:outlineLvl w:val="{int(style[-1]) - 1}"/>' if style.startswith("Heading") else ""
        family = '<w:basedOn w:val="Normal"/>' * (style != "Normal") + '<w:next w:val="Normal"/>' * heading
        default = ' w:default="1"' * (style == "Normal")
        return (
            f'<w:style w:type="paragraph"{default} w:styleId="{style}"><w:name w:val="{_NAMES[style]}"/>{family}'
            f'<w:qFormat/><w:pPr>{"<w:keepNext/>" * heading}<w:widowControl w:val="0"/>'
            f"<w:spacing{line_spacing(size, pitch)}/>{outline}</w:pPr>"
            f"<w:rPr>{font_markup(MONO if style == 'Code' else None)}{'<w:b/>' * heading}"
            f'<w:sz w:val="{round(2 * size)}"/></w:rPr></w:style>'
        )


class Lists:
    """Word counts a list's items itself, so a new list begins wherever that would not give the printed number."""

    def __init__(self) -> None:
        self._lists: list[dict[int, Marker]] = []  # for each, the first marker on each of its levels
        self._open: dict[int, tuple[Marker, int]] = {}  # by level: the last marker, and its list

    def numbering(self, marker: Marker, level: int) -> str:
        level = min(level, _LEVELS) - 1
        last, number = self._open.get(level, (None, -1))
        self._open = {above: each for above, each in self._open.items() if above < level}
        if not (last and marker.follows(last) and (marker.number or _label(marker, level) == _label(last, level))):
            # Within its parent's list if that can have it, as it then starts again under each parent.
            number = self._open[max(self._open)][1] if self._open and not last else -1
            if number < 0 or self._lists[number].setdefault(level, marker) != marker:
                self._lists.append({level: marker})
                number = len(self._lists) - 1
        self._open[level] = marker, number
        return f'<w:numPr><w:ilvl w:val="{level}"/><w:numId w:val="{number + 1}"/></w:numPr>'

    def markup(self) -> str:
        kinds, lists = "", ""
        for number, markers in enumerate(self._lists, 1):
            levels = "".join(_level(markers.get(level, Marker("")), level) for level in range(_LEVELS))
            levels = f'<w:multiLevelType w:val="multilevel"/>{levels}'
            kinds += f'<w:abstractNum w:abstractNumId="{number}">{levels}</w:abstractNum>'
            lists += f'<w:num w:numId="{number}"><w:abstractNumId w:val="{number}"/></w:num>'
        return kinds + lists


def _label(marker: Marker, level: int) -> str:
    if marker.numbering == "bullet":
        return marker.text if len(marker.text) == 1 and marker.text in _BULLETS else "•"
    return legal(marker.text) if marker.numbering == "none" else f"%{level + 1}".join(marker.around)


def _level(marker: Marker, level: int) -> str:
    return (
        f'<w:lvl w:ilvl="{level}"><w:start w:val="{marker.number}"/><w:numFmt w:val="{marker.numbering}"/>'
        f'<w:lvlText w:val={quoteattr(_label(marker, level))}/><w:lvlJc w:val="left"/>'
        f'<w:pPr><w:ind w:left="{360 * (level + 1)}" w:hanging="360"/></w:pPr></w:lvl>'
    )
