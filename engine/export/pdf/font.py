"""A font that draws nothing, in which every character has the same box and its UTF-16 code."""

import struct

from pikepdf import Dictionary, Name, Object, Pdf

ADVANCE, ASCENT, DESCENT = 500, 800, 200  # in thousandths of the font's size
_NAME = "InkreadGlyphless"


def add_font(pdf: Pdf) -> Object:
    program, name = truetype(), Name(f"/{_NAME}")
    descriptor = Dictionary(
        Type=Name.FontDescriptor,
        FontName=name,
        Flags=5,  # fixed pitch, symbolic
        FontBBox=[0, -DESCENT, ADVANCE, ASCENT],
        ItalicAngle=0,
        Ascent=ASCENT,
        Descent=-DESCENT,
        CapHeight=ASCENT,
        StemV=80,
        FontFile2=pdf.make_stream(program, Length1=len(program)),
    )
    glyphs = Dictionary(
        Type=Name.Font,
        Subtype=Name.CIDFontType2,
        BaseFont=name,
        CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
        FontDescriptor=pdf.make_indirect(descriptor),
        DW=ADVANCE,
        CIDToGIDMap=pdf.make_stream(b"\0\1" * 0x10000),
    )
    font = Dictionary(
        Type=Name.Font,
        Subtype=Name.Type0,
        BaseFont=name,
        Encoding=Name("/Identity-H"),
        DescendantFonts=[pdf.make_indirect(glyphs)],
        ToUnicode=pdf.make_stream(_to_unicode()),
    )
    return pdf.make_indirect(font)


def is_ours(font: Object) -> bool:
    return font.get(Name.BaseFont) == f"/{_NAME}"


def _to_unicode() -> bytes:
    # A range may vary only in its last byte, and a section may hold only 100 ranges.
    sections = "".join(
        "64 beginbfrange\n"
        + "".join(f"<{high:02X}00><{high:02X}FF><{high:02X}00>\n" for high in range(first, first + 64))
        + "endbfrange\n"
        for first in range(0, 256, 64)
    )
    return (
        "/CIDInit /ProcSet findresource begin\n12 dict begin\nbegincmap\n"
        "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def\n"
        "/CMapName /Adobe-Identity-UCS def\n/CMapType 2 def\n"
        f"1 begincodespacerange\n<0000> <FFFF>\nendcodespacerange\n{sections}"
        "endcmap\nCMapName currentdict /CMap defineresource pop\nend\nend\n"
    ).encode()


def truetype() -> bytes:
    """The font program: an empty glyph 0, and glyph 1 for every character."""
    box, name = (0, -DESCENT, ADVANCE, ASCENT), _NAME.encode("utf-16-be")
    # PDFium selects by a glyph's outline, so it has one: the diagonal of its box, which encloses nothing.
    glyph = struct.pack(">5h2H2B4h", 1, *box, 1, 0, 1, 1, 0, ADVANCE, -DESCENT, ASCENT + DESCENT)
    tables = {
        b"cmap": struct.pack(">4HI12H", 0, 1, 3, 1, 12, 4, 24, 0, 2, 2, 0, 0, 0xFFFF, 0, 0xFFFF, 1, 0),
        b"glyf": glyph,
        b"head": struct.pack(">4I2H2q4h2H3h", 1 << 16, 1 << 16, 0, 0x5F0F3CF5, 3, 1000, 0, 0, *box, 0, 3, 2, 0, 0),
        b"hhea": struct.pack(">I15hH", 1 << 16, ASCENT, -DESCENT, 0, ADVANCE, 0, 0, ADVANCE, 1, *[0] * 7, 2),
        b"hmtx": struct.pack(">4H", ADVANCE, 0, ADVANCE, 0),
        b"loca": struct.pack(">3H", 0, 0, len(glyph) // 2),
        b"maxp": struct.pack(">I14H", 1 << 16, 2, 2, 1, 0, 0, 1, *[0] * 8),
        b"name": struct.pack(">9H", 0, 1, 18, 3, 1, 0x409, 6, len(name), 0) + name,
        b"post": struct.pack(">2I2h5I", 3 << 16, 0, 0, 0, 1, 0, 0, 0, 0),
    }
    directory = struct.pack(">I4H", 1 << 16, len(tables), 128, 3, 16 * len(tables) - 128)
    body, start, offsets = b"", 12 + 16 * len(tables), {}
    for tag, table in tables.items():
        padded, offsets[tag] = table + bytes(-len(table) % 4), start + len(body)
        directory += struct.pack(">4s3I", tag, _checksum(padded), offsets[tag], len(table))
        body += padded
    font = bytearray(directory + body)
    struct.pack_into(">I", font, offsets[b"head"] + 8, (0xB1B0AFBA - _checksum(bytes(font))) % 2**32)
    return bytes(font)


def _checksum(data: bytes) -> int:
    return sum(struct.unpack(f">{len(data) // 4}I", data)) % 2**32
