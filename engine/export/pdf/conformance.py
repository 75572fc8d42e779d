"""Goes through what a PDF draws, mends what PDF/A-2b forbids where that changes nothing, and objects to the rest.

It is no validator: it knows what scans are made of, and objects to whatever else it meets.
"""

import struct

import pikepdf
from pikepdf import Array, ContentStreamInlineImage, Dictionary, Name, Object, Pdf, Stream

from .font import is_ours

_OPERATORS = frozenset(
    "b B b* B* BDC BMC BT c cm cs CS d Do DP EMC ET f F f* g G gs h i j J l m M MP n q Q re rg RG ri s S sc SC scn SCN "  # noqa: SIM905
    "T* Tc Td TD Tf Tj TJ TL Tm Tr Ts Tw Tz v w W W* y ' \"".split()
)
_SHOWS = ("Tj", "TJ", "'", '"')
_PLAIN_SPACES = ("/DeviceGray", "/DeviceRGB", "/CalGray", "/CalRGB", "/Lab")
_FILTERS = ("/FlateDecode", "/DCTDecode", "/CCITTFaxDecode", "/JBIG2Decode", "/JPXDecode", "/RunLengthDecode")
_FILTERS += ("/ASCII85Decode", "/ASCIIHexDecode")
_INTENTS = ("/RelativeColorimetric", "/AbsoluteColorimetric", "/Perceptual", "/Saturation")
_BLENDS = ("/Normal", "/Compatible", "/Multiply", "/Darken", "/Lighten", "/Screen", "/Overlay")
_PRINTING = ("/TR", "/TR2", "/HT", "/HTP", "/OP", "/op", "/OPM")  # of a graphics state
_BOXES = ("/MediaBox", "/CropBox", "/BleedBox", "/TrimBox", "/ArtBox")
_SIDES, _DEEPEST, _LARGEST = (3, 14_400), 28, 2**31 - 1  # points of a page, nested states, and an integer
_PRINTED = 4  # an annotation's flags


class Obstacle(Exception):
    """The message says why the file cannot be called PDF/A."""


def conform(pdf: Pdf, *, trust_fonts: bool) -> None:
    """Raises Obstacle. `trust_fonts` is for a file that was PDF/A before."""
    _catalogue(pdf.Root)
    seen: set[tuple[int, int]] = set()
    for number, page in enumerate(pdf.pages, 1):
        try:
            _page(page.obj)
            _Content(trust_fonts, seen).check(page.obj, page.obj.get(Name.Resources), None, 0)
            if pdf.get_warnings():
                raise Obstacle("is damaged")
        except Obstacle as obstacle:
            raise Obstacle(f"page {number} {obstacle}") from None


def _catalogue(root: Object) -> None:
    names, form = root.get(Name.Names, Dictionary()), root.get(Name.AcroForm, Dictionary())
    for found, what in (
        (Name.EmbeddedFiles in names or Name.AF in root, "attached files"),
        (Name.JavaScript in names or Name.AA in root, "scripts"),
        (len(form.get(Name.Fields, Array())) or Name.XFA in form, "form fields"),
        (Name.OCProperties in root, "optional layers"),
    ):
        if found:
            raise Obstacle(f"it has {what}")
    _drop(root, "/AcroForm", "/Perms", "/NeedsRendering", "/Requirements", "/PieceInfo", "/Version", "/Extensions")
    _drop(names, "/AlternatePresentations")
    if isinstance(opening := root.get(Name.OpenAction), Dictionary) and not _is_harmless(opening):
        raise Obstacle("it runs an action on opening")
    waiting, seen = [root.get(Name.Outlines)], set()
    while waiting:
        if isinstance(item := waiting.pop(), Dictionary) and item.objgen not in seen:
            seen.add(item.objgen)
            if not _is_harmless(item.get(Name.A)):
                raise Obstacle("a bookmark runs an action")
            waiting += [item.get(Name.First), item.get(Name.Next)]


def _page(page: Object) -> None:
    _drop(page, "/AA", "/PresSteps", "/Metadata", "/PieceInfo", "/Thumb", "/OutputIntents")
    for box in (pikepdf.Rectangle(page[name]) for name in _BOXES if name in page):  # pyright: ignore[reportArgumentType, reportCallIssue]
        if not all(_SIDES[0] <= side <= _SIDES[1] for side in (box.width, box.height)):
            raise Obstacle("is smaller than 3 points or larger than 200 inches")
    for note in page.get(Name.Annots, Array()).as_list():
        if note.get(Name.Subtype) != Name.Link or Name.AP in note or not _is_harmless(note.get(Name.A)):
            raise Obstacle("has comments, fields or actions")
        note.F = _PRINTED
        _drop(note, "/AA")


