"""Gathers the photographs that text is put on, and the icons that stand beside it."""

import re
from pathlib import Path

import cv2
from fontTools.ttLib import TTFont
from PIL import Image, ImageDraw, ImageFont

from . import packages

_ICON_SIZE = 96


def gather_pictures(sources: dict[str, str], cache: Path, out: Path) -> int:
    (out / "pictures").mkdir(parents=True, exist_ok=True)
    folders = packages.debian(list(sources), cache)
    files = [file for name, inside in sources.items() for file in sorted((folders[name] / inside).glob("*.jpg"))]
    for file in files:
        if (picture := cv2.imread(str(file), cv2.IMREAD_REDUCED_GRAYSCALE_2)) is not None:
            cv2.imwrite(str(out / "pictures" / file.name), picture)
    return len(files)


def gather_icons(source: dict[str, str], cache: Path, out: Path) -> int:
    """Writes each glyph of an icon font as its coverage."""
    (out / "icons").mkdir(parents=True, exist_ok=True)
    file = packages.debian([source["package"]], cache)[source["package"]] / source["font"]
    with TTFont(file, lazy=True) as glyphs:
        names = glyphs.getBestCmap() or {}
    font, count = ImageFont.truetype(file, _ICON_SIZE), 0
    for code, name in names.items():
        icon = Image.new("L", (3 * _ICON_SIZE, 3 * _ICON_SIZE))
        ImageDraw.Draw(icon).text((_ICON_SIZE // 2, _ICON_SIZE // 2), chr(code), 255, font)
        icon = icon.crop(icon.getbbox() or (0, 0, 1, 1))
        if min(icon.size) > _ICON_SIZE / 2 and not re.search(source["skip"], name):
            icon.save(out / "icons" / f"{name}.png")
            count += 1
    return count