class _Content:
    def __init__(self, trust_fonts: bool, seen: set[tuple[int, int]]) -> None:
        self._trust_fonts, self._seen = trust_fonts, seen

    def check(self, holder: Object, resources: Object | None, font: Object | None, depth: int) -> None:
        """Of a page or a form."""
        holder.Resources = resources = resources if isinstance(resources, Dictionary) else Dictionary()
        if space := holder.get(Name.Group, Dictionary()).get(Name.CS):
            _colours(space)
        for name in ("/DefaultGray", "/DefaultRGB"):
            _colours(resources.get(Name.ColorSpace, Dictionary()).get(name, Name.DeviceGray))
        saved = []
        for instruction in pikepdf.parse_content_stream(holder):
            if isinstance(instruction, ContentStreamInlineImage):
                _inline(instruction.iimage.obj)
                continue
            operator, operands = str(instruction.operator), list(instruction.operands)
            if operator in ("k", "K"):
                _colours(Name.DeviceCMYK)
            if operator not in _OPERATORS or any(isinstance(n, int) and abs(n) > _LARGEST for n in operands):
                raise Obstacle(f"draws in a way that Inkread cannot check ({operator})")
            if operator == "q":
                saved.append(font)
            elif operator == "Q" and saved:
                font = saved.pop()
            elif operator == "Tf":
                font = resources.get(Name.Font, Dictionary()).get(str(operands[0]))
            elif operator in _SHOWS and operands[-1] != "":
                self._font(font)
            elif operator in ("cs", "CS"):
                _colours(resources.get(Name.ColorSpace, Dictionary()).get(str(operands[0]), operands[0]))
            elif operator == "gs":
                _state(resources.ExtGState[str(operands[0])])
            elif operator == "ri" and operands[0] not in _INTENTS:
                raise Obstacle("has an unknown rendering intent")
            elif operator == "Do":
                self._object(resources.XObject[str(operands[0])], resources, font, depth + len(saved) + 1)
            if depth + len(saved) > _DEEPEST:
                raise Obstacle("nests its drawing too deeply")

    def _font(self, font: Object | None) -> None:
        if font is None:
            raise Obstacle("has text without a font")
        if not (is_ours(font) or self._trust_fonts):
            own = font.DescendantFonts[0] if Name.DescendantFonts in font else font
            name = str(font.get(Name.BaseFont, "/without a name"))[1:].rpartition("+")[2]
            files = any(key.startswith("/FontFile") for key in own.get(Name.FontDescriptor, Dictionary()).keys())  # noqa: SIM118
            if files or font.get(Name.Subtype) == Name.Type3:
                raise Obstacle(f"has text of its own, and Inkread cannot check its font {name}")
            raise Obstacle(f"uses the font {name}, which is not embedded")

    def _object(self, drawn: Object, resources: Object, font: Object | None, depth: int) -> None:
        if drawn.objgen in self._seen:
            return
        self._seen.add(drawn.objgen)
        _drop(drawn, "/OPI", "/Alternates", "/Metadata", "/PieceInfo")
        if drawn.get(Name.Subtype) == Name.Image:
            _image(drawn)
        elif drawn.get(Name.Subtype) == Name.Form and not drawn.keys() & {"/Ref", "/PS", "/Subtype2"}:
            self.check(drawn, drawn.get(Name.Resources, resources), font, depth)
        else:
            raise Obstacle("draws PostScript or another file")


def _image(image: Object) -> None:
    _drop(image, "/Interpolate", "/Alternates", "/OPI", "/Metadata")
    filters = _listed(image.get(Name.Filter))
    if Name.F in image or any(name not in _FILTERS and filters != [Name.LZWDecode] for name in filters):
        raise Obstacle("has a picture that is compressed in a forbidden way")
    if image.get(Name.Intent, Name.Perceptual) not in _INTENTS:
        del image.Intent
    if Name.JPXDecode in filters:
        _jpeg_2000(image.read_raw_bytes())
    if space := image.get(Name.ColorSpace):
        _colours(space)
    for mask in (image.get(Name.SMask), image.get(Name.Mask)):
        if isinstance(mask, Stream) and not mask.keys() & {"/SMask", "/Mask"}:
            _image(mask)


def _inline(image: Object) -> None:
    if image.get(Name.Interpolate) or any(name not in _FILTERS for name in _listed(image.get(Name.Filter))):
        raise Obstacle("has a picture that is compressed or smoothed in a forbidden way")
    _colours(image.get(Name.ColorSpace, Name.DeviceGray))


def _jpeg_2000(data: bytes) -> None:
    """It must have a header, with one depth for one or three channels, and one colour space: sRGB, grey or sYCC."""
    head = data[: data.find(b"jp2c", 0, 1 << 16) + 1]
    if b"ihdr" in head and head.count(b"colr") == 1:
        channels, depth = struct.unpack_from(">HB", data, head.index(b"ihdr") + 12)
        method, space = struct.unpack_from(">B2xI", data, head.index(b"colr") + 4)
        if channels in (1, 3) and depth < 38 and method == 1 and space in (16, 17, 18):
            return
    raise Obstacle("has a JPEG 2000 picture whose colours Inkread cannot check")


def _colours(space: Object) -> None:
    family, *rest = _listed(space)
    if family == Name.Indexed:
        return _colours(rest[0])
    if family == Name.ICCBased:
        head = rest[0].read_bytes()[:20]
        channels = {b"GRAY": 1, b"RGB ": 3, b"CMYK": 4}.get(head[16:])
        if channels != rest[0].N or head[8] > 4 or head[12:16] not in (b"mntr", b"prtr", b"scnr", b"spac"):
            raise Obstacle("has a faulty colour profile")
    elif family == Name.DeviceCMYK:
        raise Obstacle("has CMYK colours without a profile")
    elif family not in _PLAIN_SPACES:
        raise Obstacle(f"has colours that Inkread cannot check ({str(family)[1:]})")
    return None


def _state(state: Object) -> None:
    _drop(state, *_PRINTING)
    if state.get(Name.RI, Name.Perceptual) not in _INTENTS:
        del state.RI
    if (
        state.get(Name.BM, Name.Normal) not in _BLENDS
        or isinstance(state.get(Name.SMask), Dictionary)
        or Name.Font in state
    ):
        raise Obstacle("blends in a way that Inkread cannot check")


def _is_harmless(action: Object | None) -> bool:
    return action is None or (action.get(Name.S) in (Name.GoTo, Name.GoToR, Name.URI) and Name.Next not in action)


def _listed(value: Object | None) -> list[Object]:
    return list(value.as_list()) if isinstance(value, Array) else [] if value is None else [value]


def _drop(holder: Object, *keys: str) -> None:
    for key in holder.keys() & set(keys):
        del holder[key]
